"""The exact decoder: tasks in order, each as early as its resources and the cap allow.

It carries a row of state along the order. `row[slot]` is when that slot is free, and `SIZES` names
the positions of the rest.
"""

from shoptwin.optimizer.jit import internal, part
from shoptwin.optimizer.modgwo.kernels.arrays import REST, Genes, Ints, Problem, signed
from shoptwin.optimizer.modgwo.kernels.buffers import enter, leave
from shoptwin.optimizer.modgwo.kernels.windows import Placement, fit, window_at
from shoptwin.optimizer.records import Records


@part
def decode_plain(
    problem: Problem, genes: Genes, row: Ints, timings: Records, low: int, high: int, cap: int
) -> None:
    """For shops without calendars, set-ups, limited buffers or a plan to stay close to."""
    sizes = problem.sizes[0]
    stations, stretch_starts = row[sizes.station_at :], row[sizes.stretch_start_at :]
    longest, excess, min_rest = row[sizes.longest_at], row[sizes.excess_at], sizes.min_rest
    for number in genes.order[low:high]:
        task, timing = genes.tasks[number], timings[number]
        start = row[task.lot]
        if task.agv:
            empty_leg = problem.travel[stations[task.machine_or_agv], task.origin]
            start = max(start, row[task.machine_or_agv] + empty_leg)
            stations[task.machine_or_agv] = task.destination
        else:
            start = max(start, row[task.machine_or_agv], task.hold)
        if task.worker:
            free, began = row[task.worker], stretch_starts[task.worker]
            start = max(start, free)
            rests = (start + task.duration - began > cap) | (task.hold == REST)
            start = max(start, free + min_rest * rests)
            began = start if start - free >= min_rest else began
            stretch = start + task.duration - began
            longest = max(longest, stretch)
            excess += max(0, stretch - cap)
            stretch_starts[task.worker] = began
            row[task.worker] = start + task.duration
        row[task.lot] = row[task.machine_or_agv] = timing.end = start + task.duration
        # Slot 0 is nobody's. Clearing it costs less than testing for it.
        row[0] = 0
        timing.start = start
    row[sizes.longest_at], row[sizes.excess_at] = longest, excess


@part
def setup_time(problem: Problem, row: Ints, machine: int, family: int) -> int:
    sizes = problem.sizes[0]
    if not sizes.has_setups:
        return 0
    table, previous = problem.machines[machine].setup_table, row[sizes.family_at + machine]
    return problem.setups[table, previous, family]


@part
def place_step(
    problem: Problem,
    row: Ints,
    timings: Records,
    number: int,
    machine: int,
    worker: int,
    earliest: int,
    length: int,
    cap: int,
) -> Placement:
    """When a step would run on a machine with a worker. `length` includes the set-up."""
    sizes = problem.sizes[0]
    start = max(earliest, row[machine])
    began, free = start, start - sizes.min_rest
    if worker:
        began, free = row[sizes.stretch_start_at + worker], row[worker]
        start = max(start, free)
    else:
        cap = sizes.listed_until
    if not sizes.has_calendars or not machine:
        if start + length - began > cap:
            start = max(start, free + sizes.min_rest)
        began = start if start - free >= sizes.min_rest else began
        return Placement(start, start + length, began, start + length - began)
    windows, timing = problem.windows, timings[number]
    calendar = problem.calendars[machine - sizes.first_machine, max(0, worker - sizes.first_worker)]
    window = timing.window = window_at(windows, calendar, timing.window, start)
    start = max(start, windows[window].opens)
    since = start if start - free >= sizes.min_rest else began
    end = start + length
    if end <= windows[window].closes and end - since <= cap:
        return Placement(start, end, since, end - since)
    pausable = problem.facts[number].pausable
    return fit(windows, window, start, length, pausable, began, free, sizes.min_rest, cap)


@part
def _came_from(problem: Problem, genes: Genes, step: int) -> int:
    """The slot of the machine at which a lot stands before a step, or 0."""
    if problem.facts[step].is_first:
        return problem.lots[genes.tasks[step].lot].machine
    return signed(genes.tasks[step - 1 - problem.sizes[0].has_layout].machine_or_agv)


