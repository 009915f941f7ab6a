"""A clock that runs only in the shop's open hours, and the shop's working days (ticks)."""

from dataclasses import dataclass

import numpy as np

from shoptwin.base.errors import InputError
from shoptwin.base.ticks import SECONDS_PER_UNIT, TICKS_PER_UNIT, to_ticks
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.model import Shop
from shoptwin.shop.open_hours import open_spans
from shoptwin.shop.span_sums import SpanSum, Ticks
from shoptwin.shop.spans import Span
from shoptwin.shop.validation.size import latest_time

# A working day's usual length is the mean of so many.
_USUAL_DAYS = 20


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


@dataclass(frozen=True)
class WorkingDays:
    """`starts` has the first open moment of each."""

    starts: list[int]
    clock: OpenClock

    def open_ticks(self, first: int, last: int) -> int:
        """From the start of one day to that of another."""
        return self.clock.reading(self.starts[last]) - self.clock.reading(self.starts[first])


def day_ticks(shop: Shop) -> int:
    """A shop that names no time unit is taken to count in minutes."""
    return 86_400 * TICKS_PER_UNIT // SECONDS_PER_UNIT[shop.time_unit or "min"]


def working_days(shop: Shop, count: int, open_beyond: int = 0) -> WorkingDays:
    """The next `count` and the start of one more, with a clock that knows `open_beyond` after."""
    days = _as_many_as_there_are(shop, count, open_beyond)
    if len(days.starts) <= count:
        raise InputError(
            f"The shop's calendar has only {max(0, len(days.starts) - 1):,} working days, and "
            f"{count:,} are needed, the warm-up included. Simulate fewer days, or add shifts."
        )
    return days


def usual_day(shop: Shop) -> float:
    """The open ticks of a working day; the first may have begun, and does not count."""
    days = _as_many_as_there_are(shop, _USUAL_DAYS + 1, 0)
    last = min(len(days.starts) - 1, _USUAL_DAYS + 1)
    return days.open_ticks(1, last) / (last - 1) if last > 1 else day_ticks(shop)


def _as_many_as_there_are(shop: Shop, count: int, open_beyond: int) -> WorkingDays:
    # Dated shifts that have run out begin anew only at half the latest time.
    since, latest = compile_shop(shop).start.at, to_ticks(latest_time(shop))
    latest = latest // 2 if shop.shifts else latest
    length = (count + 1) * day_ticks(shop) + open_beyond
    while True:
        until = min(latest, since + length)
        clock = OpenClock(shop, since, until)
        starts = _day_starts(shop, clock.spans)[: count + 1]
        is_enough = (
            starts[count:] and clock.reading(until) - clock.reading(starts[-1]) >= open_beyond
        )
        if is_enough or until == latest:
            return WorkingDays(starts, clock)
        length *= 2


def _day_starts(shop: Shop, spans: tuple[Span, ...]) -> list[int]:
    """A date is a working day if work begins on it, or has gone on for another 24 hours."""
    day, longest_break = day_ticks(shop), compile_shop(shop).longest_break
    start, blocks = shop.start, list[Span]()
    after_midnight = (start.hour * 60 + start.minute) * day // 1440 if start else 0
    for opens, closes in spans:
        goes_on = blocks and opens - blocks[-1][1] <= longest_break
        blocks.append((blocks.pop()[0] if goes_on else opens, closes))
    firsts: dict[int, int] = {}
    for opens, closes in blocks:
        for moment in range(opens, closes, day):
            firsts.setdefault((moment + after_midnight) // day, moment)
    return list(firsts.values())
