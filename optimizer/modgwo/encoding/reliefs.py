"""An order of tasks in which a step waits for what its relief does before taking it over.

The decoder books a step's workers all at once. In the order of starts, that would push aside
whatever a relief begins between the step's start and the handover.
"""

import heapq
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from shoptwin.optimizer.modgwo.encoding.solution import Vectors
from shoptwin.optimizer.modgwo.kernels.arrays import Floats, Ints, Problem
from shoptwin.optimizer.records import Records

# What each task takes: its machine, its first worker, its AGV and its tool, or 0.
Resources = tuple[Ints, Ints, Ints, Ints]


def step_mask(problem: Problem) -> np.ndarray:
    """Which tasks are steps, and not trips."""
    return (np.arange(len(problem.facts)) % 2 == 1) | (not problem.sizes["has_layout"][0])


def taken_over(spells: Records) -> Records:
    """The spells that follow another of the same step."""
    tasks = spells["task"]
    return spells[1:][(tasks[1:] == tasks[:-1]) & (tasks[1:] >= 0)]


def resources_of(problem: Problem, vectors: Vectors, needs_who: np.ndarray) -> Resources:
    """`needs_who` is false for a step without a worker, and for a trip that is not made."""
    is_step = step_mask(problem)
    who = vectors.who * needs_who
    machines = problem.options["machine"][vectors.option] * is_step
    return machines, who * is_step, who * ~is_step, problem.facts["tool"]


def after_reliefs(
    problem: Problem,
    vectors: Vectors,
    resources: Resources,
    starts: Floats,
    handovers: Sequence[tuple[int, int, float]],
) -> Vectors:
    """The vectors are in the order of `starts`. A handover is a task, its relief and the time."""
    if not handovers:
        return vectors
    order, positions = vectors.order.tolist(), np.argsort(vectors.order).tolist()
    # Of several like tools a task may get any, so they fix no order.
    single = resources[3] * (problem.tools["count"][resources[3]] == 1)
    queues: dict[tuple[int, int], list[tuple[float, int]]] = defaultdict(list)
    for kind, slots in enumerate((*resources[:3], single)):
        for position, slot in enumerate(slots[vectors.order].tolist()):
            if slot:
                queues[kind, slot].append((position, position))
    times = np.maximum.accumulate(starts[vectors.order])
    for task, relief, time in handovers:
        place = max(positions[task], int(np.searchsorted(times, time)) - 0.5)
        queues[1, relief].append((place, positions[task]))
    pairs = [(positions[a], positions[b]) for a, b in _routing(problem)]
    pairs += (
        (a, b) for queue in queues.values() for (_, a), (_, b) in pairwise(sorted(queue)) if a != b
    )
    turns = [order[position] for position in _sorted(len(order), pairs)]
    return replace(vectors, order=np.array(turns, np.uint32))


def _routing(problem: Problem) -> Iterator[tuple[int, int]]:
    lots = problem.lots
    fields = ["first_task", "end_task", "first_component", "first_assembly"]
    for first, end, components, assemblies in lots[fields][1:].tolist():
        yield from pairwise(range(first, end))
        for part in problem.links[components:assemblies].tolist():
            yield int(lots["end_task"][part]) - 1, first


def _sorted(count: int, pairs: Iterable[tuple[int, int]]) -> Iterator[int]:
    """The lowest number that waits for no other comes next; in a circle, the lowest of all."""
    waits, followers = [0] * count, defaultdict(list)
    for first, second in pairs:
        waits[second] += 1
        followers[first].append(second)
    free, done = [n for n in range(count) if not waits[n]], [False] * count
    for lowest in range(count):
        while not done[lowest]:
            number = heapq.heappop(free) if free else lowest
            done[number] = True
            yield number
            for follower in followers[number]:
                waits[follower] -= 1
                if not (waits[follower] or done[follower]):
                    heapq.heappush(free, follower)
