"""Laying work and driving out in time, around closed hours and breakdowns (ticks)."""

from collections.abc import Callable

from shoptwin.base.ticks import NEVER
from shoptwin.shop.calendars import Calendar
from shoptwin.shop.steps import Choice, Phases
from shoptwin.twin.disturbances import Wear
from shoptwin.twin.events import Kind
from shoptwin.twin.tasks import Script, WorkTask

Phase = tuple[Kind, int, int]


def first_start(work: WorkTask, earliest: int, parts: Phases) -> int:
    """The first open moment; for work that cannot pause, in a window that holds it if any does."""
    calendar = work.calendar
    if calendar.always_open:
        return earliest
    if not work.step.pausable and len(work.spells) < 2:
        manned, whole = parts.manned if work.spells else 0, sum(parts)
        last_try = calendar.repeated_by(earliest)
        for opens, closes in calendar.windows(earliest):
            if closes - opens >= manned and work.hours.window(opens)[1] - opens >= whole:
                return opens
            if opens > last_try:
                break
    return calendar.window(earliest)[0]


class Working:
    """One step under way. `phases` cover it without gaps, as far as it is laid out.

    `scale` turns a stated processing time into the one that it takes this time.
    """

    __slots__ = ("_scale", "_script", "_wear", "_whole", "_work", "left", "phases")

    def __init__(
        self,
        script: Script,
        work: WorkTask,
        scale: Callable[[WorkTask, int], int] = lambda _, ticks: ticks,
        wear: Wear | None = None,
    ) -> None:
        self._script, self._work, self._scale, self._wear = script, work, scale, wear
        self.left = self._whole = work.step.phases(work.setup, scale(work, work.choice.processing))
        self.phases: list[Phase] = []

    @property
    def needs_worker(self) -> bool:
        return not self.phases or self.left.manned > 0

    def start(self, calendar: Calendar, earliest: int) -> int:
        """When someone with these hours could take the step up."""
        if self.phases:
            return calendar.window(max(earliest, self.phases[-1][2]))[0]
        if calendar is self._work.calendar:
            return first_start(self._work, earliest, self.left)
        return calendar.window(earliest)[0]

    def attend(self, choice: Choice, calendar: Calendar, start: int, until: int) -> list[Phase]:
        """Lays out a worker's spell, which ends at `until` at the latest, and returns it."""
        work, spell = self._work, list[Phase]()
        if self.phases or choice is not work.choice:
            setup = self._script.compiled.phases(work.step, choice, work.before).setup
            own = work.step.phases(setup, self._scale(work, choice.processing))
            self.left = self.left.at_pace(self._whole, own) if self.phases else own
            self._whole = own
        setup, attended, unattended = self.left
        moment = start
        if setup:
            moment, setup = _spend(spell, Kind.SETUP, calendar, moment, setup, until)
        if attended and not setup:
            moment, attended = _run(
                spell, Kind.PROCESS, calendar, moment, attended, until, self._wear
            )
        elif not (setup or unattended) or not spell:
            spell.append((Kind.PROCESS, moment, moment))
        self.left = Phases(setup, attended, unattended)
        if self.phases and self.phases[-1][2] < start:
            self.phases.append((Kind.PAUSE, self.phases[-1][2], start))
        self.phases += spell
        return spell

    def run_alone(self, moment: int) -> None:
        """Lays out all that is left, in the machine's own hours."""
        work, (setup, attended, unattended) = self._work, self.left
        kind = Kind.OUTSIDE if work.step.outside else Kind.PROCESS
        begun = bool(self.phases)
        if setup:
            moment, _ = _spend(self.phases, Kind.SETUP, work.hours, moment, setup, NEVER)
        if attended + unattended:
            _run(self.phases, kind, work.hours, moment, attended + unattended, NEVER, self._wear)
        elif not begun:
            self.phases.append((kind, moment, moment))


def lay_out_drive(kind: Kind, moment: int, ticks: int, wear: Wear | None) -> list[Phase]:
    if wear is None or not ticks:
        return [(kind, moment, moment + ticks)]
    phases: list[Phase] = []
    _run(phases, kind, Calendar(), moment, ticks, NEVER, wear)
    return phases


def _run(
    phases: list[Phase],
    kind: Kind,
    calendar: Calendar,
    moment: int,
    ticks: int,
    until: int,
    wear: Wear | None,
) -> tuple[int, int]:
    """As `_spend`, with the breakdowns that the running brings."""
    if wear is None:
        return _spend(phases, kind, calendar, moment, ticks, until)
    while True:
        running = min(ticks, wear.left)
        moment, undone = _spend(phases, kind, calendar, moment, running, until)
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
