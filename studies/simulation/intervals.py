"""From each run's figures to their means, with 95% intervals."""

import math
from collections.abc import Mapping, Sequence
from statistics import fmean, stdev
from typing import Any

from shoptwin.base.ticks import DECIMALS
from shoptwin.studies.risk_estimates import chance_of
from shoptwin.studies.simulation.result import Figure, Figures

_SHARES = frozenset({"on_time", "use", "agv_use"})
# Below this, the correction would be mostly rounding.
_LEAST_SKEW = 1e-6


def figures_of(runs: Sequence[Mapping[str, float | None]]) -> Figures:
    return {
        name: figure_of([run[name] for run in runs], 1 if name in _SHARES else math.inf)
        for name in runs[0]
    }


def figure_of(values: Sequence[float | None], most: float = math.inf) -> Figure:
    """Student's interval over the runs, which are independent where a run's orders are not.

    Queues have rare bad runs, so the side on which the runs trail off reaches further.
    """
    known = [value for value in values if value is not None]
    if len(known) < 2:
        return Figure(round(known[0], DECIMALS) if known else None)
    from scipy.special import stdtrit

    mean, error = fmean(known), stdev(known) / math.sqrt(len(known))
    usual, skew = float(stdtrit(len(known) - 1, 0.975)), _skew(known)
    low, high = mean - error * _reach(usual, -skew), mean + error * _reach(usual, skew)
    bounds = mean, max(min(0, *known), low), min(most, high)
    return Figure(*(round(each, DECIMALS) for each in bounds))


def _skew(values: Sequence[float]) -> float:
    """Of their mean."""
    n, mean, deviation = len(values), fmean(values), stdev(values)
    if n < 3 or not deviation:
        return 0
    cubes = sum(((value - mean) / deviation) ** 3 for value in values)
    return math.sqrt(n) * cubes / ((n - 1) * (n - 2))


def _reach(usual: float, skew: float) -> float:
    """In standard errors above the mean: Willink's correction for skew, where that widens."""
    if skew < _LEAST_SKEW:
        return usual
    return max(usual, 3 * (1 - math.cbrt(1 - skew * (usual + skew / 6))) / skew)


def no_surer_than_its_count(share: Figure, orders: int) -> Figure:
    """Runs that all agree, as on no order being late, still prove only so much."""
    if share.value is None or share.low is None or share.high is None or not orders:
        return share
    pooled = chance_of(round(share.value * orders), orders)
    return Figure(share.value, min(share.low, pooled.low), max(share.high, pooled.high))


def mean_of(runs: Sequence[Any]) -> Any:
    """Of numbers, or of dicts of them at any depth."""
    if isinstance(runs[0], dict):
        return {key: mean_of([run[key] for run in runs]) for key in runs[0]}
    return fmean(runs)
