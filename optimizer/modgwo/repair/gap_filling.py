"""A repair in which late steps wait for gaps.

Whether a disturbance dies down or spreads is hard to foresee. So the weights that say how far a
step may push others are drawn anew for a part of the time, again and again, and kept where the
repair gains by it.
"""

import math
from dataclasses import dataclass

import numpy as np

from shoptwin.optimizer.modgwo.budget import Pace
from shoptwin.optimizer.modgwo.encoding.features import (
    FLEET,
    OLD_PLAN,
    PLAIN,
    ROUTINGS,
    SETUPS,
    SHIFTS,
    TRAFFIC,
)
from shoptwin.optimizer.modgwo.encoding.reliefs import step_mask, taken_over
from shoptwin.optimizer.modgwo.encoding.solution import Solution, best_of
from shoptwin.optimizer.modgwo.instance import Instance
from shoptwin.optimizer.modgwo.kernels.arrays import Problem
from shoptwin.optimizer.modgwo.kernels.gaps import (
    CLAIM,
    GAP_WEIGHTS,
    TURN,
    WAITING,
    GapPass,
    fill_gaps,
)
from shoptwin.optimizer.modgwo.methods.method import Hunt, HuntResult, Method, log_uniform
from shoptwin.optimizer.modgwo.repair.goals import Goals
from shoptwin.optimizer.modgwo.wolf import Wolf
from shoptwin.optimizer.records import Records, records

_PARTS = 128
# Until this share of the hunt, all parts have the same weights.
_EVEN_SHARE = 0.2
# Units of work for each task of one pass, with its decoding.
_WORK_PER_TASK = 1500
# The chance that weights let a step take another machine or worker.
_MAY_REASSIGN = 0.85


@dataclass(frozen=True)
class GapFilling(Method):
    """It starts from the old plan, with all that is late shifted."""

    goals: Goals

    name = "gap filling"
    # Not buffers: a lot that waits for a gap could block one for good.
    supports = PLAIN | SHIFTS | SETUPS | FLEET | ROUTINGS | {"pins", TRAFFIC, OLD_PLAN}

    @classmethod
    def call_kernels(cls, instance: Instance, start: Solution) -> None:
        wolf = Wolf(instance.problem, instance.floor)
        wolf.aim["cap"] = start.cap
        wolf.take(start.vectors)
        _Filler(wolf).fill(records(GAP_WEIGHTS, 1, push=math.inf))

    def run(self, wolf: Wolf, instance: Instance, hunt: Hunt, pace: Pace) -> HuntResult:
        self.goals.aim(wolf, instance, hunt.cap)
        wolf.take(hunt.start)
        filler, random = _Filler(wolf), np.random.default_rng(hunt.seed)
        best, weights, parts = filler.start, records(GAP_WEIGHTS, _PARTS), np.arange(_PARTS)
        least = None
        while pace.done < 1:
            first, count = 0, _PARTS
            if least is not None and pace.done > _EVEN_SHARE and len(parts):
                # The sooner a change, the more follows from it.
                first = parts[int(len(parts) * random.random() ** 2)]
                count = round(log_uniform(random, 1, _PARTS))
            tried = weights.copy()
            tried[first : first + count] = _some_weights(instance, random)
            filler.fill(tried)
            pace.work += _WORK_PER_TASK * instance.tasks
            if least is None or wolf.score <= least:
                least, weights, solution = wolf.score, tried, wolf.solution()
                best, parts = best_of([best, solution]), filler.changed_parts(solution)
        wolf.take(best.vectors)
        return HuntResult(wolf.solution(), self)


