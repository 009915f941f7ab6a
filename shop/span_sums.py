"""Adding up many spans of ticks at once."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from shoptwin.shop.spans import Span

Ticks = NDArray[np.int64]


class SpanSum:
    """How much of some spans, which may overlap, lies before a moment."""

    def __init__(self, spans: Sequence[Span] | Ticks) -> None:
        """An array has each start followed by its end."""
        self._starts, self._ends = np.sort(np.asarray(spans, np.int64).reshape(-1, 2), axis=0).T

    def until(self, moments: Ticks) -> Ticks:
        # Either term may overflow. Both wrap around alike, so their difference is exact.
        return _passed_since(self._starts, moments) - _passed_since(self._ends, moments)


def _passed_since(edges: Ticks, moments: Ticks) -> Ticks:
    before = np.searchsorted(edges, moments)
    return before * moments - np.concatenate([[0], np.cumsum(edges)])[before]
