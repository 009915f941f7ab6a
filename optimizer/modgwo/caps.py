"""Making a solution fit a cap that no rest can help it meet."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from shoptwin.optimizer.modgwo.encoding.reliefs import step_mask
from shoptwin.optimizer.modgwo.encoding.solution import Vectors
from shoptwin.optimizer.modgwo.kernels.arrays import Ints, Problem


def manned_times(problem: Problem, tasks: Ints, options: NDArray[np.int32]) -> Ints:
    """How much of the processing holds a worker."""
    attended, chosen = problem.facts["attended"][tasks], problem.options[options]
    times = np.where(attended < 0, chosen["duration"], np.minimum(attended, chosen["duration"]))
    return times * (chosen["crew_size"] > 0)


def quickened(problem: Problem, vectors: Vectors, cap: int) -> Vectors:
    """Steps that alone outlast the cap get their quickest option, and keep a worker who fits.

    Annealing seldom gets there by itself, as each such change lengthens the schedule.
    """
    sizes, options = problem.sizes[0], problem.options
    steps = np.flatnonzero(step_mask(problem))
    slow = steps[(manned_times(problem, steps, vectors.option[steps]) > cap)]
    option, who = vectors.option.copy(), vectors.who.copy()
    option[slow] = problem.facts["first_option"][slow]
    quickest = options[option[slow]]
    stays = problem.in_crew[quickest["crew"], who[slow] - sizes["first_worker"]]
    who[slow] = np.where(stays, who[slow], problem.crew_members[quickest["first_member"]])
    return replace(vectors, option=option, who=who)
