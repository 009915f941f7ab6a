"""IGD and hypervolume of two-objective fronts, as in section 3.1 of the paper."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import moocore
import numpy as np

Point = tuple[float, float]


class Quality(NamedTuple):
    """A lower IGD and a higher hypervolume are better."""

    igd: float
    hypervolume: float


# No two normalised points lie further apart than the unit square's diagonal.
_OF_NO_POINTS = Quality(math.sqrt(2), 0.0)


def front_points(points: Iterable[Point]) -> list[Point]:
    """The distinct points that no other dominates, by the first objective."""
    front: list[Point] = []
    for point in sorted(points):
        if not front or point[1] < front[-1][1]:
            front.append(point)
    return front


def qualities(fronts: Sequence[Sequence[Point]]) -> list[Quality]:
    """Rate each front against the best points of all of them.

    Each objective is scaled from 0 to 1 over all the fronts, and is 0 if it never varies.
    The hypervolume's reference point is (1, 1).
    """
    fronts = [front_points(front) for front in fronts]
    points = [point for front in fronts for point in front]
    if not points:
        return [_OF_NO_POINTS] * len(fronts)
    lowest, spans = np.min(points, axis=0), np.ptp(points, axis=0)

    def scaled(front: Sequence[Point]) -> np.ndarray:
        return (np.array(front) - lowest) / np.where(spans > 0, spans, 1)

    best = scaled(front_points(points))
    return [
        Quality(
            float(moocore.igd(scaled(front), best)),
            float(moocore.hypervolume(scaled(front), ref=[1, 1])),
        )
        if front
        else _OF_NO_POINTS
        for front in fronts
    ]
