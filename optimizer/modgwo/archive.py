"""The Pareto archive, and the choice of the next cap to search under."""

import math

import numpy as np

from shoptwin.optimizer.modgwo.wolf import Solution


class Archive:
    """Sound solutions that no other beats, from the fastest to the gentlest."""

    def __init__(self, limit: int, floor: int) -> None:
        self.limit, self.floor = limit, min(floor, limit)
        self.front: list[Solution] = []
        self.gains = 0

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
        self.gains += before != [member.score.objectives for member in self.front]

    def cap_at(self, place: float, random: np.random.Generator) -> int:
        """A cap from the floor (`place` 0) to the fastest solution's stretch (1), on a log scale.

        A cap just under a member's stretch asks for the next point of the front, so on a short
        front these are the only caps worth a hunt.
        """
        stretches = [member.score.longest for member in self.front]
        low, high = max(1, self.floor), max(1, stretches[0] - 1)
        if high <= low:
            return self.floor
        cap = round(low * math.exp((1.15 * place - 0.15) * math.log(high / low)))
        if random.random() < 0.5:
            cap = min((stretch - 1 for stretch in stretches if stretch > cap), default=cap)
        return max(self.floor, cap)
