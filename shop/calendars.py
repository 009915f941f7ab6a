"""When machines and workers are away, in ticks."""

from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import chain, repeat
from operator import itemgetter

from shoptwin.base.ticks import NEVER, to_ticks
from shoptwin.shop.model import OUTSIDE, Machine, Shop, Worker
from shoptwin.shop.shifts import Roster, WallClock
from shoptwin.shop.spans import Span, merge, without


@dataclass(frozen=True)
class Calendar:
    """Closed spans [start, end): some once, some repeating every `week` ticks from time 0.

    With rotating shifts, `week` is their whole cycle. The repeating spans go by the `clock`, if it
    ever changes, and do not hold within the `lifted` spans.
    """

    once: tuple[Span, ...] = ()
    weekly: tuple[Span, ...] = ()
    week: int = 0
    lifted: tuple[Span, ...] = ()
    clock: WallClock | None = None
    # The window that follows a day's start or a closing, as a replay asks for the same many times.
    _known: dict[int, Span] = field(default_factory=dict, init=False, repr=False, compare=False)

    @cached_property
    def always_open(self) -> bool:
        return not self.once and not self.weekly

    @property
    def settled(self) -> int:
        """From then on, only the repeating spans hold."""
        return max([0, *(spans[-1][1] for spans in (self.once, self.lifted) if spans)])

    def times(self) -> Iterator[int]:
        """Every opening and closing is a sum of these."""
        yield self.week
        for span in (*self.once, *self.weekly, *self.lifted):
            yield from span
        yield from self.clock.times() if self.clock else ()

    def joined(self, other: "Calendar") -> "Calendar":
        """Open only when both are."""
        lifted = merge(self.lifted + other.lifted)
        kept = (s for each in (self, other) for hole in lifted for s in each.closed_between(*hole))
        return Calendar(
            merge((*self.once, *other.once, *kept)),
            merge(self.weekly + other.weekly),
            max(self.week, other.week),
            lifted,
            self.clock or other.clock,
        )

    def window(self, moment: int) -> Span:
        """The first open span at or after `moment`. Either end is NEVER if it never comes."""
        if not self.weekly:
            return self._find_window(moment) if self.once else (moment, NEVER)
        since = moment - moment % (self.week // 7 or 1)
        while True:
            if (span := self._known.get(since)) is None:
                span = self._known[since] = self._find_window(since)
            opens, since = span
            if since > moment or since >= NEVER:
                return span if opens >= moment else (moment, since)

    def _find_window(self, moment: int) -> Span:
        never = self.weekly == ((0, self.week),)
        while True:
            if never and moment >= self.settled:
                return NEVER, NEVER
            start, end = min(self._next_once(moment), self._next_weekly(moment))
            if start > moment:
                return moment, start
            moment = end

    def windows(self, moment: int) -> Iterator[Span]:
        """Every open span from `moment` on; endless for weekly shifts."""
        # Most callers want one or two. To remember a whole listing would only fill the memory.
        finders = chain(repeat(self.window, 3), repeat(self._find_window))
        while moment < NEVER:
            start, moment = next(finders)(moment)
            if start < NEVER:
                yield start, moment

    def repeated_by(self, moment: int) -> int:
        """A time by which every kind of window that follows `moment` has opened once."""
        return max(moment, self.settled) + 2 * self.week

    def open_between(self, start: int, end: int) -> list[Span]:
        spans = []
        for opens, closes in self.windows(start):
            if opens >= end:
                break
            spans.append((opens, min(closes, end)))
            if closes >= end:
                break
        return spans

    def end_of(self, start: int, work: int) -> int:
        """When `work` open ticks from `start` on are over; with no open time, as if all were."""
        for opens, closes in self.windows(start) if work else ():
            if work <= closes - opens:
                return opens + work
            work -= closes - opens
        return start + work

    def closed_between(self, start: int, end: int) -> tuple[Span, ...]:
        return without([(start, end)], self.open_between(start, end))

    def _next_once(self, moment: int) -> Span:
        return _next(self.once, moment)

    def _next_weekly(self, moment: int) -> Span:
        if not self.weekly:
            return NEVER, NEVER
        while True:
            start, end = self._next_repeat(moment)
            if not self.lifted:
                return start, end
            start = max(start, moment)
            since, moment = _next(self.lifted, start)
            if since > start:
                return start, min(end, since)

    def _next_repeat(self, moment: int) -> Span:
        if self.clock is None:
            return self._next_by_wall(moment)
        shown = self.clock.shown(moment)
        while True:
            start, shown = self._next_by_wall(shown)
            span = self.clock.real(start), self.clock.real(shown)
            if span[1] > max(span[0], moment):
                return span

    def _next_by_wall(self, moment: int) -> Span:
        weeks, into = divmod(moment, self.week)
        later, i = divmod(bisect_right(self.weekly, into, key=_END), len(self.weekly))
        offset = (weeks + later) * self.week
        return self.weekly[i][0] + offset, self.weekly[i][1] + offset


_END = itemgetter(1)


def _next(spans: tuple[Span, ...], moment: int) -> Span:
    i = bisect_right(spans, moment, key=_END)
    return spans[i] if i < len(spans) else (NEVER, NEVER)


class Calendars:
    """The calendars of one shop, each built once."""

    def __init__(self, shop: Shop) -> None:
        roster = Roster(shop, shop.start) if shop.start and shop.shifts else None
        self.machines = {name: _calendar(roster, each) for name, each in shop.singles.items()}
        self.workers = {worker.id: _calendar(roster, worker) for worker in shop.workers}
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


def _calendar(roster: Roster | None, resource: Machine | Worker) -> Calendar:
    away = merge((to_ticks(start), to_ticks(end)) for start, end in resource.unavailable)
    if not resource.shifts or roster is None:
        return Calendar(away)
    weekly, dated, cancelled = roster.hours(resource.shifts)
    if weekly == ((0, roster.cycle),) and dated:
        # Dated shifts alone. As after any absence, work that is left goes on some day.
        return Calendar(merge(away + without([(-roster.far, roster.far)], dated)))
    return Calendar(
        merge(away + without(cancelled, dated)), weekly, roster.cycle, dated, roster.clock
    )
