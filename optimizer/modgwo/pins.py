"""Making room for steps whose start is pinned."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from shoptwin.optimizer.modgwo.encoding.hours import open_times
from shoptwin.optimizer.modgwo.encoding.reliefs import (
    after_reliefs,
    resources_of,
    step_mask,
    taken_over,
)
from shoptwin.optimizer.modgwo.encoding.solution import Solution, Vectors
from shoptwin.optimizer.modgwo.instance import Instance
from shoptwin.optimizer.modgwo.kernels.arrays import Floats, Ints, Problem

_ATTEMPTS = 24
# In mean durations: the room first made before a pin that is missed again. It then doubles.
_FIRST_MARGIN = 0.05
# Tasks of the closed hours share one open time. A trace of their clock time keeps them in order.
_CLOCK_WEIGHT = 1e-9
# In grains: enough to put a task behind another, and a difference that is only rounding.
_JUST_AFTER, _UNMOVED = 1e-3, 0.5


def missed_pins(problem: Problem, solution: Solution) -> Ints:
    """Their tasks, in the order of the pins."""
    pins = problem.facts["pinned_start"]
    missed = np.flatnonzero((pins >= 0) & (solution.timings["start"] > pins))
    return missed[np.argsort(pins[missed], kind="stable")]


def keep_pins(
    instance: Instance, vectors: Vectors, decode: Callable[[Vectors], Solution]
) -> Solution:
    """Each pinned step takes its turn at its time: after what leads to it, before all else."""
    problem, pins = instance.problem, instance.problem.facts["pinned_start"]
    if "pins" not in instance.features:
        return decode(vectors)
    best = solution = decode(vectors)
    margins: dict[int, float] = {}
    for _ in range(_ATTEMPTS):
        missed = missed_pins(problem, solution).tolist()
        if not missed:
            return solution
        turns = _Turns(problem, solution)
        for task in missed:
            again = _FIRST_MARGIN * instance.mean_duration
            margins[task] = max(again, 2 * margins[task]) if task in margins else 0
            turns.clear_way(task, float(open_times(problem, pins[task])), margins[task])
        solution = decode(turns.vectors())
        best = min(best, solution, key=lambda each: each.score.faults)
    return best


def in_order(problem: Problem, times: Floats, before: Vectors) -> np.ndarray:
    """The tasks by their times, each after its lot's earlier ones. Ties stay as they were."""
    count, lots = len(times), problem.lots
    turns = np.argsort(np.lexsort((np.argsort(before.order), times)))
    for first, end, components, assemblies in lots[
        ["first_task", "end_task", "first_component", "first_assembly"]
    ][1:].tolist():
        lasts = lots["end_task"][problem.links[components:assemblies]] - 1
        turns[first] = turns[lasts].max(initial=turns[first])
        np.maximum.accumulate(turns[first:end], out=turns[first:end])
    return np.lexsort((np.arange(count), turns)).astype(np.uint32)


class _Turns:
    """Times are in open time, in which a step is as long at any hour."""

    def __init__(self, problem: Problem, solution: Solution) -> None:
        self.problem, self.before = problem, solution.vectors
        self.holds = solution.vectors.holds.copy()
        self.starts, self.ends = (
            open_times(problem, solution.timings[t]) for t in ("start", "end")
        )
        self.times = self.starts + _CLOCK_WEIGHT * solution.timings["start"]
        timings, is_step = solution.timings, step_mask(problem)
        used = np.where(is_step, timings["attended_until"] >= 0, timings["end"] > timings["start"])
        self.resources = resources_of(problem, self.before, used)
        self.reliefs = taken_over(solution.spells)

    def clear_way(self, task: int, latest: float, margin: float) -> None:
        problem, pinned = self.problem, self.problem.facts["pinned_start"] >= 0
        due = [(task, latest)]
        while due:
            task, latest = due.pop()
            self.times[task], self.holds[task] = min(self.times[task], latest - margin), 0
            shares = np.any([each == each[task] for each in self.resources if each[task]], axis=0)
            ahead = (self.times <= self.times[task]) & (self.ends > latest - margin) & ~pinned
            lot = problem.lots[np.searchsorted(problem.lots["end_task"], task, side="right")]
            ahead[lot["first_task"] : lot["end_task"]] = False
            self.times[shares & ahead] = self.times[task] + _JUST_AFTER
            parts = problem.links[lot["first_component"] : lot["first_assembly"]]
            earlier = (
                [task - 1] if task > lot["first_task"] else problem.lots["end_task"][parts] - 1
            )
            for each in earlier:
                length = self.ends[each] - self.starts[each] + problem.facts["wait"][each]
                if not pinned[each] and self.ends[each] > latest - margin:
                    due.append((int(each), latest - margin - length))

    def vectors(self) -> Vectors:
        problem, times = self.problem, self.times
        vectors = replace(
            self.before, order=in_order(problem, times, self.before), holds=self.holds
        )
        kept = self.reliefs[abs(times - self.starts)[self.reliefs["task"]] < _UNMOVED]
        at = open_times(problem, kept["start"]) + _CLOCK_WEIGHT * kept["start"]
        handovers = list(zip(kept["task"].tolist(), kept["worker"].tolist(), at, strict=True))
        return after_reliefs(problem, vectors, self.resources, times, handovers)
