"""The exact decoder: tasks in order, each as early as its resources and the cap allow.

It carries a row of state along the order. `row[slot]` is when that slot is free, and `SIZES` names
the positions of the rest.
"""

import numpy as np

from shoptwin.base.ticks import NEVER
from shoptwin.optimizer.jit import internal, part
from shoptwin.optimizer.modgwo.kernels.arrays import (
    ALONE,
    MOVED,
    REASSIGNED,
    SHIFTED,
    Genes,
    Ints,
    Problem,
    Rows,
    signed,
)
from shoptwin.optimizer.modgwo.kernels.buffers import enter, leave
from shoptwin.optimizer.modgwo.kernels.errands import WORTHWHILE_PART, drive, fetch
from shoptwin.optimizer.modgwo.kernels.fitting import Placement, attended_part, fit
from shoptwin.optimizer.modgwo.kernels.floor_arrays import CARRYING, Floor
from shoptwin.optimizer.modgwo.kernels.links import await_components, take_tool, tool_free
from shoptwin.optimizer.modgwo.kernels.windows import window_at
from shoptwin.optimizer.records import Record, Records

# Longer than any charge, and short enough to be multiplied by a gain.
_LONG = 2**50
# The most that a missed pin adds to the excess, so that the sum cannot overflow.
_WORST_MISS = 2**42


