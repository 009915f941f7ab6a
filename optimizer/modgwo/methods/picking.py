"""For shops whose workers are interchangeable: first the machines' order, then the workers."""

from dataclasses import dataclass, replace

from shoptwin.optimizer.modgwo.budget import Pace
from shoptwin.optimizer.modgwo.encoding.features import MACHINES_ONLY, WORKERS
from shoptwin.optimizer.modgwo.encoding.solution import Solution
from shoptwin.optimizer.modgwo.instance import Instance
from shoptwin.optimizer.modgwo.methods.annealing import Annealing
from shoptwin.optimizer.modgwo.methods.method import Hunt, HuntResult, Method
from shoptwin.optimizer.modgwo.methods.tabu import TabuSearch
from shoptwin.optimizer.modgwo.methods.tabu_walk import can_walk
from shoptwin.optimizer.modgwo.wolf import Wolf

_LEAST_CREW = 3
# In heat units. A move changes more than where the workers stay with their steps.
_HEAT = 2.5
# Workers are picked from this share of the hunt on, at so little warmth that
# the machines' order survives.
_PICKED_FROM, _WARMTH = 0.25, 0.25


class _PickingAnnealing(Annealing):
    """The decoder gives each step the worker who has stood idle least."""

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
        """Where one crew does everything, and is large enough to leave a real choice."""
        options = instance.problem.options
        one_crew = bool((options["crew"] == 1).all() and options["crew_size"][0] >= _LEAST_CREW)
        return super().suits(instance) and one_crew and can_walk(instance)

    @classmethod
    def call_kernels(cls, instance: Instance, start: Solution) -> None:
        TabuSearch.call_kernels(instance, start)

    def run(self, wolf: Wolf, instance: Instance, hunt: Hunt, pace: Pace) -> HuntResult:
        start = TabuSearch().walk(instance, hunt, pace, _PICKED_FROM)
        cold = replace(hunt, start=start, warmth=_WARMTH * hunt.warmth)
        _PickingAnnealing().anneal(wolf, instance, cold, pace)
        return HuntResult(wolf.solution(), self)
