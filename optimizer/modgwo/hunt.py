"""One hunt: a wolf improves a solution under a cap, in one of several ways."""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from shoptwin.optimizer.modgwo.budget import WORK_PER_SECOND, Budget
from shoptwin.optimizer.modgwo.chance import Chance
from shoptwin.optimizer.modgwo.rough_plan import Manner, Style
from shoptwin.optimizer.modgwo.wolf import Solution, Vectors

# "sharp", "picking", "calm" and "steady" are kinds of annealing. "staffing" is a tabu search
# without the workers, and then picking.
Way = Literal["anneal", "sharp", "picking", "calm", "steady", "tabu", "staffing", "rough"]
# Even a short hunt takes several calls of its kernel, as it cools only between them.
_LEAST_SLICES = 8
# The most work in one: 40 ms, so that a stop is seen.
_SLICE = WORK_PER_SECOND // 25


class Tactic(NamedTuple):
    """A way to hunt, and in a tabu search the weight of a step's extra time on a slower machine."""

    way: Way
    load_weight: float = 0


class Goals(NamedTuple):
    """The most that a calm hunt may end with: late orders, tardiness, and makespan in open time."""

    late: int = 0
    tardiness: int = 0
    span: float = 0


@dataclass(frozen=True)
class Hunt:
    """`warmth` runs from 0, a local descent, through 1, where little of the start survives."""

    start: Vectors
    cap: int
    warmth: float
    seed: int
    way: Way = "anneal"
    load_weight: float = 0
    style: Style = field(default_factory=Style)
    manner: Manner = field(default_factory=Manner)
    goals: Goals = field(default_factory=Goals)
    # Of a steady hunt.
    chance: Chance | None = None


class Catch(NamedTuple):
    """The best solution met, and the hunt with whatever it has learnt."""

    solution: Solution
    hunt: Hunt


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
