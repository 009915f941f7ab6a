"""The shop's working days: the dates on which work begins (ticks)."""

from dataclasses import dataclass

from shoptwin.base.errors import InputError
from shoptwin.base.ticks import SECONDS_PER_UNIT, TICKS_PER_UNIT, to_ticks, to_time
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.display import to_datetime
from shoptwin.shop.model import Shop
from shoptwin.shop.spans import Span
from shoptwin.shop.validation.size import latest_time
from shoptwin.twin.running.open_clock import OpenClock

# A working day's usual length is the mean of so many.
_USUAL_DAYS = 20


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
        remedy = "add shifts" if shop.shifts else "count in a larger time unit"
        raise InputError(
            f"With the warm-up, {count:,} working days are needed, and the shop's calendar has "
            f"{max(0, len(days.starts) - 1):,}. Simulate fewer days, or {remedy}."
        )
    return days


def usual_day(shop: Shop) -> float:
    """The open ticks of a working day; the first may have begun, and does not count."""
    days = _as_many_as_there_are(shop, _USUAL_DAYS + 1, 0)
    last = min(len(days.starts) - 1, _USUAL_DAYS + 1)
    first = 1 if last > 1 else 0
    return days.open_ticks(first, last) / (last - first) if last > 0 else day_ticks(shop)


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
        if is_enough:
            return WorkingDays(starts, clock)
        if until == latest:
            # The last day has no next one, and lasts until the calendar closes.
            return WorkingDays([*starts, *(closes for _, closes in clock.spans[-1:])], clock)
        length *= 2


def _day_starts(shop: Shop, spans: tuple[Span, ...]) -> list[int]:
    """A date is a working day if work begins on it, or has gone on for another 24 hours."""
    day, longest_break, blocks = day_ticks(shop), compile_shop(shop).longest_break, list[Span]()
    for opens, closes in spans:
        goes_on = blocks and opens - blocks[-1][1] <= longest_break
        blocks.append((blocks.pop()[0] if goes_on else opens, closes))
    firsts: dict[int, int] = {}
    for opens, closes in blocks:
        date = to_datetime(shop, to_time(opens))
        first = date.toordinal() if date else opens // day
        for number, moment in enumerate(range(opens, closes, day), start=first):
            firsts.setdefault(number, moment)
    return list(firsts.values())
