"""The pack: which hunts to start, and which wolves to keep."""

from collections import deque
from dataclasses import replace
from functools import partial
from statistics import fmean

import numpy as np

from shoptwin.optimizer.modgwo.annealing import aim_at
from shoptwin.optimizer.modgwo.archive import Archive
from shoptwin.optimizer.modgwo.encoding import FAR
from shoptwin.optimizer.modgwo.hunt import Catch, Hunt, Tactic
from shoptwin.optimizer.modgwo.leaders import distance, follow
from shoptwin.optimizer.modgwo.opening import Openings
from shoptwin.optimizer.modgwo.pins import hold_pins
from shoptwin.optimizer.modgwo.repair import quickened
from shoptwin.optimizer.modgwo.rough_plan import varied
from shoptwin.optimizer.modgwo.ways import Ways
from shoptwin.optimizer.modgwo.wolf import Solution, Vectors, Wolf

# Strides of this size fill the interval from 0 to 1 evenly, however many are taken.
_GOLDEN = 0.6180339887


class Pack:
    """`fast_wolves` hunt the primary objective alone. `capped_wolves` met a tighter cap lately."""

    def __init__(
        self, ways: Ways, archive: Archive, openings: Openings, random: np.random.Generator
    ) -> None:
        self.scales, self.archive, self.openings, self.random = (
            ways.scales,
            archive,
            openings,
            random,
        )
        self._decoder = Wolf(ways.scales.problem, ways.scales.floor)
        self.ways = ways
        # For each tactic, the share of the pack that its catches have lately beaten.
        self._merits = dict.fromkeys(ways.tactics, 0.5)
        self._length: float | None = None
        self._best_rough: Catch | None = None
        self.size = 0
        self.fast_wolves: list[Solution] = []
        self.capped_wolves: deque[Solution] = deque(maxlen=12)
        self.starts: list[Solution] = []
        self._sent = 0
        self._place = self._born = self._gap_share = 0.0
        self._sharp = False
        self._spacing: float | None = None

    def decoded(self, vectors: Vectors, cap: int) -> Solution:
        """The vectors as they fare under a cap, with quicker options if only those keep to it."""
        cap = min(cap, self.archive.limit)
        aim_at(self._decoder, self.scales, cap)
        self._decoder.take(vectors)
        as_given = self._decoder.solution()
        if not as_given.score.excess:
            return as_given
        self._decoder.take(quickened(self.scales.problem, vectors, cap))
        return min(as_given, self._decoder.solution(), key=lambda solution: solution.score)

    def pinned(self, vectors: Vectors, cap: int) -> Solution:
        """The same, with tasks put out of the way of the pins."""
        return hold_pins(self.scales, vectors, partial(self.decoded, cap=cap))

    def start_anew(self, spent: float) -> None:
        """New fast wolves, who know nothing of the old. Every other pack hunts more sharply."""
        self.fast_wolves, self.starts, self._sent, self._spacing = [], [], 0, None
        self._born, self._sharp = spent, not self._sharp

    def admit(self, catch: Catch, spent: float, until: float) -> None:
        """Take a hunt's result in. The budget is `spent` so far, and this pack's lasts `until`."""
        done = (spent - self._born) / max(until - self._born, 1e-9)
        solution, way = catch.solution, catch.hunt.way
        self.archive.note_hunt(solution)
        self.archive.offer(solution)
        if solution.cap < self.archive.limit:
            self.capped_wolves.append(solution)
            return
        if way == "rough" and (not self._best_rough or solution.score < self._best_rough[0].score):
            self._best_rough = catch
        tactic = Tactic("anneal" if way == "sharp" else way, catch.hunt.load_weight)
        if tactic in self._merits and self.fast_wolves:
            ours, theirs = solution.score.speed, [wolf.score.speed for wolf in self.fast_wolves]
            beaten = fmean((ours < each) + (ours == each) / 2 for each in theirs)
            self._merits[tactic] += 0.25 * (beaten - self._merits[tactic])
        self.fast_wolves = sorted([solution, *self.fast_wolves], key=lambda wolf: wolf.score)
        if len(self.fast_wolves) > self.size:
            del self.fast_wolves[self._least_useful(done)]

    def _least_useful(self, done: float) -> int:
        """The worst fast wolf that is too near a better one, or else the worst.

        The room that each may claim shrinks to nothing: the pack first spreads, then closes in.
        """
        gaps = [
            min(distance(self.scales.problem, wolf, better) for better in self.fast_wolves[:i])
            for i, wolf in enumerate(self.fast_wolves)
            if i
        ]
        if self._spacing is None:
            self._spacing = 0.5 * float(np.mean(gaps))
        room = self._spacing * max(0, 1 - done)
        crowded = [i for i, gap in enumerate(gaps, start=1) if gap <= room]
        return crowded[-1] if crowded else len(gaps)

    def fast_hunt(self) -> Hunt:
        """A hunt for the primary objective: from a new opening until the pack is full."""
        cap = self.archive.limit
        self._sent += 1
        if self._sent <= len(self.starts):
            return self.hunt(self.starts[self._sent - 1].vectors, cap, 0.3)
        if self._sent <= self.size + len(self.starts) or not self.fast_wolves:
            opening = self.openings.next(cap)
            if self.scales.problem.sizes["has_pins"][0]:
                opening = self.pinned(opening, cap).vectors
            return self._with_tactic(self.hunt(opening, cap, 1))
        leaders = list(self.fast_wolves[:3])
        fastest = self.archive.front[:1]
        if fastest and not self._born and fastest[0].score.speed < leaders[0].score.speed:
            self.fast_wolves[0] = leaders[0] = self.decoded(fastest[0].vectors, cap)
        wolf = self.fast_wolves[self.random.integers(len(self.fast_wolves))]
        warmth = self.warmth(0.3, 1)
        return self._with_tactic(self.hunt(self._follow(wolf, leaders, cap), cap, warmth))

    def next_length(self) -> float:
        """The work for each fast hunt of the next round. They take only tactics that need that."""
        self._length = None
        self._length = self._work(self._some_tactic())
        return self._length

    def _work(self, tactic: Tactic) -> float:
        return self.ways.hunt_work(self.archive.limit < FAR, tactic.way)

    def _some_tactic(self) -> Tactic:
        """Each gets a share of the time that grows with its merit."""
        tactics = [each for each in self._merits if self._length in (None, self._work(each))]
        odds = np.array([(0.1 + self._merits[each]) ** 3 / self._work(each) for each in tactics])
        return tactics[self.random.choice(len(odds), p=odds / odds.sum())]

    def _with_tactic(self, hunt: Hunt) -> Hunt:
        way, load_weight = self._some_tactic()
        return replace(
            hunt, way="sharp" if way == "anneal" and self._sharp else way, load_weight=load_weight
        )

    def rough_hunt(self, spread: float, warmth: float = 1, cap: int | None = None) -> Hunt:
        """From the best wolf, in a style `spread` around the one that has served best."""
        cap = self.archive.limit if cap is None else cap
        known = [*self.archive.front[:1], *self.fast_wolves[:1]]
        if cap < self.archive.limit:
            known = self._ranked(cap)
        start = (
            min(known, key=lambda wolf: wolf.score).vectors if known else self.openings.next(cap)
        )
        hunt = replace(self.hunt(start, cap, warmth), way="rough")
        best = self._best_rough.hunt if self._best_rough else hunt
        return replace(hunt, style=varied(best.style, spread, self.random), manner=best.manner)

    def polishing_hunt(self) -> Hunt:
        """The fastest wolf of the front, annealed at little heat."""
        if not self.archive.front:
            return self.fast_hunt()
        start = self.archive.front[0].vectors
        return self._with_tactic(self.hunt(start, self.archive.limit, self.warmth(0.2, 1)))

    def next_cap(self) -> int:
        """The next of a row of caps that covers the front evenly, or one that may fill a gap."""
        if self.random.random() < self._gap_share:
            return self.archive.cap_in_gap()
        # Gaps mean little until the whole front has been hunted once.
        self._gap_share = min(0.75, self._gap_share + 0.05)
        self._place = (self._place + _GOLDEN) % 1
        return self.archive.cap_at(self._place)

    def gentle_hunt(self, cap: int | None = None) -> Hunt:
        if not self.archive.front:
            return self.fast_hunt()
        cap = cap or self.next_cap()
        ranked = self._ranked(cap)
        # In a very small shop one rest costs so much that only a hot hunt accepts it.
        warmth = self.warmth(0.25, 1 + (60 / len(self.scales.problem.facts)) ** 2)
        if self.random.random() < 0.25:
            wolf = ranked[self.random.integers(len(ranked))]
            return self.hunt(self._follow(wolf, ranked[:3], cap), cap, max(warmth, 0.5))
        return self.hunt(ranked[self.random.integers(min(3, len(ranked)))].vectors, cap, warmth)

    def free_rest_hunt(self) -> Hunt:
        """A cold hunt for a shorter stretch that leaves the primary objective as it is."""
        front = self.archive.front
        if not front:
            return self.fast_hunt()
        high = front[0].score.longest - 1
        low = min(high, front[1].score.longest if len(front) > 1 else self.archive.floor)
        cap = high if self.random.random() < 0.3 else int(self.random.integers(low, high + 1))
        return self.hunt(front[0].vectors, max(cap, self.archive.floor), 0.1)

    def _ranked(self, cap: int) -> list[Solution]:
        """The wolves near a cap as they fare under it, the leaders α, β and δ first."""
        near = sorted(self.archive.front, key=lambda member: abs(member.score.longest - cap))[:5]
        ranked = {}
        for wolf in (*near, *self.capped_wolves, *self.fast_wolves[:3]):
            decoded = self.decoded(wolf.vectors, cap)
            self.archive.offer(decoded)
            ranked[decoded.score] = decoded
        return [ranked[score] for score in sorted(ranked)]

    def _follow(self, wolf: Solution, leaders: list[Solution], cap: int) -> Vectors:
        jolt = self.scales.tardiness and self.random.random() < 0.7
        moved = self.decoded(follow(self.scales.problem, wolf, leaders, jolt, self.random), cap)
        # A blend of orders seldom fits tight buffers.
        return wolf.vectors if moved.score.broken > wolf.score.broken else moved.vectors

    def warmth(self, least: float, most: float) -> float:
        """Shops differ in how much heat they need, so the hunts try a range."""
        return least * (most / least) ** self.random.random()

    def hunt(self, start: Vectors, cap: int, warmth: float) -> Hunt:
        return Hunt(start, min(cap, self.archive.limit), warmth, int(self.random.integers(2**62)))
