"""The exact objectives of a solution, decoded from the last row that a change left valid."""

from shoptwin.optimizer.jit import internal, part
from shoptwin.optimizer.modgwo.kernels.arrays import (
    BROKEN,
    CHANGES,
    EXCESS,
    LONGEST,
    Genes,
    Ints,
    Problem,
    Record,
    Rows,
)
from shoptwin.optimizer.modgwo.kernels.decoder import decode_plain, decode_rich, is_rich


@internal
def exact_energy(shop: Problem, genes: Genes, rows: Rows, aim: Record, score: Record) -> float:
    """Fill in `score`, and return what annealing minimises."""
    state, sizes, count = genes.state[0], shop.sizes[0], len(genes.order)
    wanted = min(state.low, count - 1) >> sizes.exact_stride
    source = min(wanted, state.exact_rows)
    while True:
        last = source == wanted
        row, saved = rows.exact[-1 if last else source + 1], rows.exact[source]
        for i in range(len(row)):
            row[i] = saved[i]
        low = source << sizes.exact_stride
        high = count if last else (source + 1) << sizes.exact_stride
        if is_rich(sizes):
            decode_rich(shop, genes, row, rows.times, low, high, aim.cap)
        else:
            decode_plain(shop, genes, row, rows.times, low, high, aim.cap)
        if last:
            break
        source += 1
    state.exact_rows = max(state.exact_rows, wanted)
    return _weigh(shop, rows.exact[-1], aim, score)


@part
def _weigh(shop: Problem, row: Ints, aim: Record, score: Record) -> float:
    """Mean finish times join the objective, so that a move can gain before the objective does."""
    sizes = shop.sizes[0]
    makespan, finishes = sizes.makespan, 0.0
    for lot in range(1, sizes.machines):
        makespan = max(makespan, row[lot])
        finishes += row[lot]
    crew = 0.0
    for worker in range(sizes.workers, sizes.agvs):
        crew += row[worker]
    tardiness, lot = 0, 1
    for job in range(len(shop.jobs) if sizes.has_dues else 0):
        finish = shop.jobs[job].finish
        while lot < sizes.machines and shop.lots[lot].job == job:
            finish = max(finish, row[lot])
            lot += 1
        tardiness += max(0, finish - shop.jobs[job].due)
    totals = 2 * sizes.slots
    score.makespan, score.tardiness = makespan, tardiness
    score.first, score.second = (tardiness, makespan) if aim.tardiness else (makespan, tardiness)
    score.longest, score.excess = row[totals + LONGEST], row[totals + EXCESS]
    score.broken, score.changes = row[totals + BROKEN], row[totals + CHANGES]
    return (
        score.first
        + aim.second_weight * score.second
        + aim.finish_weight * finishes
        + aim.crew_weight * crew
        + aim.change_weight * score.changes
        + 4.0 * score.excess
        + aim.penalty * (score.broken + 0.1 * (score.excess > 0))
    )


@part
def is_better(score: Record, best: Record) -> bool:
    ours = (score.broken, score.excess, score.first, score.longest, score.changes, score.second)
    return ours < (best.broken, best.excess, best.first, best.longest, best.changes, best.second)
