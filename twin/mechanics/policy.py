"""What the floor asks of a policy, and what it tells it."""

from collections.abc import Generator, Iterable
from typing import Any, NamedTuple, Protocol, TypeVar

import simpy

from shoptwin.twin.mechanics.working import Working
from shoptwin.twin.tasks import ChargingStop, PlannedSpell, Task, TripTask, WorkTask

T = TypeVar("T")
# An answer that may take time: a part of a SimPy process, for `yield from`.
Later = Generator[simpy.Event, Any, T]
Process = Later[None]


class HeldSpell(NamedTuple):
    """A worker who is held for a spell. They begin at `earliest` or later, and stop by `until`."""

    spell: PlannedSpell
    earliest: int
    until: int


class Policy(Protocol):
    """Decides what comes next. None as an answer means that nothing more will."""

    def begin(self) -> None:
        """The machines are ready for work."""

    def next_work(self, machine: str) -> Later[WorkTask | None]:
        """Which step the machine takes, once the lot and the tool are there.

        A step that needs a worker names the first among its `spells`.
        """

    def next_spell(self, working: Working, last: HeldSpell | None) -> Later[HeldSpell]:
        """Who works on the step, at first or after the `last` spell."""

    def next_errand(self, agv: str) -> Later[TripTask | ChargingStop | None]:
        """What the AGV fetches, or where it charges."""

    def may_load(self, trip: TripTask) -> Iterable[simpy.Event]:
        """What the AGV must wait for at the pick-up, before it takes the lot."""

    def spell_over(self, working: Working, held: HeldSpell) -> None:
        """The worker is free."""

    def work_over(self, work: WorkTask) -> None:
        """The machine and the tool are free."""

    def lot_free(self, task: Task) -> None:
        """The task and the wait after it are over, so its lot may go on."""
