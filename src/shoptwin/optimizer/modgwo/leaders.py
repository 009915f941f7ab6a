"""The grey wolf's step: a new position between a wolf and its leaders."""

from collections.abc import Sequence

import numpy as np

from shoptwin.optimizer.modgwo.kernels.arrays import Ints, Problem
from shoptwin.optimizer.modgwo.tune import T
from shoptwin.optimizer.modgwo.wolf import Solution, Vectors


def follow(
    problem: Problem,
    wolves: Sequence[Solution],
    pulls: Sequence[float],
    chance: np.random.Generator,
) -> Vectors:
    """Each task moves to a weighted mean of its times, so any order that all agree on stays.

    Machines, workers and AGVs cannot be averaged: each lot takes them from one of the wolves.
    """
    weights = chance.dirichlet(pulls)
    middles = np.array([wolf.times[:, 0] + wolf.times[:, 1] for wolf in wolves], np.float64)
    lots, tasks = _lots(problem), np.arange(middles.shape[1])
    donors = chance.choice(len(wolves), len(problem.lots), p=weights)[lots]
    keys = (weights[:, None] * middles).sum(axis=0)
    if T["cross"] == 1:
        keys = middles[donors, tasks]
    if T["cross"] == 2:
        turn = chance.permutation(len(wolves))
        ranks = np.argsort(np.argsort(keys, kind="stable")) / len(tasks)
        cuts = np.cumsum(weights[turn])
        donors = np.zeros(len(tasks), np.int64)
        keys = np.zeros(len(tasks))
        left = np.ones(len(tasks), bool)
        for k, w in enumerate(turn):
            o = wolves[w].vectors.order
            o = o[left[o]]
            done = len(tasks) - left.sum()
            o = o[: len(tasks) if k == len(turn) - 1 else max(0, int(cuts[k] * len(tasks)) - done)]
            keys[o] = done + np.arange(len(o))
            donors[o] = w
            left[o] = False
    option = np.array([wolf.vectors.option for wolf in wolves])[donors, tasks]
    who = np.array([wolf.vectors.who for wolf in wolves])[donors, tasks]
    order = np.argsort(keys, kind="stable").astype(np.uint32)
    return Vectors(order, option, who, np.zeros(len(tasks), np.int64))


def distance(problem: Problem, one: Solution, other: Solution) -> float:
    """0 for equal solutions; about 1 when every task has another machine or a far other time."""
    machines = problem.options["machine"]
    moved = machines[one.vectors.option] != machines[other.vectors.option]
    span = max(1, one.score.makespan - problem.sizes["now"][0])
    return float(moved.mean() + 2 * np.abs(one.times[:, 0] - other.times[:, 0]).mean() / span)


def _lots(problem: Problem) -> Ints:
    return np.repeat(np.arange(len(problem.lots)), problem.lots["end"] - problem.lots["task"])
