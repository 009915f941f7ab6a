"""The arrays that the kernels share. Times are in ticks."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shoptwin.optimizer.records import Records, record_type

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Genes = NDArray[np.int32]

# The four vectors are the rows of an individual's genes: jobs in decoding order, then each
# operation's option (and so its machine), worker and AGV.
ORDER, MACHINE, WORKER, AGV = range(4)
# The columns of a group's scores, which is a matrix so that numpy can compare whole rows.
MAKESPAN, WORK = range(2)

# A resource's time for a step or a trip. The bookings of one resource form a linked list.
BOOKING = record_type(
    start=np.int64,
    end=np.int64,
    before=np.int64,
    after=np.int64,
    origin=np.int64,  # of a trip
    destination=np.int64,
)
# How far the decoding has come with a job.
JOB_STATE = record_type(next_op=np.int64, ready=np.int64, station=np.int64)


class Problem(NamedTuple):
    """A shop, flattened. An option is an operation on one machine; its crew can do it.

    A station's index is its machine's. A shop without workers gets one for each machine, yet
    `has_workers` is false; a shop without a layout has no AGVs.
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
    returns_to_depot: bool
    has_workers: bool
    two_objectives: bool


class Scratch(NamedTuple):
    """One thread's working memory.

    `bookings` has a row for each operation on its machine, each operation with its worker, each
    trip to an operation and each job's trip home, then two that bracket each resource's list.
    """

    bookings: Records
    jobs: Records
    counters: Ints  # one for each job or resource
    spare: Genes  # (2, 4, operations): room for two individuals
    halt: Ints  # (1) shared by all threads; once it is set, kernels return early


def new_scratch(problem: Problem, halt: Ints) -> Scratch:
    jobs, operations = len(problem.first_op) - 1, int(problem.first_op[-1])
    resources = problem.machines + problem.workers + problem.agvs
    return Scratch(
        bookings=np.zeros(3 * operations + jobs + 2 * resources, BOOKING),
        jobs=np.zeros(jobs, JOB_STATE),
        counters=np.zeros(max(jobs, resources + 1), np.int64),
        spare=np.zeros((2, 4, operations), np.int32),
        halt=halt,
    )
