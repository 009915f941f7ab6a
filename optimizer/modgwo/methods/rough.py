"""Planning roughly and then dispatching, for shops on which decoding every move is too dear."""

from dataclasses import dataclass, field, replace

import numpy as np

from shoptwin.optimizer.modgwo.budget import Pace
from shoptwin.optimizer.modgwo.encoding.features import FLEET, PLAIN, ROUTINGS, SETUPS, SHIFTS
from shoptwin.optimizer.modgwo.encoding.solution import Solution
from shoptwin.optimizer.modgwo.instance import Instance
from shoptwin.optimizer.modgwo.methods.aim import aim_at
from shoptwin.optimizer.modgwo.methods.capacity import Capacity
from shoptwin.optimizer.modgwo.methods.method import Hunt, HuntResult, Method
from shoptwin.optimizer.modgwo.methods.rough_plan import (
    DispatchWeights,
    RoughPlan,
    RoughWeights,
    varied,
)
from shoptwin.optimizer.modgwo.methods.tabu import tabu_applies
from shoptwin.optimizer.modgwo.wolf import Wolf

# It pays from this many steps on: where moves must be decoded, and where they need not.
_LEAST_DECODED_STEPS, _LEAST_STEPS = 150, 1500
# The heat is lowered at least this often.
_SLICES = 60
# Dispatching begins when the plan has cooled this far, and then adds this much to the work.
_DISPATCHED_FROM, _DISPATCH_SHARE = 0.6, 0.35
# Of the log of a dispatch weight, from one try to the next.
_DISPATCH_SPREAD = 0.4


@dataclass(frozen=True)
class RoughPlanning(Method):
    capacity: Capacity
    weights: RoughWeights = field(default_factory=RoughWeights)
    dispatch_weights: DispatchWeights = field(default_factory=DispatchWeights)

    name = "rough plans"
    supports = PLAIN | SHIFTS | SETUPS | FLEET | ROUTINGS

    @classmethod
    def suits(cls, instance: Instance) -> bool:
        moves_are_cheap = instance.paths_suffice or tabu_applies(instance)
        least = _LEAST_STEPS if moves_are_cheap else _LEAST_DECODED_STEPS
        return super().suits(instance) and instance.steps >= least

    @classmethod
    def call_kernels(cls, instance: Instance, start: Solution) -> None:
        plan = RoughPlan(instance, Capacity(instance.problem), start, RoughWeights(), start.cap, 0)
        plan.dispatch(Wolf(instance.problem, instance.floor), DispatchWeights())

    def varied(self, spread: float, random: np.random.Generator) -> "RoughPlanning":
        return replace(self, weights=varied(self.weights, spread, random))

    def run(self, wolf: Wolf, instance: Instance, hunt: Hunt, pace: Pace) -> HuntResult:
        """Anneal a rough plan, and keep the best schedule dispatched from it."""
        random = np.random.default_rng(hunt.seed)
        aim_at(wolf, instance, hunt.cap)
        wolf.aim["smooth_share"] = 0
        wolf.take(hunt.start)
        start = wolf.solution()
        plan = RoughPlan(instance, self.capacity, start, self.weights, hunt.cap, hunt.seed)
        best: Solution | None = None
        weights, owed = self.dispatch_weights, 0.0
        for done, _, work in pace.slices(least=_SLICES):
            sweeps = max(1, work // plan.sweep_work)
            plan.anneal(1 - min(1, hunt.warmth) * (1 - done), sweeps)
            pace.work += sweeps * plan.sweep_work
            if done > _DISPATCHED_FROM:
                owed += _DISPATCH_SHARE * sweeps * plan.sweep_work
            while owed >= plan.dispatch_work:
                tried = varied(weights, _DISPATCH_SPREAD if best else 0, random)
                plan.dispatch(wolf, tried)
                plan.hurry_late_lots(wolf)
                owed, pace.work = owed - plan.dispatch_work, pace.work + plan.dispatch_work
                if best is None or wolf.score < best.score:
                    best = wolf.solution()
                    # Only halfway, as one good schedule may be chance.
                    weights = DispatchWeights(*np.sqrt(np.multiply(weights, tried)))
            if best and _meets_goal(best, instance) and not _meets_goal(start, instance):
                break
        if best is None:
            plan.dispatch(wolf, weights)
            best, pace.work = wolf.solution(), pace.work + plan.dispatch_work
        return HuntResult(best, replace(self, dispatch_weights=weights))


def _meets_goal(solution: Solution, instance: Instance) -> bool:
    return solution.score.is_sound and solution.score.primary <= instance.goal
