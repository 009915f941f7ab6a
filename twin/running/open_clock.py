"""A clock that runs only in the shop's open hours (ticks)."""

import numpy as np

from shoptwin.shop.model import Shop
from shoptwin.shop.open_hours import open_spans
from shoptwin.shop.span_sums import SpanSum, Ticks


class OpenClock:
    """It reads 0 at `since`, and knows the hours up to `until`."""

    def __init__(self, shop: Shop, since: int, until: int) -> None:
        self.spans = open_spans(shop, since, until)
        self._sum = SpanSum(self.spans)
        self._opens = np.array([opens for opens, _ in self.spans] or [since], np.int64)
        self._readings = self._sum.until(self._opens)

    def readings(self, moments: Ticks) -> Ticks:
        return self._sum.until(moments)

    def reading(self, moment: int) -> int:
        return int(self.readings(np.array([moment]))[0])

    def moments(self, readings: Ticks) -> Ticks:
        """The first at which it shows each. Beyond the hours that it knows, it runs on."""
        span = np.maximum(0, np.searchsorted(self._readings, readings) - 1)
        return self._opens[span] + readings - self._readings[span]
