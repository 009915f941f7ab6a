"""Non-dominated sorting and crowding distance for two objectives."""

import math

from shoptwin.optimizer.jit import kernel
from shoptwin.optimizer.paper.kernels.arrays import Floats, Ints


@kernel
def rank_and_crowd(scores: Ints, links: Ints, ranks: Ints, crowding: Floats) -> None:
    """Rank scores that are sorted by makespan, then work. `links` is (3, n) working memory."""
    first, last, previous = links[0], links[1], links[2]
    fronts = 0
    for i in range(len(scores)):
        rank = 0
        while rank < fronts:
            other = last[rank]
            same = scores[other, 0] == scores[i, 0] and scores[other, 1] == scores[i, 1]
            if same or scores[other, 1] > scores[i, 1]:
                break
            rank += 1
        if rank == fronts:
            first[rank] = last[rank] = i
            fronts += 1
        ranks[i], previous[i], last[rank] = rank, last[rank], i
    for rank in range(fronts):
        fastest, gentlest = first[rank], last[rank]
        width = max(scores[gentlest, 0] - scores[fastest, 0], 1)
        height = max(scores[fastest, 1] - scores[gentlest, 1], 1)
        following, i = gentlest, previous[gentlest]
        while i != fastest:
            across = (scores[following, 0] - scores[previous[i], 0]) / width
            crowding[i] = across + (scores[previous[i], 1] - scores[following, 1]) / height
            following, i = i, previous[i]
        crowding[fastest] = crowding[gentlest] = math.inf
