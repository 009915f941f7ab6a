"""The Pareto archive, and the choice of the next cap to search under."""

import math
from collections import Counter
from itertools import pairwise

from shoptwin.optimizer.front import losses
from shoptwin.optimizer.modgwo.encoding.solution import Solution

# The log of a ratio of stretches from which a gap between two members counts in full.
_WIDE = 0.15
# The scale of caps reaches this far below the lowest, which so gets a share of the hunts.
_BELOW = 0.15


class Archive:
    """Sound solutions that no other beats, from the fastest to the gentlest."""

    def __init__(self, limit: int, lowest_cap: int) -> None:
        self.limit, self.lowest_cap = limit, min(lowest_cap, limit)
        self.front: list[Solution] = []
        self.gains = 0
        self._tries: Counter[int] = Counter()

    def offer(self, solution: Solution) -> None:
        score, before = solution.score, [member.score.objectives for member in self.front]
        # A stretch that passed the limit before a replan is no fault of what is planned now.
        within = score.longest <= self.limit or (solution.cap <= self.limit and not score.excess)
        if score.broken or not within:
            return
        ranked = sorted([*self.front, solution], key=lambda member: member.score.objectives)
        self.front = ranked[:1]
        for member in ranked[1:]:
            if member.score.longest < self.front[-1].score.longest:
                self.front.append(member)
        if before != [member.score.objectives for member in self.front]:
            self.gains += 1

    @property
    def fastest(self) -> Solution | None:
        return self.front[0] if self.front else None

    @property
    def points(self) -> list[tuple[float, float]]:
        """Each member's loss against the fastest, and its longest stretch."""
        scores = [member.score for member in self.front]
        lost = losses([(score.primary, score.tie_end) for score in scores])
        return list(zip(lost, (score.longest for score in scores), strict=True))

    def note_hunt(self, found: Solution) -> None:
        """A hunt that just equals the best known under its cap says that little is left there."""
        best = next((each for each in self.front if each.score.longest <= found.cap), None)
        if best and not found.score.excess and found.score.speed == best.score.speed:
            self._tries[found.cap] += 2

    def cap_at(self, place: float) -> int:
        """From the lowest (`place` 0) to the fastest solution's stretch (1), on a log scale."""
        low, high = max(1, self.lowest_cap), max(1, self.front[0].score.longest - 1)
        if high <= low:
            return self.lowest_cap
        place = (1 + _BELOW) * place - _BELOW
        cap = max(self.lowest_cap, round(low * math.exp(place * math.log(high / low))))
        self._tries[cap] += 1
        return cap

    def cap_in_gap(self) -> int:
        """Just under a member's stretch: where the next is much slower, and few have hunted."""
        points = pairwise(self.points)
        gaps = {
            int(work) - 1: math.sqrt((slow - fast) * min(_WIDE, math.log(work / max(0.5, gentler))))
            for (fast, work), (slow, gentler) in points
            if work > self.lowest_cap
        }
        if (gentlest := self.front[-1].score.longest) > self.lowest_cap or not gaps:
            gaps[max(self.lowest_cap, gentlest - 1)] = max(gaps.values(), default=1)
        cap = max(gaps, key=lambda cap: gaps[cap] / (1 + self._tries[cap]))
        self._tries[cap] += 1
        return cap
