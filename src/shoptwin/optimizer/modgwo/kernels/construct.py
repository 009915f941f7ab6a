"""First schedules, from a greedy rule whose weights the caller varies."""

from shoptwin.base.ticks import NEVER
from shoptwin.optimizer.chance import uniform
from shoptwin.optimizer.jit import kernel, part
from shoptwin.optimizer.modgwo.kernels.arrays import Floats, Genes, Ints, Problem, Rows
from shoptwin.optimizer.modgwo.kernels.buffers import free_place
from shoptwin.optimizer.modgwo.kernels.decoder import decode_rich, placement
from shoptwin.optimizer.modgwo.kernels.genes import spell_operation, spell_trip

_BLOCKED = 1e30


@part
def _nearest_agv(shop: Problem, row: Ints, lot: int, station: int) -> tuple[int, int]:
    """The AGV that loses the least time to pick a lot up, and when it does."""
    sizes, best, least, pick_up = shop.sizes[0], 0, NEVER, row[lot]
    for slot in range(sizes.agvs, sizes.slots):
        empty = shop.travel[row[sizes.slots + slot], station]
        start = max(row[lot], row[slot] + empty)
        cost = 8 * start + 4 * empty - row[slot]
        if cost < least:
            best, least, pick_up = slot - sizes.agvs + 1, cost, start
    return best, pick_up


@part
def _choose(
    shop: Problem, genes: Genes, rows: Rows, number: int, rule: tuple[float, float, float, int]
) -> float:
    """Give an operation and its trip the resources that cost least, and return that cost."""
    thrift, travel_thrift, noise, cap = rule
    sizes, step, task, row = shop.sizes[0], shop.steps[number], genes.tasks[number], rows.exact[-1]
    station, here = shop.lots[task.lot].station, shop.lots[task.lot].machine
    if not step.opens:
        before = shop.options[genes.tasks[number - 1 - sizes.has_layout].option]
        station, here = int(before.station), int(before.machine)
    pick_up = row[task.lot]
    if sizes.has_layout:
        genes.tasks[number - 1].who, pick_up = _nearest_agv(shop, row, int(task.lot), station)
    least = 4 * _BLOCKED
    for choice in range(step.options, step.options + step.option_count):
        option = shop.options[choice]
        ready, drive, machine = row[task.lot], 0, int(option.machine)
        if sizes.has_layout and option.station != station:
            drive = shop.travel[station, option.station] + sizes.handling
            ready = pick_up + drive
        extra = travel_thrift * drive + noise * uniform(genes.stream)
        if machine != here and shop.machines[machine].room:
            extra += _BLOCKED * (row[free_place(row, shop.machines[machine])] == NEVER)
        crew = shop.crews[option.crew]
        for member in range(1, max(1, crew[0]) + 1):
            worker = int(crew[member])
            use = (machine, worker, option.time, ready)
            start, end, _, longest, setup = placement(shop, row, rows.times, number, use, cap)
            # Of the workers who are free in time, take the one who would stand idle least.
            cost = end + thrift * (option.time + setup) + extra + 0.01 * (start - row[worker])
            cost += 1e6 * max(0, longest - cap) if worker else 0.0
            if cost < least:
                least, task.option, task.who = cost, choice, worker
    return least


@kernel
def construct(
    shop: Problem,
    genes: Genes,
    rows: Rows,
    head_starts: Floats,
    upcoming: Ints,
    rule: tuple[float, float, float, int],
    pace: tuple[float, int],
) -> None:
    """Always go on with the lot that is ready first, less its head start and work to come.

    `rule` weighs processing and travel time and gives the noise and the cap. `pace` weighs the
    work to come and limits the lots in the shop; one at a time, they fit any buffers.
    """
    sizes, row = shop.sizes[0], rows.exact[-1]
    urgency, most_inside = pace
    for i in range(len(row)):
        row[i] = shop.first_row[i]
    inside, position, width = 0, 0, 1 + sizes.has_layout
    for lot in range(1, sizes.machines):
        upcoming[lot] = shop.lots[lot].task
        inside += shop.lots[lot].machine != 0
    state = genes.state[0]
    state.mark += 1
    while position < len(genes.order):
        chosen, least = 0, 4 * _BLOCKED
        for lot in range(1, sizes.machines):
            if upcoming[lot] < shop.lots[lot].end:
                step = shop.steps[upcoming[lot]]
                key = row[lot] - head_starts[lot] - urgency * step.remaining
                if inside >= most_inside and step.opens and not shop.lots[lot].machine:
                    key = 2 * _BLOCKED
                elif genes.marks[lot] == state.mark:
                    key = _BLOCKED
                if key < least:
                    chosen, least = lot, key
        first = upcoming[chosen]
        number = first + width - 1
        if _choose(shop, genes, rows, number, rule) >= _BLOCKED and least < _BLOCKED:
            genes.marks[chosen] = state.mark
            continue
        state.mark += 1
        spell_operation(shop, genes, number)
        if sizes.has_layout:
            spell_trip(shop, genes, first)
        for i in range(width):
            genes.order[position + i] = first + i
            genes.tasks[first + i].hold = 0
        decode_rich(shop, genes, row, rows.times, position, position + width, rule[3])
        inside += shop.steps[number].opens and not shop.lots[chosen].machine
        inside -= shop.steps[number].closes
        position += width
        upcoming[chosen] += width
