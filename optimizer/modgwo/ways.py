"""The ways to hunt: which suit a shop, and how each is run."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from shoptwin.optimizer.modgwo.annealing import aim_at, anneal_hunt, calm_hunt, steady_hunt
from shoptwin.optimizer.modgwo.capacity import Capacity
from shoptwin.optimizer.modgwo.hunt import Catch, Hunt, Pace, Tactic, Way
from shoptwin.optimizer.modgwo.rough_plan import Manner, RoughPlan, Style, varied
from shoptwin.optimizer.modgwo.scales import Scales
from shoptwin.optimizer.modgwo.tabu_walk import TabuWalk, can_transfer, can_walk
from shoptwin.optimizer.modgwo.wolf import Solution, Vectors, Wolf

# A rough plan pays from this many steps on, where moves must be decoded and where they need not.
_LEAST_DECODED_STEPS, _LEAST_STEPS = 150, 1500
# Dispatching begins when a rough plan has cooled this far, and then adds this much to the work.
_DISPATCHED_FROM, _DISPATCH_SHARE = 0.6, 0.35
# Units of work for each pair of tasks, in a tabu search that is long enough to settle.
_TABU_WORK_PER_PAIR, _LATE_WORK_PER_PAIR, _LEAST_TABU_WORK = 800, 1500, 4e6
# Its estimates of tardiness are rough, so it drifts, and is sent back to its best this often.
_LATE_LEGS = 6
# Workers are picked from this share of a hunt on, so coldly that the machines' order survives.
_STAFFED_FROM, _STAFFING_WARMTH = 0.25, 0.25
# Where the tabu search cannot choose the machines, annealing does so for this share of a hunt.
_TABU_FROM = 0.5
# Where every machine is full, all extra work lengthens the schedule; elsewhere hardly any does.
_LOAD_WEIGHTS = (1, 2.5, 5)


class Ways:
    def __init__(self, scales: Scales) -> None:
        self.scales, problem = scales, scales.problem
        sizes = problem.sizes[0]
        self.steps = len(problem.facts) // (1 + int(sizes["has_layout"]))
        is_flexible = len(problem.options) > len(problem.facts)
        self._anneals_first = is_flexible and not can_transfer(problem, scales.tardiness)
        self.tactics = [Tactic("anneal")]
        has_workers = sizes["first_worker"] < sizes["first_agv"]
        self.walks = not has_workers and can_walk(problem, scales.tardiness)
        if self.walks:
            self.tactics = [*self.tactics * is_flexible, Tactic("tabu")]
            durations, firsts = problem.options["duration"], problem.facts["first_option"]
            if (
                not self._anneals_first
                and (np.maximum.reduceat(durations, firsts) > durations[firsts]).any()
            ):
                self.tactics += [Tactic("tabu", weight) for weight in _LOAD_WEIGHTS]
        elif sizes["is_plain"] and (problem.options["crew_size"] > 2).mean() > 0.5:
            self.tactics.append(Tactic("picking"))
            if can_walk(problem, scales.tardiness) and (problem.options["crew"] == 1).all():
                self.tactics.append(Tactic("staffing"))
        least = _LEAST_STEPS if scales.paths_suffice or self.walks else _LEAST_DECODED_STEPS
        self.has_rough = self.steps >= least and not any(
            sizes[["has_buffers", "has_pins", "has_traffic", "has_old_plan"]]
        )

    @property
    def walks_briefly(self) -> bool:
        """Whether some hunts are tabu searches alone, which are far shorter than annealing."""
        return self.walks and not self._anneals_first

    def hunt_work(self, capped: bool, way: Way = "tabu") -> float:
        if way == "tabu" and self.walks_briefly:
            work = _LATE_WORK_PER_PAIR if self.scales.tardiness else _TABU_WORK_PER_PAIR
            return max(_LEAST_TABU_WORK, work * self.steps**2)
        return self.scales.hunt_work(capped)

    @cached_property
    def capacity(self) -> Capacity:
        return Capacity(self.scales.problem)

    def call_kernels(self, start: Solution, *, rough: bool) -> None:
        scales = self.scales
        if self.walks or Tactic("staffing") in self.tactics:
            TabuWalk(scales.problem, start.vectors, scales.tardiness, 0).walk(0)
        if rough:
            plan = RoughPlan(scales, self.capacity, start, Style(), start.cap, 0)
            plan.dispatch(Wolf(scales.problem, scales.floor), Manner())

    def run(self, wolf: Wolf, hunt: Hunt, pace: Pace) -> Catch:
        if hunt.way == "rough":
            return self._rough(wolf, hunt, pace)
        if hunt.way == "tabu":
            self._tabu(wolf, hunt, pace)
        elif hunt.way == "calm":
            calm_hunt(wolf, self.scales, hunt, pace)
        elif hunt.way == "steady":
            steady_hunt(wolf, self.scales, hunt, pace)
        elif hunt.way == "staffing":
            start = self._walk(hunt.start, hunt, pace, _STAFFED_FROM)
            cold = replace(hunt, start=start, way="picking", warmth=_STAFFING_WARMTH * hunt.warmth)
            anneal_hunt(wolf, self.scales, cold, pace)
        else:
            anneal_hunt(wolf, self.scales, hunt, pace)
        return Catch(wolf.solution(), hunt)

    def _tabu(self, wolf: Wolf, hunt: Hunt, pace: Pace) -> None:
        scales, start = self.scales, hunt.start
        if self._anneals_first:
            anneal_hunt(wolf, scales, hunt, pace, _TABU_FROM)
            start = wolf.solution().vectors
        start = self._walk(start, hunt, pace, 1)
        aim_at(wolf, scales, hunt.cap)
        wolf.take(start)
        if pace.done < 1 and scales.tardiness:
            # Nothing more can be on time, so the rest goes to the makespan.
            anneal_hunt(wolf, scales, replace(hunt, start=start), pace)

    def _walk(self, start: Vectors, hunt: Hunt, pace: Pace, until: float) -> Vectors:
        """The best of a tabu search that takes the hunt's time `until` that share."""
        scales, legs = self.scales, _LATE_LEGS if self.scales.tardiness else 1
        for leg, end in enumerate(np.linspace(pace.done, until, legs + 1)[1:]):
            walk = TabuWalk(
                scales.problem, start, scales.tardiness, hunt.seed + leg, hunt.load_weight
            )
            for _, _, work in pace.slices(least=2, until=end):
                walked = walk.walk(work)
                pace.work += max(1, walked)
                if walked < work or walk.value <= scales.goal:
                    return walk.best
            start = walk.best
        return start

    def _rough(self, wolf: Wolf, hunt: Hunt, pace: Pace) -> Catch:
        """Anneal a rough plan, and keep the best schedule dispatched from it."""
        scales, random = self.scales, np.random.default_rng(hunt.seed)
        aim_at(wolf, scales, hunt.cap)
        wolf.aim["smooth_share"] = 0
        wolf.take(hunt.start)
        start = wolf.solution()
        plan = RoughPlan(scales, self.capacity, start, hunt.style, hunt.cap, hunt.seed)
        best: Solution | None = None
        manner, owed = hunt.manner, 0.0
        for done, _, work in pace.slices(least=60):
            sweeps = max(1, work // plan.sweep_work)
            plan.anneal(1 - min(1, hunt.warmth) * (1 - done), sweeps)
            pace.work += sweeps * plan.sweep_work
            owed += _DISPATCH_SHARE * sweeps * plan.sweep_work * (done > _DISPATCHED_FROM)
            while owed >= plan.dispatch_work:
                tried = varied(manner, 0.4 * (best is not None), random)
                plan.dispatch(wolf, tried)
                plan.hurry_late_lots(wolf)
                owed, pace.work = owed - plan.dispatch_work, pace.work + plan.dispatch_work
                if best is None or wolf.score < best.score:
                    best, manner = wolf.solution(), Manner(*np.sqrt(np.multiply(manner, tried)))
            if best and best.score[:3] <= (0, 0, scales.goal) < start.score[:3]:
                break
        if best is None:
            plan.dispatch(wolf, manner)
            best, pace.work = wolf.solution(), pace.work + plan.dispatch_work
        return Catch(best, replace(hunt, manner=manner))
