"""Rating algorithms against each other, and testing whether their differences are real."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
from numpy.typing import NDArray
from scipy.stats import wilcoxon

from shoptwin.optimizer.metrics import qualities
from shoptwin.studies.experiment.results import Experiment

Values = NDArray[np.float64]

IGD, HYPERVOLUME = METRICS = ("IGD", "HV")
SIGNIFICANCE = 0.05
# Rounding keeps the noise of floating point from deciding a tie.
_DECIMALS = 10


@dataclass(frozen=True)
class PairedTest:
    """How often `first` beat `second`, and Wilcoxon's two-sided p before and after Holm's rule."""

    metric: str
    first: str
    second: str
    wins: int
    ties: int
    losses: int
    lead: float
    p: float
    corrected_p: float

    @property
    def better(self) -> str | None:
        if self.corrected_p >= SIGNIFICANCE:
            return None
        return self.first if self.lead > 0 else self.second


@dataclass(frozen=True)
class Comparison:
    """Algorithms rated against their own pooled fronts.

    `values` holds, for each metric, an array of (instances, algorithms, seeds).
    """

    instances: tuple[str, ...]
    algorithms: tuple[str, ...]
    values: dict[str, Values]

    def means(self, metric: str) -> Values:
        return self.values[metric].mean(axis=2).round(_DECIMALS)

    def is_best(self, metric: str) -> NDArray[np.bool_]:
        """By instance and algorithm, whether no other algorithm has a better mean."""
        merits = _as_merit(metric, self.means(metric))
        return np.asarray(merits == merits.max(axis=1, keepdims=True))

    @property
    def paired_by(self) -> str:
        return "instance" if len(self.instances) > 1 else "seed"

    def tests(self, metric: str) -> list[PairedTest]:
        pairs = self.means(metric).T if len(self.instances) > 1 else self.values[metric][0]
        merits = dict(zip(self.algorithms, _as_merit(metric, pairs), strict=True))
        return _corrected(
            [
                _test(metric, first, second, (merits[first] - merits[second]).round(_DECIMALS))
                for first, second in combinations(self.algorithms, 2)
            ]
        )


def compare(result: Experiment, instances: Sequence[str], algorithms: Sequence[str]) -> Comparison:
    fronts = {(t.instance, t.algorithm, t.seed): t.front for t in result.trials}
    rated = [
        qualities([fronts[instance, name, seed] for name in algorithms for seed in result.seeds])
        for instance in instances
    ]
    table = np.array(rated).reshape(len(instances), len(algorithms), len(result.seeds), 2)
    values = {IGD: table[..., 0], HYPERVOLUME: table[..., 1]}
    return Comparison(tuple(instances), tuple(algorithms), values)


def _as_merit(metric: str, values: Values) -> Values:
    return -values if metric == IGD else values


def _test(metric: str, first: str, second: str, leads: Values) -> PairedTest:
    wins, losses = int((leads > 0).sum()), int((leads < 0).sum())
    p, lead = 1.0, 0.0
    if wins + losses:
        unequal = leads[leads != 0]
        ahead, behind = (
            float(wilcoxon(unequal, alternative=s).pvalue) for s in ("greater", "less")
        )
        p, lead = min(1.0, 2 * min(ahead, behind)), behind - ahead
    return PairedTest(metric, first, second, wins, len(leads) - wins - losses, losses, lead, p, p)


def _corrected(tests: list[PairedTest]) -> list[PairedTest]:
    """Holm's step-down rule, which holds the error rate over the whole family of tests."""
    result, floor = list(tests), 0.0
    for place, i in enumerate(sorted(range(len(tests)), key=lambda i: tests[i].p)):
        floor = max(floor, min(1.0, (len(tests) - place) * tests[i].p))
        result[i] = replace(tests[i], corrected_p=floor)
    return result
