"""Random changes around one position of the order."""

from shoptwin.optimizer.jit import internal, part
from shoptwin.optimizer.modgwo.kernels.arrays import (
    NO_CHARGE,
    Genes,
    Problem,
    Rows,
    signed,
)
from shoptwin.optimizer.modgwo.kernels.genes import (
    clear_hold,
    edit,
    find,
    has_hold,
    set_agv,
    set_option,
    shift,
)
from shoptwin.optimizer.modgwo.kernels.random_choices import (
    NO_SLOT,
    can_do,
    how_many,
    neighbour,
    option_on,
    some_option,
    some_side,
    some_worker,
)
from shoptwin.optimizer.random_stream import below
from shoptwin.optimizer.records import Record


@internal
def _assign(
    problem: Problem, genes: Genes, rows: Rows, position: int, option: int, who: int
) -> None:
    """Give a step an option, with worker `who` if they can do it."""
    if not who or not can_do(problem, option, who):
        who = some_worker(problem, genes, rows, option, position >> problem.sizes[0].path_stride)
    set_option(problem, genes, position, option, who)


@internal
def _overtake(problem: Problem, genes: Genes, position: int) -> None:
    """Pass one or more neighbours on the task's machine, worker or AGV."""
    task = genes.tasks[genes.order[position]]
    worker = signed(task.worker) if task.worker and below(genes.stream, 2) else NO_SLOT
    target = neighbour(
        genes, position, some_side(genes), signed(task.machine_or_agv), worker, how_many(genes)
    )
    if target != position:
        shift(problem, genes, position, target, below(genes.stream, 2) == 0)


@internal
def _shift(problem: Problem, genes: Genes, position: int, target: int) -> int:
    return shift(problem, genes, position, target, False)


@part
def _move_machine(problem: Problem, genes: Genes, rows: Rows, position: int) -> None:
    number = signed(genes.order[position])
    task = genes.tasks[number]
    old_machine, old_worker = signed(task.machine_or_agv), signed(task.worker)
    option = some_option(problem, genes, number)
    _assign(problem, genes, rows, position, option, old_worker if below(genes.stream, 2) else 0)
    machine, kind = signed(task.machine_or_agv), below(genes.stream, 8)
    if kind < 2:
        _overtake(problem, genes, position)
    elif kind < 5 and machine != old_machine:
        # Make room: a neighbour on the new machine takes the old one, or any other.
        at = neighbour(genes, position, some_side(genes), machine, NO_SLOT, how_many(genes))
        if at == position:
            return
        other = signed(genes.order[at])
        option = option_on(problem, other, old_machine, old_worker)
        if option < 0 or kind == 2:
            option = some_option(problem, genes, other)
        _assign(problem, genes, rows, at, option, old_worker)
        if below(genes.stream, 2):
            _trade_places(problem, genes, position, at)
    elif kind < 7 and problem.sizes[0].has_layout:
        # Keep the lot's neighbouring steps on the same machine, which saves their trips.
        side = some_side(genes)
        for _ in range(how_many(genes)):
            if problem.facts[number].is_last if side > 0 else problem.facts[number].is_first:
                return
            number += 2 * side
            option = option_on(problem, number, machine, signed(task.worker))
            if option < 0:
                return
            position = find(genes, number, position, side)
            _assign(problem, genes, rows, position, option, signed(task.worker))


@part
def _trade_places(problem: Problem, genes: Genes, one: int, other: int) -> None:
    low, high = min(one, other), max(one, other)
    late = signed(genes.order[high])
    _shift(problem, genes, low, high)
    _shift(problem, genes, find(genes, late, high, -1), low)


@part
def _move_worker(problem: Problem, genes: Genes, rows: Rows, position: int) -> None:
    task = genes.tasks[genes.order[position]]
    old = signed(task.worker)
    _assign(problem, genes, rows, position, signed(task.option), 0)
    kind = below(genes.stream, 4)
    if task.worker == old or kind == 0:
        _overtake(problem, genes, position)
    elif kind > 1:
        # The new worker hands some neighbouring steps to the old one.
        side, new = some_side(genes), signed(task.worker)
        for _ in range(how_many(genes)):
            at = neighbour(genes, position, side, NO_SLOT, new, 1)
            if at == position:
                return
            other, position = signed(genes.order[at]), at
            option = option_on(problem, other, signed(genes.tasks[other].machine_or_agv), old)
            _assign(problem, genes, rows, at, option, old)


@part
def _move_trip(problem: Problem, genes: Genes, position: int) -> None:
    sizes, task = problem.sizes[0], genes.tasks[genes.order[position]]
    agvs, kind = sizes.slots - sizes.first_agv, below(genes.stream, 8)
    old = signed(task.agv)
    new = 1 + (old + below(genes.stream, max(1, agvs - 1))) % agvs
    if sizes.has_batteries and below(genes.stream, 10) == 0:
        clear_hold(genes.tasks[edit(genes, position)])
        task.charge = NO_CHARGE - below(genes.stream, NO_CHARGE)
    elif kind < 2 or (agvs == 1 and kind < 6):
        _overtake(problem, genes, position)
    elif kind < 4:
        set_agv(problem, genes, position, new)
        if below(genes.stream, 4):
            _overtake(problem, genes, position)
    elif kind < 6:
        # Two AGVs trade all their trips for a while.
        count = 1 + below(genes.stream, 2 << how_many(genes))
        while count and position < len(genes.order):
            agv = signed(genes.tasks[genes.order[position]].agv)
            if agv in (old, new):
                set_agv(problem, genes, position, old + new - agv)
                count -= 1
            position += 1
    else:
        new = new if below(genes.stream, 2) else old
        at = neighbour(
            genes, position, some_side(genes), sizes.first_agv + new - 1, NO_SLOT, how_many(genes)
        )
        if at != position:
            set_agv(problem, genes, position, new)
            set_agv(problem, genes, at, old)
            _trade_places(problem, genes, position, at)


