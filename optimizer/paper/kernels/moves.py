"""Small changes to one individual: the four neighbourhoods of section 2.4.5, and two more."""

from shoptwin.optimizer.jit import internal, kernel, part
from shoptwin.optimizer.paper.kernels.arrays import (
    AGV,
    MACHINE,
    ORDER,
    WORKER,
    Floats,
    Genes,
    Problem,
)
from shoptwin.optimizer.paper.kernels.decoder import crew_place
from shoptwin.optimizer.random_stream import Stream, below, uniform

# The first four are VNS1 to VNS4.
INSERT, FASTEST_MACHINES, OTHER_WORKER, SWAP_AGVS, OTHER_MACHINE, OTHER_AGV = range(6)
MOVES = 6


@part
def copy_genes(source: Genes, target: Genes) -> None:
    for vector in range(4):
        for i in range(source.shape[1]):
            target[vector, i] = source[vector, i]


@part
def any_worker(problem: Problem, option: int, stream: Stream) -> int:
    first = problem.first_crew[option]
    return problem.crew_worker[first + below(stream, problem.first_crew[option + 1] - first)]


@part
def repair_worker(problem: Problem, genes: Genes, op: int, stream: Stream) -> None:
    option = genes[MACHINE, op]
    if crew_place(problem.first_crew, problem.crew_worker, option, genes[WORKER, op]) < 0:
        genes[WORKER, op] = any_worker(problem, option, stream)


@part
def _another(stream: Stream, first: int, stop: int, current: int) -> int:
    """A number from the range other than the current one, if it has another."""
    if stop - first < 2:
        return current
    other = first + below(stream, stop - first - 1)
    return other + (other >= current)


@part
def _insert(genes: Genes, one: int, other: int) -> None:
    early, late = min(one, other), max(one, other)
    job = genes[ORDER, late]
    for position in range(late, early, -1):
        genes[ORDER, position] = genes[ORDER, position - 1]
    genes[ORDER, early] = job


@part
def _fastest_machines(problem: Problem, genes: Genes, stream: Stream) -> None:
    size = genes.shape[1]
    wanted = 1 + below(stream, size)
    for op in range(size):
        if below(stream, size - op) < wanted:
            wanted -= 1
            for option in range(problem.first_option[op], problem.first_option[op + 1]):
                if problem.option_time[option] < problem.option_time[genes[MACHINE, op]]:
                    genes[MACHINE, op] = option
            repair_worker(problem, genes, op, stream)


@part
def _other_worker(problem: Problem, genes: Genes, first_try: int, stream: Stream) -> None:
    size = genes.shape[1]
    for step in range(size):
        op = (first_try + step) % size
        option = genes[MACHINE, op]
        first, stop = problem.first_crew[option], problem.first_crew[option + 1]
        if stop - first > 1:
            place = crew_place(problem.first_crew, problem.crew_worker, option, genes[WORKER, op])
            genes[WORKER, op] = problem.crew_worker[_another(stream, first, stop, place)]
            return


@internal
def move(problem: Problem, genes: Genes, kind: int, stream: Stream) -> None:
    size = genes.shape[1]
    one = below(stream, size)
    if kind == INSERT:
        _insert(genes, one, _another(stream, 0, size, one))
    elif kind == FASTEST_MACHINES:
        _fastest_machines(problem, genes, stream)
    elif kind == OTHER_WORKER:
        _other_worker(problem, genes, one, stream)
    elif kind == SWAP_AGVS:
        other = _another(stream, 0, size, one)
        genes[AGV, one], genes[AGV, other] = genes[AGV, other], genes[AGV, one]
    elif kind == OTHER_MACHINE:
        first, stop = problem.first_option[one], problem.first_option[one + 1]
        genes[MACHINE, one] = _another(stream, first, stop, genes[MACHINE, one])
        repair_worker(problem, genes, one, stream)
    else:
        genes[AGV, one] = _another(stream, 0, problem.agvs, genes[AGV, one])


@kernel
def mutate(problem: Problem, genes: Genes, streams: Stream, probabilities: Floats) -> None:
    """Give individual i each kind of move with probability `probabilities[i, kind]`."""
    for i in range(len(genes)):
        for kind in range(MOVES):
            if uniform(streams[i]) < probabilities[i, kind]:
                move(problem, genes[i], kind, streams[i])
