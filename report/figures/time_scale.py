"""A chart's time axis, from which the nights and weekends may be folded away."""

from bisect import bisect, insort
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from shoptwin.base.ticks import SECONDS_PER_UNIT, to_ticks, to_time
from shoptwin.reporting import theme
from shoptwin.reporting.figures import axes
from shoptwin.reporting.wording import when
from shoptwin.shop.display import to_datetime
from shoptwin.shop.model import Period, Shop
from shoptwin.shop.open_hours import open_spans
from shoptwin.shop.spans import merge

FOLDS_HINT = "Grey bands stand for closed hours."
# A lunch break stays as it is.
_SHORTEST_FOLD_MINUTES = 180
# The share of the open time that one fold takes on the axis, and that all take together.
_FOLD_SHARE, _FOLDS_SHARE = 0.012, 0.12
_DAY = 1440
_TICK_MINUTES = (1, 2, 5, 10, 15, 30, 60, 120, 180, 240, 360, 720)


@dataclass(frozen=True)
class TimeScale:
    """Without `folds`, the plain axis of dates or numbers. Each fold takes `fold_width` on it."""

    shop: Shop
    period: Period = (0, 0)
    folds: tuple[Period, ...] = ()
    fold_width: float = 0

    def at(self, times: Sequence[float]) -> list[Any]:
        """Where these moments stand on the axis, as plotly takes it."""
        return self.places(times) if self.folds else axes.moments(self.shop, times)

    def places(self, times: Sequence[float]) -> list[float]:
        """The moments, less the time that is folded away before each."""
        edges, shifts = self._shifts
        return np.subtract(times, np.interp(times, edges, shifts)).tolist()

    def times_at(self, places: Sequence[float]) -> list[float]:
        edges, shifts = self._shifts
        return np.add(places, np.interp(places, np.subtract(edges, shifts), shifts)).tolist()

    @cached_property
    def _shifts(self) -> tuple[list[float], list[float]]:
        """The folds' edges, and how much time is folded away by each."""
        saved = accumulate((b - a - self.fold_width for a, b in self.folds), initial=0.0)
        edges = [edge for fold in self.folds for edge in fold]
        return edges or [0], [shift for pair in pairwise(saved) for shift in pair] or [0]

    def widths(self, starts: Sequence[float], ends: Sequence[float]) -> list[float]:
        if not self.folds:
            return axes.widths(self.shop, starts, ends)
        return np.subtract(self.at(ends), self.at(starts)).tolist()

    def axis(
        self, title: str = "Time", labels: int = 11, *, on_top: bool = False
    ) -> dict[str, Any]:
        """`labels` is how many dates fit side by side."""
        plain = axes.time_axis(self.shop, title)
        if not self.folds:
            return plain
        ticks = self._ticks(labels)
        return {
            "type": "linear",
            "title": plain["title"],
            "tickvals": list(ticks),
            "ticktext": ["<br>".join(lines[::-1] if on_top else lines) for lines in ticks.values()],
            "tickangle": 0,
        }

    def bands(self, along: str = "x") -> list[dict[str, Any]]:
        """Plotly's shapes that mark the folds."""
        across = "y" if along == "x" else "x"
        look = {"type": "rect", "fillcolor": theme.CLOSED, "line_width": 0, "layer": "below"}
        return [
            {**look, f"{along}0": since, f"{along}1": until}
            | {f"{across}ref": "paper", f"{across}0": 0, f"{across}1": 1}
            for since, until in map(self.at, self.folds)
        ]

    def _ticks(self, labels: int) -> dict[float, list[str]]:
        """Each day where it first shows, then round hours where there is room between."""
        first, last = self.at(self.period)
        room, minute = (last - first) / labels, _minute(self.shop)
        step = next((m for m in _TICK_MINUTES if m * minute >= room * 0.7), None)
        ticks: dict[float, list[str]] = {}
        places: list[float] = []

        def add(time: float, lines: list[str], apart: float) -> None:
            (place,) = self.at([time])
            near = bisect(places, place)
            if all(abs(place - other) >= apart for other in places[max(0, near - 1) : near + 1]):
                insort(places, place)
                ticks[place] = lines

        shown = self._shown()
        # A chart that begins at an odd minute names its day at the first round hour.
        openings = [*self._round(shown[:1], step or 1)][:1] + [since for since, _ in shown[1:]]
        named = set()
        for time in sorted([*openings, *self._round(shown, _DAY)]):
            day, _, clock = when(self.shop, time).rpartition(" ")
            if day not in named:
                named.add(day)
                add(time, [clock, day] if step else [day], room * 0.9)
        for time in self._round(shown, step) if step else ():
            add(time, [when(self.shop, time).rpartition(" ")[2]], room * 0.5)
        return dict(sorted(ticks.items()))

    def _shown(self) -> list[Period]:
        edges = [self.period[0], *(edge for fold in self.folds for edge in fold), self.period[1]]
        return [(a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if a < b]

    def _round(self, spans: Iterable[Period], minutes: int) -> Iterator[float]:
        """The moments within the spans at which the clock shows a multiple of `minutes`."""
        minute = _minute(self.shop)
        for since, until in spans:
            if clock := to_datetime(self.shop, since):
                past = (
                    clock.hour * 60 + clock.minute + (clock.second + clock.microsecond / 1e6) / 60
                )
                yield from np.arange(since + -past % minutes * minute, until, minutes * minute)


def folded(shop: Shop, period: Period, in_use: Iterable[Period] = ()) -> TimeScale:
    """Folds the period's long closed spans, but for the times `in_use`, which may be moments."""
    if to_datetime(shop, period[1]) is None:
        return TimeScale(shop, period)
    start, end = map(to_ticks, period)
    used = ((max(start, to_ticks(a)), min(end, to_ticks(b) + (a == b))) for a, b in in_use)
    shown = merge((*open_spans(shop, start, end), *used))
    shortest = to_ticks(_SHORTEST_FOLD_MINUTES * _minute(shop))
    gaps = pairwise([(start, start), *shown, (end, end)])
    folds = tuple((to_time(a), to_time(b)) for (_, a), (b, _) in gaps if b - a >= shortest)
    if not folds or not shown:
        return TimeScale(shop, period)
    left = period[1] - period[0] - sum(b - a for a, b in folds)
    width = min(left * min(_FOLD_SHARE, _FOLDS_SHARE / len(folds)), to_time(shortest))
    return TimeScale(shop, period, folds, width)


def finish_scale(shop: Shop, finishes: Sequence[float]) -> TimeScale:
    """For a chart of these moments, each of which keeps its place even in closed hours."""
    period = min(finishes, default=0), max(finishes, default=0)
    return folded(shop, period, ((time, time) for time in finishes))


def _minute(shop: Shop) -> float:
    return 60 / SECONDS_PER_UNIT[shop.time_unit or "min"]
