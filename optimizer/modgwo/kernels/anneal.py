"""Simulated annealing that sweeps along the order, so that saved rows stay useful."""

import math

from shoptwin.optimizer.jit import internal, kernel, part
from shoptwin.optimizer.modgwo.kernels.arrays import Best, Genes, Problem, Record, Records, Rows
from shoptwin.optimizer.modgwo.kernels.decoder import is_rich
from shoptwin.optimizer.modgwo.kernels.genes import keep, spell_operation, spell_trip, touch, undo
from shoptwin.optimizer.modgwo.kernels.moves import propose
from shoptwin.optimizer.modgwo.kernels.paths import cut_after, reset_paths, smooth_makespan
from shoptwin.optimizer.modgwo.kernels.scoring import exact_energy, is_better
from shoptwin.optimizer.random_stream import uniform


@part
def _remember(genes: Genes, best: Best) -> None:
    if is_better(best.scores[1], best.scores[0]):
        best.scores[0] = best.scores[1]
        for i in range(len(genes.order)):
            best.order[i] = genes.order[i]
            best.tasks[i] = genes.tasks[i]


@part
def _tidy(genes: Genes, rows: Rows) -> None:
    """Sort the order by time. No resource's order changes, and neighbours in time meet."""
    order, times = genes.order, rows.times
    for i in range(1, len(order)):
        number = order[i]
        middle = times[number, 0] + times[number, 1]
        while i and times[order[i - 1], 0] + times[order[i - 1], 1] > middle:
            order[i] = order[i - 1]
            i -= 1
        order[i] = number


@internal
def _settle(shop: Problem, genes: Genes, rows: Rows, aim: Record, best: Best) -> float:
    """Decode everything afresh before a sweep, and return the exact energy."""
    touch(genes, 0, len(genes.order) - 1)
    energy = exact_energy(shop, genes, rows, aim, best.scores[1])
    _remember(genes, best)
    if not shop.sizes[0].has_buffers:
        _tidy(genes, rows)
    keep(genes)
    genes.state[0].exact_rows = 0
    if aim.softness:
        reset_paths(shop, genes, rows, aim, best.scores[1].makespan)
    return energy


@part
def _accept(shop: Problem, genes: Genes) -> None:
    """Keep a move, and give up the saved rows that it outdates."""
    state, sizes = genes.state[0], shop.sizes[0]
    state.exact_rows = min(state.exact_rows, state.low >> sizes.exact_stride)
    state.front_rows = min(state.front_rows, state.low >> sizes.stride)
    state.back_rows = max(state.back_rows, cut_after(shop, state.high))
    keep(genes)


@kernel
def anneal(shop: Problem, genes: Genes, rows: Rows, aims: Records, best: Best, work: int) -> int:
    """Make moves until `work` is done, and return the work done.

    A unit of work is about a nanosecond. With none to do, this only decodes and scores.
    """
    aim, state, sizes, count = aims[0], genes.state[0], shop.sizes[0], len(genes.order)
    for number in range(count):
        if sizes.has_layout and number % 2 == 0:
            spell_trip(shop, genes, number)
        else:
            spell_operation(shop, genes, number)
    task_cost = 25 if is_rich(sizes) else 9
    done, position, heat, exact, smooth = 0, count, 0.0, 0.0, 0.0
    while True:
        fresh = position >= count or done >= work
        if fresh:
            exact = _settle(shop, genes, rows, aim, best)
            done += 700 + 30 * count
            if done >= work:
                return done
            position, heat = 0, aim.heat * math.exp(-aim.cooling * done / work)
            touch(genes, 0, 0)
        else:
            propose(shop, genes, rows, aim, position)
            position += 1
            done += 70
            if not state.high:
                continue
            state.moves += 1
        allowed = -heat * math.log(uniform(genes.stream))
        change, new_smooth, new_exact = aim.load_weight * (state.load - state.kept_load), 0.0, exact
        if aim.softness:
            new_smooth, steps = smooth_makespan(shop, genes, rows, aim)
            change += aim.softness * (new_smooth - smooth)
            done += 200 + (6 * steps << sizes.stride) + sizes.slots
        if fresh:
            smooth = new_smooth
            keep(genes)
            continue
        # The cheap measure goes first, and spares the exact one a move that is clearly lost.
        if aim.exact and change <= allowed + heat:
            new_exact = exact_energy(shop, genes, rows, aim, best.scores[1])
            change += (1 - aim.softness) * (new_exact - exact)
            done += 100 + task_cost * (count - state.low + (1 << sizes.exact_stride))
            _remember(genes, best)
        if change <= allowed:
            exact, smooth = new_exact, new_smooth
            _accept(shop, genes)
        else:
            undo(genes)
