"""The pack: which solutions to keep, and where and under which cap each hunt starts."""

from collections import deque
from dataclasses import replace

import numpy as np

from shoptwin.optimizer.modgwo.encoding.solution import Solution, Vectors, best_of
from shoptwin.optimizer.modgwo.leaders import distance, follow
from shoptwin.optimizer.modgwo.methods.method import Hunt, HuntResult
from shoptwin.optimizer.modgwo.rounds import Rounds
from shoptwin.optimizer.modgwo.selector import Selector

# In `SearchContext.without`, this makes every wolf start from a greedy schedule of its own.
LEADERS = "leaders"
# α, β and δ.
_LEADING = 3
# How many are kept of the schedules that the request gave, and of the results under a cap.
_GIVEN_KEPT, _CAPPED_KEPT = 2, 12
# The members of the front that are tried as leaders under a cap.
_NEAR_CAP = 5
# The least and most warmth of a hunt: from a given schedule, after a move towards the leaders,
# from a rough plan's schedule, and for rests that cost nothing.
_GIVEN_WARMTH, _LED_WARMTHS, _POLISHING_WARMTHS, _REST_WARMTH = 0.3, (0.3, 1), (0.2, 1), 0.1
# Under a cap: the least warmth, the chance of a move towards the leaders, and the least after that.
_CAPPED_WARMTH, _LED_CHANCE, _LED_CAPPED_WARMTH = 0.25, 0.25, 0.5
# In a shop of fewer tasks, one rest costs so much that only a hot hunt accepts it.
_FEW_TASKS = 60
# Under tardiness, the chance that a move towards the leaders also shifts one whole lot.
_LOT_SHIFT_CHANCE = 0.7
# The chance that a hunt for free rests asks for just a grain less.
_SMALL_STEP_CHANCE = 0.3
# Gaps in the front mean little until all of it has been hunted once. So the chance that a cap aims
# at one grows by this with each other cap, up to the second number.
_GAP_CHANCE_STEP, _MOST_GAP_CHANCE = 0.05, 0.75
# Strides of this size fill the interval from 0 to 1 evenly, however many are taken.
_GOLDEN = 0.6180339887


