"""Tabu search, for shops in which a step needs its machine and nothing else."""

from dataclasses import dataclass, replace

import numpy as np

from shoptwin.optimizer.modgwo.budget import Pace
from shoptwin.optimizer.modgwo.encoding.features import MACHINES_ONLY
from shoptwin.optimizer.modgwo.encoding.solution import Solution, Vectors
from shoptwin.optimizer.modgwo.instance import LEAST_HUNT_WORK, Instance
from shoptwin.optimizer.modgwo.methods.aim import aim_at
from shoptwin.optimizer.modgwo.methods.annealing import Annealing
from shoptwin.optimizer.modgwo.methods.method import Hunt, HuntResult, Method
from shoptwin.optimizer.modgwo.methods.tabu_walk import TabuWalk, can_transfer, can_walk
from shoptwin.optimizer.modgwo.wolf import Wolf

# Units of work for each pair of steps, in a search that is long enough to settle.
_WORK_PER_PAIR, _TARDINESS_WORK_PER_PAIR = 800, 1500
# Its estimates of tardiness are rough, so it drifts, and is sent back to its best this often.
_TARDINESS_LEGS = 6
# Where every machine is full, all extra work lengthens the schedule; elsewhere hardly any does.
_LOAD_WEIGHTS = (0, 1, 2.5, 5)
# The share of a hunt in which annealing chooses the machines.
_ANNEALED_SHARE = 0.5


@dataclass(frozen=True)
class TabuSearch(Method):
    # Of the time that a step takes longer on another machine.
    load_weight: float = 0

    name = "tabu"
    supports = MACHINES_ONLY
    # A hunt is short and comes back near where it began, so a pack needs more of them.
    hunts_a_pack = 600

    @classmethod
    def suits(cls, instance: Instance) -> bool:
        return tabu_applies(instance) and _decides_all(instance)

    @classmethod
    def variants(cls, instance: Instance) -> list[Method]:
        problem = instance.problem
        durations, firsts = problem.options["duration"], problem.facts["first_option"]
        if (np.maximum.reduceat(durations, firsts) > durations[firsts]).any():
            return [cls(weight) for weight in _LOAD_WEIGHTS]
        return [cls()]

    @classmethod
    def call_kernels(cls, instance: Instance, start: Solution) -> None:
        TabuWalk(instance.problem, start.vectors, instance.by_tardiness, 0).walk(0)

    def needs_no_other(self, instance: Instance) -> bool:
        return not _has_choices(instance)

    def hunt_work(self, instance: Instance, *, capped: bool) -> float:
        work = _TARDINESS_WORK_PER_PAIR if instance.by_tardiness else _WORK_PER_PAIR
        return max(LEAST_HUNT_WORK, work * instance.steps**2)

    def run(self, wolf: Wolf, instance: Instance, hunt: Hunt, pace: Pace) -> HuntResult:
        best = self.walk(instance, hunt, pace, 1)
        aim_at(wolf, instance, hunt.cap)
        wolf.take(best)
        if pace.done < 1 and instance.by_tardiness:
            # Nothing more can be on time, so the rest goes to the makespan.
            Annealing().anneal(wolf, instance, replace(hunt, start=best), pace)
        return HuntResult(wolf.solution(), self)

    def walk(self, instance: Instance, hunt: Hunt, pace: Pace, until: float) -> Vectors:
        """The best order met. It takes the hunt's time `until` that share."""
        best, legs = hunt.start, _TARDINESS_LEGS if instance.by_tardiness else 1
        for leg, end in enumerate(np.linspace(pace.done, until, legs + 1)[1:]):
            walk = TabuWalk(
                instance.problem, best, instance.by_tardiness, hunt.seed + leg, self.load_weight
            )
            for _, _, work in pace.slices(least=2, until=end):
                walked = walk.walk(work)
                pace.work += max(1, walked)
                if walked < work or walk.value <= instance.goal:
                    return walk.best
            best = walk.best
        return best


@dataclass(frozen=True)
class AnnealingThenTabu(Method):
    """Where the tabu search cannot choose the machines, annealing does so first."""

    name = "annealing then tabu"
    supports = MACHINES_ONLY

    @classmethod
    def suits(cls, instance: Instance) -> bool:
        return tabu_applies(instance) and not _decides_all(instance)

    @classmethod
    def call_kernels(cls, instance: Instance, start: Solution) -> None:
        TabuSearch.call_kernels(instance, start)

    def run(self, wolf: Wolf, instance: Instance, hunt: Hunt, pace: Pace) -> HuntResult:
        Annealing().anneal(wolf, instance, hunt, pace, _ANNEALED_SHARE)
        annealed = replace(hunt, start=wolf.solution().vectors)
        return HuntResult(TabuSearch().run(wolf, instance, annealed, pace).solution, self)


def tabu_applies(instance: Instance) -> bool:
    return instance.features <= TabuSearch.supports and can_walk(instance)


def _has_choices(instance: Instance) -> bool:
    """Of machines."""
    return len(instance.problem.options) > instance.steps


def _decides_all(instance: Instance) -> bool:
    return not _has_choices(instance) or can_transfer(instance.problem, instance.by_tardiness)
