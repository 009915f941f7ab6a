"""The paper's algorithms with the parameters of its section 3.4.

Each is a generator that yields once its first population stands, then after every iteration.
"""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from shoptwin.optimizer.paper.kernels import moves
from shoptwin.optimizer.paper.kernels.arrays import Floats, Genes, Scratch
from shoptwin.optimizer.paper.kernels.breeding import cross, follow
from shoptwin.optimizer.paper.kernels.decoder import score
from shoptwin.optimizer.paper.kernels.local_search import anneal, descend
from shoptwin.optimizer.paper.population import Population, best_first
from shoptwin.optimizer.paper.workspace import Workspace

Method = Callable[[Workspace], Iterator[None]]
Variation = Callable[[Scratch, Genes, slice], None]

NSGA2_SIZE, NSGA2_CROSSOVER, NSGA2_MUTATION = 120, 0.8, 0.2
_ONE_GENE_MOVES = (moves.INSERT, moves.OTHER_MACHINE, moves.OTHER_WORKER, moves.OTHER_AGV)


def modgwo(space: Workspace, *, hybrid: bool = True, local_search: bool = True) -> Iterator[None]:
    size, leaders = 150, 3
    mutation = move_probabilities(np.full(size, 0.3), (moves.INSERT, moves.SWAP_AGVS))
    pack = space.first_population(size, hybrid=hybrid)
    while True:
        yield
        young = _offspring(space, pack.copy(), _following(space, pack, leaders), mutation)
        pack = _survivors(space, pack, young)
        if local_search:
            _descend(space, pack.take(slice(leaders)), patience=30, probability=1.0)
            space.remember(pack)
            pack = pack.best(size)


def mojaya(space: Workspace) -> Iterator[None]:
    size = 100
    mutation = move_probabilities(np.full(size, 0.3))
    parents = space.first_population(size, hybrid=False)
    while True:
        yield
        young = _offspring(space, parents.copy(), _following(space, parents, 1), mutation)
        _descend(space, young, patience=1, probability=0.8)
        parents = _survivors(space, parents, young)


def nsga2(space: Workspace) -> Iterator[None]:
    size = NSGA2_SIZE
    mutation = move_probabilities(np.full(size, NSGA2_MUTATION))
    parents = space.first_population(size, hybrid=False)
    while True:
        yield
        # The parents are sorted, so the lower index wins a binary tournament.
        mothers, fathers = space.random.integers(size, size=(2, 2, size)).min(axis=0)
        crossing = _crossing(space, [parents.genes[fathers]], NSGA2_CROSSOVER)
        young = _offspring(space, parents.take(mothers), crossing, mutation)
        parents = _survivors(space, parents, young)


def mopso(space: Workspace) -> Iterator[None]:
    size, annealed = 100, 10
    # The swarm is kept sorted, so the worse a particle is, the likelier it mutates.
    mutation = move_probabilities(np.linspace(0.2, 0.8, size))
    swarm = space.first_population(size, hybrid=False)
    memory = swarm.copy()
    while True:
        yield
        guides = space.archive.genes[space.random.integers(len(space.archive.genes), size=size)]
        swarm = _offspring(space, swarm, _crossing(space, [memory.genes, guides], 1.0), mutation)
        space.remember(swarm)
        order = best_first(swarm.scores)
        swarm, memory = swarm.take(order), memory.take(order)
        _anneal(space, swarm.take(slice(annealed)))
        space.remember(swarm)
        gains = (swarm.scores < memory.scores).any(axis=1)
        losses = (swarm.scores > memory.scores).any(axis=1)
        better = ~losses | (gains & (space.random.random(size) < 0.5))
        memory.genes[better], memory.scores[better] = swarm.genes[better], swarm.scores[better]


METHODS: dict[str, Method] = {
    "modgwo-paper": modgwo,
    "modgwo-ri": partial(modgwo, hybrid=False),
    "modgwo-wls": partial(modgwo, local_search=False),
    "mojaya": mojaya,
    "mopso": mopso,
    "nsga2": nsga2,
}


def move_probabilities(by_individual: Floats, kinds: tuple[int, ...] = _ONE_GENE_MOVES) -> Floats:
    """The table for `mutate` that gives each individual its probability of each of these moves."""
    return np.outer(by_individual, np.isin(np.arange(moves.MOVES), kinds))


def _following(space: Workspace, ranked: Population, leaders: int) -> Variation:
    def vary(scratch: Scratch, genes: Genes, part: slice) -> None:
        best, worst = ranked.genes[:leaders], ranked.genes[-1]
        follow(space.problem, scratch, genes, space.streams[part], best, worst)

    return vary


def _crossing(space: Workspace, mates_in_turn: list[Genes], probability: float) -> Variation:
    def vary(scratch: Scratch, genes: Genes, part: slice) -> None:
        for mates in mates_in_turn:
            cross(scratch, genes, space.streams[part], mates[part], probability)

    return vary


def _offspring(
    space: Workspace, young: Population, vary: Variation, mutation: Floats
) -> Population:
    """Vary, mutate and score the individuals in place."""

    def work(scratch: Scratch, part: slice) -> None:
        genes, scores = young.take(part)
        vary(scratch, genes, part)
        moves.mutate(space.problem, genes, space.streams[part], mutation[part])
        score(space.problem, scratch, genes, scores)

    space.share(len(young.genes), work)
    return young


def _survivors(space: Workspace, parents: Population, young: Population) -> Population:
    """The best of both, best first. The young win ties, so that the search crosses plateaus."""
    space.remember(young)
    return young.joined(parents).best(len(parents.genes))


def _descend(space: Workspace, group: Population, *, patience: int, probability: float) -> None:
    def work(scratch: Scratch, part: slice) -> None:
        descend(
            space.problem, scratch, *group.take(part), space.streams[part], patience, probability
        )

    space.share(len(group.genes), work)


def _anneal(space: Workspace, group: Population) -> None:
    def work(scratch: Scratch, part: slice) -> None:
        anneal(space.problem, scratch, *group.take(part), space.streams[part])

    space.share(len(group.genes), work)
