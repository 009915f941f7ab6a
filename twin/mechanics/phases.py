"""Laying work and driving out in time, around closed hours and breakdowns (ticks)."""

from shoptwin.base.ticks import NEVER
from shoptwin.shop.calendars import Calendar
from shoptwin.twin.disturbances import Wear
from shoptwin.twin.events import Kind
from shoptwin.twin.mechanics.leeway import Leeway

Phase = tuple[Kind, int, int]
ALWAYS_OPEN = Calendar()


def spend(
    phases: list[Phase],
    kind: Kind,
    calendar: Calendar,
    moment: int,
    ticks: int,
    until: int = NEVER,
    leeway: Leeway | None = None,
) -> tuple[int, int]:
    """Adds `ticks` of work between `moment` and `until`. Returns its end, and what is left."""
    while ticks:
        if leeway:
            opens, stops = leeway.window(calendar, moment, until)
        else:
            opens, stops = (moment, NEVER) if calendar.always_open else calendar.window(moment)
        if opens >= until:
            break
        if opens > moment:
            phases.append((Kind.PAUSE, moment, opens))
        moment = min(stops, until, opens + ticks)
        phases.append((kind, opens, moment))
        ticks -= moment - opens
        if leeway:
            leeway.worked(opens, moment)
    return moment, ticks


def spend_with_wear(
    phases: list[Phase],
    kind: Kind,
    calendar: Calendar,
    moment: int,
    ticks: int,
    wear: Wear | None,
    until: int = NEVER,
    leeway: Leeway | None = None,
) -> tuple[int, int]:
    """As `spend`, with the breakdowns that the running brings."""
    if wear is None:
        return spend(phases, kind, calendar, moment, ticks, until, leeway)
    while True:
        running = min(ticks, wear.left)
        moment, undone = spend(phases, kind, calendar, moment, running, until, leeway)
        ticks -= running - undone
        wear.left -= running - undone
        if undone or not ticks:
            return moment, ticks
        if repair := wear.fail():
            repaired, _ = spend([], Kind.REPAIR, wear.calendar, moment, repair)
            phases.append((Kind.REPAIR, moment, repaired))
            moment = repaired
