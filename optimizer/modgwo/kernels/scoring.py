"""The exact objectives of a solution, decoded from the last row that a change left valid."""

import math

from shoptwin.base.ticks import NEVER
from shoptwin.optimizer.jit import internal, part
from shoptwin.optimizer.modgwo.kernels.arrays import (
    SCRATCH,
    Genes,
    Ints,
    Problem,
    Rows,
)
from shoptwin.optimizer.modgwo.kernels.decoder import decode_plain, decode_rich
from shoptwin.optimizer.modgwo.kernels.disturbed_runs import (
    DisturbedRuns,
    disturb,
    disturbed_energy,
)
from shoptwin.optimizer.modgwo.kernels.floor_arrays import Floor
from shoptwin.optimizer.modgwo.kernels.traffic import unbook
from shoptwin.optimizer.modgwo.kernels.windows import in_open_time
from shoptwin.optimizer.records import Record

# Beyond any real time, yet a weight cannot make it overflow.
_LATEST = 2**51
# The energy of a grain of excess, and the share of a broken rule's penalty for having any at all.
_EXCESS_WEIGHT, _ANY_EXCESS = 4.0, 0.1
# Of the terms that lead a repair towards its goals.
_GUIDE_WEIGHT = 0.2


@internal
def exact_energy(
    problem: Problem,
    genes: Genes,
    rows: Rows,
    floor: Floor,
    disturbed: DisturbedRuns,
    aim: Record,
    score: Record,
) -> float:
    """Fill in `score`, and return what annealing minimises."""
    state, sizes, count = genes.state[0], problem.sizes[0], len(genes.order)
    wanted = min(state.low, count - 1) >> sizes.exact_stride
    source = min(wanted, state.exact_rows)
    if sizes.has_traffic:
        unbook(floor, rows.exact[source, sizes.booked_at])
    while True:
        last = source == wanted
        row, saved = rows.exact[SCRATCH if last else source + 1], rows.exact[source]
        for i in range(len(row)):
            row[i] = saved[i]
        low = source << sizes.exact_stride
        high = count if last else (source + 1) << sizes.exact_stride
        # Only the full decoder notes the empty legs and workers' times that disturbed runs need.
        if sizes.is_plain and not aim.deviations:
            decode_plain(problem, genes, row, rows.timings, low, high, aim)
        else:
            decode_rich(problem, genes, floor, row, rows, low, high, aim.cap)
        if aim.deviations:
            disturb(
                problem,
                genes,
                rows.timings,
                disturbed,
                source,
                SCRATCH if last else source + 1,
                low,
                high,
                aim.cap,
            )
        if last:
            break
        source += 1
    # Bookings and timings are not saved with the rows, so this has spoilt those of later rows.
    spoils = sizes.has_traffic or aim.deviations > 0
    state.exact_rows = wanted if spoils else max(state.exact_rows, wanted)
    energy = _weigh(problem, rows.exact[SCRATCH], aim, score)
    if aim.deviations:
        energy = disturbed_energy(problem, disturbed, aim)
    if aim.is_repair:
        energy = _weigh_repair(problem, rows.exact[SCRATCH], aim, score)
    penalties = score.broken + _ANY_EXCESS * (score.excess > 0)
    return energy + _EXCESS_WEIGHT * score.excess + aim.penalty * penalties


@part
def _weigh(problem: Problem, row: Ints, aim: Record, score: Record) -> float:
    """Mean finish times join the objective, so that a move can gain before the objective does.

    They count in open time, or each night would be a cliff that hides all smaller gains.
    """
    sizes = problem.sizes[0]
    makespan, finishes = sizes.past_makespan, 0.0
    for lot in range(1, sizes.first_machine):
        makespan = max(makespan, row[lot])
        finishes += in_open_time(problem, row[lot])
    crew = 0.0
    for worker in range(sizes.first_worker, sizes.first_agv):
        crew += in_open_time(problem, row[worker])
    tardiness, unweighted, lot, score.late = 0, 0, 1, 0
    for job in range(len(problem.jobs) if sizes.has_dues else 0):
        finish = problem.jobs[job].past_finish
        while lot < sizes.first_machine and problem.lots[lot].job == job:
            finish = max(finish, row[lot])
            lot += 1
        late = min(max(0, finish - problem.jobs[job].due), _LATEST)
        score.late += late > 0
        tardiness = min(tardiness + problem.jobs[job].weight * late, NEVER)
        unweighted = min(unweighted + late, NEVER)
    score.makespan, score.tardiness, score.unweighted = makespan, tardiness, unweighted
    score.primary, score.secondary = (
        (tardiness, makespan) if aim.tardiness else (makespan, tardiness)
    )
    score.tie_late, score.tie_end = score.late * aim.tardiness, makespan * aim.tardiness
    score.longest, score.excess = row[sizes.longest_at], row[sizes.excess_at]
    score.broken, score.changes = row[sizes.broken_at], row[sizes.changes_at]
    span = in_open_time(problem, makespan)
    return (
        (tardiness if aim.tardiness else span)
        + aim.secondary_weight * (span if aim.tardiness else tardiness)
        + aim.finish_weight * finishes
        + aim.crew_weight * crew
        + aim.change_weight * score.changes
    )


@part
def _weigh_repair(problem: Problem, row: Ints, aim: Record, score: Record) -> float:
    """Each lot that ends past the goal counts, so that a move can gain before the last one does."""
    over = 0.0
    for lot in range(1, problem.sizes[0].first_machine):
        over += max(0.0, in_open_time(problem, row[lot]) - aim.most_span)
    too_late = max(0, score.tardiness - aim.most_tardiness)
    score.primary, score.tie_end = max(0, score.late - aim.most_late), score.changes
    score.tie_late = too_late + math.ceil(
        max(0.0, in_open_time(problem, score.makespan) - aim.most_span)
    )
    return (
        _GUIDE_WEIGHT * (aim.penalty * score.primary + over + score.tardiness * (score.primary > 0))
        + score.tie_late
        + aim.change_weight * score.changes
    )


@part
def _rank(score: Record) -> tuple[int, ...]:
    first = score.broken, score.excess, score.primary, score.tie_late, score.tie_end
    return (*first, score.longest, score.changes, score.late, score.secondary)


@part
def is_better(score: Record, best: Record) -> bool:
    return _rank(score) < _rank(best)
