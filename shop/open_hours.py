"""The shop's open hours: those in which some machine can run, with a worker if it has any."""

from collections.abc import Iterable, Sequence

from shoptwin.base.ticks import to_ticks, to_time
from shoptwin.shop.calendars import Calendar
from shoptwin.shop.compiled import CompiledShop, compile_shop
from shoptwin.shop.model import Shop
from shoptwin.shop.spans import Span, merge


def open_spans(shop: Shop, start: int, end: int) -> tuple[Span, ...]:
    """In ticks."""
    calendars = compile_shop(shop).calendars
    if calendars.always_open:
        return ((start, end),)
    pairs = {
        (calendars.machines[machine], calendars.workers[worker] if worker else None)
        for machine, group in shop.group_of.items()
        for worker in (shop.crews[group] if shop.workers else ("",))
    }
    return open_in_any((own.joined(other) if other else own for own, other in pairs), start, end)


def open_in_any(calendars: Iterable[Calendar], start: int, end: int) -> tuple[Span, ...]:
    return merge(span for calendar in calendars for span in calendar.open_between(start, end))


def machine_hours(compiled: CompiledShop, machine: str) -> frozenset[Calendar]:
    """Work can start on it while one of these is open: with a worker, unless it needs none."""
    shop, calendars = compiled.shop, compiled.calendars
    crew = {calendars.workers[worker] for worker in shop.crews[shop.group_of[machine]]}
    own = calendars.machines[machine]
    return frozenset(map(own.joined, crew) if crew and machine not in compiled.unmanned else [own])


def open_times(shop: Shop, moments: Sequence[float]) -> list[float]:
    """For how long the shop has been open by each moment, since time 0."""
    ticks = list(map(to_ticks, moments))
    spans = open_spans(shop, 0, max(ticks, default=0))
    return [to_time(sum(max(0, min(end, at) - start) for start, end in spans)) for at in ticks]
