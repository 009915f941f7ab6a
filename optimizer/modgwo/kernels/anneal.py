"""Simulated annealing that sweeps along the order, so that saved rows stay useful."""

import math

from shoptwin.optimizer.jit import internal, kernel, part
from shoptwin.optimizer.modgwo.kernels.arrays import (
    BEST,
    LATEST,
    Best,
    Genes,
    Problem,
    Rows,
    signed,
)
from shoptwin.optimizer.modgwo.kernels.disturbed_runs import DisturbedRuns
from shoptwin.optimizer.modgwo.kernels.floor_arrays import Floor
from shoptwin.optimizer.modgwo.kernels.genes import derive_step, derive_trip, keep, touch, undo
from shoptwin.optimizer.modgwo.kernels.moves import propose
from shoptwin.optimizer.modgwo.kernels.paths import cut_after, reset_paths, smooth_makespan
from shoptwin.optimizer.modgwo.kernels.scoring import exact_energy, is_better
from shoptwin.optimizer.random_stream import uniform
from shoptwin.optimizer.records import Record, Records


@part
def _keep_if_best(genes: Genes, best: Best) -> None:
    if is_better(best.scores[LATEST], best.scores[BEST]):
        best.scores[BEST] = best.scores[LATEST]
        for i in range(len(genes.order)):
            best.order[i] = genes.order[i]
            best.tasks[i] = genes.tasks[i]


@part
def _sort_by_time(genes: Genes, rows: Rows) -> None:
    """Sort the order by time. No resource's order changes, and neighbours in time meet."""
    order, timings = genes.order, rows.timings
    for i in range(1, len(order)):
        number = order[i]
        middle = timings[number].start + timings[number].end
        while i and timings[order[i - 1]].start + timings[order[i - 1]].end > middle:
            order[i] = order[i - 1]
            i -= 1
        order[i] = number


@part
def _may_swap(problem: Problem, genes: Genes, rows: Rows, one: int, other: int) -> bool:
    """Whether two tasks that start in the other order leave each other's times as they are."""
    tool = problem.facts[one].tool
    if tool and tool == problem.facts[other].tool:
        return False
    seeks = rows.timings[one].seeks_relief or rows.timings[other].seeks_relief
    return not (seeks and genes.tasks[one].worker and genes.tasks[other].worker)


@part
def _sort_by_start(problem: Problem, genes: Genes, rows: Rows) -> None:
    """For shops in which a step does not hold just one worker and machine from start to end."""
    order, timings = genes.order, rows.timings
    for i in range(1, len(order)):
        number = signed(order[i])
        while i and timings[order[i - 1]].start > timings[number].start:
            if not _may_swap(problem, genes, rows, signed(order[i - 1]), number):
                break
            order[i] = order[i - 1]
            i -= 1
        order[i] = number


@internal
def _decode_afresh(
    problem: Problem,
    genes: Genes,
    rows: Rows,
    floor: Floor,
    disturbed: DisturbedRuns,
    aim: Record,
    best: Best,
    goes_on: bool,
) -> float:
    """Decode everything afresh before a sweep, and return the exact energy."""
    sizes, energy = problem.sizes[0], 0.0
    # Where the decoder picks the workers, it may pick others once the order is sorted.
    # So may AGVs take their turns at a charger otherwise, and on the tracks they surely would.
    keeps_order = sizes.has_buffers or sizes.has_traffic
    keeps_order |= sizes.has_batteries and (aim.is_repair or not goes_on)
    for again in range(1 + (aim.picks_workers or (sizes.has_batteries and not keeps_order))):
        touch(genes, 0, len(genes.order) - 1)
        energy = exact_energy(problem, genes, rows, floor, disturbed, aim, best.scores[LATEST])
        _keep_if_best(genes, best)
        if keeps_order or again:
            pass
        elif sizes.has_unattended or sizes.has_handover or sizes.has_tools or aim.picks_workers:
            _sort_by_start(problem, genes, rows)
        else:
            _sort_by_time(genes, rows)
    keep(genes)
    genes.state[0].exact_rows = 0
    if aim.smooth_share:
        reset_paths(problem, genes, rows, aim, best.scores[LATEST].makespan)
    return energy


@part
def _accept(problem: Problem, genes: Genes) -> None:
    """Keep a move, and give up the saved rows that it outdates."""
    state, sizes = genes.state[0], problem.sizes[0]
    state.exact_rows = min(state.exact_rows, state.low >> sizes.exact_stride)
    state.front_rows = min(state.front_rows, state.low >> sizes.path_stride)
    state.back_rows = max(state.back_rows, cut_after(problem, state.high))
    keep(genes)


@kernel
def anneal(
    problem: Problem,
    genes: Genes,
    rows: Rows,
    floor: Floor,
    disturbed: DisturbedRuns,
    aims: Records,
    best: Best,
    work: int,
) -> int:
    """Make moves until `work` is done, and return the work done.

    A unit of work is about a nanosecond: each number added to `done` is the usual time of the code
    beside it. With no work to do, this only decodes and scores.
    """
    aim, state, sizes, count = aims[0], genes.state[0], problem.sizes[0], len(genes.order)
    for number in range(count):
        if sizes.has_layout and number % 2 == 0:
            derive_trip(problem, genes, number)
        else:
            derive_step(problem, genes, number)
    task_cost = 9 + 9 * aim.picks_workers if sizes.is_plain and not aim.deviations else 25
    task_cost += 300 * sizes.has_traffic + 2 * len(disturbed.starts) * (aim.deviations > 0)
    done, heat, exact, smooth = 0, 0.0, 0.0, 0.0
    while True:
        fresh = not done or state.position >= count or done >= work
        if fresh:
            exact = _decode_afresh(problem, genes, rows, floor, disturbed, aim, best, done < work)
            done += 700 + max(30, task_cost) * count
            if done >= work:
                return done
            state.position %= count
            heat = aim.heat * math.exp(-aim.cooling * done / work)
            touch(genes, 0, 0)
        else:
            propose(problem, genes, rows, aim, state.position)
            state.position += 1
            done += 70
            if not state.high:
                continue
            state.moves += 1
        allowed = -heat * math.log(uniform(genes.stream))
        change, new_smooth, new_exact = aim.load_weight * (state.load - state.kept_load), 0.0, exact
        if aim.smooth_share:
            new_smooth, row_count = smooth_makespan(problem, genes, rows, aim)
            change += aim.smooth_share * (new_smooth - smooth)
            done += 200 + (6 * row_count << sizes.path_stride) + sizes.slots
        if fresh:
            smooth = new_smooth
            keep(genes)
            continue
        # The cheap measure goes first, and spares the exact one a move that is clearly lost.
        if aim.exact and change <= allowed + heat:
            new_exact = exact_energy(
                problem, genes, rows, floor, disturbed, aim, best.scores[LATEST]
            )
            change += (1 - aim.smooth_share) * (new_exact - exact)
            done += 100 + task_cost * (count - state.low + (1 << sizes.exact_stride))
            _keep_if_best(genes, best)
        if change <= allowed:
            exact, smooth = new_exact, new_smooth
            _accept(problem, genes)
        else:
            undo(genes)
