"""Random choices of neighbours, options and workers for a move."""

from shoptwin.optimizer.jit import part
from shoptwin.optimizer.modgwo.kernels.arrays import Genes, Problem, Rows
from shoptwin.optimizer.random_stream import below


@part
def neighbour(genes: Genes, position: int, step: int, slots: tuple[int, int], count: int) -> int:
    """The position of the count-th next task on one of two slots, or of the last such."""
    found, i = position, position + step
    while count and 0 <= i < len(genes.order):
        task = genes.tasks[genes.order[i]]
        if (task.first == slots[0]) | (task.second == slots[1]):
            found = i
            count -= 1
        i += step
    return found


@part
def how_many(genes: Genes) -> int:
    """1 half of the time, 2 a quarter of the time, and so on."""
    count, bits = 1, below(genes.stream, 256)
    while bits & 1:
        count, bits = count + 1, bits >> 1
    return count


@part
def some_side(genes: Genes) -> int:
    return 2 * below(genes.stream, 2) - 1


@part
def some_option(shop: Problem, genes: Genes, number: int) -> int:
    """Another option if there is one. They are sorted by time, and the quick ones come more."""
    step = shop.steps[number]
    if step.option_count == 1:
        return step.options
    others = step.option_count - 1
    among = others if below(genes.stream, 2) else 1 + below(genes.stream, others)
    option = step.options + below(genes.stream, among)
    return option + (option >= genes.tasks[number].option)


@part
def option_on(shop: Problem, number: int, machine: int, worker: int) -> int:
    """The task's option on a machine, with this worker if possible; -1 if it has none."""
    step, found = shop.steps[number], -1
    for option in range(step.options, step.options + step.option_count):
        if shop.options[option].machine == machine:
            if not worker or can_do(shop, option, worker):
                return option
            found = option if found < 0 else found
    return found


@part
def can_do(shop: Problem, option: int, worker: int) -> bool:
    return shop.able[shop.options[option].crew, worker - shop.sizes[0].workers]


@part
def some_worker(shop: Problem, genes: Genes, rows: Rows, option: int, cut: int) -> int:
    """The least pressed of a few who can do it."""
    crew = shop.crews[shop.options[option].crew]
    best, least = 0, 0.0
    for _ in range(min(crew[0], 3)):
        worker = crew[1 + below(genes.stream, crew[0])]
        pressure = rows.front[cut, worker] * rows.back[cut, worker]
        if not best or pressure < least:
            best, least = worker, pressure
    return best
