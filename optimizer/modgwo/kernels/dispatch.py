"""From a rough plan to a real schedule, as a foreman would run it.

Whatever can start soonest goes first, unless it is far from its turn or would add set-ups. Workers
and AGVs are chosen on the spot.
"""

import math

from shoptwin.optimizer.jit import internal, kernel, part
from shoptwin.optimizer.modgwo.kernels.arrays import (
    ALONE,
    OVER_CAP_COST,
    SCRATCH,
    Genes,
    Ints,
    Problem,
    Rows,
    signed,
)
from shoptwin.optimizer.modgwo.kernels.decoder import decode_rich, place_step, setup_time
from shoptwin.optimizer.modgwo.kernels.errands import in_service_from, pick_up_cost
from shoptwin.optimizer.modgwo.kernels.floor_arrays import Floor
from shoptwin.optimizer.modgwo.kernels.genes import derive_step, derive_trip
from shoptwin.optimizer.modgwo.kernels.rough_arrays import Queues, Rough
from shoptwin.optimizer.modgwo.kernels.windows import open_time, window_at
from shoptwin.optimizer.records import Records

# The first tasks of a queue that are looked at.
_SEEN = 8


@part
def _rank_trip(
    problem: Problem, genes: Genes, row: Ints, absences: Records, queues: Queues, number: int
) -> tuple[float, float]:
    """A trip's start and its empty leg, with the AGV that is then noted for it."""
    sizes, task, ready = problem.sizes[0], genes.tasks[number], queues.tasks[number].ready
    least, soonest, shortest = math.inf, 0.0, 0.0
    for slot in range(sizes.first_agv, sizes.slots):
        empty = problem.travel[row[sizes.station_at + slot], task.origin]
        start = max(ready, queues.free[slot] + empty)
        if sizes.has_absences:
            leaves = max(row[slot], row[task.lot] - empty)
            back = in_service_from(
                absences, slot - sizes.first_agv + 1, leaves, empty + task.duration
            )
            start = max(start, open_time(problem.clock, back) + empty)
        cost = pick_up_cost(start, empty, queues.free[slot])
        if cost < least:
            least, soonest, shortest, task.who = cost, start, empty, slot - sizes.first_agv + 1
    return soonest, shortest


@part
def _rank_step(
    problem: Problem, row: Ints, rough: Rough, queues: Queues, number: int
) -> tuple[float, float]:
    """A step's start, and the set-ups that it would add."""
    facts, stop = problem.facts[number], rough.stops[number]
    start, staffed = max(queues.tasks[number].ready, queues.free[stop.machine]), math.inf
    setup = setup_time(problem, row, number, signed(stop.option))
    for choice in range(facts.first_option, facts.first_option + facts.option_count):
        option = problem.options[choice]
        if option.machine == stop.machine:
            slower = option.duration - stop.duration
            for member in range(option.first_member, option.first_member + option.crew_size):
                free = queues.free[problem.crew_members[member]]
                staffed = min(staffed, max(start, free) + max(0.0, slower))
    if staffed < math.inf and (facts.attended or setup):
        start = staffed
    # Out of turn, it parts the machine from a set-up that is still needed.
    in_turn = stop.before >= len(problem.facts) or queues.tasks[stop.before].is_done
    return start, max(0.0, setup - stop.setup) if in_turn else setup * (1 + (stop.setup == 0))


@internal
def _rank_queue(
    problem: Problem,
    genes: Genes,
    row: Ints,
    absences: Records,
    rough: Rough,
    queues: Queues,
    which: int,
) -> None:
    terms, queue, least = rough.terms[0], queues.queues[which], math.inf
    number = queue.first
    for _ in range(_SEEN):
        if number < 0:
            break
        if which:
            start, waste = _rank_step(problem, row, rough, queues, number)
        else:
            start, waste = _rank_trip(problem, genes, row, absences, queues, number)
        rank = start + queues.tasks[number].turn + terms.setup_weight * waste
        if rank < least:
            least, queue.best, queue.start = rank, number, start
        number = signed(queues.tasks[number].next)
    queues.ranks[which] = least


@part
def _staff(
    problem: Problem, genes: Genes, rows: Rows, rough: Rough, queues: Queues, number: int, cap: int
) -> int:
    """Give a step the worker with whom it ends first, and return its start."""
    sizes, facts, task = problem.sizes[0], problem.facts[number], genes.tasks[number]
    row, machine = rows.exact[SCRATCH], rough.stops[number].machine
    least, soonest, ready = math.inf, 0, row[task.lot]
    for choice in range(facts.first_option, facts.first_option + facts.option_count):
        option = problem.options[choice]
        members = max(1, option.crew_size) if option.machine == machine else 0
        setup = setup_time(problem, row, number, choice)
        for member in range(option.first_member, option.first_member + members):
            worker = signed(problem.crew_members[member])
            placed = place_step(problem, row, rows, number, choice, worker, ready, setup, cap)
            cost = (
                placed.end
                + option.duration
                + OVER_CAP_COST * max(0, placed.longest - cap) * (worker > 0)
            )
            cost += rough.terms[0].idle_weight * (placed.start - row[worker])
            if cost < least:
                least, soonest, task.option, task.who = cost, placed.start, choice, worker
            if sizes.has_calendars and worker:
                _note_absence(problem, queues, row, signed(machine), worker, ready)
    return soonest


