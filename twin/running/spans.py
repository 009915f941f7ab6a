"""Many spans of ticks, such as waits, and how many of them there are at a time."""

from array import array
from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from shoptwin.shop.span_sums import Ticks


def as_rows(kept: "Iterable[array[int]]", width: int = 2) -> Ticks:
    return np.concatenate([np.empty(0, np.int64), *kept]).reshape(-1, width)


class Level:
    """How many spans cover each moment, but no more than `most`."""

    def __init__(self, spans: Ticks, most: int | None = None) -> None:
        moments, places = np.unique(np.append(spans, -(2**62)), return_inverse=True)
        starts, ends = (np.bincount(places[side:-1:2], minlength=len(moments)) for side in (0, 1))
        self._moments, self._levels = moments, np.clip(np.cumsum(starts - ends), 0, most)

    def at(self, moments: Ticks) -> Ticks:
        return self._levels[np.searchsorted(self._moments, moments, "right") - 1]

    def means(self, edges: Ticks) -> NDArray[np.float64]:
        """Between consecutive edges; 0 where those are equal."""
        inner = self._moments[(self._moments > edges[0]) & (self._moments < edges[-1])]
        moments = np.union1d(inner, edges)
        areas = np.append(0, np.cumsum(self.at(moments[:-1]) * np.diff(moments).astype(float)))
        return np.diff(areas[np.searchsorted(moments, edges)]) / np.maximum(1, np.diff(edges))

    def peak(self, since: int, until: int) -> int:
        within = (self._moments > since) & (self._moments < until)
        return int(self._levels[within].max(initial=self.at(np.array([since]))[0]))


def means_by_end(spans: Ticks, values: NDArray[np.float64], edges: Ticks) -> list[float | None]:
    """The mean value of the spans that end between consecutive edges; None where none does."""
    counts, _ = np.histogram(spans[:, 1], edges)
    sums, _ = np.histogram(spans[:, 1], edges, weights=values)
    return [
        total / n if n else None for total, n in zip(sums.tolist(), counts.tolist(), strict=True)
    ]
