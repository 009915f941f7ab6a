"""Random changes around one position of the order."""

from shoptwin.optimizer.jit import internal, part
from shoptwin.optimizer.modgwo.kernels.arrays import REST, Genes, Problem, Record, Rows, signed
from shoptwin.optimizer.modgwo.kernels.genes import edit, find, set_agv, set_option, shift
from shoptwin.optimizer.modgwo.kernels.picks import (
    can_do,
    how_many,
    neighbour,
    option_on,
    some_option,
    some_side,
    some_worker,
)
from shoptwin.optimizer.random_stream import below


@internal
def _assign(shop: Problem, genes: Genes, rows: Rows, position: int, option: int, who: int) -> None:
    """Give an operation an option, with worker `who` if they can do it."""
    if not who or not can_do(shop, option, who):
        who = some_worker(shop, genes, rows, option, position >> shop.sizes[0].stride)
    set_option(shop, genes, position, option, who)


@internal
def _overtake(genes: Genes, position: int) -> None:
    """Pass one or more neighbours on the task's machine, worker or AGV."""
    task = genes.tasks[genes.order[position]]
    worker = signed(task.second) if task.second and below(genes.stream, 2) else -1
    target = neighbour(
        genes, position, some_side(genes), (signed(task.first), worker), how_many(genes)
    )
    if target != position:
        shift(genes, position, target, below(genes.stream, 2) == 0)


@internal
def _shift(genes: Genes, position: int, target: int) -> int:
    return shift(genes, position, target, False)


@part
def _move_machine(shop: Problem, genes: Genes, rows: Rows, position: int) -> None:
    number = signed(genes.order[position])
    task = genes.tasks[number]
    old_machine, old_worker = signed(task.first), signed(task.second)
    option = some_option(shop, genes, number)
    _assign(shop, genes, rows, position, option, old_worker if below(genes.stream, 2) else 0)
    machine, kind = signed(task.first), below(genes.stream, 8)
    if kind < 2:
        _overtake(genes, position)
    elif kind < 5 and machine != old_machine:
        # Make room: a neighbour on the new machine takes the old one, or any other.
        at = neighbour(genes, position, some_side(genes), (machine, -1), how_many(genes))
        if at == position:
            return
        other = signed(genes.order[at])
        option = option_on(shop, other, old_machine, old_worker)
        if option < 0 or kind == 2:
            option = some_option(shop, genes, other)
        _assign(shop, genes, rows, at, option, old_worker)
        if below(genes.stream, 2):
            _trade_places(genes, position, at)
    elif kind < 7 and shop.sizes[0].has_layout:
        # Keep the lot's neighbouring operations on the same machine, which saves their trips.
        step = some_side(genes)
        for _ in range(how_many(genes)):
            if shop.steps[number].closes if step > 0 else shop.steps[number].opens:
                return
            number += 2 * step
            option = option_on(shop, number, machine, signed(task.second))
            if option < 0:
                return
            position = find(genes, number, position, step)
            _assign(shop, genes, rows, position, option, signed(task.second))


@part
def _trade_places(genes: Genes, one: int, other: int) -> None:
    low, high = min(one, other), max(one, other)
    late = signed(genes.order[high])
    _shift(genes, low, high)
    _shift(genes, find(genes, late, high, -1), low)


@part
def _move_worker(shop: Problem, genes: Genes, rows: Rows, position: int) -> None:
    task = genes.tasks[genes.order[position]]
    old = signed(task.second)
    _assign(shop, genes, rows, position, signed(task.option), 0)
    kind = below(genes.stream, 4)
    if task.second == old or kind == 0:
        _overtake(genes, position)
    elif kind > 1:
        # The new worker hands some neighbouring operations to the old one.
        step, new = some_side(genes), signed(task.second)
        for _ in range(how_many(genes)):
            at = neighbour(genes, position, step, (-1, new), 1)
            if at == position:
                return
            other, position = signed(genes.order[at]), at
            option = option_on(shop, other, signed(genes.tasks[other].first), old)
            _assign(shop, genes, rows, at, option, old)


