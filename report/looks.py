"""How each thing that goes on in the shop is named and drawn, in charts and on the floor alike."""

from collections.abc import Iterator
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from shoptwin.base.ticks import to_ticks, to_time
from shoptwin.reporting import theme
from shoptwin.shop.calendars import Calendar
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.model import Period, Shop
from shoptwin.shop.open_hours import machine_hours, open_in_any
from shoptwin.twin.events import Event, Kind


class Look(NamedTuple):
    """`thickness` is a Gantt bar's share of its row, so that colour is never the only sign."""

    label: str
    fill: str
    ink: str = theme.INK
    thickness: float = 0.66


PROCESSING = Look("Processing", theme.PROCESSING, "white")
UNATTENDED = Look("Running alone", theme.UNATTENDED, thickness=0.5)
OUTSIDE = Look("At a subcontractor", theme.OUTSIDE, "white", 0.5)
WAIT = Look("Drying or cooling", theme.WAIT, thickness=0.36)
SETUP = Look("Set-up", theme.SETUP)
LOADED = Look("Carrying a lot", theme.LOADED, "white")
EMPTY = Look("Driving empty", theme.EMPTY, thickness=0.36)
CHARGING = Look("Charging", theme.CHARGING)
AT_CHARGER = Look("Waiting at a charger", theme.WAIT, thickness=0.18)
OUT_OF_SERVICE = Look("Out of service", theme.CLOSED, thickness=1)
HELD = Look("Held up", theme.TROUBLE, "white", 0.36)
STRETCH = Look("Work without a rest", theme.PROCESSING, "white")
OVERLONG = Look("Over the limit", theme.TROUBLE, "white", 0.8)
REST = Look("Rest", theme.REST, thickness=0.18)
PAUSED = Look("Paused", theme.OTHER, thickness=0.18)
CLOSED = Look("Closed hours", theme.CLOSED, thickness=1)
PAST = Look("Done or running", theme.OTHER)
PLANNED = Look("As planned", theme.INK, thickness=0.12)
IDLE = Look("Free", "white")

OF_KIND = {
    Kind.PROCESS: PROCESSING,
    Kind.OUTSIDE: OUTSIDE,
    Kind.WAIT: WAIT,
    Kind.SETUP: SETUP,
    Kind.PAUSE: PAUSED,
    Kind.REST: REST,
    Kind.BLOCKED: HELD,
    Kind.REPAIR: HELD,
    Kind.FULL: HELD,
    Kind.GIVE_WAY: HELD,
    Kind.EMPTY: EMPTY,
    Kind.LOAD: LOADED,
    Kind.LOADED: LOADED,
    Kind.UNLOAD: LOADED,
    Kind.CHARGE: CHARGING,
    Kind.QUEUE: AT_CHARGER,
    Kind.STANDING: AT_CHARGER,
    Kind.AWAY: OUT_OF_SERVICE,
}


def look_of(shop: Shop, event: Event) -> Look | None:
    alone = event.kind is Kind.PROCESS and event.worker is None and shop.workers
    return UNATTENDED if alone else OF_KIND.get(event.kind)


def closed_hours(shop: Shop, role: str, period: Period) -> Iterator[tuple[str, float, float]]:
    """When each "worker" is away, or each "machine" is down or lacks the worker it needs."""
    compiled, (start, end) = compile_shop(shop), map(to_ticks, period)

    @cache
    def closed(ways: frozenset[Calendar]) -> list[Period]:
        working = open_in_any(ways, start, end)
        gaps = pairwise([(start, start), *working, (end, end)])
        return [(to_time(a), to_time(b)) for (_, a), (b, _) in gaps if a < b]

    own = compiled.calendars.machines if role == "machine" else compiled.calendars.workers
    # A machine that may run on alone is not drawn as closed while its workers are away.
    alone = {
        c.machine for step in compiled.steps if step.attended is not None for c in step.choices
    }
    for name, hours in own.items():
        manned = role == "machine" and name not in alone
        ways = machine_hours(compiled, name) if manned else frozenset([hours])
        for closes, opens in closed(ways):
            yield name, closes, opens
