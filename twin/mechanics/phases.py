"""Laying work and driving out in time, around closed hours and breakdowns (ticks)."""

from typing import Protocol

from shoptwin.base.ticks import NEVER
from shoptwin.shop.calendars import Calendar
from shoptwin.twin.disturbances import Wear
from shoptwin.twin.events import Kind

Phase = tuple[Kind, int, int]
ALWAYS_OPEN = Calendar()


class Bending(Protocol):
    """What makes work stop before its hours close, or go on after."""

    def window(self, calendar: Calendar, moment: int, until: int) -> tuple[int, int]:
        """When the work can go on, and when it must stop again."""

    def worked(self, since: int, until: int) -> None: ...


def spend(
    phases: list[Phase],
    kind: Kind,
    calendar: Calendar,
    moment: int,
    ticks: int,
    until: int = NEVER,
    bending: Bending | None = None,
) -> tuple[int, int]:
    """Adds `ticks` of work between `moment` and `until`. Returns its end, and what is left."""
    while ticks:
        if bending:
            opens, stops = bending.window(calendar, moment, until)
        else:
            opens, stops = (moment, NEVER) if calendar.always_open else calendar.window(moment)
        if opens >= until:
            break
        if opens > moment:
            phases.append((Kind.PAUSE, moment, opens))
        moment = min(stops, until, opens + ticks)
        phases.append((kind, opens, moment))
        ticks -= moment - opens
        if bending:
            bending.worked(opens, moment)
    return moment, ticks


def spend_with_wear(
    phases: list[Phase],
    kind: Kind,
    calendar: Calendar,
    moment: int,
    ticks: int,
    wear: Wear | None,
    until: int = NEVER,
    bending: Bending | None = None,
) -> tuple[int, int]:
    """As `spend`, with the breakdowns that the running brings."""
    if wear is None:
        return spend(phases, kind, calendar, moment, ticks, until, bending)
    while True:
        running = min(ticks, wear.left)
        moment, undone = spend(phases, kind, calendar, moment, running, until, bending)
        ticks -= running - undone
        wear.left -= running - undone
        if undone or not ticks:
            return moment, ticks
        if repair := wear.fail():
            repaired, _ = spend([], Kind.REPAIR, wear.calendar, moment, repair)
            phases.append((Kind.REPAIR, moment, repaired))
            moment = repaired