@part
def _pick_worker(problem: Problem, row: Ints, task: Record, ready: int) -> None:
    """Of those who are free in time, whoever has stood idle least; else whoever is free first."""
    option, least, picked = problem.options[task.option], NEVER, 0
    first = np.uint32(option.first_member)
    for member in range(first, first + np.uint32(option.crew_size)):
        worker = np.uint32(problem.crew_members[member])
        idle = ready - row[worker]
        # Without a branch, which would be taken at random.
        cost = abs(idle) + (NEVER // 2) * (idle < 0)
        least, picked = min(cost, least), picked + (signed(worker) - picked) * (cost < least)
    task.worker = task.who = picked


@part
def decode_plain(
    problem: Problem, genes: Genes, row: Ints, timings: Records, low: int, high: int, aim: Record
) -> None:
    """For shops in which each task starts as soon as its lot and its resources are free."""
    sizes = problem.sizes[0]
    stations, stretch_starts = row[sizes.station_at :], row[sizes.stretch_start_at :]
    longest, excess, min_rest = row[sizes.longest_at], row[sizes.excess_at], sizes.min_rest
    has_assemblies, cap, picks_workers = sizes.has_assemblies, aim.cap, aim.picks_workers
    for number in genes.order[low:high]:
        task, timing = genes.tasks[number], timings[number]
        if has_assemblies:
            await_components(problem, row, signed(number), signed(task.lot))
        start = row[task.lot]
        if task.agv:
            empty_leg = problem.travel[stations[task.machine_or_agv], task.origin]
            start = max(start, row[task.machine_or_agv] + empty_leg)
            stations[task.machine_or_agv] = task.destination
        else:
            start = max(start, row[task.machine_or_agv], task.not_before)
        if task.worker:
            if picks_workers:
                _pick_worker(problem, row, task, start)
            free, began = row[task.worker], stretch_starts[task.worker]
            start = max(start, free)
            rests = (start + task.duration - began > cap) | task.rests_first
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
def setup_time(problem: Problem, row: Ints, number: int, choice: int) -> int:
    sizes = problem.sizes[0]
    if not sizes.has_setups:
        return 0
    facts, option = problem.facts[number], problem.options[choice]
    machine = signed(option.machine)
    table, previous = problem.machines[machine].setup_table, row[sizes.family_at + machine]
    after = problem.setup_rows[table, -1 if previous == facts.family else previous]
    setup = problem.setups[after, facts.family]
    if option.setup and row[sizes.operation_at + machine] != facts.operation:
        setup += option.setup
    return setup


@part
def place_step(
    problem: Problem,
    row: Ints,
    rows: Rows,
    number: int,
    choice: int,
    worker: int,
    earliest: int,
    setup: int,
    cap: int,
) -> Placement:
    """When a step would run with an option and a worker."""
    sizes, facts, option = problem.sizes[0], problem.facts[number], problem.options[choice]
    machine = signed(option.machine)
    start = max(earliest, row[machine])
    if facts.tool:
        start = max(start, tool_free(row, problem.tools[facts.tool]))
    worker = worker if facts.attended or setup else 0
    manned = length = setup + option.duration
    began, free = start, start - sizes.min_rest
    if worker:
        began, free = row[sizes.stretch_start_at + worker], row[worker]
        start, manned = max(start, free), setup + attended_part(facts, option.duration)
    else:
        cap = sizes.listed_until
    if not sizes.has_calendars or not machine:
        if start + manned - began > cap:
            start = max(start, free + sizes.min_rest)
        began = start if start - free >= sizes.min_rest else began
        until = start + manned
        return Placement(start, start + length, worker, until, began, until - began, 0)
    windows, timing, hours = (
        problem.windows,
        rows.timings[number],
        problem.calendars[machine - sizes.first_machine],
    )
    calendar = hours[worker - sizes.first_worker if worker else ALONE]
    window = timing.window = window_at(windows, calendar, signed(timing.window), start)
    start = max(start, windows[window].opens)
    began = start if start - free >= sizes.min_rest else began
    until, closes = start + manned, windows[window].closes
    if until <= closes and until - began <= cap:
        if start + length > closes:
            guess = signed(timing.machine_window)
            timing.machine_window = window_at(windows, hours[ALONE], guess, start)
            closes = windows[timing.machine_window].closes
        if start + length <= closes:
            return Placement(start, start + length, worker, until, began, until - began, 0)
    return fit(problem, row, rows.spells, number, choice, worker, window, start, setup, cap)


@part
def _came_from(problem: Problem, genes: Genes, step: int) -> int:
    """The slot of the machine at which a lot stands before a step, or 0."""
    if problem.facts[step].is_first:
        return problem.lots[genes.tasks[step].lot].machine
    return signed(genes.tasks[step - 1 - problem.sizes[0].has_layout].machine_or_agv)


@part
def _may_charge(
    sizes: Record, floor: Floor, row: Ints, task: Record, empty: int, idle: int
) -> bool:
    """Most trips neither need a charge nor leave time for one, and are spared the call."""
    charge, reserve = (
        row[sizes.charge_at + task.machine_or_agv],
        floor.stations[task.destination].to_charger,
    )
    room = min(sizes.range - charge + empty, min(idle, _LONG) * sizes.gain // sizes.gain_time)
    short = charge < empty + task.duration - sizes.handling + reserve
    return short or task.charge != 0 or room * WORTHWHILE_PART >= sizes.range


@part
def _decode_trip(
    problem: Problem, genes: Genes, floor: Floor, row: Ints, timings: Records, number: int
) -> None:
    sizes, task, timing = problem.sizes[0], genes.tasks[number], timings[number]
    start = end = row[task.lot]
    if task.agv:
        slot, facts, travel = task.machine_or_agv, problem.facts[number], problem.travel
        start, lead = max(start, task.not_before), travel[row[sizes.station_at + slot], task.origin]
        as_before = (
            sizes.has_old_plan
            and task.not_before == facts.old_start
            and not task.charge
            and task.who == facts.old_who
        )
        in_detail = sizes.has_traffic or sizes.has_absences
        if sizes.has_batteries and not in_detail:
            in_detail = as_before or _may_charge(sizes, floor, row, task, lead, start - row[slot])
        if in_detail:
            lead = fetch(sizes, travel, floor, row, task, number, start, as_before)
        start = max(start, row[slot] + (0 if in_detail else lead))
        machine = problem.machines[genes.tasks[number + 1].machine_or_agv * sizes.has_buffers]
        if machine.places:
            arrival, full = enter(row, machine, start + task.duration)
            start = arrival - task.duration
            row[sizes.broken_at] += full
        if in_detail:
            goal, hop = (
                signed(task.destination),
                floor.old_trips[number].carrying if as_before else -1,
            )
            kept = floor.stations[goal].to_charger
            start = drive(
                sizes, travel, floor, row, task, number, signed(CARRYING), goal, start, kept, hop
            )
        else:
            row[slot], row[sizes.station_at + slot] = start + task.duration, task.destination
            if sizes.has_batteries:
                row[sizes.charge_at + slot] -= lead + task.duration - sizes.handling
        end = row[task.lot] = row[slot]
        if sizes.has_buffers:
            if machine.places:
                row[machine.arrival_at] = end
            leave(row, problem.machines[_came_from(problem, genes, number + 1)], start)
        if sizes.has_old_plan and facts.old_start >= 0:
            moved = task.who != facts.old_who
            row[sizes.changes_at] += REASSIGNED * moved + SHIFTED * (start != facts.old_start)
        timing.lead = lead
    timing.start, timing.end = start, end


@part
def _book_workers(problem: Problem, row: Ints, rows: Rows, placed: Placement, cap: int) -> None:
    sizes, worker = problem.sizes[0], placed.worker
    if placed.spells:
        for i in range(row[sizes.spells_at], row[sizes.spells_at] + placed.spells):
            spell = rows.spells[i]
            row[spell.worker] = spell.end
            row[sizes.stretch_start_at + spell.worker] = spell.stretch_start
        row[sizes.spells_at] += placed.spells
    row[worker], row[sizes.stretch_start_at + worker] = placed.attended_until, placed.stretch_start
    if placed.attended_until > sizes.now:
        row[sizes.longest_at] = max(row[sizes.longest_at], placed.longest)
        row[sizes.excess_at] += max(0, placed.longest - cap)


@part
def _decode_step(
    problem: Problem, genes: Genes, row: Ints, rows: Rows, number: int, cap: int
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
    ready = max(
        ready, row[worker] + sizes.min_rest if task.rests_first and worker else task.not_before
    )
    ready, choice = max(ready, facts.pinned_start), signed(task.option)
    setup = setup_time(problem, row, number, choice)
    placed = place_step(problem, row, rows, number, choice, worker, ready, setup, cap)
    end = placed.end
    row[task.lot] = end + facts.wait
    if machine:
        row[machine] = end
        if facts.family:
            row[sizes.family_at + machine] = facts.family
        if sizes.has_step_setups:
            row[sizes.operation_at + machine] = facts.operation
    if facts.tool:
        take_tool(row, problem.tools[facts.tool], placed.start, end)
    if placed.worker:
        _book_workers(problem, row, rows, placed, cap)
    row[sizes.broken_at] += end > sizes.listed_until
    if 0 <= facts.pinned_start < placed.start:
        row[sizes.broken_at] += 1
        row[sizes.excess_at] += min(placed.start - facts.pinned_start, _WORST_MISS)
    if sizes.has_buffers and facts.is_last:
        leave(row, problem.machines[machine], end + facts.wait)
    if sizes.has_old_plan and facts.old_option >= 0:
        moved = (task.option != facts.old_option) | (task.who != facts.old_who)
        shift = abs(placed.start - facts.old_start)
        row[sizes.changes_at] += REASSIGNED * moved + (
            MOVED if shift >= sizes.small_shift else SHIFTED * (shift > 0)
        )
    timing = rows.timings[number]
    timing.start, timing.end, timing.setup = placed.start, end, setup
    timing.attended_until = placed.attended_until if placed.worker else -1
    if sizes.has_handover:
        # Only a step that fits where it was first tried has asked nobody.
        closes = problem.windows[timing.window].closes
        timing.seeks_relief = placed.worker != 0 and placed.attended_until > closes


@part
def _follows_trip(problem: Problem, genes: Genes, step: int) -> bool:
    """Where a buffer is limited, a step takes its turn together with its trip."""
    limited = problem.machines[genes.tasks[step].machine_or_agv].places != 0
    return limited and genes.tasks[step - 1].agv != 0


@internal
def decode_rich(
    problem: Problem,
    genes: Genes,
    floor: Floor,
    row: Ints,
    rows: Rows,
    low: int,
    high: int,
    cap: int,
) -> None:
    """For any shop. Decodes the positions from `low` to before `high`."""
    sizes = problem.sizes[0]
    for position in range(low, high):
        number = signed(genes.order[position])
        if sizes.has_assemblies:
            await_components(problem, row, number, signed(genes.tasks[number].lot))
        if sizes.has_layout:
            is_trip, step = number % 2 == 0, number | 1
            together = sizes.has_buffers and _follows_trip(problem, genes, step)
            if is_trip:
                _decode_trip(problem, genes, floor, row, rows.timings, number)
            if is_trip != together:
                continue
            number = step
        _decode_step(problem, genes, row, rows, number, cap)
