"""How much a search may do, in seconds, in work or in both."""

import math
import time

from shoptwin.optimizer.request import Request

# A unit of work is about a nanosecond on one core. Work is counted, so it repeats exactly.
WORK_PER_SECOND = 10**9
WORK_PER_ITERATION = 10**7
# With iterations the number of hunts in a round must not depend on the threads.
_HUNTS_PER_ROUND = 4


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

    def for_hunt(self, share: float) -> tuple[float, float]:
        """The most work and seconds for each hunt of a round that gets this share."""
        if self.iterations is None:
            return math.inf, share * (self.seconds or 0)
        return share * self.work / self.hunts, math.inf

    @property
    def stop_reason(self) -> str:
        if self.stop.is_set():
            return "interrupted"
        if self.spent < 0.9:
            return "no more gain"
        timed_out = self.iterations is None or self._by_time >= 1
        return "time limit" if timed_out else "iterations"
