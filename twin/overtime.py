"""When a delayed step may be finished in closed hours (ticks)."""

from shoptwin.base.ticks import to_ticks
from shoptwin.twin.tasks import Script, WorkTask


class Overtime:
    """For one step, with one worker or none. `planned_end` is that of their part of it."""

    __slots__ = ("_planned_end", "_script", "_work", "_worker")

    def __init__(
        self, script: Script, work: WorkTask, worker: str | None, planned_end: int
    ) -> None:
        self._script, self._work, self._worker, self._planned_end = (
            script,
            work,
            worker,
            planned_end,
        )

    def allows(self, closes: int, end: int) -> bool:
        """A pause that the plan has stays one, or an undisturbed run would differ from it."""
        if not self._planned_end <= closes < end <= closes + self._script.compiled.overtime:
            return False
        shop = self._script.shop
        worker = shop.worker_by_id[self._worker].unavailable if self._worker else ()
        return not any(
            to_ticks(since) < end and to_ticks(until) > closes
            for since, until in (*shop.singles[self._work.machine].unavailable, *worker)
        )
