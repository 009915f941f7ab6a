"""A shop as a rough plan sees it: pools of capacity, and lots' times, all in open time."""

import networkx as nx
import numpy as np

from shoptwin.optimizer.modgwo.encoding.hours import clock_of, working_calendars
from shoptwin.optimizer.modgwo.kernels.arrays import ALONE, Floats, Problem

# The share of an AGV's driving that is loaded, in a fair plan.
_LOADED = 0.6


class Capacity:
    """Pools come in this order: none, machines, groups of workers, tools, the fleet.

    A group is a crew, or a department: the crews that share workers, at any remove.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, sizes, crews = problem, problem.sizes[0], problem.in_crew
        self.machines = int(sizes["first_worker"] - sizes["first_machine"])
        # The calendars under which each machine and each worker can work.
        self._of_machine: list[set[int]] = [set() for _ in range(self.machines)]
        self._of_worker: list[set[int]] = [set() for _ in range(crews.shape[1])]
        for machine, worker, calendar in working_calendars(problem):
            self._of_machine[machine].add(calendar)
            if worker != ALONE:
                self._of_worker[worker].add(calendar)
        binding, departments = self._binding(), self._departments()
        self._groups, which = np.unique(
            np.vstack([crews[binding], departments]), axis=0, return_inverse=True
        )
        pools = 1 + self.machines + which.ravel()
        own, whole = np.zeros(len(crews), np.int64), np.zeros(len(crews), np.int64)
        own[binding] = pools[: binding.sum()]
        whole[1:] = pools[binding.sum() :][departments.argmax(axis=0)[crews[1:].argmax(axis=1)]]
        self.crew_pools = np.column_stack([own * (own != whole), whole]).astype(np.int32)
        self.tools_at = self.machines + len(self._groups)
        self.fleet = self.tools_at + len(problem.tools)

    def _binding(self) -> np.ndarray:
        """The crews that can be short: those with fewer workers on a shift than machines."""
        problem, shifts = self.problem, len({frozenset(each) for each in self._of_worker if each})
        crews = len(problem.in_crew)
        pairs = np.unique(
            problem.options["machine"].astype(np.int64) * crews + problem.options["crew"]
        )
        workers = problem.in_crew.sum(axis=1)
        return np.asarray(
            (workers > 0) & (workers < shifts * np.bincount(pairs % crews, minlength=crews))
        )

    def _departments(self) -> np.ndarray:
        """[department, worker]."""
        workers = self.problem.in_crew.shape[1]
        joined = nx.utils.UnionFind(range(workers))
        for crew in self.problem.in_crew:
            joined.union(*np.flatnonzero(crew).tolist())
        roots = np.array([joined[worker] for worker in range(workers)])
        return np.asarray(np.unique(roots)[:, None] == roots)

    def periods(self, length: float, count: int) -> Floats:
        """[pool, period]: the time for which its members are open, added up."""
        problem, sizes = self.problem, self.problem.sizes[0]
        ends = np.interp(length * np.arange(count + 1), problem.clock[1], problem.clock[0])
        whole, known = np.full(count, length), dict[frozenset[int], Floats]()

        def hours(calendars: set[int]) -> Floats:
            if not calendars or not sizes["has_calendars"]:
                return whole if calendars else np.zeros(count)
            if (key := frozenset(calendars)) not in known:
                known[key] = np.diff(np.interp(ends, *clock_of(problem.windows, key, 0)))
            return known[key]

        return np.vstack(
            [
                whole,
                *map(hours, self._of_machine),
                self._groups @ np.array([hours(each) for each in self._of_worker]),
                *(whole * tools for tools in problem.tools["count"][1:]),
                _LOADED * whole * (sizes["slots"] - sizes["first_agv"]),
            ]
        )
