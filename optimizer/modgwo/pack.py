"""The pack: which hunts to start, and which wolves to keep."""

from collections import deque
from dataclasses import replace

import numpy as np

from shoptwin.optimizer.modgwo.archive import Archive
from shoptwin.optimizer.modgwo.hunt import Hunt, Terrain, aim_at
from shoptwin.optimizer.modgwo.leaders import distance, follow
from shoptwin.optimizer.modgwo.opening import Openings
from shoptwin.optimizer.modgwo.repair import quickened
from shoptwin.optimizer.modgwo.wolf import Solution, Vectors, Wolf

# Steps of this size fill the interval from 0 to 1 evenly, however many are taken.
_GOLDEN = 0.6180339887


class Pack:
    """`runners` hunt the first objective alone; `resters` are the latest under a tighter cap."""

    def __init__(
        self, terrain: Terrain, archive: Archive, openings: Openings, chance: np.random.Generator
    ) -> None:
        self.terrain, self.archive, self.openings, self.chance = terrain, archive, openings, chance
        self.judge = Wolf(terrain.problem)
        self.size = 0
        self.runners: list[Solution] = []
        self.resters: deque[Solution] = deque(maxlen=12)
        self.starts: list[Solution] = []
        self._sent = 0
        self._place = 0.0
        self._spacing: float | None = None

    def judged(self, vectors: Vectors, cap: int) -> Solution:
        """The vectors as they fare under a cap, with quicker options if only those keep to it."""
        cap = min(cap, self.archive.limit)
        aim_at(self.judge, self.terrain, cap)
        self.judge.take(vectors)
        as_given = self.judge.solution()
        if not as_given.score.excess:
            return as_given
        self.judge.take(quickened(self.terrain.problem, vectors, cap))
        return min(as_given, self.judge.solution(), key=lambda solution: solution.score)

    def welcome(self, solution: Solution, done: float) -> None:
        """Take a hunt's result in. `done` is how far the search has come, from 0 to 1."""
        self.archive.offer(solution)
        if solution.cap < self.archive.limit:
            self.resters.append(solution)
            return
        self.runners = sorted([solution, *self.runners], key=lambda wolf: wolf.score)
        if len(self.runners) > self.size:
            del self.runners[self._outcast(done)]

    def _outcast(self, done: float) -> int:
        """The worst runner that is too near a better one, or else the worst.

        The room that each may claim shrinks to nothing: the pack first spreads, then closes in.
        """
        gaps = [
            min(distance(self.terrain.problem, wolf, better) for better in self.runners[:i])
            for i, wolf in enumerate(self.runners)
            if i
        ]
        if self._spacing is None:
            self._spacing = 0.5 * float(np.mean(gaps))
        room = self._spacing * max(0, 1 - done)
        crowded = [i for i, gap in enumerate(gaps, start=1) if gap <= room]
        return crowded[-1] if crowded else len(gaps)

    def fast_hunt(self) -> Hunt:
        """A hunt for the first objective: from a new opening until the pack is full."""
        cap = self.archive.limit
        self._sent += 1
        if self._sent <= len(self.starts):
            return self._hunt(self.starts[self._sent - 1].vectors, cap, 0.3)
        if self._sent <= self.size + len(self.starts) or not self.runners:
            return self._hunt(self.openings.next(cap), cap, 1)
        leaders = list(self.runners[:3])
        fastest = self.archive.front[:1]
        if fastest and fastest[0].score.first < leaders[0].score.first:
            self.runners[0] = leaders[0] = self.judged(fastest[0].vectors, cap)
        wolf = self.runners[self.chance.integers(len(self.runners))]
        warmth = self._warmth(0.3, 1)
        return self._hunt(self._follow(wolf, leaders, cap), cap, warmth)

    def next_cap(self) -> int:
        """The next of a row of caps that covers the front evenly."""
        self._place = (self._place + _GOLDEN) % 1
        return self.archive.cap_at(self._place, self.chance)

    def gentle_hunt(self) -> Hunt:
        if not self.archive.front:
            return self.fast_hunt()
        cap = self.next_cap()
        ranked = self._ranked(cap)
        # In a very small shop one rest is a wall that only a hot hunt gets over.
        warmth = self._warmth(0.25, 1 + (60 / len(self.terrain.problem.steps)) ** 2)
        if self.chance.random() < 0.25:
            wolf = ranked[self.chance.integers(len(ranked))]
            return self._hunt(self._follow(wolf, ranked[:3], cap), cap, max(warmth, 0.5))
        return self._hunt(ranked[self.chance.integers(min(3, len(ranked)))].vectors, cap, warmth)

    def free_rest_hunt(self) -> Hunt:
        """A cold hunt for a shorter stretch that leaves the first objective as it is."""
        front = self.archive.front
        if not front:
            return self.fast_hunt()
        high = front[0].score.longest - 1
        low = min(high, front[1].score.longest if len(front) > 1 else self.archive.floor)
        cap = high if self.chance.random() < 0.3 else int(self.chance.integers(low, high + 1))
        return self._hunt(front[0].vectors, max(cap, self.archive.floor), 0.1)

    def staying_hunt(self, members: int) -> Hunt:
        """A hunt for fewer changes to one of the first `members` of the front, in turn."""
        front = self.archive.front[:members]
        if not front:
            return self.fast_hunt()
        self._sent += 1
        member = front[self._sent % len(front)]
        return replace(self._hunt(member.vectors, member.score.longest, 0.1), kind="stay close")

    def _ranked(self, cap: int) -> list[Solution]:
        """The wolves near a cap as they fare under it, the leaders α, β and δ first."""
        near = sorted(self.archive.front, key=lambda member: abs(member.score.longest - cap))[:5]
        ranked = {}
        for wolf in (*near, *self.resters, *self.runners[:3]):
            judged = self.judged(wolf.vectors, cap)
            self.archive.offer(judged)
            ranked[judged.score] = judged
        return [ranked[score] for score in sorted(ranked)]

    def _follow(self, wolf: Solution, leaders: list[Solution], cap: int) -> Vectors:
        moved = self.judged(follow(self.terrain.problem, wolf, leaders, self.chance), cap)
        # A blend of orders seldom fits tight buffers.
        return wolf.vectors if moved.score.broken > wolf.score.broken else moved.vectors

    def _warmth(self, least: float, most: float) -> float:
        """Shops differ in how much thaw they need, so the hunts try a range."""
        return least * (most / least) ** self.chance.random()

    def _hunt(self, start: Vectors, cap: int, warmth: float) -> Hunt:
        return Hunt(start, min(cap, self.archive.limit), warmth, int(self.chance.integers(2**62)))
