"""Edits of a solution. Each notes the positions it touched and can be undone."""

from shoptwin.optimizer.jit import part
from shoptwin.optimizer.modgwo.kernels.arrays import Genes, Problem, signed


@part
def spell_operation(shop: Problem, genes: Genes, number: int) -> None:
    task = genes.tasks[number]
    option = shop.options[task.option]
    genes.state[0].load += option.time - task.time
    task.first = option.machine
    task.second = task.who
    task.time = option.time
    task.weight = genes.option_weights[task.option]


@part
def spell_trip(shop: Problem, genes: Genes, number: int) -> None:
    """A trip between two operations on one machine holds no AGV and takes no time."""
    task = genes.tasks[number]
    to = shop.options[genes.tasks[number + 1].option].station
    origin = shop.lots[task.lot].station
    if not shop.steps[number].opens:
        origin = shop.options[genes.tasks[number - 1].option].station
    genes.state[0].load -= task.time
    if origin == to:
        task.first = task.agv = task.origin = task.to = task.time = 0
        task.weight = 1.0
        return
    task.agv = task.who
    task.first = shop.sizes[0].agvs + task.who - 1
    task.origin = origin
    task.to = to
    task.time = shop.travel[origin, to] + shop.sizes[0].handling
    task.weight = genes.travel_weights[1, origin, to]
    genes.state[0].load += task.time


@part
def touch(genes: Genes, low: int, high: int) -> None:
    state = genes.state[0]
    state.low = min(state.low, low)
    state.high = max(state.high, high + 1)


@part
def edit(genes: Genes, position: int) -> int:
    """The number of the task at a position, saved so that it may be changed."""
    state, number = genes.state[0], signed(genes.order[position])
    genes.edited[state.edits] = number
    genes.kept_tasks[state.edits] = genes.tasks[number]
    state.edits += 1
    touch(genes, position, position)
    return number


@part
def find(genes: Genes, number: int, position: int, step: int) -> int:
    while genes.order[position] != number:
        position += step
    return position


@part
def set_option(shop: Problem, genes: Genes, position: int, option: int, worker: int) -> None:
    number = edit(genes, position)
    task = genes.tasks[number]
    moved = shop.options[option].machine != task.first
    task.option = option
    task.who = worker
    spell_operation(shop, genes, number)
    if moved and shop.sizes[0].has_layout:
        for step in range(-1, 1 if shop.steps[number].closes else 2, 2):
            spell_trip(shop, genes, edit(genes, find(genes, number + step, position, step)))


@part
def set_agv(shop: Problem, genes: Genes, position: int, agv: int) -> None:
    task = genes.tasks[edit(genes, position)]
    task.who = agv
    if task.agv:
        task.agv = agv
        task.first = shop.sizes[0].agvs + agv - 1


@part
def shift(genes: Genes, position: int, target: int, chained: bool) -> int:
    """Move a task past `target` and return its new position. Its lot's tasks on the way go along.

    With `chained`, so does all that depends on those, and no other resource's order changes.
    """
    order, marks, state = genes.order, genes.marks, genes.state[0]
    step = 1 if target > position else -1
    state.mark += 1
    mark = state.mark
    genes.carried[0] = order[position]
    marks[genes.tasks[order[position]].lot] = mark
    carried, free = 1, position
    for i in range(position + step, target + step, step):
        number = order[i]
        task = genes.tasks[number]
        if marks[task.lot] == mark or marks[task.first] == mark or marks[task.second] == mark:
            genes.carried[carried] = number
            carried += 1
            if chained:
                marks[task.lot] = marks[task.first] = marks[task.second] = mark
                marks[0] = 0
        else:
            order[free] = number
            free += step
    for i in range(carried):
        order[free + i * step] = genes.carried[i]
    touch(genes, min(position, target), max(position, target))
    return free


@part
def keep(genes: Genes) -> None:
    state = genes.state[0]
    for i in range(state.low, state.high):
        genes.kept_order[i] = genes.order[i]
    state.kept_load = state.load
    state.low, state.high, state.edits = len(genes.order), 0, 0


@part
def undo(genes: Genes) -> None:
    state = genes.state[0]
    for i in range(state.low, state.high):
        genes.order[i] = genes.kept_order[i]
    for i in range(state.edits - 1, -1, -1):
        genes.tasks[genes.edited[i]] = genes.kept_tasks[i]
    state.load = state.kept_load
    state.low, state.high, state.edits = len(genes.order), 0, 0
