"""First schedules, from a greedy rule whose weights the caller varies."""

from shoptwin.base.ticks import NEVER
from shoptwin.optimizer.jit import kernel, part
from shoptwin.optimizer.modgwo.kernels.arrays import (
    Genes,
    Ints,
    Problem,
    Record,
    Records,
    Rows,
    signed,
)
from shoptwin.optimizer.modgwo.kernels.buffers import free_place
from shoptwin.optimizer.modgwo.kernels.decoder import decode_rich, placement
from shoptwin.optimizer.modgwo.kernels.genes import spell_operation, spell_trip
from shoptwin.optimizer.random_stream import uniform

_BLOCKED = 1e30
# Ranking a lot looks at its quickest options only, as it happens for every lot at every turn.
_OPTIONS_SEEN = 6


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
    shop: Problem, genes: Genes, rows: Rows, number: int, entry: Record, rule: Record
) -> float:
    """Give an operation and its trip the resources that cost least, and return that cost."""
    sizes, step, task, row = shop.sizes[0], shop.steps[number], genes.tasks[number], rows.exact[-1]
    station, here = entry.station, entry.machine
    pick_up = row[task.lot]
    if sizes.has_layout:
        genes.tasks[number - 1].who, pick_up = _nearest_agv(shop, row, signed(task.lot), station)
    least = 4 * _BLOCKED
    for choice in range(step.options, step.options + step.option_count):
        option = shop.options[choice]
        ready, drive, machine = row[task.lot], 0, signed(option.machine)
        if sizes.has_layout and option.station != station:
            drive = shop.travel[station, option.station] + sizes.handling
            ready = pick_up + drive
        extra = rule.travel_thrift * drive + rule.noise * uniform(genes.stream)
        if machine != here and shop.machines[machine].room:
            extra += _BLOCKED * (row[free_place(row, shop.machines[machine])] == NEVER)
        crew = shop.crews[option.crew]
        for member in range(1, max(1, crew[0]) + 1):
            worker = signed(crew[member])
            use = (machine, worker, option.time, ready)
            start, end, _, longest, setup = placement(shop, row, rows.times, number, use, rule.cap)
            # Of the workers who are free in time, take the one who would stand idle least.
            cost = end + rule.thrift * option.time + rule.setup_thrift * setup + extra
            cost += 0.01 * (start - row[worker])
            cost += 1e6 * max(0, longest - rule.cap) if worker else 0.0
            if cost < least:
                least, task.option, task.who = cost, choice, worker
    return least


@part
def _hindrance(shop: Problem, row: Ints, number: int, ready: int, rule: Record) -> float:
    """What an operation loses on its best machine, in waiting for it and in setting it up."""
    sizes, step, least = shop.sizes[0], shop.steps[number], _BLOCKED
    for choice in range(step.options, step.options + min(step.option_count, _OPTIONS_SEEN)):
        machine = signed(shop.options[choice].machine)
        setup = shop.setups[shop.machines[machine].setups, row[sizes.slots + machine], step.family]
        least = min(least, rule.readiness * max(0, row[machine] - ready) + rule.loyalty * setup)
    return least


@part
def _next_lot(
    shop: Problem, genes: Genes, row: Ints, queue: Records, rule: Record, is_full: bool
) -> tuple[int, float]:
    """The lot whose turn it is, and its rank: `_BLOCKED` or more if all others are stuck too."""
    sizes = shop.sizes[0]
    worker_free, agv_free, agv_station = NEVER, NEVER, 0
    for slot in range(sizes.workers, sizes.agvs):
        worker_free = min(worker_free, row[slot])
    for slot in range(sizes.agvs, sizes.slots):
        if row[slot] < agv_free:
            agv_free, agv_station = row[slot], row[sizes.slots + slot]
    now = max(worker_free * (worker_free < NEVER), agv_free * (agv_free < NEVER))
    chosen, least = 0, 4 * _BLOCKED
    for lot in range(1, sizes.machines):
        entry = queue[lot]
        if entry.task == shop.lots[lot].end:
            continue
        rank = row[lot] + rule.impatience * max(0, row[lot] - now) - entry.head_start
        rank += rule.nearness * shop.travel[agv_station, entry.station]
        rank -= rule.urgency * entry.remaining
        if is_full and not entry.machine:
            rank = 2 * _BLOCKED
        elif genes.marks[lot] == genes.state[0].mark:
            rank = _BLOCKED
        elif rank < least and rule.readiness:
            rank += _hindrance(shop, row, entry.task, max(row[lot], now), rule)
        if rank < least:
            chosen, least = lot, rank
    return chosen, least


@kernel
def construct(shop: Problem, genes: Genes, rows: Rows, queue: Records, rules: Records) -> None:
    """Schedule one operation after another. One lot inside at a time fits any buffers."""
    sizes, row, rule, state = shop.sizes[0], rows.exact[-1], rules[0], genes.state[0]
    for i in range(len(row)):
        row[i] = shop.first_row[i]
    inside, position, width = 0, 0, 1 + sizes.has_layout
    for lot in range(1, sizes.machines):
        inside += queue[lot].machine != 0
    state.mark += 1
    while position < len(genes.order):
        lot, rank = _next_lot(shop, genes, row, queue, rule, inside >= rule.most_inside)
        entry = queue[lot]
        number = entry.task + width - 1
        if _choose(shop, genes, rows, number, entry, rule) >= _BLOCKED and rank < _BLOCKED:
            genes.marks[lot] = state.mark
            continue
        state.mark += 1
        spell_operation(shop, genes, number)
        if sizes.has_layout:
            spell_trip(shop, genes, entry.task)
        for i in range(width):
            genes.order[position + i] = entry.task + i
            genes.tasks[entry.task + i].hold = 0
        decode_rich(shop, genes, row, rows.times, position, position + width, rule.cap)
        position += width
        step, option = shop.steps[number], shop.options[genes.tasks[number].option]
        inside += signed(entry.machine == 0) - signed(step.closes)
        entry.task, entry.machine, entry.station = number + 1, option.machine, option.station
        entry.remaining = step.remaining - shop.options[step.options].time
