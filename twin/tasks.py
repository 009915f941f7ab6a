"""A schedule as the twin takes it: who does what, in which order, and not before when (ticks)."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from shoptwin.base.ticks import NEVER
from shoptwin.shop.calendars import Calendar, Calendars
from shoptwin.shop.compiled import CompiledShop
from shoptwin.shop.display import lot_label, step_label
from shoptwin.shop.model import Shop
from shoptwin.shop.schedule import Assignment, Charge, Trip
from shoptwin.shop.start import Start
from shoptwin.shop.steps import Choice, Phases, Readiness, Step
from shoptwin.shop.violation import Violation
from shoptwin.twin.paths import Path

# Tasks and visits point to each other by index; this stands for "none".
NONE = -1
_UNUSED = Readiness(None, None)


@dataclass(slots=True, eq=False, kw_only=True)
class _Task:
    index: int
    lot: int
    op: int
    # The lot's task before this one.
    after: int
    not_before: int = 0
    # How long the lot must wait afterwards.
    wait: int = 0
    order: tuple[Any, ...] = ()


@dataclass(slots=True, eq=False)
class PlannedSpell:
    """A worker's turn at a step. It is over at `until`, or else when the step needs them no more.

    `calendar` holds the hours that the worker shares with the machine. `end` is the planned one.
    """

    work: "WorkTask"
    worker: str
    choice: Choice
    calendar: Calendar
    not_before: int
    end: int | None
    until: int = NEVER
    follows_rest: bool = False


@dataclass(slots=True, eq=False, kw_only=True)
class WorkTask(_Task):
    """A step on its machine. `row` is None where the schedule left it out.

    `worker`, `choice`, `calendar` and `setup` are those with which it begins; `hours` are the
    machine's own. It may start once its tool has been given back `tool_returns` times.
    """

    step: Step
    row: Assignment | None
    machine: str
    worker: str | None
    choice: Choice
    calendar: Calendar
    hours: Calendar
    visit: int
    before: Readiness = _UNUSED
    setup: int = 0
    spells: Sequence[PlannedSpell] = ()
    machine_after: int = NONE
    tool_returns: int = 0

    @property
    def parts(self) -> Phases:
        return self.step.phases(self.setup, self.choice.processing)


@dataclass(slots=True, eq=False)
class Leg:
    """A drive between two stations, after which the battery must still hold `keep`.

    On tracks, `shortest` is the usual path. A route that the schedule states is `planned`, with
    the moment at which it `leaves`. `driving` is the time of the one or the other.
    """

    origin: str
    destination: str
    driving: int
    shortest: Path | None = None
    planned: Path | None = None
    leaves: int = 0
    keep: int = 0


@dataclass(slots=True, eq=False)
class ChargingStop:
    """From `start` to `end`, and on until the battery holds `need`. The twin's own has no row."""

    leg: Leg
    row: Charge | None
    start: int = 0
    end: int = 0
    need: int = 0


_NO_LEG = Leg("", "", 0)


@dataclass(slots=True, eq=False, kw_only=True)
class TripTask(_Task):
    """A trip. Its AGV first makes the `stops`, and then drives the `empty` leg."""

    row: Trip | None
    agv: str
    origin: str
    destination: str
    leaves: int
    enters: int = NONE
    stops: Sequence[ChargingStop] = ()
    empty: Leg = _NO_LEG
    loaded: Leg = _NO_LEG
    agv_after: int = NONE
    agv_next: int = NONE


Task = WorkTask | TripTask


@dataclass(slots=True, eq=False)
class Visit:
    """A lot's stay at the station of a machine. A `resident` is there from the start.

    `turn` counts the visits planned earlier on the machine. `exit` is the trip that ends the stay,
    and `onward` the lot's next visit.
    """

    index: int
    lot: int
    machine: str
    resident: bool = False
    works: list[int] = field(default_factory=list)
    turn: int = 0
    exit: int = NONE
    onward: int = NONE


