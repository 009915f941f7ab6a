"""The working memory of one tabu search, which sees machines and nothing else."""

from dataclasses import replace

import numpy as np

from shoptwin.optimizer.modgwo.encoding.solution import Vectors
from shoptwin.optimizer.modgwo.instance import Instance
from shoptwin.optimizer.modgwo.kernels.arrays import Problem
from shoptwin.optimizer.modgwo.kernels.graph import FORBIDDEN, NODE, PLACE, WALK, Graph
from shoptwin.optimizer.modgwo.kernels.tabu import walk_to_makespan
from shoptwin.optimizer.modgwo.kernels.tabu_late import (
    DUE,
    NO_WAY,
    TIES,
    WEIGHT,
    ByLot,
    walk_to_due_dates,
)
from shoptwin.optimizer.random_stream import new_stream
from shoptwin.optimizer.records import Records, records

# A turn's cost grows with the tasks, and for the tardiness with the lots too.
_MOST_TASKS, _MOST_LOTS = 2500, 64
# Where steps change machines, any two can meet, and the table of bans grows with their square.
_MOST_TRANSFERRED = 1000


def can_walk(instance: Instance) -> bool:
    """Whether the shop is small enough, and for the tardiness each order a single lot."""
    problem, lots = instance.problem, instance.problem.lots[1:]
    if instance.tasks > _MOST_TASKS:
        return False
    if not instance.by_tardiness:
        return True
    slowest = np.maximum.reduceat(problem.options["duration"], problem.facts["first_option"])
    horizon = int(problem.first_row[: problem.sizes["slots"][0]].max()) + int(slowest.sum())
    latest = horizon - min(0, int(problem.jobs["due"].min()))
    fits = latest * int(problem.jobs["weight"].sum()) < -NO_WAY
    return fits and len(np.unique(lots["job"])) == len(lots) <= _MOST_LOTS


def can_transfer(problem: Problem, by_tardiness: bool) -> bool:
    """Whether a walk chooses machines too."""
    return not by_tardiness and len(problem.facts) < min(len(problem.options), _MOST_TRANSFERRED)


class TabuWalk:
    def __init__(
        self,
        problem: Problem,
        start: Vectors,
        by_tardiness: bool,
        seed: int,
        load_weight: float = 0,
    ) -> None:
        self._start, count = start, len(problem.facts)
        places, cursors = _places(problem), np.full(len(problem.machines), count, np.uint32)
        nodes, lasts = _nodes(problem, start, places), problem.lots["end_task"][1:] - 1
        cursors[places["machine"][start.option]] = np.arange(count)
        if can_transfer(problem, by_tardiness):
            nodes["column"][:count] = np.arange(count)
        else:
            places = places[:0]
        # Shops differ in the tenure that suits them, so the hunts try a range.
        tenure = 2 + seed % 4 if by_tardiness else (2 if len(places) else 4) + seed % 6
        self._graph = Graph(
            # Spare records keep two walks off one cache line.
            walks=records(WALK, 4, best=FORBIDDEN, tenure=tenure, load_weight=load_weight),
            nodes=nodes,
            order=start.order.copy(),
            best_order=start.order.copy(),
            places=places,
            best_nodes=nodes[:count].copy(),
            cursors=cursors,
            lasts=lasts,
            forbidden=np.zeros((count, int(nodes["column"].max()) + 1), np.int64),
            path=np.zeros(count, np.uint32),
            spare=np.zeros(count + 1, np.int64),
            stream=new_stream(seed),
        )
        self._by_lot = _by_lot(problem, nodes) if by_tardiness else None
        # About the nanoseconds of a turn. A task's tails to the lots go eight at a time.
        tails = len(lasts) // 8 if by_tardiness else 0
        self._turn_work = 300 + count * (5 + tails) + 4 * len(places)

    def walk(self, work: int) -> int:
        """Returns the work done, which is less than asked for only if no move is left."""
        turns = work // self._turn_work + 2
        if self._by_lot is None:
            return walk_to_makespan(self._graph, turns) * self._turn_work
        return walk_to_due_dates(self._graph, self._by_lot, turns) * self._turn_work

    @property
    def value(self) -> int:
        return int(self._graph.walks["best"][0]) // (1 if self._by_lot is None else TIES)

    @property
    def best(self) -> Vectors:
        """In the order of time, and of two that can start together the more urgent first."""
        start, order, nodes = self._start, self._graph.best_order, self._graph.best_nodes
        if not self._graph.walks["turn"][0]:
            return start
        times = nodes["end"] - nodes["duration"] - nodes["tail"]
        order = order[np.argsort(times[order], kind="stable")]
        return replace(start.without_holds(), order=order, option=nodes["option"].astype(np.int32))


def _places(problem: Problem) -> Records:
    options, lots, row = problem.options, problem.lots, problem.first_row
    ready = np.repeat(row[: len(lots)], lots["end_task"] - lots["first_task"])
    release = np.maximum(np.repeat(ready, problem.facts["option_count"]), row[options["machine"]])
    columns = {name: options[name] for name in ("duration", "machine")}
    return records(PLACE, len(options), release=release, **columns)


def _nodes(problem: Problem, start: Vectors, places: Records) -> Records:
    count, facts = len(problem.facts), problem.facts
    nodes = records(NODE, count + 1, before=count, after=count, lot_before=count, lot_after=count)
    tasks, numbers, options = nodes[:count], np.arange(count), places[start.option]
    tasks["duration"], tasks["position"][start.order] = options["duration"], numbers
    tasks["lot_before"] = np.where(problem.facts["is_first"], count, numbers - 1)
    tasks["lot_after"] = np.where(problem.facts["is_last"], count, numbers + 1)
    tasks["release"], tasks["option"] = options["release"], start.option
    tasks["first_option"] = facts["first_option"]
    tasks["end_option"] = facts["first_option"] + facts["option_count"]
    queued = start.order[np.argsort(options["machine"][start.order], kind="stable")]
    machines = options["machine"][queued]
    follows = np.flatnonzero((machines[1:] == machines[:-1]) & (machines[1:] > 0))
    tasks["before"][queued[follows + 1]] = queued[follows]
    tasks["after"][queued[follows]] = queued[follows + 1]
    tasks["column"][queued] = numbers - np.searchsorted(machines, machines)
    return nodes


def _by_lot(problem: Problem, nodes: Records) -> ByLot:
    count, lots = len(problem.facts), problem.lots[1:]
    each, width = np.arange(len(lots)), -(-len(lots) // 8) * 8
    tails = np.full((count + 1 + len(lots), width), NO_WAY, np.int32)
    tails[count + 1 + each, each] = 0
    exits = nodes["lot_after"][:count].copy()
    exits[lots["end_task"] - 1] = count + 1 + each
    figures, jobs = np.zeros((4, width), np.int32), problem.jobs[lots["job"]]
    figures[DUE, each], figures[WEIGHT, each] = np.minimum(jobs["due"], -NO_WAY - 1), jobs["weight"]
    return ByLot(tails, figures, exits)
