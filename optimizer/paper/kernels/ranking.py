"""Non-dominated sorting and crowding distance for two objectives."""

import math

import numpy as np

from shoptwin.optimizer.jit import kernel
from shoptwin.optimizer.paper.kernels.arrays import MAKESPAN, WORK, Floats, Ints
from shoptwin.optimizer.records import Records, record_type

# Record r holds the ends of front r, and record i the point before point i on its front.
LINK = record_type(first=np.int64, last=np.int64, previous=np.int64)


@kernel
def rank_and_crowd(scores: Ints, links: Records, ranks: Ints, crowding: Floats) -> None:
    """Rank scores that are sorted by makespan, then work. `links` is working memory."""
    fronts = 0
    for i in range(len(scores)):
        rank = 0
        while rank < fronts:
            other = links[rank].last
            same = (
                scores[other, MAKESPAN] == scores[i, MAKESPAN]
                and scores[other, WORK] == scores[i, WORK]
            )
            if same or scores[other, WORK] > scores[i, WORK]:
                break
            rank += 1
        if rank == fronts:
            links[rank].first = links[rank].last = i
            fronts += 1
        ranks[i], links[i].previous, links[rank].last = rank, links[rank].last, i
    for rank in range(fronts):
        fastest, gentlest = links[rank].first, links[rank].last
        width = max(scores[gentlest, MAKESPAN] - scores[fastest, MAKESPAN], 1)
        height = max(scores[fastest, WORK] - scores[gentlest, WORK], 1)
        following, i = gentlest, links[gentlest].previous
        while i != fastest:
            across = (scores[following, MAKESPAN] - scores[links[i].previous, MAKESPAN]) / width
            crowding[i] = (
                across + (scores[links[i].previous, WORK] - scores[following, WORK]) / height
            )
            following, i = i, links[i].previous
        crowding[fastest] = crowding[gentlest] = math.inf
