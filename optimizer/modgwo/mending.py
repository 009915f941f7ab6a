"""A hunt for a repair in which late steps wait for gaps.

Whether a disturbance dies down or spreads is largely luck. So the tempers are drawn anew for a part
of the time, again and again, and kept where the repair gains by it.
"""

import math

import numpy as np

from shoptwin.optimizer.modgwo.annealing import aim_calmly
from shoptwin.optimizer.modgwo.hunt import Hunt, Pace
from shoptwin.optimizer.modgwo.kernels.arrays import Problem
from shoptwin.optimizer.modgwo.kernels.mend import CLAIM, TEMPER, TURN, WAITING, Mending, mend
from shoptwin.optimizer.modgwo.reliefs import step_mask, taken_over
from shoptwin.optimizer.modgwo.scales import Scales
from shoptwin.optimizer.modgwo.wolf import Solution, Wolf
from shoptwin.optimizer.records import Records, records

_PARTS = 128
# Until this share of the hunt, one temper holds for all parts.
_EVEN_SHARE = 0.2
# Units of work for each task of one pass, with its decoding.
_WORK_PER_TASK = 1500


def mending_hunt(wolf: Wolf, scales: Scales, hunt: Hunt, pace: Pace) -> None:
    """The hunt starts from the old plan, with all that is late shifted."""
    aim_calmly(wolf, scales, hunt)
    wolf.take(hunt.start)
    mender, random = _Mender(wolf), np.random.default_rng(hunt.seed)
    best, tempers, parts = mender.start, records(TEMPER, _PARTS), np.arange(_PARTS)
    least = None
    while pace.done < 1:
        first, count = 0, _PARTS
        if least and pace.done > _EVEN_SHARE and len(parts):
            # The sooner a change, the more follows from it.
            first = parts[int(len(parts) * random.random() ** 2)]
            count = round(_between(random, 1, _PARTS))
        tried = tempers.copy()
        tried[first : first + count] = _temper(scales, random)
        mender.mend(tried)
        pace.work += _WORK_PER_TASK * len(scales.problem.facts)
        if least is None or wolf.score <= least:
            least, tempers, solution = wolf.score, tried, wolf.solution()
            best, parts = min(best, solution, key=lambda s: s.score), mender.changed_parts(solution)
    wolf.take(best.vectors)


def can_mend(scales: Scales) -> bool:
    """A lot that waits for a gap could block a limited buffer for good."""
    return not scales.problem.sizes["has_buffers"][0]


def call_kernel(scales: Scales, start: Solution) -> None:
    if not can_mend(scales):
        return
    wolf = Wolf(scales.problem, scales.floor)
    wolf.aim["cap"] = start.cap
    wolf.take(start.vectors)
    _Mender(wolf).mend(records(TEMPER, 1, push=math.inf))


class _Mender:
    """Mends the solution that the wolf has at first."""

    def __init__(self, wolf: Wolf) -> None:
        self.wolf, self.start, problem = wolf, wolf.solution(), wolf.problem
        self.order, self.tasks = self.start.vectors.order.astype(np.int64), wolf.genes.tasks.copy()
        self.turns = _turns(problem, self.start)
        self.claims = _claims(problem, self.start, self.turns)
        slots = np.arange(problem.sizes["slots"][0])
        self.firsts = np.searchsorted(self.claims["slot"][:-1], slots)

    def mend(self, tempers: Records) -> None:
        wolf, lots = self.wolf, self.wolf.problem.lots
        mending = Mending(
            self.order,
            self.turns.copy(),
            self.claims,
            self.firsts.copy(),
            records(WAITING, len(lots), task=lots["first_task"]),
            np.zeros(len(lots), np.int64),
            tempers,
        )
        wolf.genes.tasks[:] = self.tasks
        mend(wolf.problem, wolf.genes, wolf.rows, wolf.floor, mending, self.start.cap)
        wolf.reset_best()

    def changed_parts(self, solution: Solution) -> np.ndarray:
        old = self.wolf.problem.facts["old_start"]
        turns = np.flatnonzero(((solution.timings["start"] != old) & (old >= 0))[self.order])
        return np.unique((turns + 1) * _PARTS // (len(old) + 1))


def _between(random: np.random.Generator, low: float, high: float) -> float:
    return math.exp(random.uniform(math.log(low), math.log(high)))


def _temper(scales: Scales, random: np.random.Generator) -> Records:
    return records(
        TEMPER,
        1,
        push=_between(random, 0.01, 1.5) * scales.mean_duration,
        impatience=_between(random, 0.002, 0.3),
        haste=_between(random, 0.01, 1),
        standing=_between(random, 0.01, 1.5) * scales.mean_duration,
        loyalty=_between(random, 0.3, 8) * scales.mean_duration
        if random.random() < 0.85
        else math.inf,
    )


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
