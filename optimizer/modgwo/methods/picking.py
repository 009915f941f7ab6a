"""Annealing in which the decoder picks the workers, for shops in which they are interchangeable."""

from dataclasses import dataclass, replace

from shoptwin.optimizer.modgwo.budget import Pace
from shoptwin.optimizer.modgwo.encoding.features import MACHINES_ONLY, PLAIN, WORKERS
from shoptwin.optimizer.modgwo.encoding.solution import Solution
from shoptwin.optimizer.modgwo.instance import Instance
from shoptwin.optimizer.modgwo.methods.annealing import Annealing
from shoptwin.optimizer.modgwo.methods.method import Hunt, HuntResult, Method
from shoptwin.optimizer.modgwo.methods.tabu import TabuSearch
from shoptwin.optimizer.modgwo.methods.tabu_walk import can_walk
from shoptwin.optimizer.modgwo.wolf import Wolf

# In heat units. A move changes more than where the workers stay with their steps.
_HEAT = 2.5
# After a tabu search, workers are picked from this share of the hunt on, at so little warmth that
# the machines' order survives.
_PICKED_FROM, _WARMTH = 0.25, 0.25


@dataclass(frozen=True)
class Picking(Annealing):
    name = "picking"
    supports = PLAIN

    @classmethod
    def suits(cls, instance: Instance) -> bool:
        """Where most options leave a choice of three workers or more."""
        return super().suits(instance) and (instance.problem.options["crew_size"] > 2).mean() > 0.5

    def _aim(self, wolf: Wolf, instance: Instance, hunt: Hunt) -> None:
        super()._aim(wolf, instance, hunt)
        wolf.aim["exact"], wolf.aim["picks_workers"], wolf.aim["smooth_share"] = True, True, 0

    def _heat_unit(self, wolf: Wolf, instance: Instance, hunt: Hunt, pace: Pace) -> float:
        return instance.heat_unit * _HEAT


@dataclass(frozen=True)
class TabuThenPicking(Method):
    """A tabu search orders the machines' work as if it needed no workers."""

    name = "tabu then picking"
    supports = MACHINES_ONLY | WORKERS

    @classmethod
    def suits(cls, instance: Instance) -> bool:
        """Where one crew does everything."""
        one_crew = bool((instance.problem.options["crew"] == 1).all())
        return (
            super().suits(instance) and one_crew and Picking.suits(instance) and can_walk(instance)
        )

    @classmethod
    def call_kernels(cls, instance: Instance, start: Solution) -> None:
        TabuSearch.call_kernels(instance, start)

    def run(self, wolf: Wolf, instance: Instance, hunt: Hunt, pace: Pace) -> HuntResult:
        start = TabuSearch().walk(instance, hunt, pace, _PICKED_FROM)
        cold = replace(hunt, start=start, warmth=_WARMTH * hunt.warmth)
        Picking().anneal(wolf, instance, cold, pace)
        return HuntResult(wolf.solution(), self)
