"""A smooth makespan that costs only the changed part of the order to work out.

The makespan is the longest path through the tasks. Here every path counts, with weight
exp(sharpness * length), so shortening a nearly critical path is progress too. The sum over all
paths is the product of what leads to a cut in the order and what follows it, slot by slot.
"""

import math

from shoptwin.optimizer.jit import internal, part, summing
from shoptwin.optimizer.modgwo.kernels.arrays import (
    EMPTY,
    SCRATCH,
    Genes,
    Problem,
    Rows,
)
from shoptwin.optimizer.records import Record

_FEW_TASKS, _HEAVIEST = 700, 1e220


@part
def cut_after(problem: Problem, position: int) -> int:
    """The first saved row at or after a position."""
    return ((position - 1) >> problem.sizes[0].path_stride) + 1


@part
def reset_paths(problem: Problem, genes: Genes, rows: Rows, aim: Record, makespan: int) -> None:
    """Scale both ends so that the longest path weighs about 1 and floats do not overflow."""
    sizes, state = problem.sizes[0], genes.state[0]
    middle = (sizes.now + makespan) / 2
    end = cut_after(problem, len(genes.order))
    tail = math.exp(aim.sharpness * (middle - makespan))
    for slot in range(1, sizes.slots):
        ready = min(problem.first_row[slot], makespan)
        rows.front[0, slot] = math.exp(aim.sharpness * (max(ready, sizes.now) - middle))
        rows.back[end, slot] = tail if slot < sizes.first_machine else 0.0
    for slot in range(sizes.first_agv, sizes.slots):
        rows.front_stations[0, slot - sizes.first_agv + 1] = problem.first_row[
            sizes.station_at + slot
        ]
    state.front_rows, state.back_rows = 0, end
    # The more tasks, the more paths: on thousands, their mere number would overflow.
    for cut in range(end):
        heaviest = 0.0
        if len(genes.order) > _FEW_TASKS:
            for slot in range(sizes.first_machine, sizes.slots):
                heaviest = max(heaviest, rows.front[cut, slot])
        rows.damping[cut] = _HEAVIEST / max(heaviest, _HEAVIEST)
        if len(genes.order) > _FEW_TASKS:
            _forward(problem, genes, rows, cut, cut + 1, cut + 1)
            state.front_rows = cut + 1


@internal
def _forward(
    problem: Problem, genes: Genes, rows: Rows, source: int, target: int, end: int
) -> None:
    row, stations, empty = (
        rows.front[target],
        rows.front_stations[target],
        genes.travel_weights[EMPTY],
    )
    saved, damping = rows.front[source], rows.damping[source]
    for i in range(len(row)):
        row[i] = saved[i] * damping
    numbers = genes.order[
        source << problem.sizes[0].path_stride : end << problem.sizes[0].path_stride
    ]
    linked = problem.sizes[0].has_assemblies
    if not problem.sizes[0].has_layout and not linked:
        for number in numbers:
            task = genes.tasks[number]
            paths = (row[task.lot] + row[task.machine_or_agv] + row[task.worker]) * task.path_weight
            row[task.lot] = row[task.machine_or_agv] = row[task.worker] = paths
            row[0] = 0.0
        return
    for i in range(len(stations)):
        stations[i] = rows.front_stations[source, i]
    for number in numbers:
        task = genes.tasks[number]
        if linked and number == problem.lots[task.lot].first_task:
            lot = problem.lots[task.lot]
            for link in range(lot.first_component, lot.first_assembly):
                row[task.lot] += row[problem.links[link]]
        via_resource = row[task.machine_or_agv] * empty[stations[task.agv], task.origin]
        paths = (row[task.lot] + row[task.worker] + via_resource) * task.path_weight
        row[task.lot] = row[task.machine_or_agv] = row[task.worker] = paths
        row[0] = 0.0
        stations[task.agv] = task.destination


@part
def _backward(problem: Problem, genes: Genes, rows: Rows, target: int) -> None:
    row, stations, empty = (
        rows.back[target],
        rows.back_stations[target],
        genes.travel_weights[EMPTY],
    )
    saved, damping = rows.back[target + 1], rows.damping[target]
    for i in range(len(row)):
        row[i] = saved[i] * damping
    for i in range(len(stations)):
        stations[i] = rows.back_stations[target + 1, i]
    stride, linked = problem.sizes[0].path_stride, problem.sizes[0].has_assemblies
    numbers = genes.order[target << stride : (target + 1) << stride]
    for i in range(len(numbers) - 1, -1, -1):
        task = genes.tasks[numbers[i]]
        via_resource = row[task.machine_or_agv] * empty[task.destination, stations[task.agv]]
        paths = (row[task.lot] + row[task.worker] + via_resource) * task.path_weight
        row[task.lot] = row[task.machine_or_agv] = row[task.worker] = paths
        row[0] = 0.0
        stations[task.agv] = task.origin
        if linked and numbers[i] == problem.lots[task.lot].first_task:
            lot = problem.lots[task.lot]
            for link in range(lot.first_component, lot.first_assembly):
                row[problem.links[link]] += paths


@summing
def _across(problem: Problem, genes: Genes, rows: Rows, cut: int) -> float:
    front, back, first_agv = rows.front[SCRATCH], rows.back[cut], problem.sizes[0].first_agv
    total = 0.0
    for slot in range(first_agv):
        total += front[slot] * back[slot]
    for agv in range(1, rows.front_stations.shape[1]):
        empty = genes.travel_weights[
            EMPTY, rows.front_stations[SCRATCH, agv], rows.back_stations[cut, agv]
        ]
        total += front[first_agv + agv - 1] * back[first_agv + agv - 1] * empty
    return total


@part
def smooth_makespan(problem: Problem, genes: Genes, rows: Rows, aim: Record) -> tuple[float, int]:
    """The smooth makespan less a constant, and the number of rows worked on."""
    state = genes.state[0]
    low, high = state.low >> problem.sizes[0].path_stride, cut_after(problem, state.high)
    work = high - low + max(0, low - state.front_rows) + max(0, state.back_rows - high)
    while state.back_rows > high:
        state.back_rows -= 1
        _backward(problem, genes, rows, state.back_rows)
    while True:
        source = min(low, state.front_rows)
        last = source == low
        _forward(
            problem,
            genes,
            rows,
            source,
            SCRATCH if last else source + 1,
            high if last else source + 1,
        )
        if last:
            total = _across(problem, genes, rows, high)
            for cut in range(low + 1, high):
                total *= rows.damping[cut]
            return math.log(total) / aim.sharpness, work
        state.front_rows += 1
