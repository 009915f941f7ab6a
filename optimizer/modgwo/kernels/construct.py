"""First schedules, from a greedy rule whose weights the caller varies."""

from shoptwin.base.ticks import NEVER
from shoptwin.optimizer.jit import kernel, part
from shoptwin.optimizer.modgwo.kernels.arrays import (
    OVER_CAP_COST,
    SCRATCH,
    Genes,
    Ints,
    Problem,
    Rows,
    signed,
)
from shoptwin.optimizer.modgwo.kernels.buffers import free_place
from shoptwin.optimizer.modgwo.kernels.decoder import decode_rich, place_step, setup_time
from shoptwin.optimizer.modgwo.kernels.errands import in_service_from, pick_up_cost
from shoptwin.optimizer.modgwo.kernels.floor_arrays import Floor
from shoptwin.optimizer.modgwo.kernels.genes import clear_hold, derive_step, derive_trip
from shoptwin.optimizer.random_stream import uniform
from shoptwin.optimizer.records import Record, Records

# The cost of a lot that finds no free place, far above any time.
_BLOCKED = 1e30
# That of a trip that no battery lasts: bad, but no reason to let another lot go first.
_OUT_OF_RANGE = 0.1 * _BLOCKED
# Of a worker's idle time. It only breaks ties.
_IDLE_WEIGHT = 0.01
# Ranking a lot looks at its quickest options only, as it happens for every lot at every turn.
_OPTIONS_SEEN = 6


@part
def _nearest_agv(
    problem: Problem, floor: Floor, row: Ints, lot: int, station: int
) -> tuple[int, int]:
    """The AGV that loses the least time to pick a lot up, and when it does."""
    sizes, best, least, pick_up = problem.sizes[0], 0, NEVER, row[lot]
    for slot in range(sizes.first_agv, sizes.slots):
        empty = problem.travel[row[sizes.station_at + slot], station]
        start = max(row[lot], row[slot] + empty)
        start = (
            in_service_from(floor.absences, slot - sizes.first_agv + 1, start - empty, empty + 1)
            + empty
        )
        cost = signed(pick_up_cost(start, empty, row[slot]))
        if cost < least:
            best, least, pick_up = slot - sizes.first_agv + 1, cost, start
    return best, pick_up


@part
def _choose(
    problem: Problem,
    genes: Genes,
    rows: Rows,
    floor: Floor,
    number: int,
    queued: Record,
    rule: Record,
) -> float:
    """Give a step and its trip the resources that cost least, and return that cost."""
    sizes, facts, task, row = (
        problem.sizes[0],
        problem.facts[number],
        genes.tasks[number],
        rows.exact[SCRATCH],
    )
    station, here = queued.station, queued.machine
    pick_up = row[task.lot]
    if sizes.has_layout:
        genes.tasks[number - 1].who, pick_up = _nearest_agv(
            problem, floor, row, signed(task.lot), station
        )
    least = 4 * _BLOCKED
    for choice in range(facts.first_option, facts.first_option + facts.option_count):
        option = problem.options[choice]
        ready, drive, machine = row[task.lot], 0, signed(option.machine)
        if sizes.has_layout and option.station != station:
            drive = problem.travel[station, option.station] + sizes.handling
            ready = pick_up + drive
        extra = rule.trip_weight * drive + rule.noise * uniform(genes.stream)
        if sizes.has_batteries and drive:
            reserves = (
                floor.stations[station].from_charger + floor.stations[option.station].to_charger
            )
            extra += _OUT_OF_RANGE * (drive - sizes.handling + reserves > sizes.range)
        places_at = problem.machines[machine].places_at
        if problem.machines[machine].places and places_at != problem.machines[here].places_at:
            extra += _BLOCKED * (row[free_place(row, problem.machines[machine])] == NEVER)
        setup = setup_time(problem, row, number, choice)
        for member in range(option.first_member, option.first_member + max(1, option.crew_size)):
            worker = signed(problem.crew_members[member])
            placed = place_step(problem, row, rows, number, choice, worker, ready, setup, rule.cap)
            cost = placed.end + rule.duration_weight * option.duration
            cost = cost + rule.option_setup_weight * setup + extra
            # Of the workers who are free in time, take the one who would stand idle least.
            cost += _IDLE_WEIGHT * (placed.start - row[worker])
            cost += OVER_CAP_COST * max(0, placed.longest - rule.cap) if placed.worker else 0.0
            if cost < least:
                least, task.option, task.who = cost, choice, worker
    return least