class _Filler:
    """Each pass begins from the solution that the wolf has at first."""

    def __init__(self, wolf: Wolf) -> None:
        self.wolf, self.start, problem = wolf, wolf.solution(), wolf.problem
        self.order, self.tasks = self.start.vectors.order.astype(np.int64), wolf.genes.tasks.copy()
        self.turns = _turns(problem, self.start)
        self.claims = _claims(problem, self.start, self.turns)
        slots = np.arange(problem.sizes["slots"][0])
        self.firsts = np.searchsorted(self.claims["slot"][:-1], slots)

    def fill(self, weights: Records) -> None:
        wolf, lots = self.wolf, self.wolf.problem.lots
        state = GapPass(
            self.order,
            self.turns.copy(),
            self.claims,
            self.firsts.copy(),
            records(WAITING, len(lots), task=lots["first_task"]),
            np.zeros(len(lots), np.int64),
            weights,
        )
        wolf.genes.tasks[:] = self.tasks
        fill_gaps(wolf.problem, wolf.genes, wolf.rows, wolf.floor, state, self.start.cap)
        wolf.reset_best()

    def changed_parts(self, solution: Solution) -> np.ndarray:
        old = self.wolf.problem.facts["old_start"]
        turns = np.flatnonzero(((solution.timings["start"] != old) & (old >= 0))[self.order])
        return np.unique((turns + 1) * _PARTS // (len(old) + 1))


def _some_weights(instance: Instance, random: np.random.Generator) -> Records:
    unit = instance.mean_duration
    weights = records(
        GAP_WEIGHTS,
        1,
        push=log_uniform(random, 0.01, 1.5) * unit,
        wait_weight=log_uniform(random, 0.002, 0.3),
        late_weight=log_uniform(random, 0.01, 1),
        planned_push=log_uniform(random, 0.01, 1.5) * unit,
        change_weight=math.inf,
    )
    if random.random() < _MAY_REASSIGN:
        weights["change_weight"] = log_uniform(random, 0.3, 8) * unit
    return weights


def _turns(problem: Problem, start: Solution) -> Records:
    facts, lots = problem.facts, problem.lots
    urgent, begun = np.zeros(len(facts), np.bool_), start.timings["start"]
    tasks = np.flatnonzero(facts["pinned_start"] >= 0).tolist()
    while tasks:
        task = tasks.pop()
        lot = lots[np.searchsorted(lots["end_task"], task, side="right")]
        urgent[lot["first_task"] : task + 1] = True
        parts = problem.links[lot["first_component"] : lot["first_assembly"]]
        tasks += (last for last in (lots["end_task"][parts] - 1).tolist() if not urgent[last])
    old = facts["old_start"]
    times = np.where(old >= 0, np.where(urgent, np.minimum(old, begun), old), -1)
    times = np.where(facts["pinned_start"] >= 0, facts["pinned_start"], times)
    # A task that the old plan did not have takes the time of the one before it.
    order = start.vectors.order
    known = np.maximum.accumulate(np.where(times[order] >= 0, np.arange(len(order)), 0))
    times[order] = np.maximum(times[order][known], problem.sizes["now"][0])
    return records(TURN, len(facts), time=times, setup=start.timings["setup"], is_urgent=urgent)


def _claims(problem: Problem, start: Solution, turns: Records) -> Records:
    facts, vectors, is_step = problem.facts, start.vectors, step_mask(problem)
    steps = np.flatnonzero(is_step & ((facts["old_start"] >= 0) | turns["is_urgent"]))
    manned = steps[start.timings["attended_until"][steps] >= 0]
    reliefs = taken_over(problem.old_spells)
    reliefs = reliefs[turns["time"][reliefs["task"]] == facts["old_start"][reliefs["task"]]]
    slots = problem.options["machine"][vectors.option[steps]], vectors.who[manned]
    claims = records(
        CLAIM,
        len(steps) + len(manned) + len(reliefs),
        slot=np.concatenate([*slots, reliefs["worker"]]),
        start=np.concatenate([turns["time"][steps], turns["time"][manned], reliefs["start"]]),
        task=np.concatenate([steps, manned, reliefs["task"]]),
    )
    claims = claims[claims["slot"] > 0]
    claims = claims[np.lexsort((claims["start"], claims["slot"]))]
    return np.concatenate([claims, records(CLAIM, 1, slot=-1)])
