"""A group of scored individuals, and how the better ones are told from the worse."""

from typing import NamedTuple

import numpy as np

from shoptwin.optimizer.paper.kernels.arrays import MAKESPAN, WORK, Genes, Ints
from shoptwin.optimizer.paper.kernels.ranking import LINK, rank_and_crowd


class Population(NamedTuple):
    genes: Genes  # (individuals, 4, operations)
    scores: Ints  # (individuals, 2): MAKESPAN and continuous WORK

    def take(self, chosen: Ints | slice) -> "Population":
        """A slice shares its arrays with the whole; indexes make a copy."""
        return Population(self.genes[chosen], self.scores[chosen])

    def copy(self) -> "Population":
        return Population(self.genes.copy(), self.scores.copy())

    def joined(self, other: "Population") -> "Population":
        genes = np.concatenate((self.genes, other.genes))
        return Population(genes, np.concatenate((self.scores, other.scores)))

    def best(self, count: int) -> "Population":
        return self.take(best_first(self.scores)[:count])


def best_first(scores: Ints) -> Ints:
    """Indexes by non-dominated rank, then by crowding distance, largest first."""
    by_score = np.lexsort((scores[:, WORK], scores[:, MAKESPAN]))
    count = len(scores)
    ranks, crowding = np.empty(count, np.int64), np.empty(count)
    rank_and_crowd(scores[by_score], np.empty(count, LINK), ranks, crowding)
    return by_score[np.lexsort((by_score, -crowding, ranks))]


def front_of(scores: Ints) -> Ints:
    """The first index of each non-dominated score, by makespan."""
    by_score = np.lexsort((scores[:, WORK], scores[:, MAKESPAN]))
    work = scores[by_score, WORK]
    gains = np.ones(len(work), bool)
    gains[1:] = work[1:] < np.minimum.accumulate(work)[:-1]
    return by_score[gains]
