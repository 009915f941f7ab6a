"""The closed hours that the board folds away."""

from bisect import bisect_right
from collections.abc import Iterator

from shoptwin.base.ticks import SECONDS_PER_UNIT, to_ticks, to_time
from shoptwin.dashboard.board.tasks import rows_of
from shoptwin.shop.model import Period
from shoptwin.shop.open_hours import open_spans
from shoptwin.shop.spans import Span, merge, without
from shoptwin.twin.run import Run

# Breaks are shorter. They stay in sight, as a fold for each would only clutter the axis.
_SHORTEST_SECONDS = 3600


def folds_of(run: Run, until: float) -> list[Period]:
    """A step may run on through a fold, but none lies wholly inside one."""
    shop, end = run.shop, to_ticks(until)
    shortest = to_ticks(_SHORTEST_SECONDS / SECONDS_PER_UNIT[shop.time_unit or "min"])
    closed = without([(0, end)], open_spans(shop, 0, end))
    folds = without(closed, merge(_hidden_rows(run, closed)))
    return [(to_time(since), to_time(to)) for since, to in folds if to - since >= shortest]


def _hidden_rows(run: Run, closed: tuple[Span, ...]) -> Iterator[Span]:
    """Steps and trips that begin and end within one closed span."""
    if not closed:
        return
    starts = [to_time(since) for since, _ in closed]
    for row in rows_of(run.schedule) + rows_of(run.shop.progress):
        before = bisect_right(starts, row.start) - 1
        if before >= 0 and row.end <= to_time(closed[before][1]):
            yield to_ticks(row.start), to_ticks(row.end)