@part
def _machine_delay(problem: Problem, row: Ints, number: int, ready: int, rule: Record) -> float:
    """What a step loses on its best machine, in waiting for it and in setting it up."""
    facts, least = problem.facts[number], _BLOCKED
    for choice in range(
        facts.first_option, facts.first_option + min(facts.option_count, _OPTIONS_SEEN)
    ):
        machine = signed(problem.options[choice].machine)
        setup = setup_time(problem, row, number, choice)
        least = min(
            least,
            rule.machine_wait_weight * max(0, row[machine] - ready) + rule.setup_weight * setup,
        )
    return least


@part
def _next_lot(
    problem: Problem, genes: Genes, row: Ints, queue: Records, rule: Record, is_full: bool
) -> tuple[int, float]:
    """The lot whose turn it is, and its rank: `_BLOCKED` or more if all others are stuck too."""
    sizes = problem.sizes[0]
    worker_free, agv_free, agv_station = NEVER, NEVER, 0
    for slot in range(sizes.first_worker, sizes.first_agv):
        worker_free = min(worker_free, row[slot])
    for slot in range(sizes.first_agv, sizes.slots):
        if row[slot] < agv_free:
            agv_free, agv_station = row[slot], row[sizes.station_at + slot]
    now = max(worker_free * (worker_free < NEVER), agv_free * (agv_free < NEVER))
    chosen, least = 0, 4 * _BLOCKED
    for lot in range(1, sizes.first_machine):
        queued = queue[lot]
        if queued.task == problem.lots[lot].end_task or queued.components:
            continue
        ready = row[lot]
        if sizes.has_pins:
            ready = max(ready, problem.facts[queued.task + sizes.has_layout].pinned_start)
        rank = ready + rule.idle_weight * max(0, ready - now) - queued.head_start
        rank += rule.empty_leg_weight * problem.travel[agv_station, queued.station]
        rank -= rule.work_left_weight * queued.work_left
        if is_full and not queued.machine:
            rank = 2 * _BLOCKED
        elif genes.marks[lot] == genes.state[0].mark:
            rank = _BLOCKED
        elif rank < least and rule.machine_wait_weight:
            rank += _machine_delay(problem, row, queued.task, max(row[lot], now), rule)
        if rank < least:
            chosen, least = lot, rank
    return chosen, least


@kernel
def construct(
    problem: Problem, genes: Genes, rows: Rows, floor: Floor, queue: Records, rules: Records
) -> None:
    """Schedule one step after another. One lot inside at a time fits any buffers."""
    sizes, row, rule, state = problem.sizes[0], rows.exact[SCRATCH], rules[0], genes.state[0]
    for i in range(len(row)):
        row[i] = problem.first_row[i]
    inside, position, width = 0, 0, 1 + sizes.has_layout
    for lot in range(1, sizes.first_machine):
        inside += queue[lot].machine != 0
    state.mark += 1
    while position < len(genes.order):
        lot, rank = _next_lot(problem, genes, row, queue, rule, inside >= rule.most_inside)
        queued = queue[lot]
        number = queued.task + width - 1
        if (
            _choose(problem, genes, rows, floor, number, queued, rule) >= _BLOCKED
            and rank < _BLOCKED
        ):
            genes.marks[lot] = state.mark
            continue
        state.mark += 1
        derive_step(problem, genes, number)
        if sizes.has_layout:
            derive_trip(problem, genes, queued.task)
        for i in range(width):
            genes.order[position + i] = queued.task + i
            clear_hold(genes.tasks[queued.task + i])
        decode_rich(problem, genes, floor, row, rows, position, position + width, rule.cap)
        position += width
        facts, option = problem.facts[number], problem.options[genes.tasks[number].option]
        inside += signed(option.machine != 0 and not facts.is_last) - signed(queued.machine != 0)
        if facts.is_last:
            for link in range(problem.lots[lot].first_assembly, problem.lots[lot].end_assembly):
                assembly = problem.links[link]
                queue[assembly].components -= 1
                row[assembly] = max(row[assembly], row[lot])
        queued.task, queued.machine, queued.station = number + 1, option.machine, option.station
        queued.work_left = facts.work_left - problem.options[facts.first_option].duration
