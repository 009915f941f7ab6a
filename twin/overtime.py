"""When a delayed step may be finished in closed hours (ticks)."""

from typing import NamedTuple

from shoptwin.base.ticks import to_ticks
from shoptwin.twin.tasks import PlannedSpell, Script, WorkTask


class Overtime(NamedTuple):
    """For a worker's spell at a step, or without one for the machine alone."""

    script: Script
    work: WorkTask
    spell: PlannedSpell | None

    def allows(self, closes: int, end: int) -> bool:
        """A pause that the plan has stays one, or an undisturbed run would differ from it."""
        if not self._planned_end <= closes < end <= closes + self.script.compiled.overtime:
            return False
        shop = self.script.shop
        worker = shop.worker_by_id[self.spell.worker].unavailable if self.spell else ()
        return not any(
            to_ticks(since) < end and to_ticks(until) > closes
            for since, until in (*shop.singles[self.work.machine].unavailable, *worker)
        )

    @property
    def _planned_end(self) -> int:
        if self.spell:
            return self.spell.end or 0
        return to_ticks(self.work.row.end) if self.work.row else 0
