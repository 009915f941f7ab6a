"""One step under way, laid out spell by spell (ticks)."""

from collections.abc import Callable

from shoptwin.base.ticks import NEVER
from shoptwin.shop.calendars import Calendar
from shoptwin.shop.compiled import CompiledShop
from shoptwin.shop.steps import Phases
from shoptwin.twin.disturbances import Wear
from shoptwin.twin.events import Kind
from shoptwin.twin.mechanics.leeway import Leeway
from shoptwin.twin.mechanics.phases import Phase, spend, spend_with_wear
from shoptwin.twin.mechanics.stamina import Stamina
from shoptwin.twin.tasks import PlannedSpell, WorkTask


def first_start(work: WorkTask, earliest: int, parts: Phases, leeway: Leeway | None = None) -> int:
    """The first open moment; for work that cannot pause, in a window that holds it if any does.

    With `leeway`, overtime counts towards a window.
    """
    calendar = work.calendar
    if calendar.always_open:
        return earliest

    def fits(closes: int, end: int, spell: PlannedSpell | None) -> bool:
        return end <= closes or bool(leeway and leeway.may_overrun(spell, closes, end))

    if not work.step.pausable and len(work.spells) < 2:
        manned, spell = (parts.manned, work.spells[0]) if work.spells else (0, None)
        last_try = calendar.repeated_by(earliest)
        for opens, closes in calendar.windows(earliest):
            machine_closes = work.hours.window(opens)[1]
            if fits(closes, opens + manned, spell) and fits(
                machine_closes, opens + sum(parts), None
            ):
                return opens
            if opens > last_try:
                break
    return calendar.window(earliest)[0]


class Working:
    """`phases` cover the step without gaps, as far as it is laid out.

    Of the `whole` at its last worker's pace, `left` is still to do. `scale` turns a stated
    processing time into the one that it takes this time. The step may be finished up to `overtime`
    into closed hours.
    """

    __slots__ = ("_compiled", "_leeway", "_scale", "_wear", "left", "phases", "whole", "work")

    def __init__(
        self,
        compiled: CompiledShop,
        work: WorkTask,
        scale: Callable[[WorkTask, int], int] | None = None,
        wear: Wear | None = None,
        overtime: int = 0,
    ) -> None:
        self._compiled, self.work, self._scale, self._wear = compiled, work, scale, wear
        ticks = work.choice.processing
        self.left = self.whole = work.step.phases(
            work.setup, scale(work, ticks) if scale else ticks
        )
        self.phases: list[Phase] = []
        self._leeway = Leeway(compiled, work, overtime) if overtime else None

    @property
    def needs_worker(self) -> bool:
        return not self.phases or self.left.manned > 0

    @property
    def overtime(self) -> int:
        return self._leeway.overtime if self._leeway else 0

    def start(
        self, calendar: Calendar, earliest: int, stamina: Stamina | None = None, until: int = NEVER
    ) -> int:
        """When someone with these hours could take the step up, after a rest if they need one."""
        is_at_once = calendar.always_open and not self.phases
        start = earliest if is_at_once else self._first_open(calendar, earliest)
        if stamina is None or start >= until:
            return start
        whole = not (self.work.step.pausable or self.phases)
        if stamina.needs_rest(start, min(self.left.manned, until - start if whole else 1)):
            return self._first_open(calendar, stamina.rest())
        return start

    def _first_open(self, calendar: Calendar, earliest: int) -> int:
        if self.phases:
            return calendar.window(max(earliest, self.phases[-1][2]))[0]
        if calendar is self.work.calendar:
            return first_start(self.work, earliest, self.left, self._leeway)
        return calendar.window(earliest)[0]

    def attend(
        self, planned: PlannedSpell, start: int, until: int, stamina: Stamina | None = None
    ) -> list[Phase]:
        """Lays out a worker's spell, which ends at `until` at the latest, and returns it."""
        work, choice, calendar, spell = self.work, planned.choice, planned.calendar, list[Phase]()
        if self.phases or choice is not work.choice:
            setup = self._compiled.setup(work.step, choice, work.before)
            ticks = self._scale(work, choice.processing) if self._scale else choice.processing
            own = work.step.phases(setup, ticks)
            self.left = self.left.at_pace(self.whole, own) if self.phases else own
            self.whole = own
        setup, attended, unattended = self.left
        if stamina and not self._leeway:
            self._leeway = Leeway(self._compiled, work, 0)
        if leeway := self._leeway:
            leeway.take_up(setup + attended, planned, stamina)
        moment = start
        if setup:
            moment, setup = spend(spell, Kind.SETUP, calendar, moment, setup, until, leeway)
        if attended and not setup:
            moment, attended = spend_with_wear(
                spell, Kind.PROCESS, calendar, moment, attended, self._wear, until, leeway
            )
        elif spell and not (setup or unattended):
            spell.append((Kind.PROCESS, moment, moment))
        if not spell:
            spell.append((Kind.PROCESS, moment, moment))
            if stamina:
                stamina.work(work.index, moment, moment)
        self.left = Phases(setup, attended, unattended)
        if self.phases and self.phases[-1][2] < start:
            self.phases.append((Kind.PAUSE, self.phases[-1][2], start))
        self.phases += spell
        return spell

    def run_alone(self, moment: int) -> None:
        """Lays out all that is left, in the machine's own hours."""
        work, phases, (setup, attended, unattended) = self.work, self.phases, self.left
        kind, begun = Kind.OUTSIDE if work.step.outside else Kind.PROCESS, bool(phases)
        if leeway := self._leeway:
            leeway.take_up(setup + attended + unattended, None, None)
        if setup:
            moment, _ = spend(phases, Kind.SETUP, work.hours, moment, setup, NEVER, leeway)
        if ticks := attended + unattended:
            spend_with_wear(phases, kind, work.hours, moment, ticks, self._wear, NEVER, leeway)
        elif not begun:
            phases.append((kind, moment, moment))
