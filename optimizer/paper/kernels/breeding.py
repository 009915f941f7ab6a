"""New individuals from old: the Jaya-style update of section 2.4.4, and a genetic crossover."""

from shoptwin.optimizer.jit import kernel, part
from shoptwin.optimizer.paper.kernels.arrays import (
    AGV,
    MACHINE,
    ORDER,
    WORKER,
    Genes,
    Ints,
    Problem,
    Scratch,
)
from shoptwin.optimizer.paper.kernels.moves import repair_worker
from shoptwin.optimizer.random_stream import Stream, below, uniform

_VACANT = -1


@part
def _fill_order(genes: Genes, donor: Genes, kept: Ints) -> None:
    """Fill the vacancies in the donor's order, skipping the first `kept[job]` of each job."""
    vacancy = 0
    for position in range(genes.shape[1]):
        job = donor[ORDER, position]
        if kept[job]:
            kept[job] -= 1
            continue
        while genes[ORDER, vacancy] != _VACANT:
            vacancy += 1
        genes[ORDER, vacancy] = job


@kernel
def follow(
    problem: Problem, scratch: Scratch, genes: Genes, streams: Stream, leaders: Genes, worst: Genes
) -> None:
    """Replace what each individual shares with the worst by a random leader's genes."""
    kept = scratch.counters
    for i in range(len(genes)):
        own, stream = genes[i], streams[i]
        leader = leaders[below(stream, len(leaders))]
        for job in range(len(scratch.jobs)):
            kept[job] = 0
        for at in range(own.shape[1]):
            if own[ORDER, at] == worst[ORDER, at]:
                own[ORDER, at] = _VACANT
            else:
                kept[own[ORDER, at]] += 1
            for vector in range(MACHINE, AGV + 1):
                if own[vector, at] == worst[vector, at]:
                    own[vector, at] = leader[vector, at]
            repair_worker(problem, own, at, stream)
        _fill_order(own, leader, kept)


@kernel
def cross(
    scratch: Scratch, genes: Genes, streams: Stream, mates: Genes, probability: float
) -> None:
    """With that probability, cross each individual with its mate.

    A random half of the jobs keep their positions and the others follow the mate's order (POX).
    Each operation takes its machine and worker from either, and its AGV from either.
    """
    kept, size = scratch.counters, genes.shape[2]
    for i in range(len(genes)):
        own, mate, stream = genes[i], mates[i], streams[i]
        if uniform(stream) >= probability:
            continue
        for job in range(len(scratch.jobs)):
            kept[job] = size * below(stream, 2)
        for at in range(size):
            if not kept[own[ORDER, at]]:
                own[ORDER, at] = _VACANT
            coins = below(stream, 4)
            if coins & 1:
                own[MACHINE, at], own[WORKER, at] = mate[MACHINE, at], mate[WORKER, at]
            if coins & 2:
                own[AGV, at] = mate[AGV, at]
        _fill_order(own, mate, kept)
