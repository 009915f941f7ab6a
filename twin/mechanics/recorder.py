"""What the floor reports of a run (ticks)."""

from dataclasses import dataclass, field
from typing import NamedTuple

from shoptwin.shop.spans import Span
from shoptwin.twin.mechanics.paths import Drive
from shoptwin.twin.mechanics.phases import Phase
from shoptwin.twin.mechanics.working import Working
from shoptwin.twin.tasks import NONE, Leg, TripTask, Visit, WorkTask

# A moment, and the charge of a battery then.
Level = tuple[int, int]


class Worked(NamedTuple):
    """A spell as it came about. The worker was `free` from the end of their spell in `after`."""

    worker: str
    phases: list[Phase]
    after: int
    free: int
    follows_rest: bool

    @property
    def span(self) -> Span:
        return self.phases[0][1], self.phases[-1][2]


class Driven(NamedTuple):
    """An empty leg as it came about, with the stop at a charger that it led to, if it did."""

    leg: Leg
    phases: list[Phase]
    drive: Drive | None


@dataclass(slots=True)
class Carrying:
    """A trip under way. `approach` is all that the AGV did to get to it.

    `drive` is the loaded one, if it was booked on the tracks.
    """

    trip: TripTask
    approach: list[Driven] = field(default_factory=list)
    start: int = NONE
    phases: list[Phase] = field(default_factory=list)
    drive: Drive | None = None


class Recorder:
    """Keeps nothing; each kind of record overrides what it needs.

    It is told of things as they are laid out, which can be before or after their time: go by the
    moments that it is given. The lists that come with a beginning grow until the end.
    """

    def work_began(self, working: Working, start: int) -> None: ...

    def spell_began(self, work: WorkTask, spell: Worked) -> None: ...

    def work_ended(self, working: Working, end: int) -> None: ...

    def trip_taken(self, carrying: Carrying) -> None: ...

    def trip_began(self, carrying: Carrying) -> None: ...

    def trip_ended(self, carrying: Carrying, end: int) -> None: ...

    def stop_ended(self, agv: str, stop: Driven) -> None:
        """A charging stop that was an errand of its own, and not on the way to a trip."""

    def battery(self, agv: str, before: Level, after: Level) -> None:
        """The charge changes evenly from the one to the other."""

    def lot_entered(self, visit: Visit, moment: int) -> None: ...

    def lot_left(self, visit: Visit, moment: int) -> None: ...
