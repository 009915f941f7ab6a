"""When machines and workers are away, in ticks."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

from shoptwin.base.ticks import NEVER, SECONDS_PER_UNIT, TICKS_PER_UNIT, to_ticks
from shoptwin.shop.model import OUTSIDE, Machine, Shift, Shop, Worker

Span = tuple[int, int]
_DAY = 1440


@dataclass(frozen=True)
class Calendar:
    """Closed spans [start, end): some once, some repeating every `week` ticks from time 0."""

    once: tuple[Span, ...] = ()
    weekly: tuple[Span, ...] = ()
    week: int = 0

    @property
    def always_open(self) -> bool:
        return not self.once and not self.weekly

    def joined(self, other: "Calendar") -> "Calendar":
        """Open only when both are."""
        return Calendar(
            merge(self.once + other.once),
            merge(self.weekly + other.weekly),
            max(self.week, other.week),
        )

    def window(self, moment: int) -> Span:
        """The first open span at or after `moment`. Either end is NEVER if it never comes."""
        if self.weekly == ((0, self.week),):
            return NEVER, NEVER
        while True:
            start, end = min(self._next_once(moment), self._next_weekly(moment))
            if start > moment:
                return moment, start
            moment = end

    def windows(self, moment: int) -> Iterator[Span]:
        """Every open span from `moment` on; endless for weekly shifts."""
        while moment < NEVER:
            start, moment = self.window(moment)
            if start < NEVER:
                yield start, moment

    def repeated_by(self, moment: int) -> int:
        """A time by which every kind of window that follows `moment` has opened once."""
        return max(moment, self.once[-1][1] if self.once else 0) + 2 * self.week

    def open_between(self, start: int, end: int) -> list[Span]:
        spans = []
        for opens, closes in self.windows(start):
            if opens >= end:
                break
            spans.append((opens, min(closes, end)))
        return spans

    def end_of(self, start: int, work: int) -> int:
        """When `work` open ticks from `start` on are over; with no open time, as if all were."""
        for opens, closes in self.windows(start) if work else ():
            if work <= closes - opens:
                return opens + work
            work -= closes - opens
        return start + work

    def closed_between(self, start: int, end: int) -> tuple[Span, ...]:
        return _without([(start, end)], self.open_between(start, end))

    def _next_once(self, moment: int) -> Span:
        i = bisect_right(self.once, moment, key=lambda span: span[1])
        return self.once[i] if i < len(self.once) else (NEVER, NEVER)

    def _next_weekly(self, moment: int) -> Span:
        if not self.weekly:
            return NEVER, NEVER
        weeks, into = divmod(moment, self.week)
        later, i = divmod(bisect_right(self.weekly, into, key=lambda s: s[1]), len(self.weekly))
        offset = (weeks + later) * self.week
        return self.weekly[i][0] + offset, self.weekly[i][1] + offset


class Calendars:
    """The calendars of one shop, each built once."""

    def __init__(self, shop: Shop) -> None:
        self.machines = {name: _calendar(shop, machine) for name, machine in shop.singles.items()}
        self.workers = {worker.id: _calendar(shop, worker) for worker in shop.workers}
        self.always_open = all(
            calendar.always_open for calendar in (*self.machines.values(), *self.workers.values())
        )
        self._pairs: dict[tuple[str, str], Calendar] = {}

    def of(self, machine: str, worker: str | None) -> Calendar:
        """When this machine and this worker can work together. Outside is always open."""
        if machine == OUTSIDE and machine not in self.machines:
            return Calendar()
        if worker is None:
            return self.machines[machine]
        if (machine, worker) not in self._pairs:
            self._pairs[machine, worker] = self.machines[machine].joined(self.workers[worker])
        return self._pairs[machine, worker]


def merge(spans: Iterable[Span]) -> tuple[Span, ...]:
    merged: list[Span] = []
    for start, end in sorted(span for span in spans if span[0] < span[1]):
        if merged and start <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(end, merged[-1][1]))
        else:
            merged.append((start, end))
    return tuple(merged)


def _without(spans: Iterable[Span], holes: Iterable[Span]) -> tuple[Span, ...]:
    left, cuts = [], merge(holes)
    for start, end in merge(spans):
        for hole_start, hole_end in cuts:
            if hole_start < end and hole_end > start:
                left.append((start, hole_start))
                start = hole_end
        left.append((start, end))
    return merge(left)


def _calendar(shop: Shop, resource: Machine | Worker) -> Calendar:
    away = merge((to_ticks(start), to_ticks(end)) for start, end in resource.unavailable)
    if not resource.shifts or shop.start is None:
        return Calendar(away)
    origin, unit = shop.start, SECONDS_PER_UNIT[shop.time_unit or "min"]
    shifts = [shift for shift in shop.shifts if shift.id in resource.shifts]

    def worked(days: Iterable[date]) -> Iterator[Span]:
        for day in days:
            midnight = round((datetime.combine(day, time()) - origin).total_seconds())
            for shift in shifts:
                for span in _working_minutes(shift) if day.weekday() in shift.days else ():
                    start, end = ((midnight + 60 * m) * TICKS_PER_UNIT // unit for m in span)
                    yield start, end

    week = 7 * 86400 * TICKS_PER_UNIT // unit
    weekly = _without([(0, week)], worked(origin.date() + timedelta(d) for d in range(-1, 8)))
    # A holiday cancels the shifts that start on it; the night shift of the day before runs on.
    near = {holiday + timedelta(d) for holiday in shop.holidays for d in (-1, 1)}
    cancelled = _without(worked(shop.holidays), worked(near - set(shop.holidays)))
    return Calendar(merge(away + tuple(s for s in cancelled if s[1] > 0)), weekly, week)


def _working_minutes(shift: Shift) -> tuple[Span, ...]:
    """The shift less its breaks, in minutes after the midnight before it starts."""

    def span(start: int, end: int) -> Span:
        begins = shift.start + (start - shift.start) % _DAY
        return begins, begins + ((end - start) % _DAY or _DAY)

    return _without([span(shift.start, shift.end)], (span(*pause) for pause in shift.breaks))
