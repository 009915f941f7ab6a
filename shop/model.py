"""The frozen description of a shop. Times are in the shop's unit.

Each field is declared here and nowhere else; `shop/fields.py` has the kinds.
"""

from dataclasses import dataclass, field, replace
from datetime import date, datetime
from functools import cached_property
from typing import Annotated

from shoptwin.base.ticks import SECONDS_PER_UNIT
from shoptwin.layouts.layout import Layout
from shoptwin.shop.fields import (
    Amount,
    DateTime,
    Duration,
    Flag,
    Id,
    IdList,
    Moment,
    OneOf,
    Part,
    Share,
    Text,
    TimeUnit,
    Whole,
    Zone,
)
from shoptwin.shop.limits import MAX_AGVS, MAX_MACHINES, MAX_WEIGHT
from shoptwin.shop.schedule import Assignment, Route, Spell, Trip

Period = tuple[float, float]
OBJECTIVES = ("front", "makespan", "tardiness")
# What a schedule names in place of a machine, for a step at a subcontractor.
OUTSIDE = "(outside)"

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
    """Working hours. Rows that share an id add up to one shift.

    `days` are the days on which it starts, 0 being Monday. Clock times are minutes after
    midnight, up to 1440; an end that is not after its start falls on the next day.

    With a `week`, the row holds in that week of a rotation, which lasts `cycle` weeks or else up
    to the shift's highest week. With a `day` in place of `days`, it holds on that date alone.
    """

    id: str
    days: tuple[int, ...]
    start: int
    end: int
    breaks: tuple[tuple[int, int], ...] = ()
    week: int | None = None
    cycle: int | None = None
    day: date | None = None


@dataclass(frozen=True)
class SingleAbsence:
    """A period in which one machine of a group is down. `number` counts from 1."""

    number: int
    start: float
    end: float


@dataclass(frozen=True)
class Machine:
    """Without `shifts` it is always open; without `buffer` any number of jobs can wait there.

    With a `count` it is a group of identical machines, which plans name "Press#1", "Press#2".
    """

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
    count: Annotated[
        int,
        Whole(
            synonyms="number of machines, machine count, quantity, qty, capacity",
            help="How many identical machines stand there. Blank: 1.",
            least=1,
            most=MAX_MACHINES,
            feature="machine groups",
        ),
    ] = 1
    single_unavailable: Annotated[tuple[SingleAbsence, ...], _CALENDAR] = ()

    @property
    def singles(self) -> tuple["Machine", ...]:
        """Each machine of the group by itself, under the name that plans use."""
        if self.count == 1 and not self.single_unavailable:
            return (self,)
        return tuple(
            replace(
                self,
                id=f"{self.id}#{number}" if self.count > 1 else self.id,
                count=1,
                unavailable=self.unavailable
                + tuple((a.start, a.end) for a in self.single_unavailable if a.number == number),
                single_unavailable=(),
            )
            for number in range(1, self.count + 1)
        )


@dataclass(frozen=True)
class Tool:
    id: Annotated[str, _CORE]
    count: Annotated[
        int,
        Whole(
            synonyms="quantity, qty, number, copies",
            help="How many there are. Blank: 1.",
            least=1,
            stated=True,
            feature="tools",
        ),
    ] = 1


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
            "operation time, op time, proc time, machine time, machining time, processing, cycle, "
            "duration, minutes, hours, seconds, min",
            help="Per piece: 2.5, 1:30 (hours:minutes), 45 s, or 80/65 for machines M5/M6.",
            exact=True,
            feature=None,
        ),
    ]
    worker: Annotated[str | None, Part(feature="per-worker times")] = None
    setup: Annotated[
        float,
        Duration(
            "Set-up",
            "setup time, set up time, changeover, changeover time, preparation time, prep time",
            help="This step's own set-up. Lots of one order that follow each other share it.",
            noun="set-up",
            exact=True,
            feature="set-ups per step",
        ),
    ] = 0
    fixed_time: Annotated[
        float,
        Duration(
            synonyms="time per lot, time per batch, batch time, lot time",
            help="Time for each lot, whatever its size, on top of the time per piece.",
            exact=True,
            feature="fixed times",
        ),
    ] = 0