@part
def _move_trip(shop: Problem, genes: Genes, position: int) -> None:
    sizes, task = shop.sizes[0], genes.tasks[genes.order[position]]
    agvs, kind = sizes.slots - sizes.agvs, below(genes.stream, 8)
    old = signed(task.agv)
    new = 1 + (old + below(genes.stream, max(1, agvs - 1))) % agvs
    if kind < 2 or (agvs == 1 and kind < 6):
        _overtake(genes, position)
    elif kind < 4:
        set_agv(shop, genes, position, new)
        if below(genes.stream, 4):
            _overtake(genes, position)
    elif kind < 6:
        # Two AGVs trade all their trips for a while.
        count = 1 + below(genes.stream, 2 << how_many(genes))
        while count and position < len(genes.order):
            agv = signed(genes.tasks[genes.order[position]].agv)
            if agv in (old, new):
                set_agv(shop, genes, position, old + new - agv)
                count -= 1
            position += 1
    else:
        new = new if below(genes.stream, 2) else old
        at = neighbour(
            genes, position, some_side(genes), (sizes.agvs + new - 1, -1), how_many(genes)
        )
        if at != position:
            set_agv(shop, genes, position, new)
            set_agv(shop, genes, at, old)
            _trade_places(genes, position, at)


@part
def _swap(shop: Problem, genes: Genes, rows: Rows, position: int) -> None:
    """Two operations trade turns and workers, which disturbs those between them little."""
    task = genes.tasks[genes.order[position]]
    worker = signed(task.second)
    slots = (-1, worker) if worker and below(genes.stream, 3) == 0 else (signed(task.first), -1)
    at = neighbour(
        genes, position, some_side(genes), slots, how_many(genes) + below(genes.stream, 3)
    )
    other = genes.tasks[genes.order[at]]
    if other.lot == task.lot:
        return
    if other.second != worker:
        _assign(shop, genes, rows, position, signed(task.option), signed(other.second))
        _assign(shop, genes, rows, at, signed(other.option), worker)
    _trade_places(genes, position, at)


@part
def _move_hold(shop: Problem, genes: Genes, rows: Rows, position: int) -> None:
    """Rest sooner than the cap demands, or start later so that a stretch holds fewer gaps."""
    number = edit(genes, position)
    task, start, kind = genes.tasks[number], rows.times[number, 0], below(genes.stream, 4)
    if kind == 0:
        task.hold = REST
    elif kind == 1:
        task.hold = start + 1 + below(genes.stream, min(shop.sizes[0].min_rest, 1 << 30))
    else:
        # The worker's previous operations close up to this one, or to where it is without a rest.
        start -= below(genes.stream, min(shop.sizes[0].min_rest, 1 << 30)) * (kind == 2)
        for _ in range(how_many(genes)):
            at = neighbour(genes, position, -1, (-1, signed(task.second)), 1)
            if at == position:
                return
            before, position = genes.tasks[edit(genes, at)], at
            start -= before.time
            before.hold = max(0, start)


@part
def _move_back(shop: Problem, genes: Genes, rows: Rows, position: int) -> None:
    """Give a task its resources, turn and start from the old plan."""
    number = signed(genes.order[position])
    step = shop.steps[number]
    if step.was_start < 0:
        return
    if step.was_option >= 0:
        _assign(shop, genes, rows, position, signed(step.was_option), signed(step.was_who))
    else:
        set_agv(shop, genes, position, step.was_who)
    genes.tasks[edit(genes, position)].hold = step.was_start * below(genes.stream, 2)
    if below(genes.stream, 2):
        target = position
        while target and rows.times[genes.order[target - 1], 0] > step.was_start:
            target -= 1
        last = len(genes.order) - 1
        while target < last and rows.times[genes.order[target + 1], 0] < step.was_start:
            target += 1
        if target != position:
            _shift(genes, position, target)


@part
def propose(shop: Problem, genes: Genes, rows: Rows, aim: Record, position: int) -> None:
    """Change the task at a position, or nothing. `kind` picks the first move that applies."""
    sizes, number = shop.sizes[0], signed(genes.order[position])
    task, kind = genes.tasks[number], below(genes.stream, 100)
    if sizes.has_past and below(genes.stream, 8) == 0:
        _move_back(shop, genes, rows, position)
    elif task.hold and kind < 30:
        genes.tasks[edit(genes, position)].hold = 0
    elif not task.first:
        return
    elif kind < 2:
        target = position + some_side(genes) * (1 + below(genes.stream, 4 * sizes.machines))
        _shift(genes, position, max(0, min(len(genes.order) - 1, target)))
    elif task.agv:
        _move_trip(shop, genes, position)
    elif kind < 8 and task.second and aim.exact and aim.cap < sizes.horizon:
        _move_hold(shop, genes, rows, position)
    elif kind >= 88 or (kind >= 80 and task.second):
        _swap(shop, genes, rows, position)
    elif kind < 45 and shop.steps[number].option_count > 1:
        _move_machine(shop, genes, rows, position)
    elif kind < 62 and shop.crews[shop.options[task.option].crew, 0] > 1:
        _move_worker(shop, genes, rows, position)
    else:
        _overtake(genes, position)
