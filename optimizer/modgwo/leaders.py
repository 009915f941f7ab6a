"""The grey wolf's update: a new position between a wolf and its leaders."""

from collections.abc import Sequence

import numpy as np

from shoptwin.optimizer.modgwo.encoding.solution import Solution, Vectors
from shoptwin.optimizer.modgwo.kernels.arrays import Floats, Ints, Problem

# The standard deviation by which one lot is shifted, as a share of the schedule's length.
_LOT_SHIFT = 0.3


def follow(
    problem: Problem,
    wolf: Solution,
    leaders: Sequence[Solution],
    shifts_one_lot: bool,
    random: np.random.Generator,
) -> Vectors:
    """A random mix in which the wolf counts twice as much as a leader."""
    wolves = [wolf, *leaders]
    weights = random.dirichlet([2] + [1] * len(leaders))
    if random.random() < 0.5:
        order, donors = _blend(problem, wolves, weights, shifts_one_lot, random)
    else:
        order, donors = _splice(wolves, weights, random)
    tasks = np.arange(len(order))
    option = np.array([wolf.vectors.option for wolf in wolves])[donors, tasks]
    who = np.array([wolf.vectors.who for wolf in wolves])[donors, tasks]
    return Vectors(order.astype(np.uint32), option, who, np.zeros_like(wolf.vectors.holds))


def _blend(
    problem: Problem,
    wolves: list[Solution],
    weights: Floats,
    shifts_one_lot: bool,
    random: np.random.Generator,
) -> tuple[Ints, Ints]:
    """Each task moves to a weighted mean of its times, so any order that all agree on stays.

    Machines, workers and AGVs cannot be averaged: each lot takes them from one of the wolves.
    With `shifts_one_lot`, one lot moves with all its steps, as no small change would let it.
    """
    middles = np.array([wolf.timings["start"] + wolf.timings["end"] for wolf in wolves])
    times, lots = (weights[:, None] * middles).sum(axis=0), problem.lots
    if shifts_one_lot and not problem.sizes["has_assemblies"][0]:
        lot = lots[random.integers(1, len(lots))]
        times[lot["first_task"] : lot["end_task"]] += random.normal(0, _LOT_SHIFT) * np.ptp(times)
    order = np.argsort(times, kind="stable")
    donors = random.choice(len(wolves), len(problem.lots), p=weights)
    return order, np.repeat(donors, problem.lots["end_task"] - problem.lots["first_task"])


def _splice(
    wolves: list[Solution], weights: Floats, random: np.random.Generator
) -> tuple[Ints, Ints]:
    """The wolves take turns to supply the next part of the order, which keeps AGV tours whole."""
    count = len(wolves[0].timings)
    turns = random.permutation(len(wolves))
    ends = [*(np.cumsum(weights[turns])[:-1] * count).astype(int), count]
    order, donors = np.zeros(0, np.int64), np.full(count, -1)
    for turn, end in zip(turns, ends, strict=True):
        theirs = wolves[turn].vectors.order
        taken = theirs[donors[theirs] < 0][: end - len(order)]
        order, donors[taken] = np.append(order, taken), turn
    return order, donors


def distance(problem: Problem, one: Solution, other: Solution) -> float:
    """0 for equal solutions; about 1 when every task has another machine or a far other time."""
    machines = problem.options["machine"]
    moved = machines[one.vectors.option] != machines[other.vectors.option]
    span = max(1, one.score.makespan - problem.sizes["now"][0])
    shifts = np.abs(one.timings["start"] - other.timings["start"])
    return float(moved.mean() + 2 * shifts.mean() / span)
