"""The shop's open hours: those in which some machine can run, with a worker if it has any."""

from collections.abc import Sequence

from shoptwin.base.ticks import to_ticks, to_time
from shoptwin.shop.compiled import compile_shop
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
    hours = (own.joined(other) if other else own for own, other in pairs)
    return merge(span for calendar in hours for span in calendar.open_between(start, end))


def open_times(shop: Shop, moments: Sequence[float]) -> list[float]:
    """For how long the shop has been open by each moment, since time 0."""
    ticks = list(map(to_ticks, moments))
    spans = open_spans(shop, 0, max(ticks, default=0))
    return [to_time(sum(max(0, min(end, at) - start) for start, end in spans)) for at in ticks]
