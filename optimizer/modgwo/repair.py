"""Making a solution fit a cap that no rest can help it meet."""

from dataclasses import replace

import numpy as np

from shoptwin.optimizer.modgwo.kernels.arrays import Problem
from shoptwin.optimizer.modgwo.wolf import Vectors


def quickened(problem: Problem, vectors: Vectors, cap: int) -> Vectors:
    """Operations that alone outlast the cap get their quickest option, and keep a worker who fits.

    Annealing seldom gets there by itself, as each such change lengthens the schedule.
    """
    sizes, options = problem.sizes[0], problem.options
    width = 1 + int(sizes["has_layout"])
    operations = np.arange(width - 1, len(problem.steps), width)
    slow = operations[options["time"][vectors.option[operations]] > cap]
    option, who = vectors.option.copy(), vectors.who.copy()
    option[slow] = problem.steps["options"][slow]
    crews = options["crew"][option[slow]]
    stays = problem.able[crews, who[slow] - sizes["workers"]]
    who[slow] = np.where(stays, who[slow], problem.crews[crews, 1])
    return replace(vectors, option=option, who=who)