@dataclass(eq=False)
class Script:
    """`faults` are the rows that could not be followed.

    `last_stops` come after an AGV's last trip. `unrouted` counts the drives over tracks for which
    the schedule states no route.
    """

    compiled: CompiledShop
    tasks: list[Task] = field(default_factory=list)
    visits: list[Visit] = field(default_factory=list)
    routes: list[list[Task]] = field(default_factory=list)
    works: list[WorkTask] = field(default_factory=list)
    by_machine: dict[str, list[WorkTask]] = field(default_factory=dict)
    by_worker: dict[str, list[PlannedSpell]] = field(default_factory=dict)
    by_tool: dict[str, list[WorkTask]] = field(default_factory=dict)
    by_agv: dict[str, list[TripTask]] = field(default_factory=dict)
    visits_to: dict[str, list[Visit]] = field(default_factory=dict)
    faults: list[Violation] = field(default_factory=list)
    dispatched: bool = False
    last_stops: dict[str, list[ChargingStop]] = field(default_factory=dict)
    unrouted: int = 0

    @cached_property
    def shop(self) -> Shop:
        return self.compiled.shop

    @cached_property
    def start(self) -> Start:
        return self.compiled.start

    @cached_property
    def calendars(self) -> Calendars:
        return self.compiled.calendars

    @cached_property
    def last_tasks(self) -> dict[str, list[Task]]:
        """For each job, the last task of every lot that has one."""
        found: dict[str, list[Task]] = {job: [] for job in self.shop.job_by_id}
        for lot, route in zip(self.start.lots, self.routes, strict=True):
            found[lot.job.id] += route[-1:]
        return found

    @cached_property
    def ready(self) -> list[int]:
        """For each lot, when its release, and all that was under way, lets it go on."""
        finish = self.start.finish
        return [
            max(lot.ready, *(finish.get(job, 0) for job in lot.components))
            if lot.components
            else lot.ready
            for lot in self.start.lots
        ]

    def components(self, task: Task) -> list[Task]:
        """The tasks of other jobs that a lot's first task waits for."""
        jobs = self.start.lots[task.lot].components if task.after == NONE else ()
        return [last for job in jobs for last in self.last_tasks[job]]

    def ever_open(self, machine: str, worker: str | None) -> bool:
        calendars = self.calendars
        return calendars.always_open or calendars.of(machine, worker).window(0)[0] < NEVER

    def tools_under_way(self, tool: str) -> list[int]:
        """When each of a tool's pieces that is in use at the start comes back."""
        return sorted(self.start.tool_free.get(tool, ()))[-self.compiled.tools[tool] :]

    def fault(self, kind: str, task: Task, cause: str) -> None:
        self.faults.append(self.violation(kind, task, cause, task.row.start if task.row else None))

    def lot_name(self, lot: int) -> str:
        found = self.start.lots[lot]
        return lot_label(self.shop, found.job.id, found.number)

    def name(self, task: Task) -> str:
        if isinstance(task, TripTask):
            return f"the trip of {self.lot_name(task.lot)} from {task.origin} to {task.destination}"
        lot = self.start.lots[task.lot]
        return step_label(self.shop, lot.job.id, task.op, lot.number)

    def violation(self, kind: str, task: Task, cause: str, time: float | None) -> Violation:
        """`cause` goes on from the task's name."""
        lot, name = self.start.lots[task.lot], self.name(task)
        return Violation(
            kind=kind,
            message=f"{name if isinstance(task, WorkTask) else 'T' + name[1:]} {cause}.",
            job=lot.job.id,
            op=task.op,
            lot=lot.number,
            resource=task.machine if isinstance(task, WorkTask) else task.agv,
            time=time,
        )

    def worker_free(self, worker: str) -> int:
        stretch = self.start.last_stretch[worker]
        return max(self.start.at, stretch[1] if stretch else 0)
