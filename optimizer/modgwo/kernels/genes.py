"""Edits of a solution. Each notes the positions it touched and can be undone."""

from shoptwin.optimizer.jit import part
from shoptwin.optimizer.modgwo.kernels.arrays import (
    LOADED,
    Genes,
    Problem,
    signed,
)
from shoptwin.optimizer.records import Record


@part
def derive_step(problem: Problem, genes: Genes, number: int) -> None:
    """Fill in what follows from a step's genes."""
    task = genes.tasks[number]
    option = problem.options[task.option]
    genes.state[0].load += option.duration - task.duration
    task.machine_or_agv = option.machine
    task.worker = task.who
    task.duration = option.duration
    task.path_weight = genes.option_weights[task.option]


@part
def derive_trip(problem: Problem, genes: Genes, number: int) -> None:
    """A trip between two steps on one machine holds no AGV and takes no time."""
    task = genes.tasks[number]
    destination = problem.options[genes.tasks[number + 1].option].station
    origin = problem.lots[task.lot].station
    if not problem.facts[number].is_first:
        origin = problem.options[genes.tasks[number - 1].option].station
    genes.state[0].load -= task.duration
    if origin == destination:
        task.machine_or_agv = task.agv = task.origin = task.destination = task.duration = 0
        task.path_weight = 1.0
        return
    task.agv = task.who
    task.machine_or_agv = problem.sizes[0].first_agv + task.who - 1
    task.origin = origin
    task.destination = destination
    task.duration = problem.travel[origin, destination] + problem.sizes[0].handling
    task.path_weight = genes.travel_weights[LOADED, origin, destination]
    genes.state[0].load += task.duration


@part
def has_hold(task: Record) -> bool:
    return bool(task.not_before != 0 or task.rests_first or task.charge != 0)


@part
def clear_hold(task: Record) -> None:
    task.not_before, task.rests_first, task.charge = 0, False, 0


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
def find(genes: Genes, number: int, position: int, side: int) -> int:
    """The position of a task that lies before (`side` -1) or after (1) a position."""
    while genes.order[position] != number:
        position += side
    return position


@part
def set_option(problem: Problem, genes: Genes, position: int, option: int, worker: int) -> None:
    number = edit(genes, position)
    task = genes.tasks[number]
    moved = problem.options[option].machine != task.machine_or_agv
    task.option = option
    task.who = worker
    derive_step(problem, genes, number)
    if moved and problem.sizes[0].has_layout:
        for side in range(-1, 1 if problem.facts[number].is_last else 2, 2):
            derive_trip(problem, genes, edit(genes, find(genes, number + side, position, side)))


@part
def set_agv(problem: Problem, genes: Genes, position: int, agv: int) -> None:
    task = genes.tasks[edit(genes, position)]
    task.who = agv
    if task.agv:
        task.agv = agv
        task.machine_or_agv = problem.sizes[0].first_agv + agv - 1


@part
def _mark_linked(problem: Problem, genes: Genes, number: int, side: int, mark: int) -> None:
    """A lot's last task takes its assemblies along, and its first task its components."""
    lot = problem.lots[genes.tasks[number].lot]
    low, high = lot.first_component, lot.first_assembly
    if side > 0:
        low, high = lot.first_assembly, lot.end_assembly
    if number == (lot.end_task - 1 if side > 0 else lot.first_task):
        for link in range(low, high):
            genes.marks[problem.links[link]] = mark


@part
def shift(problem: Problem, genes: Genes, position: int, target: int, chained: bool) -> int:
    """Move a task past `target` and return its new position. Its lot's tasks on the way go along.

    With `chained`, so does all that depends on those, and no other resource's order changes.
    """
    order, marks, state = genes.order, genes.marks, genes.state[0]
    side = 1 if target > position else -1
    state.mark += 1
    mark = state.mark
    genes.carried[0] = order[position]
    marks[genes.tasks[order[position]].lot] = mark
    carried, free, linked = 1, position, problem.sizes[0].has_assemblies
    if linked:
        _mark_linked(problem, genes, signed(order[position]), side, mark)
    for i in range(position + side, target + side, side):
        number = order[i]
        task = genes.tasks[number]
        if (
            marks[task.lot] == mark
            or marks[task.machine_or_agv] == mark
            or marks[task.worker] == mark
        ):
            genes.carried[carried] = number
            carried += 1
            if linked:
                _mark_linked(problem, genes, signed(number), side, mark)
            if chained:
                marks[task.lot] = marks[task.machine_or_agv] = marks[task.worker] = mark
                marks[0] = 0
        else:
            order[free] = number
            free += side
    for i in range(carried):
        order[free + i * side] = genes.carried[i]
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
