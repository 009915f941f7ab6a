"""The exact decoder: tasks in order, each as early as its resources and the cap allow."""

from shoptwin.optimizer.jit import internal, part
from shoptwin.optimizer.modgwo.kernels.arrays import (
    BROKEN,
    CHANGES,
    EXCESS,
    LONGEST,
    REST,
    Genes,
    Ints,
    Problem,
    Record,
    signed,
)
from shoptwin.optimizer.modgwo.kernels.buffers import enter, leave
from shoptwin.optimizer.modgwo.kernels.windows import fit, window_at


@part
def decode_plain(
    shop: Problem, genes: Genes, row: Ints, times: Ints, low: int, high: int, cap: int
) -> None:
    """For shops without calendars, set-ups, limited buffers or a plan to stay close to."""
    slots, min_rest = shop.sizes[0].slots, shop.sizes[0].min_rest
    notes = row[slots:]
    longest, excess = row[2 * slots + LONGEST], row[2 * slots + EXCESS]
    for number in genes.order[low:high]:
        task = genes.tasks[number]
        start = row[task.lot]
        if task.agv:
            start = max(start, row[task.first] + shop.travel[notes[task.first], task.origin])
            notes[task.first] = task.to
        else:
            start = max(start, row[task.first], task.hold)
        if task.second:
            free, began = row[task.second], notes[task.second]
            start = max(start, free)
            tired = (start + task.time - began > cap) | (task.hold == REST)
            start = max(start, free + min_rest * tired)
            began = start if start - free >= min_rest else began
            stretch = start + task.time - began
            longest = max(longest, stretch)
            excess += max(0, stretch - cap)
            notes[task.second] = began
            row[task.second] = start + task.time
        row[task.lot] = row[task.first] = times[number, 1] = start + task.time
        row[0] = 0
        times[number, 0] = start
    row[2 * slots + LONGEST], row[2 * slots + EXCESS] = longest, excess


@part
def placement(
    shop: Problem, row: Ints, times: Ints, number: int, use: tuple[int, int, int, int], cap: int
) -> tuple[int, int, int, int, int]:
    """As `fit`, and the set-up. `use` is (machine, worker, processing time, earliest start)."""
    machine, worker, length, start = use
    sizes, step = shop.sizes[0], shop.steps[number]
    setup = 0
    if sizes.has_setups:
        setup = shop.setups[shop.machines[machine].setups, row[sizes.slots + machine], step.family]
    length += setup
    start = max(start, row[machine])
    began, free = start, start - sizes.min_rest
    if worker:
        began, free = row[sizes.slots + worker], row[worker]
        start = max(start, free)
    else:
        cap = sizes.horizon
    if not sizes.has_calendars or not machine:
        if start + length - began > cap:
            start = max(start, free + sizes.min_rest)
        began = start if start - free >= sizes.min_rest else began
        return start, start + length, began, start + length - began, setup
    first = shop.calendars[machine - sizes.machines, max(0, worker - sizes.workers)]
    window = times[number, 3] = window_at(shop.windows, first, times[number, 3], start)
    start = max(start, shop.windows[window, 0])
    since = start if start - free >= sizes.min_rest else began
    end = start + length
    if end <= shop.windows[window, 1] and end - since <= cap:
        return start, end, since, end - since, setup
    rule = (sizes.min_rest, cap)
    start, end, began, longest = fit(
        shop.windows, window, start, length, step.pausable, (began, free), rule
    )
    return start, end, began, longest, setup


@part
def _came_from(shop: Problem, genes: Genes, operation: int) -> int:
    """The slot of the machine at which a lot stands before an operation, or 0."""
    if shop.steps[operation].opens:
        return shop.lots[genes.tasks[operation].lot].machine
    return signed(genes.tasks[operation - 1 - shop.sizes[0].has_layout].first)


@part
def _carry(shop: Problem, genes: Genes, row: Ints, times: Ints, number: int) -> None:
    sizes, task = shop.sizes[0], genes.tasks[number]
    start = row[task.lot]
    if task.agv:
        station = row[sizes.slots + task.first]
        start = max(start, row[task.first] + shop.travel[station, task.origin], task.hold)
        if sizes.has_buffers:
            machine = shop.machines[genes.tasks[number + 1].first]
            if machine.room:
                arrival, full = enter(row, machine, start + task.time)
                start = arrival - task.time
                row[2 * sizes.slots + BROKEN] += full
            leave(row, shop.machines[_came_from(shop, genes, number + 1)], start)
        row[sizes.slots + task.first] = task.to
        row[task.lot] = row[task.first] = start + task.time
        if sizes.has_past:
            step = shop.steps[number]
            row[2 * sizes.slots + CHANGES] += (start != step.was_start) | (task.who != step.was_who)
    times[number, 0], times[number, 1] = start, start + task.time


@part
def _process(shop: Problem, genes: Genes, row: Ints, times: Ints, number: int, cap: int) -> None:
    sizes, task, step = shop.sizes[0], genes.tasks[number], shop.steps[number]
    totals, machine, worker = 2 * sizes.slots, signed(task.first), signed(task.second)
    start = row[task.lot]
    if sizes.has_buffers and not sizes.has_layout:
        origin = _came_from(shop, genes, number)
        if origin != machine:
            if shop.machines[machine].room:
                start, full = enter(row, shop.machines[machine], start)
                row[totals + BROKEN] += full
            leave(row, shop.machines[origin], start)
    start = max(start, row[worker] + sizes.min_rest if task.hold == REST and worker else task.hold)
    use = (machine, worker, task.time, start)
    start, end, began, longest, setup = placement(shop, row, times, number, use, cap)
    row[task.lot] = end
    if machine:
        row[machine] = end
        if step.family:
            row[sizes.slots + machine] = step.family
    if worker:
        row[worker], row[sizes.slots + worker] = end, began
        if end > sizes.now:
            row[totals + LONGEST] = max(row[totals + LONGEST], longest)
            row[totals + EXCESS] += max(0, longest - cap)
    row[totals + BROKEN] += end > sizes.horizon
    if sizes.has_buffers and step.closes:
        leave(row, shop.machines[machine], end)
    if sizes.has_past and step.was_option >= 0:
        moved = (task.option != step.was_option) | (task.who != step.was_who)
        row[totals + CHANGES] += 2 * moved + 2 * (start != step.was_start)
    times[number, 0], times[number, 1], times[number, 2] = start, end, setup


@part
def _follows_trip(shop: Problem, genes: Genes, operation: int) -> bool:
    """Where a buffer is limited, an operation takes its turn together with its trip."""
    limited = shop.machines[genes.tasks[operation].first].room != 0
    return limited and genes.tasks[operation - 1].agv != 0


@internal
def decode_rich(
    shop: Problem, genes: Genes, row: Ints, times: Ints, low: int, high: int, cap: int
) -> None:
    sizes = shop.sizes[0]
    for position in range(low, high):
        number = signed(genes.order[position])
        if sizes.has_layout:
            trip = number % 2 == 0
            together = sizes.has_buffers and _follows_trip(shop, genes, number | 1)
            if trip:
                _carry(shop, genes, row, times, number)
            if trip != together:
                continue
            number |= 1
        _process(shop, genes, row, times, number, cap)


@part
def is_rich(sizes: Record) -> bool:
    return sizes.has_calendars | sizes.has_setups | sizes.has_buffers | sizes.has_past
