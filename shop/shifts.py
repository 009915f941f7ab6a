"""A shop's shifts as spans of ticks: weekly, rotating and dated, by the clock on the wall."""

import math
from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cached_property
from typing import NamedTuple

from shoptwin.base.clock import clock_changes
from shoptwin.base.ticks import MAX_TIME, SECONDS_PER_UNIT, TICKS_PER_UNIT
from shoptwin.shop.limits import MAX_YEARS_OF_SHIFTS
from shoptwin.shop.model import Shift, Shop
from shoptwin.shop.spans import Span, merge, without

_DAY = 1440


@dataclass(frozen=True, eq=False)
class WallClock:
    """From each of `changes` on, the clock is `ahead` of the ticks that have passed."""

    changes: tuple[int, ...]
    ahead: tuple[int, ...]

    def times(self) -> Iterator[int]:
        yield from (*self.changes[1:], *self.ahead)

    def shown(self, moment: int) -> int:
        return moment + self.ahead[max(0, bisect_right(self.changes, moment) - 1)]

    @cached_property
    def _turns(self) -> list[int]:
        """What the clock shows just as it is changed."""
        return [change + ahead for change, ahead in zip(self.changes[1:], self.ahead, strict=False)]

    def real(self, shown: int) -> int:
        """The first moment at which the clock shows this time or a later one."""
        i = bisect_right(self._turns, shown)
        return max(shown - self.ahead[i], self.changes[i]) if i else shown - self.ahead[0]


class Hours(NamedTuple):
    """What is `closed` in every cycle, open on a date, and cancelled by holidays."""

    closed: tuple[Span, ...]
    dated: tuple[Span, ...]
    cancelled: tuple[Span, ...]


def cycles(shifts: Iterable[Shift]) -> dict[str, int]:
    """After how many weeks each shift repeats."""
    weeks: dict[str, int] = {}
    for shift in shifts:
        weeks[shift.id] = max(weeks.get(shift.id, 1), shift.week or 1, shift.cycle or 1)
    return weeks


class Roster:
    """After `cycle` ticks all shifts repeat. No plan reaches as `far`."""

    def __init__(self, shop: Shop, start: datetime) -> None:
        self._shop, self._start = shop, start
        self._unit = SECONDS_PER_UNIT[shop.time_unit or "min"]
        self._cycles = cycles(shop.shifts)
        self._weeks = math.lcm(*self._cycles.values())
        first = (shop.week_one or start).date()
        self._first_monday = first - timedelta(first.weekday())
        self.cycle = self._ticks(self._weeks * 7 * 86400)
        years = self._ticks(MAX_YEARS_OF_SHIFTS * 365 * 86400)
        self.far = min(years, MAX_TIME * TICKS_PER_UNIT) // 2
        changes = (
            clock_changes(start, shop.time_zone, MAX_YEARS_OF_SHIFTS) if shop.time_zone else ()
        )
        self.clock = None
        if changes[1:]:
            moments, ahead = zip(*changes, strict=True)
            self.clock = WallClock(*(tuple(map(self._ticks, each)) for each in (moments, ahead)))
        self._known: dict[tuple[str, ...], Hours] = {}

    def hours(self, names: tuple[str, ...]) -> Hours:
        if names not in self._known:
            self._known[names] = self._hours([s for s in self._shop.shifts if s.id in names])
        return self._known[names]

    def _hours(self, shifts: list[Shift]) -> Hours:
        holidays = self._shop.holidays
        days = (self._start.date() + timedelta(d) for d in range(-1, 7 * self._weeks + 1))
        closed = without([(0, self.cycle)], self._worked(shifts, days))
        dated = (span for shift in shifts if shift.day for span in self._spans(shift, shift.day))
        # A holiday cancels the shifts that start on it; the night shift of the day before runs on.
        near = {holiday + timedelta(d) for holiday in holidays for d in (-1, 1)} - set(holidays)
        cancelled = without(self._worked(shifts, holidays), self._worked(shifts, near))
        return Hours(closed, self._real(dated), self._real(s for s in cancelled if s[1] > 0))

    def _real(self, spans: Iterable[Span]) -> tuple[Span, ...]:
        clock = self.clock
        return merge(((clock.real(a), clock.real(b)) for a, b in spans) if clock else spans)

    def _worked(self, shifts: list[Shift], days: Iterable[date]) -> Iterator[Span]:
        for day in days:
            weeks = (day - self._first_monday).days // 7
            for shift in shifts:
                its_week = shift.week in (None, 1 + weeks % self._cycles[shift.id])
                if its_week and day.weekday() in shift.days:
                    yield from self._spans(shift, day)

    def _spans(self, shift: Shift, day: date) -> Iterator[Span]:
        midnight = round((datetime.combine(day, time()) - self._start).total_seconds())
        for start, end in _working_minutes(shift):
            yield self._ticks(midnight + 60 * start), self._ticks(midnight + 60 * end)

    def _ticks(self, seconds: int) -> int:
        return seconds * TICKS_PER_UNIT // self._unit


def _working_minutes(shift: Shift) -> tuple[Span, ...]:
    """The shift less its breaks, in minutes after the midnight before it starts."""

    def span(start: int, end: int) -> Span:
        begins = shift.start + (start - shift.start) % _DAY
        return begins, begins + ((end - start) % _DAY or _DAY)

    return without([span(shift.start, shift.end)], (span(*pause) for pause in shift.breaks))
