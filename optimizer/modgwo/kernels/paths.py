"""A smooth makespan that costs only the changed stretch of the order to work out.

The makespan is the longest path through the tasks. Here every path counts, with weight
exp(sharpness * length), so shortening a nearly critical path is progress too. The sum over all
paths is the product of what leads to a cut in the order and what follows it, slot by slot.
"""

import math

from shoptwin.optimizer.jit import part, summing
from shoptwin.optimizer.modgwo.kernels.arrays import Genes, Problem, Record, Rows


@part
def cut_after(shop: Problem, position: int) -> int:
    """The first saved row at or after a position."""
    return ((position - 1) >> shop.sizes[0].stride) + 1


@part
def reset_paths(shop: Problem, genes: Genes, rows: Rows, aim: Record, makespan: int) -> None:
    """Scale both ends so that the longest path weighs about 1 and floats do not overflow."""
    sizes, state = shop.sizes[0], genes.state[0]
    middle = (sizes.now + makespan) / 2
    end = cut_after(shop, len(genes.order))
    tail = math.exp(aim.sharpness * (middle - makespan))
    for slot in range(1, sizes.slots):
        ready = min(shop.first_row[slot], makespan)
        rows.front[0, slot] = math.exp(aim.sharpness * (max(ready, sizes.now) - middle))
        rows.back[end, slot] = tail if slot < sizes.machines else 0.0
    for slot in range(sizes.agvs, sizes.slots):
        rows.front_stations[0, slot - sizes.agvs + 1] = shop.first_row[sizes.slots + slot]
    state.front_rows, state.back_rows = 0, end


@part
def _forward(shop: Problem, genes: Genes, rows: Rows, source: int, target: int, end: int) -> None:
    row, stations, empty = rows.front[target], rows.front_stations[target], genes.travel_weights[0]
    saved = rows.front[source]
    for i in range(len(row)):
        row[i] = saved[i]
    numbers = genes.order[source << shop.sizes[0].stride : end << shop.sizes[0].stride]
    if not shop.sizes[0].has_layout:
        for number in numbers:
            task = genes.tasks[number]
            paths = (row[task.lot] + row[task.first] + row[task.second]) * task.weight
            row[task.lot] = row[task.first] = row[task.second] = paths
            row[0] = 0.0
        return
    for i in range(len(stations)):
        stations[i] = rows.front_stations[source, i]
    for number in numbers:
        task = genes.tasks[number]
        first = row[task.first] * empty[stations[task.agv], task.origin]
        paths = (row[task.lot] + row[task.second] + first) * task.weight
        row[task.lot] = row[task.first] = row[task.second] = paths
        row[0] = 0.0
        stations[task.agv] = task.to


@part
def _backward(genes: Genes, rows: Rows, target: int, stride: int) -> None:
    row, stations, empty = rows.back[target], rows.back_stations[target], genes.travel_weights[0]
    saved = rows.back[target + 1]
    for i in range(len(row)):
        row[i] = saved[i]
    for i in range(len(stations)):
        stations[i] = rows.back_stations[target + 1, i]
    numbers = genes.order[target << stride : (target + 1) << stride]
    for i in range(len(numbers) - 1, -1, -1):
        task = genes.tasks[numbers[i]]
        first = row[task.first] * empty[task.to, stations[task.agv]]
        paths = (row[task.lot] + row[task.second] + first) * task.weight
        row[task.lot] = row[task.first] = row[task.second] = paths
        row[0] = 0.0
        stations[task.agv] = task.origin


@summing
def _across(shop: Problem, genes: Genes, rows: Rows, cut: int) -> float:
    front, back, first_agv = rows.front[-1], rows.back[cut], shop.sizes[0].agvs
    total = 0.0
    for slot in range(first_agv):
        total += front[slot] * back[slot]
    for agv in range(1, rows.front_stations.shape[1]):
        empty = genes.travel_weights[0, rows.front_stations[-1, agv], rows.back_stations[cut, agv]]
        total += front[first_agv + agv - 1] * back[first_agv + agv - 1] * empty
    return total


@part
def smooth_makespan(shop: Problem, genes: Genes, rows: Rows, aim: Record) -> tuple[float, int]:
    """The smooth makespan less a constant, and the number of rows worked on."""
    state = genes.state[0]
    low, high = state.low >> shop.sizes[0].stride, cut_after(shop, state.high)
    work = high - low + max(0, low - state.front_rows) + max(0, state.back_rows - high)
    while state.back_rows > high:
        state.back_rows -= 1
        _backward(genes, rows, state.back_rows, shop.sizes[0].stride)
    while True:
        source = min(low, state.front_rows)
        last = source == low
        _forward(
            shop, genes, rows, source, -1 if last else source + 1, high if last else source + 1
        )
        if last:
            return math.log(_across(shop, genes, rows, high)) / aim.sharpness, work
        state.front_rows += 1
