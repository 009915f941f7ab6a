"""The frozen description of a shop. Times are in the shop's unit.

Each field is declared here and nowhere else; `shop/fields.py` has the kinds.
"""

from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property
from typing import Annotated

from shoptwin.base.ticks import SECONDS_PER_UNIT
from shoptwin.layouts.layout import Layout
from shoptwin.shop.fields import (
    DateTime,
    Duration,
    Flag,
    Id,
    IdList,
    Moment,
    Part,
    Share,
    Text,
    TimeUnit,
    Whole,
)
from shoptwin.shop.limits import MAX_AGVS
from shoptwin.shop.schedule import Assignment, Trip

Period = tuple[float, float]

# What every shop has, so that no algorithm can lack it.
_CORE = Part(feature=None)
_CALENDAR = Part(feature="calendars")
_SHIFTS = IdList(
    synonyms="shift, calendar",
    help="Names from sheet Shifts, with commas. Blank: always there.",
    of="shift",
    feature="calendars",
)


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

    id: Annotated[str, _CORE]
    name: Annotated[
        str, Text(synonyms="machine name, description, machine type, type", feature=None)
    ] = ""
    buffer: Annotated[
        int | None,
        Whole(
            synonyms="buffer size, buffer capacity",
            help="How many lots can wait there. Blank: any number.",
            unlimited=True,
            feature="buffers",
        ),
    ] = None
    unavailable: Annotated[tuple[Period, ...], _CALENDAR] = ()
    shifts: Annotated[tuple[str, ...], _SHIFTS] = ()
    mtbf: Annotated[
        float | None,
        Duration(
            "MTBF",
            "mean time between failures",
            help="Mean time between failures, for risk studies. Blank: as on sheet Settings.",
            positive=True,
            feature=None,
        ),
    ] = None
    repair: Annotated[
        float | None,
        Duration(
            synonyms="repair time, mttr",
            help="The mean time of a repair.",
            noun="repair time",
            feature=None,
        ),
    ] = None


@dataclass(frozen=True)
class Worker:
    id: Annotated[str, _CORE]
    machines: Annotated[tuple[str, ...], Part(feature="workers")]
    name: Annotated[
        str, Text(synonyms="worker name, operator name, employee name, full name", feature=None)
    ] = ""
    unavailable: Annotated[tuple[Period, ...], _CALENDAR] = ()
    shifts: Annotated[tuple[str, ...], _SHIFTS] = ()


@dataclass(frozen=True, slots=True)
class Option:
    """A machine for an operation, with the time per piece; with `worker`, that worker's time."""

    machine: Annotated[str, _CORE]
    time: Annotated[
        float,
        Duration(
            synonyms="processing time, process time, time per piece, time per unit, run time, "
            "cycle time, time pc, time piece, piece time, standard time, std time, run, unit time, "
            "operation time, op time, proc time, duration, minutes, hours, seconds, min, zeit, "
            "dauer, 时间, 加工时间",
            help="Per piece: 2.5, 1:30 (hours:minutes), 45 s, or 80/65 for machines M5/M6.",
            feature=None,
        ),
    ]
    worker: Annotated[str | None, Part(feature="per-worker times")] = None


@dataclass(frozen=True)
class Operation:
    options: Annotated[tuple[Option, ...], _CORE]
    name: Annotated[
        str,
        Text(
            "Step name",
            "operation name, op name, operation, description, process, task, name",
            feature=None,
        ),
    ] = ""
    pausable: Annotated[
        bool,
        Flag(
            synonyms="can pause, interruptible",
            help="no: the step must not run over a break or a shift's end. Blank: yes.",
            feature="calendars",
        ),
    ] = True


@dataclass(frozen=True)
class Job:
    """An order. It moves in lots of `transfer_lot` pieces; the last lot holds the remainder."""

    id: Annotated[str, _CORE]
    operations: Annotated[tuple[Operation, ...], _CORE]
    name: Annotated[
        str,
        Text(synonyms="job name, order name, description, product name, part name", feature=None),
    ] = ""
    release: Annotated[
        float,
        Moment(
            synonyms="release date, release time, released, earliest start, available from, ready",
            help="The earliest start: a date like 2026-11-07 06:00, or the time since the start.",
            feature="releases",
        ),
    ] = 0
    due: Annotated[
        float | None,
        Moment(
            synonyms="due date, due time, due by, deadline, delivery date, termin, liefertermin, "
            "交期",
            help="When it should be done. A date without a clock time means the end of that day.",
            noun="due date",
            before_zero=True,
            deadline=True,
            feature="due dates",
        ),
    ] = None
    quantity: Annotated[
        int,
        Whole(
            synonyms="qty, pieces, pcs, order quantity, order qty, amount, menge, 数量",
            help="Pieces to make. Blank: 1.",
            least=1,
            stated=True,
            feature="lots",
        ),
    ] = 1
    transfer_lot: Annotated[
        int | None,
        Whole(
            synonyms="transfer lot size, transfer batch, transfer batch size, transfer quantity, "
            "lot size",
            help="Pieces that move on together. Blank: the whole order.",
            least=1,
            feature="lots",
        ),
    ] = None
    family: Annotated[
        str | None,
        Id(
            synonyms="setup family, product family, part family, setup group",
            help="Its family on sheet Set-ups. Blank: it needs no set-up.",
            of="family",
            feature="set-ups",
        ),
    ] = None


