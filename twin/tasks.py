"""A schedule as the twin takes it: who does what, in which order, and not before when (ticks)."""

from dataclasses import dataclass, field
from typing import Any

from shoptwin.shop.calendars import Calendar, Calendars, Span
from shoptwin.shop.display import lot_label, step_label
from shoptwin.shop.model import Shop
from shoptwin.shop.schedule import Assignment, Trip
from shoptwin.shop.start import Start
from shoptwin.shop.violation import Violation

# Steps and visits point to each other by index; this stands for "none".
NONE = -1


@dataclass(slots=True, eq=False, kw_only=True)
class _Step:
    index: int
    lot: int
    op: int
    # The lot's step before this one.
    after: int
    not_before: int = 0
    order: tuple[Any, ...] = ()


@dataclass(slots=True, eq=False, kw_only=True)
class Work(_Step):
    """An operation. `row` is None where the schedule left it out."""

    row: Assignment | None
    machine: str
    worker: str | None
    processing: int
    pausable: bool
    calendar: Calendar
    visit: int
    setup: int = 0
    machine_after: int = NONE
    worker_after: int = NONE
    follows_rest: bool = False


@dataclass(slots=True, eq=False, kw_only=True)
class Haul(_Step):
    """A trip, with the empty leg from `agv_from` that comes before it."""

    row: Trip | None
    agv: str
    origin: str
    destination: str
    leaves: int
    enters: int = NONE
    agv_from: str = ""
    agv_after: int = NONE
    agv_next: int = NONE


Step = Work | Haul


@dataclass(slots=True, eq=False)
class Visit:
    """A lot's stay at a machine. A `resident` is there from the start.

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
    """`faults` are the rows that could not be followed; `history` the stretches already worked."""

    shop: Shop
    start: Start
    calendars: Calendars
    history: dict[str, list[Span]]
    steps: list[Step] = field(default_factory=list)
    visits: list[Visit] = field(default_factory=list)
    routes: list[list[Step]] = field(default_factory=list)
    works: list[Work] = field(default_factory=list)
    by_machine: dict[str, list[Work]] = field(default_factory=dict)
    by_worker: dict[str, list[Work]] = field(default_factory=dict)
    by_agv: dict[str, list[Haul]] = field(default_factory=dict)
    visits_to: dict[str, list[Visit]] = field(default_factory=dict)
    faults: list[Violation] = field(default_factory=list)
    dispatched: bool = False

    def lot_name(self, lot: int) -> str:
        found = self.start.lots[lot]
        return lot_label(self.shop, found.job.id, found.number)

    def name(self, step: Step) -> str:
        if isinstance(step, Haul):
            return f"the trip of {self.lot_name(step.lot)} from {step.origin} to {step.destination}"
        lot = self.start.lots[step.lot]
        return step_label(self.shop, lot.job.id, step.op, lot.number)

    def violation(self, kind: str, step: Step, cause: str, time: float | None) -> Violation:
        """`cause` goes on from the step's name."""
        lot, name = self.start.lots[step.lot], self.name(step)
        return Violation(
            kind=kind,
            message=f"{name if isinstance(step, Work) else 'T' + name[1:]} {cause}.",
            job=lot.job.id,
            op=step.op,
            lot=lot.number,
            resource=step.machine if isinstance(step, Work) else step.agv,
            time=time,
        )

    def worker_free(self, worker: str) -> int:
        stretch = self.start.last_stretch[worker]
        return max(self.start.at, stretch[1] if stretch else 0)
