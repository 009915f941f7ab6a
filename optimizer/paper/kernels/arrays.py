"""The arrays that the kernels share. Times are in ticks."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Genes = NDArray[np.int32]

# The four vectors are the rows of an individual's genes: jobs in decoding order, then each
# operation's option (and so its machine), worker and AGV.
ORDER, MACHINE, WORKER, AGV = range(4)
# Columns of a booking. The bookings of a resource form a list linked by BEFORE and AFTER.
START, END, BEFORE, AFTER, ORIGIN, DESTINATION = range(6)
# Columns of a job's state during decoding.
NEXT_OP, READY, STATION = range(3)


class Problem(NamedTuple):
    """A shop, flattened. An option is an operation on one machine; its crew can do it.

    A station's index is its machine's. A shop without workers gets one for each machine and is
    not `staffed`; a shop without a layout has no AGVs.
    """

    first_op: Ints  # (jobs + 1)
    first_option: Ints  # (operations + 1)
    option_machine: Ints  # (options)
    option_time: Ints  # (options) with the fastest of the crew
    first_crew: Ints  # (options + 1)
    crew_worker: Ints
    crew_time: Ints
    travel: Ints  # (machines + 1, machines + 1)
    machines: int
    workers: int
    agvs: int
    depot: int
    min_rest: int
    work_limit: int
    returns: bool
    staffed: bool
    two_objectives: bool


class Scratch(NamedTuple):
    """One thread's working memory.

    `bookings` has a row for each operation on its machine, each operation with its worker, each
    trip to an operation and each job's trip home, then two that bracket each resource's list.
    """

    bookings: Ints
    jobs: Ints  # (jobs, 3)
    tally: Ints  # a counter for each job or resource
    spare: Genes  # (2, 4, operations)
    halt: Ints  # (1) shared by all threads; once it is set, kernels return early


def new_scratch(problem: Problem, halt: Ints) -> Scratch:
    jobs, operations = len(problem.first_op) - 1, int(problem.first_op[-1])
    resources = problem.machines + problem.workers + problem.agvs
    return Scratch(
        bookings=np.zeros((3 * operations + jobs + 2 * resources, 6), np.int64),
        jobs=np.zeros((jobs, 3), np.int64),
        tally=np.zeros(max(jobs, resources + 1), np.int64),
        spare=np.zeros((2, 4, operations), np.int32),
        halt=halt,
    )