@dataclass(frozen=True)
class Setup:
    """The time to change to family `to`; see `Shop.setup_time` for what blanks mean."""

    to: str
    time: float
    from_: str | None = None
    machine: str | None = None


@dataclass(frozen=True)
class Rules:
    min_rest: Annotated[
        float,
        Duration(
            synonyms="minimum rest",
            help="The shortest gap that counts as a rest. Blank: 1.",
            positive=True,
            feature="workers",
        ),
    ] = 1
    max_continuous_work: Annotated[
        float | None,
        Duration(
            synonyms="maximum continuous work, work limit",
            help="Nobody works longer than this without a rest. Blank: no limit.",
            positive=True,
            feature="work limit",
        ),
    ] = None
    return_to_depot: Annotated[
        bool, Flag(help="yes: finished lots are driven back to the depot.")
    ] = False
    load_time: Annotated[
        float,
        Duration(
            synonyms="loading time",
            help="The time to put a lot on an AGV.",
            feature="loading times",
        ),
    ] = 0
    unload_time: Annotated[
        float,
        Duration(
            synonyms="unloading time", help="The time to take it off.", feature="loading times"
        ),
    ] = 0


@dataclass(frozen=True)
class Disturbances:
    """What a risk study varies. A variation is a standard deviation over the mean."""

    processing_variation: Annotated[
        float, Share(help="standard deviation over mean, like 0.1 or 10%.", feature=None)
    ] = 0
    travel_variation: Annotated[float, Share(help="the same for driving times.", feature=None)] = 0
    machine_mtbf: Annotated[
        float | None,
        Duration(
            "Machine MTBF",
            help="a machine's mean time between failures.",
            positive=True,
            feature=None,
        ),
    ] = None
    machine_repair: Annotated[
        float | None, Duration(help="the mean time to repair one.", feature=None)
    ] = None
    agv_mtbf: Annotated[
        float | None,
        Duration(
            "AGV MTBF", help="an AGV's mean time between failures.", positive=True, feature=None
        ),
    ] = None
    agv_repair: Annotated[
        float | None, Duration("AGV repair", help="the mean time to repair one.", feature=None)
    ] = None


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

    machines: Annotated[tuple[Machine, ...], _CORE]
    jobs: Annotated[tuple[Job, ...], _CORE]
    workers: Annotated[tuple[Worker, ...], Part()] = ()
    agvs: Annotated[
        int,
        Whole(
            "AGVs",
            "agv, number of agvs, agv count, fleet, fleet size, vehicles",
            help="How many AGVs there are.",
            noun="number of AGVs",
            most=MAX_AGVS,
            feature="transport",
        ),
    ] = 0
    layout: Annotated[Layout | None, Part(feature="transport")] = None
    setups: Annotated[tuple[Setup, ...], Part(feature="set-ups")] = ()
    rules: Annotated[Rules, _CORE] = field(default_factory=Rules)
    name: Annotated[
        str, Text(synonyms="shop, shop name, plant", help="The shop's name.", feature=None)
    ] = ""
    description: Annotated[str, Text(help="Any text.", feature=None)] = ""
    time_unit: Annotated[
        str | None,
        TimeUnit(
            synonyms="unit",
            help="s, min, h or d: what plain numbers mean.",
            values=tuple(SECONDS_PER_UNIT),
            feature="calendars",
        ),
    ] = None
    start: Annotated[
        datetime | None,
        DateTime(
            synonyms="start date, start time, plan start",
            help="When the plan begins, like 2026-11-02 06:00. Shifts and dates need it.",
            feature="calendars",
        ),
    ] = None
    shifts: Annotated[tuple[Shift, ...], _CALENDAR] = ()
    holidays: Annotated[tuple[date, ...], _CALENDAR] = ()
    disturbances: Annotated[Disturbances, _CORE] = field(default_factory=Disturbances)
    progress: Annotated[Progress | None, Part()] = None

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
