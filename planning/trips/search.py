"""The search for trips that keep a schedule's starts.

It anneals the AGVs' tours, mostly near what is late. A trip that stays late weighs ever more, so
that others give way to it. Its effort is counted, not timed: the same input gives the same trips.
"""

import threading
from itertools import count

import numpy as np

from shoptwin.base.ticks import NEVER
from shoptwin.optimizer.random_stream import new_stream
from shoptwin.optimizer.request import Request
from shoptwin.optimizer.warm_up import warm_up
from shoptwin.planning.trips import arrays as a
from shoptwin.planning.trips.annealing import anneal
from shoptwin.planning.trips.arrays import Ints, Prices, Tours
from shoptwin.planning.trips.encoding import Encoding
from shoptwin.planning.trips.timing import settle
from shoptwin.shop.schedule import Schedule

# Effort is in rows timed, of which a core does about 20 million a second.
_EFFORT_A_TRIP = 1_000_000
_MOST_EFFORT = 400_000_000
# Once every step is in time, the trips back to the depot get this share of the effort.
_POLISH = 0.1
# The twin may refuse what the search takes for sound. It then goes on, at most so often.
_ATTEMPTS = 8
# The moves between two changes of the weights. With fewer, the weights outrun the search.
_LEAST_ROUND, _ROUND_A_TRIP = 2500, 4
# Every so many rounds the weights fade by an eighth, or old faults would bind the search for good.
_FADING = 20
# While it is warm, a large shop always has a new fault somewhere. So it cools, time and again: this
# share of the temperature and of the price of empty driving holds in each round of a cycle.
_WARMTH = (1.0,) * 30 + (0.4,) * 10 + (0.1,) * 20
# Against a tick that a step is delayed. Missing charge gets dearer in each round that it lasts.
_LATE, _EMPTY = 0.1, 1.0
_LEAST_SHORT, _SHORT_STEP, _MOST_SHORT = 1.0, 0.05, 10.0
# In mean trips.
_FAULT, _TEMPERATURE, _HOPELESS = 0.3, 0.3, 3.0
# Waits for places reach across the tours, so the first timing takes a few passes.
_PASSES = 3


class Search:
    """Its attempts share their effort, which is that `share` of the usual one."""

    def __init__(self, trips: int, share: float, stop: threading.Event) -> None:
        self._effort = self._left = int(share * min(_MOST_EFFORT, _EFFORT_A_TRIP * trips))
        self._stop, self._made = stop, 0

    def attempt(self, encoding: Encoding, start: Schedule) -> Ints | None:
        """The rows of the best tours found from those of `start`; None once it may not go on."""
        if self._left <= 0:
            return None
        attempt = _Attempt(encoding, encoding.tours(start), self._made)
        if not warm_up(attempt.begin, Request(stop=self._stop)) or self._stop.is_set():
            return None
        # A later attempt mends tours that are nearly right, so it begins cold.
        first_round = _WARMTH.index(_WARMTH[-1]) if self._made else 1
        rows = attempt.best(self._left, int(_POLISH * self._effort), first_round, self._stop)
        self._left -= max(attempt.work, self._effort // _ATTEMPTS + 1)
        self._made += 1
        return rows


class _Attempt:
    def __init__(self, encoding: Encoding, tours: Tours, number: int) -> None:
        self._fleet, self._tours, self._stream = encoding.fleet, tours, new_stream(number)
        self._linked, self._errands = tours.rows[: encoding.linked], tours.rows[: encoding.errands]
        trip = max(1.0, encoding.mean_trip)
        self._prices = Prices(
            _LATE, _LEAST_SHORT, _EMPTY, _FAULT * trip, _TEMPERATURE * trip, _HOPELESS * trip
        )

    @property
    def work(self) -> int:
        return int(self._tours.counts[a.WORK])

    def begin(self) -> None:
        """Times every row, each AGV's first ones first, and loads the kernels."""
        tours, rows = self._tours, self._linked
        order, front = list[int](), rows[len(self._errands) :, a.NEXT]
        while len(front := front[front != a.NONE]):
            order += front.tolist()
            front = rows[front, a.NEXT]
        for _ in range(_PASSES):
            was = rows.copy()
            for row in order:
                tours.waiting[0], tours.counts[a.WAITING], tours.counts[a.LOGGED] = row, 1, 0
                settle(tours, self._fleet, self._prices, np.inf)
            if np.array_equal(was, rows):
                break
        self._anneal(0, 0, 1.0)

    def best(self, effort: int, polish: int, first_round: int, stop: threading.Event) -> Ints:
        rows, counts = self._tours.rows, self._tours.counts
        best, least = rows, (NEVER, NEVER)
        for turn in count(first_round):
            faults, lateness = int(counts[a.FAULTS]), int(counts[a.LATENESS])
            if (faults, lateness) < least:
                if least[0] and not faults:
                    effort = min(effort, self.work + polish)
                best, least = rows.copy(), (faults, lateness)
            if not any(least) or self.work >= effort or stop.is_set():
                break
            self._anneal(effort, NEVER if least[0] else least[1], _WARMTH[turn % len(_WARMTH)])
            self._reweigh(fades=not turn % _FADING)
        return best

    def _anneal(self, effort: int, record: int, warmth: float) -> None:
        rows, counts, prices = self._linked, self._tours.counts, self._prices
        by_start = np.argsort(rows[:, a.START], kind="stable")
        faults = rows[:, a.FAULT] + rows[:, a.SHORT] if counts[a.FAULTS] else rows[:, a.LATE]
        anneal(
            self._tours,
            self._fleet,
            prices._replace(empty=warmth * prices.empty, temperature=warmth * prices.temperature),
            by_start,
            rows[by_start, a.START],
            np.flatnonzero(faults[by_start]),
            max(_LEAST_ROUND, _ROUND_A_TRIP * len(rows)),
            effort,
            record,
            self._stream,
        )
        # The sorting and weighing around each round.
        counts[a.WORK] += 2 * len(rows) + _LEAST_ROUND

    def _reweigh(self, *, fades: bool) -> None:
        rows, tours, short = self._errands, self._tours, self._prices.short
        rows[:, a.WEIGHT] += rows[:, a.FAULT if tours.counts[a.FAULTS] else a.LATE] > 0
        short += _SHORT_STEP if rows[:, a.SHORT].any() else -2 * _SHORT_STEP
        self._prices = self._prices._replace(short=min(max(_LEAST_SHORT, short), _MOST_SHORT))
        if fades:
            rows[:, a.WEIGHT] -= (rows[:, a.WEIGHT] + 6) // 8
        rows[:, a.LISTED] = rows[:, a.PLACE] != a.NONE
        listed = np.flatnonzero(rows[:, a.LISTED])
        tours.stops[: len(listed)], tours.counts[a.STOPS] = listed, len(listed)
