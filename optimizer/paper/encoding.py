"""From a shop to the kernels' arrays, and between four vectors and a schedule."""

from collections import Counter
from itertools import accumulate

import numpy as np

from shoptwin.base.ticks import NEVER, to_time
from shoptwin.optimizer.paper.kernels.arrays import (
    AGV,
    MACHINE,
    ORDER,
    WORKER,
    Genes,
    Ints,
    Problem,
    Scratch,
)
from shoptwin.optimizer.paper.kernels.decoder import decode
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.model import Shop
from shoptwin.shop.schedule import Assignment, Schedule, Trip, planned_order
from shoptwin.shop.steps import Step


class Encoding:
    """A shop that uses only the paper's rules, numbered for the kernels."""

    def __init__(self, shop: Shop, *, two_objectives: bool = True) -> None:
        self.shop = shop
        self._machine_index = {machine.id: i for i, machine in enumerate(shop.machines)}
        self._worker_index = {worker.id: i for i, worker in enumerate(shop.workers)}
        self._stations = [*self._machine_index, shop.layout.depot if shop.layout else ""]
        compiled = compile_shop(shop)
        self._limit = NEVER if compiled.work_limit is None else compiled.work_limit
        # Each job is one lot here, so the steps are the paper's operations.
        self._op_of = {(step.lot.job.id, step.op): step.index for step in compiled.steps}
        options = [self._options(step) for step in compiled.steps]
        crews = [crew for by_machine in options for crew in by_machine.values()]
        self.problem = Problem(
            first_op=_offsets([len(lot.remaining) for lot in compiled.start.lots]),
            first_option=_offsets([len(by_machine) for by_machine in options]),
            option_machine=_ints([machine for by_machine in options for machine in by_machine]),
            option_time=_ints([min(crew.values()) for crew in crews]),
            first_crew=_offsets([len(crew) for crew in crews]),
            crew_worker=_ints([worker for crew in crews for worker in crew]),
            crew_time=_ints([time for crew in crews for time in crew.values()]),
            travel=self._travel(),
            machines=len(shop.machines),
            workers=len(shop.workers or shop.machines),
            agvs=shop.agvs if shop.layout else 0,
            depot=self._stations.index(self._stations[-1]),
            min_rest=compiled.min_rest,
            work_limit=self._limit,
            returns_to_depot=any(map(compiled.home, compiled.start.lots)),
            has_workers=bool(shop.workers),
            two_objectives=two_objectives,
        )

    def _options(self, step: Step) -> dict[int, dict[int, int]]:
        """Ticks by machine and worker, without the pairs that would break the work limit."""
        options: dict[int, dict[int, int]] = {}
        for (machine_id, worker_id), ticks in step.pairs():
            machine = self._machine_index[machine_id]
            worker = machine if worker_id is None else self._worker_index[worker_id]
            if ticks <= self._limit:
                options.setdefault(machine, {})[worker] = ticks
        return options

    def _travel(self) -> Ints:
        travel = np.zeros((len(self._stations),) * 2, np.int64)
        if layout := self.shop.layout:
            # A machine that no operation uses may lack a station.
            places = [layout.index.get(station, 0) for station in self._stations]
            travel[:] = np.array(layout.ticks)[np.ix_(places, places)]
        return travel

    def schedule(self, scratch: Scratch, genes: Genes) -> Schedule:
        shop, problem, size = self.shop, self.problem, genes.shape[1]
        makespan, work = decode(problem, scratch, genes)
        spans = scratch.bookings[["start", "end"]].tolist()
        machines = problem.option_machine[genes[MACHINE]].tolist()
        workers, agvs = genes[WORKER].tolist(), genes[AGV].tolist()
        # Each operation's place in the decoding order settles rows that share an instant.
        places = np.argsort(genes[ORDER], kind="stable").tolist()
        operations: list[Assignment] = []
        trips: list[Trip] = []

        def times(row: int, rank: int) -> tuple[float, float, int]:
            start, end = spans[row]
            return to_time(start), to_time(end), rank if start == end else 0

        def carry(job: str, number: int, op: int, row: int, origin: int, goal: int) -> None:
            if problem.agvs and origin != goal:
                start, end, rank = times(row, 3 * places[op] + 2 * (row >= 3 * size))
                route = self._stations[origin], self._stations[goal]
                agv = shop.agv_ids[agvs[op]]
                trips.append(Trip(job, number, agv, *route, start, end, rank=rank))

        for index, job in enumerate(shop.jobs):
            station = problem.depot
            ops = range(problem.first_op[index], problem.first_op[index + 1])
            for number, op in enumerate(ops, start=1):
                carry(job.id, number, op, 2 * size + op, station, machines[op])
                station = machines[op]
                start, end, rank = times(op, 3 * places[op] + 1)
                worker = shop.workers[workers[op]].id if shop.workers else None
                machine = self._stations[station]
                operations.append(
                    Assignment(job.id, number, machine, start, end, worker, rank=rank)
                )
            if problem.returns_to_depot:
                carry(job.id, len(ops) + 1, ops[-1], 3 * size + index, station, problem.depot)
        return Schedule(
            tuple(sorted(operations, key=planned_order)),
            tuple(sorted(trips, key=planned_order)),
            makespan=to_time(makespan),
            continuous_work=to_time(work),
        )

    def imitate(self, schedule: Schedule, genes: Genes) -> None:
        """Overwrite sound genes with all that still fits of a similar shop's schedule."""
        op_of = self._op_of
        job_of = {job.id: index for index, job in enumerate(self.shop.jobs)}
        rows = {
            op_of[row.job, row.op]: row
            for row in sorted(schedule.operations, key=planned_order)
            if (row.job, row.op) in op_of
        }
        order = [job_of[row.job] for row in rows.values()]
        missing = Counter(genes[ORDER].tolist()) - Counter(order)
        genes[ORDER] = [*order, *missing.elements()]
        for op, row in rows.items():
            self._imitate_row(row, op, genes)
        for trip in schedule.trips:
            if (trip.job, trip.op) in op_of and trip.agv in self.shop.agv_ids[: self.problem.agvs]:
                genes[AGV, op_of[trip.job, trip.op]] = self.shop.agv_ids.index(trip.agv)

    def _imitate_row(self, row: Assignment, op: int, genes: Genes) -> None:
        problem = self.problem
        for option in range(problem.first_option[op], problem.first_option[op + 1]):
            if problem.option_machine[option] == self._machine_index.get(row.machine):
                crew = problem.crew_worker[
                    problem.first_crew[option] : problem.first_crew[option + 1]
                ]
                worker = self._worker_index.get(row.worker or "", -1)
                genes[MACHINE, op] = option
                genes[WORKER, op] = worker if worker in crew else crew[0]


def _ints(values: list[int]) -> Ints:
    return np.array(values, np.int64)


def _offsets(counts: list[int]) -> Ints:
    return _ints([0, *accumulate(counts)])
