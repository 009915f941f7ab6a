"""The workers on the floor: when each is free, how long they have worked, and when they leave."""

from shoptwin.base.ticks import NEVER
from shoptwin.shop.calendars import Calendar
from shoptwin.shop.compiled import CompiledShop
from shoptwin.twin.mechanics.stamina import Stamina
from shoptwin.twin.tasks import NONE, WorkTask

# The most windows searched for the one after which a worker can be relieved.
_WINDOWS = 50


class Workers:
    """`free` is when each one's last spell ended, and `last` its task.

    With a `rest_limit`, each has a stamina, and nobody who can help it works longer.
    """

    def __init__(self, compiled: CompiledShop, rest_limit: int | None) -> None:
        self._compiled, start = compiled, compiled.start
        stretches = {w: span or (-NEVER, -NEVER) for w, span in start.last_stretch.items()}
        self.free = {worker: max(start.at, span[1]) for worker, span in stretches.items()}
        self.last = dict.fromkeys(stretches, NONE)
        self.staminas = {
            worker: Stamina(rest_limit, compiled.min_rest, *span)
            for worker, span in stretches.items()
            if rest_limit is not None
        }

    def able(self, work: WorkTask) -> dict[str, Calendar]:
        """Those who can do the step, each with the hours that they share with its machine."""
        return {
            worker: self._compiled.calendars.of(machine, worker)
            for (machine, worker), _ in work.step.pairs()
            if machine == work.machine and worker
        }

    def relieved_at(self, work: WorkTask, worker: str, since: int) -> int:
        """When, from `since` on, the worker leaves while another could go on with the step."""
        others = self.able(work)
        own, calendar = self._compiled.calendars.workers[worker], others.pop(worker, Calendar())
        closes = calendar.window(since - 1)[1]
        for _ in range(_WINDOWS):
            if closes >= NEVER:
                break
            back, next_closes = calendar.window(closes)
            gone = own.window(closes)[0] > closes + self._compiled.longest_break
            if gone and any(other.window(closes)[0] < back for other in others.values()):
                return closes
            closes = next_closes
        return NEVER
