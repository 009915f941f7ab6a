"""A repair in one pass, in which a step that has lost its place waits for a gap.

Shifting all that follows keeps every sequence, but where shifts end, one lost hour soon costs
everybody a night. Here a late step goes in only where it pushes the others' claims little, and it
may push more the longer it has waited.
"""

import math
from typing import NamedTuple

import numpy as np

from shoptwin.base.ticks import NEVER
from shoptwin.optimizer.jit import internal, kernel, part
from shoptwin.optimizer.modgwo.kernels.arrays import SCRATCH, Genes, Ints, Problem, Rows, signed
from shoptwin.optimizer.modgwo.kernels.decoder import decode_rich, place_step, setup_time
from shoptwin.optimizer.modgwo.kernels.floor_arrays import Floor
from shoptwin.optimizer.modgwo.kernels.genes import derive_step
from shoptwin.optimizer.modgwo.kernels.links import await_components
from shoptwin.optimizer.modgwo.kernels.traffic import unbook
from shoptwin.optimizer.modgwo.kernels.windows import in_open_time
from shoptwin.optimizer.records import Record, Records, record_type

# A grain by which a step pushes others costs more than one of its own, as more follows from it.
_PUSH_WEIGHT = 2
# The time from which a task is to have a machine or a worker.
CLAIM = record_type(slot=np.int64, start=np.int64, task=np.int64)
# An urgent task is pinned, or leads to one that is. It waits for no gap.
TURN = record_type(time=np.int64, setup=np.int64, is_urgent=np.bool_, has_come=np.bool_)
# A lot's next task, and the time before which that need not try again.
WAITING = record_type(task=np.int64, until=np.int64, is_listed=np.bool_)
GAP_WEIGHTS = record_type(
    push=np.float64,  # how far a late step may push others at once
    wait_weight=np.float64,  # and how much further for each grain of open time that it has waited
    late_weight=np.float64,  # the same for each grain by which its order is going to be late
    planned_push=np.float64,  # how far a step may push that starts as planned
    change_weight=np.float64,  # how much sooner it must end for another machine or worker
)


class GapPass(NamedTuple):
    order: Ints  # the tasks as their turns come
    turns: Records  # by task
    claims: Records  # by slot and start, and then one of no slot
    next_claims: Ints  # by slot
    lots: Records  # a `WAITING` by slot
    queue: Ints  # the lots that are listed as waiting
    weights: Records  # each for an equal part of the turns


@internal
def _push(
    problem: Problem, genes: Genes, row: Ints, state: GapPass, slot: int, until: int
) -> tuple[float, int]:
    """How far the slot's next claim is pushed if it is held `until` then, and when that begins."""
    claims, i = state.claims, state.next_claims[slot]
    while claims[i].slot == slot and state.turns[claims[i].task].has_come:
        i += 1
    state.next_claims[slot] = i
    while claims[i].slot == slot and claims[i].start < until:
        task, start = claims[i].task, claims[i].start
        if not state.turns[task].has_come and row[genes.tasks[task].lot] <= start:
            return math.inf if state.turns[task].is_urgent else float(until - start), start
        i += 1
    return 0.0, NEVER


@part
def _added_setup(
    problem: Problem, genes: Genes, row: Ints, state: GapPass, number: int, machine: int
) -> int:
    """To the next step that claims the machine, if this one goes before it."""
    sizes, claim = problem.sizes[0], state.claims[state.next_claims[machine]]
    if not sizes.has_setups or claim.slot != machine:
        return 0
    facts, family_at = problem.facts[number], sizes.family_at + machine
    operation_at = sizes.operation_at + machine if sizes.has_step_setups else 0
    family, operation = row[family_at], row[operation_at]
    row[family_at], row[operation_at] = facts.family or family, facts.operation
    setup = setup_time(problem, row, claim.task, signed(genes.tasks[claim.task].option))
    row[family_at], row[operation_at] = family, operation
    return max(0, setup - state.turns[claim.task].setup)


@part
def _allowed_push(
    problem: Problem, state: GapPass, weights: Record, number: int, lot: int, now: int
) -> float:
    due = problem.jobs[problem.lots[lot].job].due
    waited = max(0.0, in_open_time(problem, now) - in_open_time(problem, state.turns[number].time))
    late = in_open_time(problem, now) + problem.facts[number].work_left - in_open_time(problem, due)
    late = max(0.0, late) if due < problem.sizes[0].listed_until else 0.0
    return weights.push + weights.wait_weight * waited + weights.late_weight * late