@part
def _swap(problem: Problem, genes: Genes, rows: Rows, position: int) -> None:
    """Two steps trade turns and workers, which disturbs those between them little."""
    task = genes.tasks[genes.order[position]]
    worker = signed(task.worker)
    same_machine, same_worker = signed(task.machine_or_agv), NO_SLOT
    if worker and below(genes.stream, 3) == 0:
        same_machine, same_worker = NO_SLOT, worker
    at = neighbour(
        genes,
        position,
        some_side(genes),
        same_machine,
        same_worker,
        how_many(genes) + below(genes.stream, 3),
    )
    other = genes.tasks[genes.order[at]]
    if other.lot == task.lot:
        return
    if other.worker != worker:
        _assign(problem, genes, rows, position, signed(task.option), signed(other.worker))
        _assign(problem, genes, rows, at, signed(other.option), worker)
    _trade_places(problem, genes, position, at)


@part
def _move_hold(problem: Problem, genes: Genes, rows: Rows, position: int) -> None:
    """Rest sooner than the cap demands, or start later so that a stretch holds fewer gaps."""
    number = edit(genes, position)
    task, start, kind = genes.tasks[number], rows.timings[number].start, below(genes.stream, 4)
    if kind == 0:
        clear_hold(task)
        task.rests_first = True
    elif kind == 1:
        clear_hold(task)
        task.not_before = start + 1 + below(genes.stream, min(problem.sizes[0].min_rest, 1 << 30))
    else:
        # The worker's previous steps close up to this one, or to where it is without a rest.
        start -= below(genes.stream, min(problem.sizes[0].min_rest, 1 << 30)) * (kind == 2)
        for _ in range(how_many(genes)):
            at = neighbour(genes, position, -1, NO_SLOT, signed(task.worker), 1)
            if at == position:
                return
            before, position = genes.tasks[edit(genes, at)], at
            start -= before.duration
            clear_hold(before)
            before.not_before = max(0, start)


@part
def _move_back(problem: Problem, genes: Genes, rows: Rows, position: int) -> None:
    """Give a task its resources, turn and start from the old plan."""
    number = signed(genes.order[position])
    facts = problem.facts[number]
    if facts.old_start < 0:
        return
    if facts.old_option >= 0:
        _assign(problem, genes, rows, position, signed(facts.old_option), signed(facts.old_who))
    else:
        set_agv(problem, genes, position, facts.old_who)
    clear_hold(genes.tasks[edit(genes, position)])
    genes.tasks[number].not_before = facts.old_start * (below(genes.stream, 8) > 0)
    if below(genes.stream, 2):
        target = position
        while target and rows.timings[genes.order[target - 1]].start > facts.old_start:
            target -= 1
        last = len(genes.order) - 1
        while target < last and rows.timings[genes.order[target + 1]].start < facts.old_start:
            target += 1
        if target != position:
            _shift(problem, genes, position, target)


@part
def propose(problem: Problem, genes: Genes, rows: Rows, aim: Record, position: int) -> None:
    """Change the task at a position, or nothing.

    `kind` runs from 0 to 99, so the numbers beside it are percentages. The first move that applies
    is made.
    """
    sizes, number = problem.sizes[0], signed(genes.order[position])
    task, kind = genes.tasks[number], below(genes.stream, 100)
    in_place = aim.is_repair and rows.timings[number].start == problem.facts[number].old_start
    if in_place and task.who == problem.facts[number].old_who and below(genes.stream, 8):
        # Changes are seldom undone from afar.
        return
    if aim.is_repair and below(genes.stream, 4) == 0:
        _move_back(problem, genes, rows, position)
    elif kind < 30 and has_hold(task):
        clear_hold(genes.tasks[edit(genes, position)])
    elif not task.machine_or_agv:
        return
    elif aim.picks_workers and kind >= 45 and below(genes.stream, 4):
        # Any task nearby may be the one that takes its worker.
        reach = (sizes.first_agv - sizes.first_worker) << below(genes.stream, 3)
        target = position + some_side(genes) * (1 + below(genes.stream, reach))
        _shift(problem, genes, position, max(0, min(len(genes.order) - 1, target)))
    elif kind < 2:
        target = position + some_side(genes) * (1 + below(genes.stream, 4 * sizes.first_machine))
        _shift(problem, genes, position, max(0, min(len(genes.order) - 1, target)))
    elif task.agv:
        _move_trip(problem, genes, position)
    elif kind < 8 and task.worker and aim.exact and aim.cap < sizes.listed_until:
        _move_hold(problem, genes, rows, position)
    elif kind >= 88 or (kind >= 80 and task.worker):
        _swap(problem, genes, rows, position)
    elif kind < 45 and problem.facts[number].option_count > 1:
        _move_machine(problem, genes, rows, position)
    elif kind < 62 and problem.options[task.option].crew_size > 1 and not aim.picks_workers:
        _move_worker(problem, genes, rows, position)
    else:
        _overtake(problem, genes, position)