class Pack:
    """`fast_wolves` hunt the primary objective alone. `capped_wolves` met a tighter cap lately."""

    def __init__(self, rounds: Rounds, selector: Selector) -> None:
        self.rounds, self.selector, self.archive = rounds, selector, rounds.archive
        self.context, self.instance = rounds.context, rounds.instance
        self.random = self.context.random
        self.size = 0
        self.fast_wolves: list[Solution] = []
        self.capped_wolves: deque[Solution] = deque(maxlen=_CAPPED_KEPT)
        self._given: list[Solution] = []
        # The fast hunts of this pack so far, and the share of the budget spent when it began.
        self._sent, self._began = 0, 0.0
        self._spacing: float | None = None
        self._cap_place = self._gap_chance = 0.0

    def add_start(self, vectors: Vectors) -> None:
        """A schedule from elsewhere. The best of these are hunted from before any greedy one."""
        limit = self.archive.limit
        free = self.rounds.pinned(vectors.without_holds(), limit)
        self.archive.offer(self.rounds.pinned(vectors, limit))
        self.archive.offer(free)
        self._given = sorted([*self._given, free], key=lambda wolf: wolf.score)[:_GIVEN_KEPT]

    def start_anew(self) -> None:
        """New fast wolves, who know nothing of the old."""
        self.fast_wolves, self._given, self._sent, self._spacing = [], [], 0, None
        self._began = self.context.budget.spent

    def admit(self, result: HuntResult, until: float) -> None:
        """This pack hunts `until` that share of the budget is spent."""
        solution = result.solution
        self.archive.note_hunt(solution)
        self.archive.offer(solution)
        if solution.cap < self.archive.limit:
            self.capped_wolves.append(solution)
            return
        self.selector.note_result(result, self.fast_wolves)
        self.fast_wolves = sorted([solution, *self.fast_wolves], key=lambda wolf: wolf.score)
        if len(self.fast_wolves) > self.size:
            lifetime = max(min(until, 1) - self._began, 1e-9)
            done = (self.context.budget.spent - self._began) / lifetime
            del self.fast_wolves[self._least_useful(done)]

    def _least_useful(self, done: float) -> int:
        """The worst fast wolf that is too near a better one, or else the worst.

        The room that each may claim shrinks to nothing: the pack first spreads, then closes in.
        """
        gaps = [
            min(distance(self.instance.problem, wolf, better) for better in self.fast_wolves[:i])
            for i, wolf in enumerate(self.fast_wolves)
            if i
        ]
        if self._spacing is None:
            self._spacing = float(np.mean(gaps)) / 2
        room = self._spacing * max(0, 1 - done)
        crowded = [i for i, gap in enumerate(gaps, start=1) if gap <= room]
        return crowded[-1] if crowded else len(gaps)

    def fast_hunt(self, work: float | None = None) -> Hunt:
        """For the primary objective: from a new opening until the pack is full.

        With `work`, by a method whose hunts take that much.
        """
        rounds, cap = self.rounds, self.archive.limit
        self._sent += 1
        if self._sent <= len(self._given):
            return rounds.hunt(self._given[self._sent - 1].vectors, cap, _GIVEN_WARMTH)
        is_full = self._sent > self.size + len(self._given) and self.fast_wolves
        if not is_full or LEADERS in self.context.without:
            opening = self.context.openings.next(cap)
            if "pins" in self.instance.features:
                opening = rounds.pinned(opening, cap).vectors
            return self._selected_hunt(opening, 1, work)
        fastest, is_first_pack = self.archive.fastest, not self._began
        if fastest and is_first_pack and fastest.score.speed < self.fast_wolves[0].score.speed:
            self.fast_wolves[0] = rounds.decoded(fastest.vectors, cap)
        wolf = self.fast_wolves[self.random.integers(len(self.fast_wolves))]
        warmth = rounds.warmth(*_LED_WARMTHS)
        return self._selected_hunt(self._follow(wolf, self.fast_wolves, cap), warmth, work)

    def polishing_hunt(self) -> Hunt:
        """From the fastest solution as it is."""
        if (fastest := self.archive.fastest) is None:
            return self.fast_hunt()
        return self._selected_hunt(fastest.vectors, self.rounds.warmth(*_POLISHING_WARMTHS))

    def _selected_hunt(self, start: Vectors, warmth: float, work: float | None = None) -> Hunt:
        hunt = self.rounds.hunt(start, self.archive.limit, warmth)
        return replace(hunt, method=self.selector.draw(work))

    def rough_hunt(self, spread: float, warmth: float = 1, cap: int | None = None) -> Hunt:
        """From the best wolf, with weights `spread` around those that have served best."""
        assert self.selector.rough is not None
        cap = self.archive.limit if cap is None else cap
        known = [*self.archive.front[:1], *self.fast_wolves[:1]]
        if cap < self.archive.limit:
            known = self._ranked_under(cap)
        start = best_of(known).vectors if known else self.context.openings.next(cap)
        hunt = self.rounds.hunt(start, cap, warmth)
        return replace(hunt, method=self.selector.rough.varied(spread, self.random))

    def next_cap(self) -> int:
        """The next of a row of caps that covers the front evenly, or one that may fill a gap."""
        if self.random.random() < self._gap_chance:
            return self.archive.cap_in_gap()
        self._gap_chance = min(_MOST_GAP_CHANCE, self._gap_chance + _GAP_CHANCE_STEP)
        self._cap_place = (self._cap_place + _GOLDEN) % 1
        return self.archive.cap_at(self._cap_place)

    def capped_hunt(self, cap: int) -> Hunt:
        """From a leader under that cap, or from any wolf moved towards the leaders."""
        rounds, ranked = self.rounds, self._ranked_under(cap)
        warmth = rounds.warmth(_CAPPED_WARMTH, 1 + (_FEW_TASKS / self.instance.tasks) ** 2)
        if self.random.random() < _LED_CHANCE:
            start = self._follow(ranked[self.random.integers(len(ranked))], ranked, cap)
            return rounds.hunt(start, cap, max(warmth, _LED_CAPPED_WARMTH))
        leader = ranked[self.random.integers(min(_LEADING, len(ranked)))]
        return rounds.hunt(leader.vectors, cap, warmth)

    def free_rest_hunt(self) -> Hunt:
        """A cold hunt for a shorter stretch that leaves the primary objective as it is."""
        front, lowest = self.archive.front, self.archive.lowest_cap
        if not front:
            return self.fast_hunt()
        cap = front[0].score.longest - 1
        if self.random.random() >= _SMALL_STEP_CHANCE:
            low = min(cap, front[1].score.longest if len(front) > 1 else lowest)
            cap = int(self.random.integers(low, cap + 1))
        return self.rounds.hunt(front[0].vectors, max(cap, lowest), _REST_WARMTH)

    def _ranked_under(self, cap: int) -> list[Solution]:
        """The wolves near a cap as they fare under it, the best first."""
        near = sorted(self.archive.front, key=lambda member: abs(member.score.longest - cap))
        ranked = {}
        for wolf in (*near[:_NEAR_CAP], *self.capped_wolves, *self.fast_wolves[:_LEADING]):
            decoded = self.rounds.decoded(wolf.vectors, cap)
            self.archive.offer(decoded)
            ranked[decoded.score] = decoded
        return [ranked[score] for score in sorted(ranked)]

    def _follow(self, wolf: Solution, ranked: list[Solution], cap: int) -> Vectors:
        """The wolf, moved towards the first of `ranked`."""
        shifts = self.instance.by_tardiness and self.random.random() < _LOT_SHIFT_CHANCE
        mixed = follow(self.instance.problem, wolf, ranked[:_LEADING], shifts, self.random)
        moved = self.rounds.decoded(mixed, cap)
        # A blend of orders seldom fits tight buffers.
        return wolf.vectors if moved.score.broken > wolf.score.broken else moved.vectors
