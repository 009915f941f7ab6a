"""Improving individuals in place: MODGWO's neighbourhood search and MOPSO's annealing."""

import math

from shoptwin.optimizer.jit import kernel, part
from shoptwin.optimizer.paper.kernels.arrays import MAKESPAN, WORK, Genes, Ints, Problem, Scratch
from shoptwin.optimizer.paper.kernels.decoder import objectives
from shoptwin.optimizer.paper.kernels.moves import (
    INSERT,
    OTHER_AGV,
    OTHER_MACHINE,
    OTHER_WORKER,
    SWAP_AGVS,
    copy_genes,
    move,
)
from shoptwin.optimizer.random_stream import Stream, below, uniform

# MOPSO's parameters, from section 3.4.
# Heat is in percent of the objectives. A draw below a threshold picks that kind of move.
_FIRST_HEAT, _LAST_HEAT, _COOLING = 3.0, 0.01, 0.9
_ORDER_THRESHOLD, _MACHINE_THRESHOLD = 0.6, 0.8


@kernel
def descend(
    problem: Problem,
    scratch: Scratch,
    genes: Genes,
    scores: Ints,
    streams: Stream,
    patience: int,
    probability: float,
) -> None:
    """With that probability, search VNS1 to VNS4 around each individual (section 2.4.5).

    A neighbourhood is left after `patience` failures. A neighbour that dominates the individual
    replaces it, and the search starts again from the first neighbourhood.
    """
    neighbour = scratch.spare[0]
    for i in range(len(genes)):
        if uniform(streams[i]) >= probability:
            continue
        failures = 0
        while failures < (SWAP_AGVS + 1) * patience and not scratch.halt[0]:
            copy_genes(genes[i], neighbour)
            move(problem, neighbour, failures // patience, streams[i])
            makespan, work = objectives(problem, scratch, neighbour)
            failures += 1
            no_worse = makespan <= scores[i, MAKESPAN] and work <= scores[i, WORK]
            if no_worse and makespan + work < scores[i, MAKESPAN] + scores[i, WORK]:
                copy_genes(neighbour, genes[i])
                scores[i, MAKESPAN], scores[i, WORK] = makespan, work
                failures = 0


@part
def _annealing_move(stream: Stream) -> int:
    draw = uniform(stream)
    if draw < _ORDER_THRESHOLD:
        return INSERT
    if draw < _MACHINE_THRESHOLD:
        return OTHER_MACHINE
    return OTHER_WORKER if below(stream, 2) else OTHER_AGV


@kernel
def anneal(problem: Problem, scratch: Scratch, genes: Genes, scores: Ints, streams: Stream) -> None:
    """Anneal each individual with one move per temperature, and keep the best it meets.

    The energy is a randomly weighted mean of the objectives, in percent of where they began.
    """
    current, neighbour = scratch.spare[0], scratch.spare[1]
    for i in range(len(genes)):
        stream = streams[i]
        share = uniform(stream)
        per_makespan = 100 * share / max(scores[i, MAKESPAN], 1)
        per_work = 100 * (1 - share) / max(scores[i, WORK], 1)
        energy = lowest = per_makespan * scores[i, MAKESPAN] + per_work * scores[i, WORK]
        copy_genes(genes[i], current)
        heat = _FIRST_HEAT
        while heat > _LAST_HEAT and not scratch.halt[0]:
            copy_genes(current, neighbour)
            move(problem, neighbour, _annealing_move(stream), stream)
            makespan, work = objectives(problem, scratch, neighbour)
            proposed = per_makespan * makespan + per_work * work
            if proposed <= energy - heat * math.log(uniform(stream)):
                current, neighbour, energy = neighbour, current, proposed
                if energy <= lowest:
                    copy_genes(current, genes[i])
                    scores[i, MAKESPAN], scores[i, WORK], lowest = makespan, work, energy
            heat *= _COOLING