@dataclass(frozen=True)
class Operation:
    """`id` is the planner's own number or name for it. One done `outside` has no options."""

    options: Annotated[tuple[Option, ...], _CORE] = ()
    name: Annotated[
        str,
        Text(
            "Step name",
            "operation name, op name, operation, description, process, task, name, "
            "operation description, operation short text",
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
    # A label, so a shop read with its ids equals the one in a plan that was stored without them.
    id: Annotated[str | None, _CORE] = field(default=None, compare=False)
    attended: Annotated[
        float | None,
        Duration(
            synonyms="attended time, manned time",
            help="After the set-up and this much of each lot, the machine runs on alone. "
            "Blank: the worker stays.",
            noun="attended time",
            exact=True,
            feature="unattended time",
        ),
    ] = None
    wait: Annotated[
        float,
        Duration(
            synonyms="wait time, waiting time, wait after, drying time, cooling time, curing time",
            help="Clock time after the step, as for drying. It holds no machine or worker.",
            exact=True,
            feature="waits",
        ),
    ] = 0
    outside: Annotated[
        float | None,
        Duration(
            synonyms="outside time, subcontract time, subcontractor time",
            help="Clock time at a subcontractor. Leave Machine and Time blank.",
            noun="time outside",
            exact=True,
            feature="outside steps",
        ),
    ] = None
    tool: Annotated[
        str | None,
        Id(
            synonyms="fixture, mould, mold, die, jig",
            help="A tool or fixture that the step holds. There is one, unless sheet Tools says.",
            of="tool",
            feature="tools",
        ),
    ] = None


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
            before_zero=True,
            feature="releases",
        ),
    ] = 0
    due: Annotated[
        float | None,
        Moment(
            synonyms="due date, due time, due by, deadline, delivery date",
            help="When it should be done. A date without a clock time means the end of that day.",
            noun="due date",
            before_zero=True,
            deadline=True,
            feature="due dates",
        ),
    ] = None
    quantity: Annotated[
        float,
        Amount(
            synonyms="qty, pieces, pcs, order quantity, order qty, amount, operation quantity",
            help="Pieces to make. Blank: 1.",
            stated=True,
            feature="lots",
        ),
    ] = 1
    transfer_lot: Annotated[
        float | None,
        Amount(
            synonyms="transfer lot size, transfer batch, transfer batch size, transfer quantity, "
            "lot size, quantity per lot, qty per lot, pieces per lot",
            help="Pieces that move on together. Blank: the whole order.",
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
    after: Annotated[
        tuple[str, ...],
        IdList(
            synonyms="predecessors, components, depends on, needs",
            help="The orders that must be done first: its components, with commas.",
            of="job",
            feature="assemblies",
        ),
    ] = ()
    weight: Annotated[
        int,
        Whole(
            synonyms="tardiness weight, lateness weight",
            help="How many times its lateness counts. Blank: 1.",
            least=1,
            most=MAX_WEIGHT,
            feature="weights",
        ),
    ] = 1

    def step_id(self, op: int) -> str:
        """What people call the operation at position `op`, which counts from 1."""
        own = self.operations[op - 1].id if 1 <= op <= len(self.operations) else None
        return str(op) if own is None else own


@dataclass(frozen=True)
class Setup:
    """The time to change to family `to`; see `Shop.setup_time` for what blanks mean."""

    to: str | None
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
    handover: Annotated[
        bool,
        Flag(
            synonyms="hand over, shift handover",
            help="yes: when a worker leaves, another who can run the machine may take over.",
        ),
    ] = False
    overtime: Annotated[
        float,
        Duration(
            synonyms="overtime allowance, max overtime",
            help="When things slip, a step may be finished this long into a break or past a "
            "shift's end. Plans use none.",
            feature=None,
        ),
    ] = 0


@dataclass(frozen=True)
class Battery:
    """Every AGV's. It starts full, and both driving and charging are linear.

    `chargers` has the stations at which AGVs charge, each with its number of places.
    """

    range: Annotated[
        float,
        Duration(
            "Battery range",
            "range, agv range",
            help="An AGV's driving time on a full charge. Blank: no batteries.",
            positive=True,
            feature=None,
        ),
    ]
    charge_time: Annotated[
        float,
        Duration(
            synonyms="charging time",
            help="From empty to full. Sheet Chargers says where.",
            positive=True,
            feature=None,
        ),
    ]
    chargers: Annotated[tuple[tuple[str, int], ...], _CORE]
    reserve: Annotated[
        float,
        Share(
            "Battery reserve",
            "reserve",
            help="A share of a full charge that is never used, like 20%.",
            feature=None,
        ),
    ] = 0


@dataclass(frozen=True)
class AgvAbsence:
    """A period in which an AGV neither drives nor charges."""

    agv: str
    start: float
    end: float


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
    """An AGV's drive to its next stop, begun after its last trip in a shop's progress.

    One that is under its reserve drives to a charger, and `charges_from` its arrival until `end`.
    """

    agv: str
    destination: str
    end: float
    route: Route | None = None
    charges_from: float | None = None


@dataclass(frozen=True, slots=True)
class Pin:
    """What every schedule must keep of a step. `machine` may be a group."""

    job: str
    op: int
    lot: int = 1
    machine: str | None = None
    worker: str | None = None
    start: float | None = None


@dataclass(frozen=True, slots=True)
class Scrap:
    """Pieces of a lot that were lost at operation `op`; below 0, pieces too many."""

    job: str
    lot: int
    op: int
    pieces: float


@dataclass(frozen=True)
class Progress:
    """The work done or running at time `at`. Schedules of the shop hold only what is left.

    `lot_sizes` replaces the usual split for the jobs it names. A size of 0 is a lot that no
    longer exists, and pieces of the order that are in no lot are finished, or `scrap`.
    `overtime` is work done outside the hours of its worker or machine.
    """

    at: float
    operations: tuple[Assignment, ...] = ()
    trips: tuple[Trip, ...] = ()
    lot_sizes: tuple[tuple[str, tuple[float, ...]], ...] = ()
    empty_legs: tuple[EmptyLeg, ...] = ()
    # An unavailable period that ends at this far moment lasts until further notice.
    open_end: float | None = None
    overtime: tuple[Spell, ...] = ()
    scrap: tuple[Scrap, ...] = ()
    # Such an order stays among the shop's jobs only if work was done on it.
    cancelled: tuple[str, ...] = ()
    pins: tuple[Pin, ...] = ()
    # The driving time that each AGV has left once it is free. One that is not named is full.
    charge: tuple[tuple[str, float], ...] = ()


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
    tools: Annotated[tuple[Tool, ...], Part(feature="tools")] = ()
    time_zone: Annotated[
        str | None,
        Zone(
            synonyms="zone, tz",
            help="Like Europe/Berlin. Shifts then follow its clock changes.",
            feature="calendars",
        ),
    ] = None
    week_one: Annotated[
        datetime | None,
        DateTime(
            synonyms="week 1, rotation start",
            help="Any day of week 1 of rotating shifts. Blank: the week of Start.",
            feature="calendars",
        ),
    ] = None
    objective: Annotated[
        str | None,
        OneOf(
            help="What plans aim at: front (finish early), makespan, or tardiness (due dates).",
            values=OBJECTIVES,
            feature=None,
        ),
    ] = None
    battery: Annotated[Battery | None, Part(feature="batteries")] = None
    agv_unavailable: Annotated[tuple[AgvAbsence, ...], Part(feature="absent AGVs")] = ()

    def with_fleet(self, agvs: int) -> "Shop":
        """The shop with this many AGVs, less the absences of those that it no longer has."""
        gone = set(self.agv_ids[agvs:])
        away = tuple(each for each in self.agv_unavailable if each.agv not in gone)
        return replace(self, agvs=agvs, agv_unavailable=away)

    @cached_property
    def machine_by_id(self) -> dict[str, Machine]:
        return {machine.id: machine for machine in self.machines}

    @cached_property
    def singles(self) -> dict[str, Machine]:
        """Every machine by the name that plans use, with groups taken apart."""
        return {single.id: single for machine in self.machines for single in machine.singles}

    @cached_property
    def members(self) -> dict[str, tuple[str, ...]]:
        """For each machine of the shop, its names in `singles`."""
        return {m.id: tuple(single.id for single in m.singles) for m in self.machines}

    @cached_property
    def group_of(self) -> dict[str, str]:
        """For each of `singles`, the id that routings, skills, set-ups and the layout use."""
        return {single: group for group, singles in self.members.items() for single in singles}

    @cached_property
    def worker_by_id(self) -> dict[str, Worker]:
        return {worker.id: worker for worker in self.workers}

    @cached_property
    def job_by_id(self) -> dict[str, Job]:
        return {job.id: job for job in self.jobs}

    @cached_property
    def returning(self) -> frozenset[str]:
        """The jobs that are done only when they are back at the depot."""
        if self.rules.return_to_depot:
            return frozenset(self.job_by_id)
        return frozenset(part for job in self.jobs if self.layout for part in job.after)

    def station_of(self, machine: str) -> str | None:
        """Where a lot is while one of `singles`, or `OUTSIDE`, works on it.

        Without a layout each machine is a station of its own, and outside is nowhere.
        """
        if machine == OUTSIDE and machine not in self.singles:
            return self.layout.depot if self.layout else None
        return self.group_of.get(machine, machine) if self.layout else machine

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
    def _setup_times(self) -> dict[tuple[str | None, str | None, str | None], float]:
        return {(setup.machine, setup.from_, setup.to): setup.time for setup in self.setups}

    def setup_time(self, machine: str, previous: str | None, family: str | None) -> float:
        """The set-up before a job of `family` on a machine last set up for `previous`.

        A row that names the previous family wins over one that does not, then one that names the
        machine, then one that names the new family. A job without a family needs no set-up and
        leaves the machine's as it is.
        """
        if family is None:
            return 0
        changes = previous != family
        for from_ in (previous, None) if changes else (previous,):
            for where in (machine, None):
                for to in (family, None) if changes else (family,):
                    time = self._setup_times.get((where, from_, to))
                    if time is not None:
                        return time
        return 0
