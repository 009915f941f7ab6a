"""A solution as the search keeps it: its genes, its score and its times."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shoptwin.optimizer.records import Records


class Score(NamedTuple):
    """A `SCORE` record that can be compared: smaller is better, field by field."""

    broken: int
    excess: int
    primary: int
    tie_late: int
    tie_end: int
    longest: int
    changes: int
    late: int
    secondary: int
    makespan: int
    tardiness: int
    unweighted: int

    @property
    def objectives(self) -> tuple[int, ...]:
        """The fields that do not depend on the cap, by which solutions under any cap compare."""
        return (*self.speed, self.longest, self.changes, self.late, self.secondary)

    @property
    def faults(self) -> tuple[int, int]:
        """Both are 0 in a solution that keeps every rule and its cap."""
        return self.broken, self.excess

    @property
    def is_sound(self) -> bool:
        return self.faults == (0, 0)

    @property
    def speed(self) -> tuple[int, int, int]:
        """What the front trades against continuous work."""
        return self.primary, self.tie_late, self.tie_end


@dataclass(frozen=True)
class Vectors:
    """The order of tasks, and for each task its option, its worker or AGV, and its `HOLD`."""

    order: NDArray[np.uint32]
    option: NDArray[np.int32]
    who: NDArray[np.int32]
    holds: Records

    def without_holds(self) -> "Vectors":
        return replace(self, holds=np.zeros_like(self.holds))


@dataclass(frozen=True)
class Solution:
    """Vectors as decoded under a cap, with a `TIMING` for each task and handovers' `SPELL`s.

    `charges` are its `CHARGE`s, and `hops` the `BOOKING`s of lanes.
    """

    vectors: Vectors
    cap: int
    score: Score
    timings: Records
    spells: Records
    charges: Records
    hops: Records


def best_of(solutions: Iterable[Solution]) -> Solution:
    """The first of those with the best score."""
    return min(solutions, key=lambda each: each.score)
