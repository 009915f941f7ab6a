"""The closed hours that the board folds away."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator

from shoptwin.base.ticks import SECONDS_PER_UNIT, to_ticks, to_time
from shoptwin.shop.model import Period, Shop
from shoptwin.shop.open_hours import open_spans
from shoptwin.shop.schedule import Assignment, Trip
from shoptwin.shop.spans import Span, merge, without

# Breaks are shorter. They stay in sight, as a fold for each would only clutter the axis.
_SHORTEST_SECONDS = 3600


def folds_of(shop: Shop, rows: Iterable[Assignment | Trip], until: float) -> list[Period]:
    """One of the rows may run on through a fold, but none lies wholly inside one."""
    end = to_ticks(until)
    shortest = to_ticks(_SHORTEST_SECONDS / SECONDS_PER_UNIT[shop.time_unit or "min"])
    closed = without([(0, end)], open_spans(shop, 0, end))
    folds = without(closed, merge(_within(closed, rows)))
    return [(to_time(since), to_time(to)) for since, to in folds if to - since >= shortest]


def _within(closed: tuple[Span, ...], rows: Iterable[Assignment | Trip]) -> Iterator[Span]:
    """The rows that begin and end in one closed span."""
    starts = [to_time(since) for since, _ in closed]
    for row in rows:
        before = bisect_right(starts, row.start) - 1
        if before >= 0 and row.end <= to_time(closed[before][1]):
            yield to_ticks(row.start), to_ticks(row.end)
