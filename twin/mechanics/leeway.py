"""How a delayed step departs from its hours: extra rests, and overtime to finish it (ticks)."""

from shoptwin.base.ticks import NEVER, to_ticks
from shoptwin.shop.calendars import Calendar
from shoptwin.shop.compiled import CompiledShop
from shoptwin.twin.mechanics.stamina import Stamina
from shoptwin.twin.tasks import PlannedSpell, WorkTask


class Leeway:
    """One step's. It may run `allowance` into closed hours; `overtime` is what it used."""

    __slots__ = (
        *("_allowance", "_closed", "_closes", "_shop", "_spell", "_stamina", "_to_do", "_work"),
        "overtime",
    )

    def __init__(self, compiled: CompiledShop, work: WorkTask, allowance: int) -> None:
        self._shop, self._work, self._allowance = compiled.shop, work, allowance
        self.overtime = self._to_do = 0
        self._spell: PlannedSpell | None = None
        self._stamina: Stamina | None = None
        self._closes = NEVER
        # The closing that the work has run up to or past without a gap, and how far it has come.
        self._closed = (NEVER, NEVER)

    def take_up(self, ticks: int, spell: PlannedSpell | None, stamina: Stamina | None) -> None:
        """`ticks` are all that this spell has to do, or without one the machine alone."""
        self._to_do, self._spell, self._stamina = ticks, spell, stamina

    def window(self, calendar: Calendar, moment: int, until: int) -> tuple[int, int]:
        """When the work can go on, and when it must stop again."""
        stamina, pausable = self._stamina, self._work.step.pausable
        opens, stops = self._with_overtime(calendar, moment, until)
        if stamina is None or opens >= until:
            return opens, stops
        # What cannot pause is only put off where a repair has halted it anyway.
        unbroken = 1 if pausable else min(self._to_do, until - opens)
        if (pausable or opens > stamina.ended) and stamina.needs_rest(opens, unbroken):
            opens, stops = self._with_overtime(calendar, stamina.rest(), until)
        return opens, min(stops, stamina.rest_by(opens)) if pausable else stops

    def worked(self, since: int, until: int) -> None:
        self._to_do -= until - since
        if until >= self._closes:
            self._closed = self._closes, until
            self.overtime += until - max(since, self._closes)
        if self._stamina:
            self._stamina.work(self._work.index, since, until)

    def may_overrun(self, spell: PlannedSpell | None, closes: int, end: int) -> bool:
        """A pause that the plan has stays one, or an undisturbed run would differ from it."""
        overtime_from = (spell.end or 0) if spell else self._work.overtime_from
        if not overtime_from <= closes < end <= closes + self._allowance:
            return False
        worker = self._shop.worker_by_id[spell.worker].unavailable if spell else ()
        return not any(
            to_ticks(since) < end and to_ticks(until) > closes
            for since, until in (*self._shop.singles[self._work.machine].unavailable, *worker)
        )

    def _with_overtime(self, calendar: Calendar, moment: int, until: int) -> tuple[int, int]:
        opens, self._closes = calendar.window(moment)
        if not self._allowance:
            return opens, self._closes
        closed, reached = self._closed
        if opens > moment == reached and self._finishes(moment, closed, until):
            self._closes = closed
            return moment, moment + self._to_do
        if self._finishes(opens, self._closes, until):
            return opens, opens + self._to_do
        return opens, self._closes

    def _finishes(self, start: int, closes: int, until: int) -> bool:
        """Overtime is only for finishing, and gives way to the rest rule and to a handover."""
        end, stamina = start + self._to_do, self._stamina
        if stamina and self._work.step.pausable and end > stamina.rest_by(start):
            return False
        return end <= until and self.may_overrun(self._spell, closes, end)
