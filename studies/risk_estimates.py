"""Means, percentiles and chances from replications, each with its 95% confidence interval."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np

from shoptwin.base.ticks import to_time

_Z = NormalDist().inv_cdf(0.975)


@dataclass(frozen=True)
class Estimate:
    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Spread:
    """`samples` has a value for each replication, in their order; orders' spreads keep none."""

    mean: Estimate
    p50: Estimate
    p90: Estimate
    samples: tuple[float, ...] = ()


def spread_of(ticks: Sequence[int], *, keep: bool = False) -> Spread:
    ordered = sorted(ticks)
    mean = sum(ordered) / len(ordered)
    deviation = float(np.std(ordered, ddof=1)) if ordered[0] != ordered[-1] else 0
    margin = _Z * deviation / math.sqrt(len(ordered))
    return Spread(
        Estimate(*(to_time(round(mean + off)) for off in (0, -margin, margin))),
        _percentile(ordered, 50),
        _percentile(ordered, 90),
        tuple(map(to_time, ticks)) if keep else (),
    )


def chance_of(hits: int, runs: int) -> Estimate:
    """Wilson's interval, which stays sound for chances near 0 and 1."""
    centre = (hits + _Z**2 / 2) / (runs + _Z**2)
    margin = _Z * math.sqrt(hits * (runs - hits) / runs + _Z**2 / 4) / (runs + _Z**2)
    return Estimate(*(abs(round(x, 6)) for x in (hits / runs, centre - margin, centre + margin)))


def _percentile(ordered: list[int], percent: int) -> Estimate:
    """The interval runs between two ranks, so it assumes nothing about the distribution."""
    rank = len(ordered) * percent / 100
    margin = _Z * math.sqrt(rank * (1 - percent / 100))
    ranks = math.ceil(rank), math.floor(rank - margin), math.ceil(rank + margin) + 1
    return Estimate(*(to_time(ordered[min(max(r, 1), len(ordered)) - 1]) for r in ranks))
