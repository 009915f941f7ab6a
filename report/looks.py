"""How each thing that goes on in the shop is named and drawn, in charts and on the floor alike."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from shoptwin.base.ticks import to_ticks, to_time
from shoptwin.reporting import theme
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.model import Period, Shop
from shoptwin.shop.spans import merge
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
HELD = Look("Held up", theme.TROUBLE, "white", 0.36)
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
}


def look_of(shop: Shop, event: Event) -> Look | None:
    alone = event.kind is Kind.PROCESS and event.worker is None and shop.workers
    return UNATTENDED if alone else OF_KIND.get(event.kind)


def closed_hours(shop: Shop, role: str, period: Period) -> Iterator[tuple[str, float, float]]:
    """When each "worker" is away, or each "machine" is down or lacks the worker it needs."""
    calendars, (start, end) = compile_shop(shop).calendars, map(to_ticks, period)
    steps = compile_shop(shop).steps
    alone = {
        choice.machine for step in steps if step.attended is not None for choice in step.choices
    }
    for name, own in (calendars.machines if role == "machine" else calendars.workers).items():
        crew = shop.crews[shop.group_of[name]] if role == "machine" and name not in alone else ()
        ways = {calendars.of(name, worker) for worker in crew} or {own}
        working = merge(span for way in ways for span in way.open_between(start, end))
        for (_, closes), (opens, _) in pairwise([(start, start), *working, (end, end)]):
            if closes < opens:
                yield name, to_time(closes), to_time(opens)