@part
def _find_gap(
    problem: Problem,
    genes: Genes,
    rows: Rows,
    state: GapPass,
    weights: Record,
    number: int,
    now: int,
    cap: int,
) -> int:
    """Give a step the machine and worker with which it fits and return 0, or when to try again."""
    sizes, facts, task = problem.sizes[0], problem.facts[number], genes.tasks[number]
    row, own_option, own_worker = rows.exact[SCRATCH], signed(task.option), signed(task.who)
    allowed = _allowed_push(problem, state, weights, number, signed(task.lot), now)
    ready, least, again = max(row[task.lot], task.not_before), math.inf, NEVER
    for choice in range(facts.first_option, facts.first_option + facts.option_count):
        option, setup = problem.options[choice], setup_time(problem, row, number, choice)
        # The trip that brings the lot has been made.
        there = option.station == problem.options[own_option].station
        members = max(1, option.crew_size) if there or not sizes.has_layout else 0
        for member in range(option.first_member, option.first_member + members):
            worker = signed(problem.crew_members[member])
            is_own = choice == own_option and worker == own_worker
            if not is_own and weights.change_weight == math.inf:
                continue
            placed = place_step(problem, row, rows, number, choice, worker, ready, setup, cap)
            pushed, since = 0.0, NEVER
            # First its machine, then its last worker, then those who hand it over.
            for i in range(-2, placed.spells - 1 if placed.spells else 0):
                slot, until = signed(option.machine), placed.end
                if i == -1:
                    slot, until = placed.worker, placed.attended_until
                elif i >= 0:
                    spell = rows.spells[row[sizes.spells_at] + i]
                    slot, until = spell.worker, spell.end
                push, claimed = _push(problem, genes, row, state, slot, until)
                pushed, since = max(pushed, push), min(since, claimed)
            if is_own and placed.start == facts.old_start and pushed <= weights.planned_push:
                task.option, task.who = own_option, own_worker
                return 0
            pushed += _added_setup(problem, genes, row, state, number, signed(option.machine))
            cost = in_open_time(problem, placed.end) + _PUSH_WEIGHT * pushed
            cost += 0.0 if is_own else weights.change_weight
            if placed.worker and placed.longest > cap and now < NEVER:
                again = min(again, now + sizes.min_rest)
            elif pushed > allowed:
                again = min(again, since)
            elif cost < least:
                least, task.option, task.who = cost, choice, worker
    return 0 if least < math.inf else max(1, again)


@part
def _components_are_done(problem: Problem, state: GapPass, lot: Record) -> bool:
    for link in range(lot.first_component, lot.first_assembly):
        if state.lots[problem.links[link]].task < problem.lots[problem.links[link]].end_task:
            return False
    return True


@part
def _may_go_on(
    problem: Problem,
    genes: Genes,
    rows: Rows,
    state: GapPass,
    weights: Record,
    slot: int,
    now: int,
    cap: int,
) -> bool:
    """Whether a lot's next task is to be placed now. If it must wait, the lot is told how long."""
    lot, waiting, row = problem.lots[slot], state.lots[slot], rows.exact[SCRATCH]
    number, waiting.until = waiting.task, 0
    if number == lot.end_task or not state.turns[number].has_come:
        return False
    task, is_urgent = genes.tasks[number], state.turns[number].is_urgent
    if number == lot.first_task and not _components_are_done(problem, state, lot):
        waiting.until = 1
        return False
    await_components(problem, row, number, slot)
    if task.agv and not is_urgent and row[slot] > now:
        waiting.until = row[slot]
    elif task.machine_or_agv and not (task.agv or is_urgent):
        waiting.until = _find_gap(problem, genes, rows, state, weights, number, now, cap)
        derive_step(problem, genes, number)
    return waiting.until == 0


@kernel
def fill_gaps(
    problem: Problem, genes: Genes, rows: Rows, floor: Floor, state: GapPass, cap: int
) -> None:
    """Rewrite the order, options and workers of a solution. No buffer may be limited."""
    row, queue, count = rows.exact[SCRATCH], state.queue, len(genes.order)
    for i in range(len(row)):
        row[i] = problem.first_row[i]
    if problem.sizes[0].has_traffic:
        unbook(floor, row[problem.sizes[0].booked_at])
    position, turn, listed = 0, 0, 0
    while position < count:
        now, own = NEVER, 0
        weights = state.weights[turn * len(state.weights) // (count + 1)]
        if turn < count:
            number = state.order[turn]
            now, own = state.turns[number].time, signed(genes.tasks[number].lot)
            state.turns[number].has_come, turn = True, turn + 1
        if own and not state.lots[own].is_listed:
            queue[listed], listed, state.lots[own].is_listed = own, listed + 1, True
        still = 0
        for i in range(listed):
            slot = queue[i]
            waiting = state.lots[slot]
            while waiting.until <= now and _may_go_on(
                problem, genes, rows, state, weights, slot, now, cap
            ):
                genes.order[position] = waiting.task
                decode_rich(problem, genes, floor, row, rows, position, position + 1, cap)
                position, waiting.task = position + 1, waiting.task + 1
            waiting.is_listed = waiting.until > 0
            queue[still] = slot
            still += waiting.is_listed
        listed = still
