"""How much a search may do, in seconds, in work or in both."""

import math
import time
from collections.abc import Iterator

from shoptwin.optimizer.request import Request

# A unit of work is about a nanosecond on one core. Work is counted, so it repeats exactly.
WORK_PER_SECOND = 10**9
WORK_PER_ITERATION = 10**7
# With iterations the number of hunts in a round must not depend on the threads.
_HUNTS_PER_ROUND = 4
# A share of the budget so small that it is not worth a round.
_NEGLIGIBLE = 1e-3
# A search that ends before this share is spent has ended of its own accord.
_NEARLY_SPENT = 0.9
# Even a short hunt takes several calls of its kernel, as it cools only between them.
_LEAST_SLICES = 8
# The most work in one: 40 ms, so that a stop is seen.
_SLICE = WORK_PER_SECOND // 25


def default_seconds(steps: int) -> float:
    """2 s for a toy, 10 s for 100 steps, a minute for 3,600."""
    return float(max(2, min(120, round(steps**0.5))))


class Budget:
    def __init__(self, request: Request, steps: int, began: float) -> None:
        self.began, self.stop, self.iterations = began, request.stop, request.iterations
        self.seconds = request.time_limit
        if self.seconds is None and self.iterations is None:
            self.seconds = default_seconds(steps)
        self.hunts = request.threads if self.iterations is None else _HUNTS_PER_ROUND
        self.threads = min(request.threads, self.hunts)
        self.worked = 0

    @property
    def elapsed(self) -> float:
        return time.perf_counter() - self.began

    @property
    def work(self) -> float:
        """The work that the whole budget is expected to buy."""
        if self.iterations is not None:
            return self.iterations * WORK_PER_ITERATION
        return (self.seconds or 0) * self.threads * WORK_PER_SECOND

    @property
    def spent(self) -> float:
        """From 0 to 1. With iterations the clock only cuts off, so that results repeat."""
        if self.is_cut_off:
            return 1
        return self._by_time if self.iterations is None else (self.worked + 1) / (self.work + 1)

    @property
    def _by_time(self) -> float:
        return 0 if self.seconds is None else self.elapsed / max(self.seconds, 1e-9)

    @property
    def is_cut_off(self) -> bool:
        return self.stop.is_set() or self._by_time >= 1

    def left_until(self, share: float) -> float:
        """The share that is still to be spent before `share` is; 0 if that is next to nothing."""
        # A budget that is cut off counts as spent to 1, and would never reach more.
        left = min(share, 1) - self.spent
        return left if left > _NEGLIGIBLE else 0

    def round_share(self, left: float, work: float) -> float:
        """An equal part of the share `left`, in which each wolf can do about so much work."""
        return left / max(1, round(left * self.work / self.hunts / work))

    def for_hunt(self, share: float) -> tuple[float, float]:
        """The most work and seconds for each hunt of a round that gets this share."""
        if self.iterations is None:
            return math.inf, share * (self.seconds or 0)
        return share * self.work / self.hunts, math.inf

    @property
    def stop_reason(self) -> str:
        if self.stop.is_set():
            return "interrupted"
        if self.spent < _NEARLY_SPENT:
            return "no more gain"
        timed_out = self.iterations is None or self._by_time >= 1
        return "time limit" if timed_out else "iterations"


class Pace:
    """A hunt's share of the budget. Whoever takes a slice adds its `work`."""

    def __init__(self, budget: Budget, share: float) -> None:
        self._budget, self._began, self.work = budget, time.perf_counter(), 0
        self._most_work, self._seconds = budget.for_hunt(share)
        self.expected = share * budget.work / budget.hunts

    @property
    def done(self) -> float:
        """From 0 to 1."""
        if self._budget.is_cut_off:
            return 1
        if self._most_work < math.inf:
            return self.work / self._most_work
        return (time.perf_counter() - self._began) / self._seconds

    def slices(
        self, least: int = _LEAST_SLICES, until: float = 1
    ) -> Iterator[tuple[float, float, int]]:
        """How much of the hunt is done, the share of it that comes next, and that share's work."""
        while (done := self.done) < until:
            whole = self._most_work
            if whole == math.inf:
                whole = self.work / done if self.work else self._seconds * WORK_PER_SECOND / 4
            part = min(until - done, 1 / least, _SLICE / max(whole, 1))
            yield done, part, math.ceil(part * whole) + 1