@part
def _note_absence(
    problem: Problem, queues: Queues, row: Ints, machine: int, worker: int, ready: int
) -> None:
    """A worker who has gone home is not free, though they have nothing to do."""
    sizes, windows = problem.sizes[0], problem.windows
    hours = problem.calendars[machine - sizes.first_machine]
    moment = max(ready, row[machine], row[worker])
    opens = windows[
        window_at(windows, hours[worker - sizes.first_worker], signed(-1), moment)
    ].opens
    if opens > moment >= windows[window_at(windows, hours[ALONE], signed(-1), moment)].opens:
        queues.free[worker] = max(queues.free[worker], open_time(problem.clock, opens))


@part
def _enqueue(queues: Queues, which: int, number: int) -> None:
    tasks, queue = queues.tasks, queues.queues[which]
    before, after = -1, queue.first
    while after >= 0 and tasks[after].time < tasks[number].time:
        before, after = after, signed(tasks[after].next)
    tasks[number].next = after
    if before < 0:
        queue.first = number
    else:
        tasks[before].next = number
    queues.ranks[which] = -math.inf


@part
def _dequeue(queues: Queues, which: int, number: int) -> None:
    tasks, queue = queues.tasks, queues.queues[which]
    if queue.first == number:
        queue.first = tasks[number].next
    else:
        before = queue.first
        while tasks[before].next != number:
            before = signed(tasks[before].next)
        tasks[before].next = tasks[number].next
    queues.ranks[which] = -math.inf


@internal
def _release(problem: Problem, genes: Genes, row: Ints, queues: Queues, number: int) -> None:
    """Queue a task whose lot is ready. The last queue is for those that need nothing."""
    task = genes.tasks[number]
    queues.tasks[number].ready = open_time(problem.clock, row[task.lot])
    which = signed(task.machine_or_agv) - problem.sizes[0].first_machine + 1
    _enqueue(
        queues, 0 if task.agv else which if task.machine_or_agv else len(queues.ranks) - 1, number
    )


@kernel
def dispatch(
    problem: Problem, genes: Genes, rows: Rows, floor: Floor, rough: Rough, queues: Queues, cap: int
) -> None:
    """Fill in the genes. The caller has set each task's option, and reset the queues."""
    sizes, row, ranks = problem.sizes[0], rows.exact[SCRATCH], queues.ranks
    for i in range(len(row)):
        row[i] = problem.first_row[i]
    for number in range(len(genes.order)):
        if sizes.has_layout and number % 2 == 0:
            derive_trip(problem, genes, number)
        else:
            derive_step(problem, genes, number)
    for slot in range(sizes.first_machine, sizes.slots):
        queues.free[slot] = open_time(problem.clock, row[slot])
    for lot in queues.by_time:
        if not queues.components[lot]:
            _release(problem, genes, row, queues, problem.lots[lot].first_task)
    position, free_queue = 0, len(ranks) - 1
    while position < len(genes.order):
        which, number = free_queue, queues.queues[free_queue].first
        if number < 0:
            which = 0
            for other in range(free_queue):
                which = other if ranks[other] < ranks[which] else which
            stale = ranks[which]
            _rank_queue(problem, genes, row, floor.absences, rough, queues, which)
            if ranks[which] > stale:
                continue
            number = queues.queues[which].best
            if which:
                start = open_time(
                    problem.clock, _staff(problem, genes, rows, rough, queues, number, cap)
                )
                if start > queues.queues[which].start + 1e-6 * start:
                    queues.tasks[number].ready = start
                    continue
                derive_step(problem, genes, number)
            else:
                derive_trip(problem, genes, number)
        _dequeue(queues, which, number)
        genes.order[position] = number
        spells = row[sizes.spells_at]
        decode_rich(problem, genes, floor, row, rows, position, position + 1, cap)
        position += 1
        task = genes.tasks[number]
        queues.tasks[number].is_done = True
        for slot in (signed(task.machine_or_agv), signed(task.worker)):
            queues.free[slot] = max(queues.free[slot], open_time(problem.clock, row[slot]))
        for spell in rows.spells[spells : row[sizes.spells_at]]:
            queues.free[spell.worker] = open_time(problem.clock, row[spell.worker])
        lot = problem.lots[task.lot]
        if number + 1 < lot.end_task:
            _release(problem, genes, row, queues, number + 1)
            continue
        for link in range(lot.first_assembly, lot.end_assembly):
            assembly = problem.links[link]
            queues.components[assembly] -= 1
            row[assembly] = max(row[assembly], row[task.lot])
            if not queues.components[assembly]:
                _release(problem, genes, row, queues, problem.lots[assembly].first_task)
