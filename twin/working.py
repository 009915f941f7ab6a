"""Laying work and driving out in time, around closed hours and breakdowns (ticks)."""

from collections.abc import Callable

from shoptwin.base.ticks import NEVER
from shoptwin.shop.calendars import Calendar
from shoptwin.shop.steps import Phases
from shoptwin.twin.disturbances import Wear
from shoptwin.twin.events import Kind
from shoptwin.twin.overtime import Overtime
from shoptwin.twin.stamina import Stamina
from shoptwin.twin.tasks import PlannedSpell, Script, WorkTask

Phase = tuple[Kind, int, int]
# Adds so many ticks of work from a moment on, before another. Returns their end, and what is left.
Spend = Callable[[list[Phase], Kind, Calendar, int, int, int], tuple[int, int]]


def first_start(work: WorkTask, earliest: int, parts: Phases, script: Script | None = None) -> int:
    """The first open moment; for work that cannot pause, in a window that holds it if any does.

    With the `script`, the shop's overtime counts towards a window.
    """
    calendar = work.calendar
    if calendar.always_open:
        return earliest

    def fits(closes: int, end: int, spell: PlannedSpell | None) -> bool:
        return end <= closes or bool(script and Overtime(script, work, spell).allows(closes, end))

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
    """One step under way. `phases` cover it without gaps, as far as it is laid out.

    `scale` turns a stated processing time into the one that it takes this time. A `disturbed` step
    may use the shop's overtime, and adds what it used to `overtime`.
    """

    __slots__ = (
        *("_allowed", "_closed", "_may_overrun", "_scale", "_script", "_stamina", "_to_do"),
        *("_wear", "_whole", "_work", "left", "overtime", "phases"),
    )

    def __init__(
        self,
        script: Script,
        work: WorkTask,
        scale: Callable[[WorkTask, int], int] = lambda _, ticks: ticks,
        wear: Wear | None = None,
        disturbed: bool = False,
    ) -> None:
        self._script, self._work, self._scale, self._wear = script, work, scale, wear
        self.left = self._whole = work.step.phases(work.setup, scale(work, work.choice.processing))
        self.phases: list[Phase] = []
        self._may_overrun = disturbed and script.compiled.overtime > 0
        self.overtime = self._to_do = 0
        self._stamina: Stamina | None = None
        self._allowed: Overtime | None = None
        # The closing that the work has run up to or past without a gap, and how far it has come.
        self._closed = (NEVER, NEVER)

    @property
    def needs_worker(self) -> bool:
        return not self.phases or self.left.manned > 0

    def start(
        self, calendar: Calendar, earliest: int, stamina: Stamina | None = None, until: int = NEVER
    ) -> int:
        """When someone with these hours could take the step up, after a rest if they need one."""
        start = self._first_open(calendar, earliest)
        if stamina is None or start >= until:
            return start
        whole = not (self._work.step.pausable or self.phases)
        if stamina.needs_rest(start, min(self.left.manned, until - start if whole else 1)):
            return self._first_open(calendar, stamina.rest())
        return start

    def _first_open(self, calendar: Calendar, earliest: int) -> int:
        if self.phases:
            return calendar.window(max(earliest, self.phases[-1][2]))[0]
        if calendar is self._work.calendar:
            script = self._script if self._may_overrun else None
            return first_start(self._work, earliest, self.left, script)
        return calendar.window(earliest)[0]

    def attend(
        self, planned: PlannedSpell, start: int, until: int, stamina: Stamina | None = None
    ) -> list[Phase]:
        """Lays out a worker's spell, which ends at `until` at the latest, and returns it."""
        work, choice, calendar, spell = self._work, planned.choice, planned.calendar, list[Phase]()
        if self.phases or choice is not work.choice:
            setup = self._script.compiled.phases(work.step, choice, work.before).setup
            own = work.step.phases(setup, self._scale(work, choice.processing))
            self.left = self.left.at_pace(self._whole, own) if self.phases else own
            self._whole = own
        setup, attended, unattended = self.left
        moment, spend = start, self._spending(setup + attended, planned, stamina)
        if setup:
            moment, setup = spend(spell, Kind.SETUP, calendar, moment, setup, until)
        if attended and not setup:
            moment, attended = _run(
                spell, Kind.PROCESS, calendar, moment, attended, until, self._wear, spend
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
        work, (setup, attended, unattended) = self._work, self.left
        kind = Kind.OUTSIDE if work.step.outside else Kind.PROCESS
        begun, spend = bool(self.phases), self._spending(sum(self.left), None, None)
        if setup:
            moment, _ = spend(self.phases, Kind.SETUP, work.hours, moment, setup, NEVER)
        if ticks := attended + unattended:
            _run(self.phases, kind, work.hours, moment, ticks, NEVER, self._wear, spend)
        elif not begun:
            self.phases.append((kind, moment, moment))

    def _spending(self, ticks: int, spell: PlannedSpell | None, stamina: Stamina | None) -> Spend:
        """How to spend `ticks`, which are all that this spell or the lone machine has to do."""
        if not (stamina or self._may_overrun):
            return _spend
        self._to_do, self._stamina = ticks, stamina
        self._allowed = Overtime(self._script, self._work, spell) if self._may_overrun else None
        return self._spend_by_rules

    def _spend_by_rules(
        self,
        phases: list[Phase],
        kind: Kind,
        calendar: Calendar,
        moment: int,
        ticks: int,
        until: int,
    ) -> tuple[int, int]:
        """As `_spend`, with extra rests and overtime."""
        stamina, pausable = self._stamina, self._work.step.pausable
        while ticks:
            opens, closes, latest = self._window(calendar, moment, until)
            if stamina and opens < until:
                # What cannot pause is only put off where a repair has halted it anyway.
                work = 1 if pausable else min(self._to_do, until - opens)
                if (pausable or opens > stamina.ended) and stamina.needs_rest(opens, work):
                    opens, closes, latest = self._window(calendar, stamina.rest(), until)
                latest = min(latest, stamina.rest_by(opens)) if pausable else latest
            if opens >= until:
                break
            if opens > moment:
                phases.append((Kind.PAUSE, moment, opens))
            moment = min(latest, until, opens + ticks)
            phases.append((kind, opens, moment))
            ticks, self._to_do = ticks - (moment - opens), self._to_do - (moment - opens)
            if moment >= closes:
                self._closed = closes, moment
                self.overtime += moment - max(opens, closes)
            if stamina:
                stamina.work(self._work.index, opens, moment)
        return moment, ticks

    def _window(self, calendar: Calendar, moment: int, until: int) -> tuple[int, int, int]:
        """When work can go on, when its hours close, and how far overtime lets it run."""
        opens, closes = calendar.window(moment)
        if self._allowed is None:
            return opens, closes, closes
        closed, reached = self._closed
        if opens > moment == reached and self._finishes(moment, closed, until):
            return moment, closed, moment + self._to_do
        return (
            opens,
            closes,
            opens + self._to_do if self._finishes(opens, closes, until) else closes,
        )

    def _finishes(self, start: int, closes: int, until: int) -> bool:
        """Overtime is only for finishing, and gives way to the rest rule and to a handover."""
        end, stamina = start + self._to_do, self._stamina
        too_long = stamina and self._work.step.pausable and end > stamina.rest_by(start)
        return bool(
            self._allowed and end <= until and not too_long and self._allowed.allows(closes, end)
        )


def lay_out_drive(kind: Kind, moment: int, ticks: int, wear: Wear | None) -> list[Phase]:
    if wear is None or not ticks:
        return [(kind, moment, moment + ticks)]
    phases: list[Phase] = []
    _run(phases, kind, Calendar(), moment, ticks, NEVER, wear, _spend)
    return phases


def _run(
    phases: list[Phase],
    kind: Kind,
    calendar: Calendar,
    moment: int,
    ticks: int,
    until: int,
    wear: Wear | None,
    spend: Spend,
) -> tuple[int, int]:
    """As `spend`, with the breakdowns that the running brings."""
    if wear is None:
        return spend(phases, kind, calendar, moment, ticks, until)
    while True:
        running = min(ticks, wear.left)
        moment, undone = spend(phases, kind, calendar, moment, running, until)
        ticks -= running - undone
        wear.left -= running - undone
        if undone or not ticks:
            return moment, ticks
        if repair := wear.fail():
            repaired, _ = _spend([], Kind.REPAIR, wear.calendar, moment, repair, NEVER)
            phases.append((Kind.REPAIR, moment, repaired))
            moment = repaired


def _spend(
    phases: list[Phase], kind: Kind, calendar: Calendar, moment: int, ticks: int, until: int
) -> tuple[int, int]:
    """Adds `ticks` of open time between `moment` and `until`. Returns its end, and what is left."""
    if calendar.always_open and until == NEVER:
        phases.append((kind, moment, moment + ticks))
        return moment + ticks, 0
    while ticks:
        opens, closes = calendar.window(moment)
        if opens >= until:
            break
        if opens > moment:
            phases.append((Kind.PAUSE, moment, opens))
        moment = min(closes, until, opens + ticks)
        phases.append((kind, opens, moment))
        ticks -= moment - opens
    return moment, ticks
