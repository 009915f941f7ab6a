"""A decoded solution under disturbances, in several runs side by side. Times are in grains.

It follows the twin: orders and planned rests are kept, and nothing starts before its planned time.
Tools, buffers, traffic, the hours of reliefs, the variation of empty legs and a task's second
breakdown are left aside, as it only guides the search.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shoptwin.optimizer.jit import internal, part
from shoptwin.optimizer.modgwo.kernels.arrays import (
    ALONE,
    SCRATCH,
    Floats,
    Genes,
    Ints,
    Problem,
    signed,
)
from shoptwin.optimizer.modgwo.kernels.windows import end_of, open_time, window_at
from shoptwin.optimizer.records import Record, Records

# The first index of `draws`: a task's overrun as a share of its time, and for a breakdown
# the running time until it and its repair, each in units of their mean.
OVERRUN, UPTIME, REPAIR = range(3)
# Windows tried for a step that cannot pause.
_TRIES = 4
# A step that lasts this many times its duration is taken to have paused, which gave its worker a
# rest. No usual overrun is that long.
_PAUSED_FROM = 1.5


class DisturbedRuns(NamedTuple):
    draws: NDArray[np.float32]  # [OVERRUN, UPTIME or REPAIR, task, run]
    wear: Floats  # [slot]: the mean time between failures, and that of a repair
    # [cut, slot, run]: when it is free. A worker's stretch began at `slots` further on, and the
    # run after the last holds the planned times.
    rows: Ints
    starts: Ints  # by run, of the task at hand
    ends: Ints


@part
def _around_closures(
    problem: Problem, facts: Record, window: int, start: int, length: int
) -> tuple[int, int]:
    """The start and end of a step that does not end in the window in which it was planned."""
    windows = problem.windows
    window = window_at(windows, windows[window].calendar, window, start)
    for _ in range(_TRIES):
        start = max(start, windows[window].opens)
        if start + length <= windows[window].closes + problem.sizes[0].overtime:
            return start, start + length
        if facts.pausable:
            break
        window += 1
    return max(start, windows[window].opens), end_of(windows, window, start, length)


@part
def _fit_step(
    problem: Problem,
    row: Ints,
    disturbed: DisturbedRuns,
    task: Record,
    facts: Record,
    timing: Record,
    worker: int,
    cap: int,
) -> None:
    """Moves the ends of a manned step for closed hours and for the rest rule."""
    sizes, starts, ends = problem.sizes[0], disturbed.starts, disturbed.ends
    if sizes.has_calendars:
        hours = problem.calendars[task.machine_or_agv - sizes.first_machine]
        calendar = hours[worker - sizes.first_worker if worker else ALONE]
        window = window_at(problem.windows, calendar, signed(timing.window), timing.start)
        closes = problem.windows[window].closes
        for run in range(len(starts)):
            if ends[run] > closes:
                starts[run], ends[run] = _around_closures(
                    problem, facts, window, starts[run], ends[run] - starts[run]
                )
    if worker and cap < sizes.listed_until:
        free, began = row[worker], row[sizes.slots + worker]
        for run in range(len(starts)):
            began[run] = starts[run] if starts[run] - free[run] >= sizes.min_rest else began[run]
            if ends[run] - began[run] > cap:
                paused = ends[run] - starts[run] > _PAUSED_FROM * task.duration + timing.setup
                # What is no later than planned has its rests in the plan.
                ends[run] += sizes.min_rest * (ends[run] > timing.end and not paused)
                began[run] = max(starts[run], ends[run] - task.duration // 2)


@internal
def disturb(
    problem: Problem,
    genes: Genes,
    timings: Records,
    disturbed: DisturbedRuns,
    source: int,
    target: int,
    low: int,
    high: int,
    cap: int,
) -> None:
    """Carry one row of the runs into another, over the positions from `low` to before `high`."""
    sizes, row, starts, ends = (
        problem.sizes[0],
        disturbed.rows[target],
        disturbed.starts,
        disturbed.ends,
    )
    runs = len(starts)
    for slot in range(len(row)):
        for run in range(runs + 1):
            row[slot, run] = disturbed.rows[source, slot, run]
    for number in genes.order[low:high]:
        task, facts, timing = genes.tasks[number], problem.facts[number], timings[number]
        lot, held, is_trip = problem.lots[task.lot], task.machine_or_agv, task.agv != 0
        for link in range(lot.first_component, lot.first_assembly * (number == lot.first_task)):
            for run in range(runs):
                row[task.lot, run] = max(row[task.lot, run], row[problem.links[link], run])
        if not held and not task.duration:
            continue
        worker = signed(task.worker) if not is_trip and timing.attended_until >= 0 else 0
        rest = sizes.min_rest * (worker > 0 and timing.start - row[worker, runs] >= sizes.min_rest)
        whole = not is_trip and held != 0 and facts.attended < 0 and not timing.seeks_relief
        length = timing.setup + task.duration if whole else timing.end - timing.start
        varying = np.float32(task.duration - sizes.handling * is_trip)
        life, repair = (
            np.float32(varying / disturbed.wear[held, 0]),
            np.float32(disturbed.wear[held, 1]),
        )
        planned, lead, wait = timing.start, timing.lead * is_trip, facts.wait * (not is_trip)
        draws, ready, free, staffed = (
            disturbed.draws[:, number],
            row[task.lot],
            row[held],
            row[worker],
        )
        for run in range(runs):
            extra = varying * draws[OVERRUN, run] + repair * draws[REPAIR, run] * (
                draws[UPTIME, run] < life
            )
            starts[run] = max(planned, ready[run], free[run] + lead, staffed[run] + rest)
            ends[run] = starts[run] + length + signed(np.rint(extra))
        if whole:
            _fit_step(problem, row, disturbed, task, facts, timing, worker, cap)
        alone = timing.end - timing.attended_until
        for run in range(runs):
            ready[run], free[run], staffed[run] = ends[run] + wait, ends[run], ends[run] - alone
            row[0, run] = 0
        row[worker, runs] = timing.attended_until


@part
def _mean_open(problem: Problem, times: Ints) -> float:
    total = 0.0
    for run in range(len(times) - 1):
        total += times[run]
    return open_time(problem.clock, signed(total / (len(times) - 1)))


@internal
def disturbed_energy(problem: Problem, disturbed: DisturbedRuns, aim: Record) -> float:
    """As for the planned times, with a bad run's makespan and the mean run's tardiness."""
    sizes, row, runs = problem.sizes[0], disturbed.rows[SCRATCH], len(disturbed.starts)
    total, squares, tardiness, energy = 0.0, 0.0, 0.0, 0.0
    for run in range(runs):
        makespan, lot = sizes.past_makespan, 1
        for job in range(len(problem.jobs)):
            finish = problem.jobs[job].past_finish
            while lot < sizes.first_machine and problem.lots[lot].job == job:
                finish, lot = max(finish, row[lot, run]), lot + 1
            makespan = max(makespan, finish)
            tardiness += problem.jobs[job].weight * max(0.0, finish - problem.jobs[job].due) / runs
        span = open_time(problem.clock, makespan)
        total, squares = total + span, squares + span * span
    span = total / runs + aim.deviations * math.sqrt(max(0.0, squares / runs - (total / runs) ** 2))
    for lot in range(1, sizes.first_machine):
        energy += aim.finish_weight * _mean_open(problem, row[lot])
    for worker in range(sizes.first_worker, sizes.first_agv):
        energy += aim.crew_weight * _mean_open(problem, row[worker])
    first, second = (tardiness, span) if aim.tardiness else (span, tardiness)
    return energy + first + aim.secondary_weight * second
