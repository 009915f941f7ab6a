"""Changes to a saved schedule that the planner has yet to keep. The saved one is never touched."""

from dataclasses import replace

from shoptwin.base.errors import InputError
from shoptwin.dashboard.board.tasks import TaskKey
from shoptwin.optimizer.request import usable_cores
from shoptwin.planning.moves import moves
from shoptwin.planning.pinning import repin
from shoptwin.planning.replan import Replan
from shoptwin.planning.replays import Replays
from shoptwin.reporting.view import View
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.model import Pin, Shop
from shoptwin.twin.run import Run


def pins_of(shop: Shop) -> dict[TaskKey, Pin]:
    pins = shop.progress.pins if shop.progress else ()
    return {TaskKey(pin.job, pin.lot, pin.op): pin for pin in pins}


class UnsavedChanges:
    """`view` is the saved schedule after all `repairs`, each of which led on from the last."""

    def __init__(self, saved: View) -> None:
        self.saved = self.view = saved
        self.repairs: list[Replan] = []
        self.total: Replan | None = None

    @property
    def pins(self) -> dict[TaskKey, Pin]:
        return pins_of(self.view.shop)

    def pin(self, pin: Pin) -> None:
        """In place of the step's old pin. One that cannot hold raises, and changes nothing."""
        if pin.machine is None and pin.worker is None and pin.start is None:
            raise InputError("A pin needs a machine, a worker or a start.")
        self._repair(self.pins | {TaskKey(pin.job, pin.lot, pin.op): pin})

    def unpin(self, step: TaskKey) -> None:
        if step not in self.pins:
            raise InputError("That step is not pinned.")
        self._repair({key: pin for key, pin in self.pins.items() if key != step})

    def undo(self) -> None:
        if not self.repairs:
            raise InputError("There is no change to undo.")
        self._go_to(self.repairs[:-1])

    def discard(self) -> None:
        self._go_to([])

    def _repair(self, pins: dict[TaskKey, Pin]) -> None:
        # Half the cores, like other long work, so that one person never holds up another.
        threads = max(1, usable_cores() // 2)
        view, replays = self.view, Replays()
        result = repin(view.plan, pins.values(), pick=view.pick, replays=replays, threads=threads)
        self._go_to([*self.repairs, result], replays.of(result.plan.shop, result.plan.recommended))

    def _go_to(self, repairs: list[Replan], run: Run | None = None) -> None:
        """`total` is what all the repairs come to, against the saved schedule."""
        self.repairs, self.view, self.total = repairs, self.saved, None
        if repairs:
            last, before = repairs[-1], repairs[0].before
            self.view = View(last.plan, last.plan.run.recommended_index, run)
            moved = moves(before, last.plan.recommended, compile_shop(last.plan.shop).small_shift)
            kept = len(last.plan.recommended.operations) - len(moved)
            self.total = replace(last, before=before, moves=moved, kept=kept)
