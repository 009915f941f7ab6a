"""The first machines, workers and AGVs of an individual (section 2.4.3)."""

from shoptwin.base.ticks import NEVER
from shoptwin.optimizer.jit import kernel, part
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
from shoptwin.optimizer.random_stream import Stream, below

RANDOM, LEAST_LOAD, LEAST_TIME = range(3)


@part
def _choose(
    rule: int, first: int, stop: int, resources: Ints, times: Ints, loads: Ints, stream: Stream
) -> int:
    """The candidate that the rule likes best, ties broken at random. Its load grows."""
    chosen, best, ties = first, NEVER, 0
    for candidate in range(first, stop):
        cost = 0 if rule == RANDOM else times[candidate]
        if rule == LEAST_LOAD:
            cost += loads[resources[candidate]]
        if cost <= best:
            best, ties = cost, ties + 1 if cost == best else 1
            if below(stream, ties) == 0:
                chosen = candidate
    loads[resources[chosen]] += times[chosen]
    return chosen


@kernel
def assign(problem: Problem, scratch: Scratch, genes: Genes, stream: Stream, rules: Ints) -> None:
    """Fill in three vectors along the individual's order, each by the rule `rules[vector]`."""
    jobs, machine_loads = scratch.jobs, scratch.counters
    worker_loads = machine_loads[problem.machines :]
    agv_loads = worker_loads[problem.workers :]
    for resource in range(len(machine_loads)):
        machine_loads[resource] = 0
    for job in range(len(jobs)):
        jobs[job].next_op, jobs[job].station = problem.first_op[job], problem.depot
    for job in genes[ORDER]:
        op = jobs[job].next_op
        first, stop = problem.first_option[op], problem.first_option[op + 1]
        machines, times = problem.option_machine, problem.option_time
        option = _choose(rules[MACHINE], first, stop, machines, times, machine_loads, stream)
        first, stop = problem.first_crew[option], problem.first_crew[option + 1]
        workers, times = problem.crew_worker, problem.crew_time
        place = _choose(rules[WORKER], first, stop, workers, times, worker_loads, stream)
        agv = below(stream, max(problem.agvs, 1))
        for other in range(problem.agvs if rules[AGV] == LEAST_LOAD else 0):
            if agv_loads[other] < agv_loads[agv]:
                agv = other
        agv_loads[agv] += problem.travel[jobs[job].station, machines[option]]
        genes[MACHINE, op], genes[WORKER, op], genes[AGV, op] = option, workers[place], agv
        jobs[job].next_op, jobs[job].station = op + 1, machines[option]
