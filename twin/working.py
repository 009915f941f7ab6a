"""Laying work and driving out in time, around closed hours and breakdowns (ticks)."""

from shoptwin.shop.calendars import Calendar
from shoptwin.twin.disturbances import Wear
from shoptwin.twin.events import Kind
from shoptwin.twin.tasks import WorkTask

Phase = tuple[Kind, int, int]


def first_start(work: WorkTask, earliest: int, processing: int) -> int:
    """The first open moment; for work that cannot pause, in a window that holds it if any does."""
    calendar = work.calendar
    if calendar.always_open:
        return earliest
    if not work.step.pausable:
        # Past the last one-off closure every week is alike.
        last_try = max(earliest, calendar.once[-1][1] if calendar.once else 0) + 2 * calendar.week
        for opens, closes in calendar.windows(earliest):
            if closes - opens >= work.setup + processing:
                return opens
            if opens > last_try:
                break
    return calendar.window(earliest)[0]


def lay_out(
    work: WorkTask, earliest: int, processing: int, wear: Wear | None = None
) -> list[Phase]:
    """The phases of an operation, without gaps, from its start to its end."""
    phases: list[Phase] = []
    moment = first_start(work, earliest, processing)
    if work.setup:
        moment = _spend(phases, Kind.SETUP, work.calendar, moment, work.setup)
    if not processing:
        return [*phases, (Kind.PROCESS, moment, moment)]
    if wear is None:
        _spend(phases, Kind.PROCESS, work.calendar, moment, processing)
    else:
        _spend_with_wear(phases, Kind.PROCESS, work.calendar, moment, processing, wear)
    return phases


def lay_out_drive(kind: Kind, moment: int, ticks: int, wear: Wear | None) -> list[Phase]:
    if wear is None or not ticks:
        return [(kind, moment, moment + ticks)]
    phases: list[Phase] = []
    _spend_with_wear(phases, kind, Calendar(), moment, ticks, wear)
    return phases


def _spend_with_wear(
    phases: list[Phase], kind: Kind, calendar: Calendar, moment: int, ticks: int, wear: Wear
) -> None:
    for running, repair in wear.split(ticks):
        moment = _spend(phases, kind, calendar, moment, running)
        if repair:
            repaired = _spend([], Kind.REPAIR, wear.calendar, moment, repair)
            phases.append((Kind.REPAIR, moment, repaired))
            moment = repaired


def _spend(phases: list[Phase], kind: Kind, calendar: Calendar, moment: int, ticks: int) -> int:
    """Adds `ticks` of open time from `moment` on, and returns when they are over."""
    if calendar.always_open:
        phases.append((kind, moment, moment + ticks))
        return moment + ticks
    while ticks:
        opens, closes = calendar.window(moment)
        if opens > moment:
            phases.append((Kind.PAUSE, moment, opens))
        moment = min(closes, opens + ticks)
        phases.append((kind, opens, moment))
        ticks -= moment - opens
    return moment
