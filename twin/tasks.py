"""What a policy hands to the floor: steps, spells, trips and charging stops (ticks).

The fields with a default are what a schedule adds: its rows, and each resource's order.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import simpy

from shoptwin.base.ticks import NEVER
from shoptwin.shop.calendars import Calendar
from shoptwin.shop.schedule import Assignment, Charge, Trip
from shoptwin.shop.steps import Choice, Phases, Readiness, Step
from shoptwin.twin.mechanics.paths import Path

# A script's tasks and visits are numbered; this stands for "none".
NONE = -1
_UNUSED = Readiness(None, None)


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


@dataclass(slots=True, eq=False, kw_only=True)
class _Task:
    index: int
    lot: int
    op: int
    # The lot's task before this one.
    after: int
    # The planned start, and the first moment that it, the release and the work under way allow.
    not_before: int = 0
    earliest: int = 0
    # How long the lot must wait afterwards.
    wait: int = 0
    order: tuple[Any, ...] = ()


@dataclass(slots=True, eq=False)
class PlannedSpell:
    """A spell as a policy means it. It is over at `until`, or when the step needs no worker.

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
    visit: Visit | None
    before: Readiness = _UNUSED
    setup: int = 0
    spells: Sequence[PlannedSpell] = ()
    machine_after: int = NONE
    tool_returns: int = 0
    # A closing before this moment is a planned pause, and is not worked through.
    overtime_from: int = 0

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
    """From `start` to `end`, and on until the battery holds `need`. The twin's own has no row.

    A `call` ends the charging sooner.
    """

    leg: Leg
    row: Charge | None
    start: int = 0
    end: int = 0
    need: int = 0
    call: simpy.Event | None = None


_NO_LEG = Leg("", "", 0)


@dataclass(slots=True, eq=False, kw_only=True)
class TripTask(_Task):
    """A trip. Its AGV first makes the `stops`, and then drives the `empty` leg."""

    row: Trip | None
    agv: str
    origin: str
    destination: str
    from_visit: Visit | None
    to_visit: Visit | None = None
    stops: Sequence[ChargingStop] = ()
    empty: Leg = _NO_LEG
    loaded: Leg = _NO_LEG
    agv_after: int = NONE
    agv_next: int = NONE


Task = WorkTask | TripTask