@part
def _decode_trip(problem: Problem, genes: Genes, row: Ints, timings: Records, number: int) -> None:
    sizes, task, timing = problem.sizes[0], genes.tasks[number], timings[number]
    start = row[task.lot]
    if task.agv:
        empty_leg = problem.travel[row[sizes.station_at + task.machine_or_agv], task.origin]
        start = max(start, row[task.machine_or_agv] + empty_leg, task.hold)
        if sizes.has_buffers:
            machine = problem.machines[genes.tasks[number + 1].machine_or_agv]
            if machine.places:
                arrival, full = enter(row, machine, start + task.duration)
                start = arrival - task.duration
                row[sizes.broken_at] += full
            leave(row, problem.machines[_came_from(problem, genes, number + 1)], start)
        row[sizes.station_at + task.machine_or_agv] = task.destination
        row[task.lot] = row[task.machine_or_agv] = start + task.duration
        if sizes.has_old_plan:
            facts = problem.facts[number]
            row[sizes.changes_at] += (start != facts.old_start) | (task.who != facts.old_who)
    timing.start, timing.end = start, start + task.duration


@part
def _decode_step(
    problem: Problem, genes: Genes, row: Ints, timings: Records, number: int, cap: int
) -> None:
    sizes, task, facts = problem.sizes[0], genes.tasks[number], problem.facts[number]
    machine, worker = signed(task.machine_or_agv), signed(task.worker)
    ready = row[task.lot]
    if sizes.has_buffers and not sizes.has_layout:
        origin = _came_from(problem, genes, number)
        if origin != machine:
            if problem.machines[machine].places:
                ready, full = enter(row, problem.machines[machine], ready)
                row[sizes.broken_at] += full
            leave(row, problem.machines[origin], ready)
    ready = max(ready, row[worker] + sizes.min_rest if task.hold == REST and worker else task.hold)
    setup = setup_time(problem, row, machine, facts.family)
    length = setup + task.duration
    placed = place_step(problem, row, timings, number, machine, worker, ready, length, cap)
    row[task.lot] = end = placed.end
    if machine:
        row[machine] = end
        if facts.family:
            row[sizes.family_at + machine] = facts.family
    if worker:
        row[worker], row[sizes.stretch_start_at + worker] = end, placed.stretch_start
        if end > sizes.now:
            row[sizes.longest_at] = max(row[sizes.longest_at], placed.longest)
            row[sizes.excess_at] += max(0, placed.longest - cap)
    row[sizes.broken_at] += end > sizes.listed_until
    if sizes.has_buffers and facts.is_last:
        leave(row, problem.machines[machine], end)
    if sizes.has_old_plan and facts.old_option >= 0:
        moved = (task.option != facts.old_option) | (task.who != facts.old_who)
        row[sizes.changes_at] += 2 * moved + 2 * (placed.start != facts.old_start)
    timing = timings[number]
    timing.start, timing.end, timing.setup = placed.start, end, setup


@part
def _follows_trip(problem: Problem, genes: Genes, step: int) -> bool:
    """Where a buffer is limited, a step takes its turn together with its trip."""
    limited = problem.machines[genes.tasks[step].machine_or_agv].places != 0
    return limited and genes.tasks[step - 1].agv != 0


@internal
def decode_rich(
    problem: Problem, genes: Genes, row: Ints, timings: Records, low: int, high: int, cap: int
) -> None:
    """For any shop. Decodes the positions from `low` to before `high`."""
    sizes = problem.sizes[0]
    for position in range(low, high):
        number = signed(genes.order[position])
        if sizes.has_layout:
            is_trip, step = number % 2 == 0, number | 1
            together = sizes.has_buffers and _follows_trip(problem, genes, step)
            if is_trip:
                _decode_trip(problem, genes, row, timings, number)
            if is_trip != together:
                continue
            number = step
        _decode_step(problem, genes, row, timings, number, cap)
