"""Random choices of neighbours, options and workers for a move."""

from shoptwin.optimizer.jit import part
from shoptwin.optimizer.modgwo.kernels.arrays import (
    Genes,
    Problem,
    Rows,
    signed,
)
from shoptwin.optimizer.random_stream import below

# No task has this slot. For a bare -1, numba would compile `neighbour` once more.
NO_SLOT = signed(-1)


@part
def neighbour(
    genes: Genes, position: int, side: int, machine_or_agv: int, worker: int, count: int
) -> int:
    """The position of the count-th next task on one of two slots, or of the last such."""
    found, i = position, position + side
    while count and 0 <= i < len(genes.order):
        task = genes.tasks[genes.order[i]]
        if (task.machine_or_agv == machine_or_agv) | (task.worker == worker):
            found = i
            count -= 1
        i += side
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
def some_option(problem: Problem, genes: Genes, number: int) -> int:
    """Another option if there is one. They are sorted by time, and the quick ones come more."""
    facts = problem.facts[number]
    if facts.option_count == 1:
        return facts.first_option
    others = facts.option_count - 1
    among = others if below(genes.stream, 2) else 1 + below(genes.stream, others)
    option = facts.first_option + below(genes.stream, among)
    return option + (option >= genes.tasks[number].option)


@part
def option_on(problem: Problem, number: int, machine: int, worker: int) -> int:
    """The task's option on a machine, with this worker if possible; -1 if it has none."""
    facts, found = problem.facts[number], -1
    for option in range(facts.first_option, facts.first_option + facts.option_count):
        if problem.options[option].machine == machine:
            if not worker or can_do(problem, option, worker):
                return option
            found = option if found < 0 else found
    return found


@part
def can_do(problem: Problem, option: int, worker: int) -> bool:
    return problem.in_crew[problem.options[option].crew, worker - problem.sizes[0].first_worker]


@part
def some_worker(problem: Problem, genes: Genes, rows: Rows, option: int, cut: int) -> int:
    """Of a few who can do it, the one through whom the paths at a cut weigh least.

    Without paths, the one who is free soonest after the last saved row of state.
    """
    first, size = problem.options[option].first_member, problem.options[option].crew_size
    best, least, sizes = 0, 0.0, problem.sizes[0]
    saved = cut << sizes.path_stride >> sizes.exact_stride
    for _ in range(min(size, 3)):
        worker = problem.crew_members[first + below(genes.stream, size)]
        paths = rows.front[cut, worker] * rows.back[cut, worker]
        if not rows.damping[0]:
            paths = rows.exact[min(saved, genes.state[0].exact_rows), worker]
        if not best or paths < least:
            best, least = worker, paths
    return best
