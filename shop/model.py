"""The frozen description of a shop. Times are in the shop's unit."""

from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property

from shoptwin.layouts.layout import Layout
from shoptwin.shop.schedule import Assignment, Trip

Period = tuple[float, float]


@dataclass(frozen=True)
class Shift:
    """Weekly working hours. Rows that share an id add up to one shift.

    `days` are the days on which it starts, 0 being Monday. Clock times are minutes after
    midnight, up to 1440; an end that is not after its start falls on the next day.
    """

    id: str
    days: tuple[int, ...]
    start: int
    end: int
    breaks: tuple[tuple[int, int], ...] = ()


@dataclass(frozen=True)
class Machine:
    """Without `shifts` it is always open; without `buffer` any number of jobs can wait there."""

    id: str
    name: str = ""
    buffer: int | None = None
    unavailable: tuple[Period, ...] = ()
    shifts: tuple[str, ...] = ()
    mtbf: float | None = None
    repair: float | None = None


@dataclass(frozen=True)
class Worker:
    id: str
    machines: tuple[str, ...]
    name: str = ""
    unavailable: tuple[Period, ...] = ()
    shifts: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class Option:
    """A machine for an operation, with the time per piece; with `worker`, that worker's time."""

    machine: str
    time: float
    worker: str | None = None


@dataclass(frozen=True)
class Operation:
    options: tuple[Option, ...]
    name: str = ""
    pausable: bool = True


@dataclass(frozen=True)
class Job:
    """An order. It moves in lots of `transfer_lot` pieces; the last lot holds the remainder."""

    id: str
    operations: tuple[Operation, ...]
    name: str = ""
    release: float = 0
    due: float | None = None
    quantity: int = 1
    transfer_lot: int | None = None
    family: str | None = None


@dataclass(frozen=True)
class Setup:
    """The time to change to family `to`; see `Shop.setup_time` for what blanks mean."""

    to: str
    time: float
    from_: str | None = None
    machine: str | None = None


@dataclass(frozen=True)
class Rules:
    min_rest: float = 1
    max_continuous_work: float | None = None
    return_to_depot: bool = False
    load_time: float = 0
    unload_time: float = 0


@dataclass(frozen=True)
class Disturbances:
    """What a risk study varies. A variation is a standard deviation over the mean."""

    processing_variation: float = 0
    travel_variation: float = 0
    machine_mtbf: float | None = None
    machine_repair: float | None = None
    agv_mtbf: float | None = None
    agv_repair: float | None = None


@dataclass(frozen=True, slots=True)
class EmptyLeg:
    """An AGV's drive to its next pick-up, begun after its last trip in a shop's progress."""

    agv: str
    destination: str
    end: float


@dataclass(frozen=True)
class Progress:
    """The work done or running at time `at`. Schedules of the shop hold only what is left.

    `lot_sizes` replaces the usual split for the jobs it names. A size of 0 is a lot that no
    longer exists, and pieces of the order that are in no lot are finished.
    """

    at: float
    operations: tuple[Assignment, ...] = ()
    trips: tuple[Trip, ...] = ()
    lot_sizes: tuple[tuple[str, tuple[int, ...]], ...] = ()
    empty_legs: tuple[EmptyLeg, ...] = ()
    # An unavailable period that ends at this far moment lasts until further notice.
    open_end: float | None = None


@dataclass(frozen=True)
class Shop:
    """Machines, workers, AGVs and jobs. `start` is the date and clock time of time 0."""

    machines: tuple[Machine, ...]
    jobs: tuple[Job, ...]
    workers: tuple[Worker, ...] = ()
    agvs: int = 0
    layout: Layout | None = None
    setups: tuple[Setup, ...] = ()
    rules: Rules = field(default_factory=Rules)
    name: str = ""
    description: str = ""
    time_unit: str | None = None
    start: datetime | None = None
    shifts: tuple[Shift, ...] = ()
    holidays: tuple[date, ...] = ()
    disturbances: Disturbances = field(default_factory=Disturbances)
    progress: Progress | None = None

    @cached_property
    def machine_by_id(self) -> dict[str, Machine]:
        return {machine.id: machine for machine in self.machines}

    @cached_property
    def worker_by_id(self) -> dict[str, Worker]:
        return {worker.id: worker for worker in self.workers}

    @cached_property
    def job_by_id(self) -> dict[str, Job]:
        return {job.id: job for job in self.jobs}

    @cached_property
    def agv_ids(self) -> tuple[str, ...]:
        return tuple(f"A{number}" for number in range(1, self.agvs + 1))

    @cached_property
    def crews(self) -> dict[str, tuple[str, ...]]:
        """The workers who can run each machine."""
        crews: dict[str, list[str]] = {machine.id: [] for machine in self.machines}
        for worker in self.workers:
            for machine in worker.machines:
                crews.setdefault(machine, []).append(worker.id)
        return {machine: tuple(crew) for machine, crew in crews.items()}

    def piece_times(self, operation: Operation) -> dict[tuple[str, str | None], float]:
        """Every (machine, worker) that can do the operation, with its time per piece."""
        times: dict[tuple[str, str | None], float] = {}
        for option in operation.options:
            if option.worker is not None:
                times[option.machine, option.worker] = option.time
                continue
            for worker in self.crews[option.machine] if self.workers else (None,):
                times.setdefault((option.machine, worker), option.time)
        return times

    @cached_property
    def _setup_times(self) -> dict[tuple[str | None, str | None, str], float]:
        return {(setup.machine, setup.from_, setup.to): setup.time for setup in self.setups}

    def setup_time(self, machine: str, previous: str | None, family: str | None) -> float:
        """The set-up before a job of `family` on a machine last set up for `previous`.

        A row that names the previous family wins over one that does not, then one that names the
        machine. A job without a family needs no set-up and leaves the machine's as it is.
        """
        if family is None:
            return 0
        for from_ in (previous,) if previous == family else (previous, None):
            for where in (machine, None):
                time = self._setup_times.get((where, from_, family))
                if time is not None:
                    return time
        return 0
