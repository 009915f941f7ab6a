"""The arrays of a rough plan. Its times are in open grains: those in which anyone can work.

A rough plan gives each step a machine and a time. At a price, it may overload a resource or crowd a
lot's steps. So a step can move without moving any other, whatever the size of the shop.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from shoptwin.optimizer.modgwo.kernels.arrays import Floats
from shoptwin.optimizer.records import Records, record_type

# A step's place in the rough plan, by task. After the tasks, each machine's slot has a stop that
# heads its list, and the very last stop ends every list.
STOP = record_type(
    time=np.float64,  # when its processing begins
    duration=np.float64,
    setup=np.float64,  # as booked
    trip=np.float64,  # as booked
    option=np.int32,
    station=np.int32,
    machine=np.int32,
    before=np.int32,  # on its machine
    after=np.int32,
    family=np.int32,
    operation=np.int32,
    lot=np.int32,
)
# A pool is a machine, a crew, a department of crews that share workers, a tool or the fleet.
# Pool 0 is none. A period of a pool:
LOAD = record_type(
    excess=np.float64,  # the work booked less the capacity
    price=np.float64,  # of a grain of work, which rises while there is an excess
)
POOL = record_type(stiffness=np.float64, size=np.float64)  # size: the capacity of a full period
LOT_TIMES = record_type(release=np.float64, due=np.float64, weight=np.float64)
# How a rough plan is judged, in grains of wasted work.
TERMS = record_type(
    period=np.float64,
    cap=np.float64,  # on a worker's stretch
    reach=np.float64,  # the shortest of the spans within which a step moves
    heat=np.float64,
    margin=np.float64,  # wanted between a lot's steps
    crowding=np.float64,  # the cost of a grain of gap where there is none
    due_margin=np.float64,
    lateness=np.float64,  # the cost of a grain
    open_share=np.float64,  # of the clock, by which waits are turned into open time
    trip_weight=np.float64,
    price_step=np.float64,
    highest_price=np.float64,
    # For dispatching:
    setup_weight=np.float64,  # of the set-ups that a step would add to the rough plan's
    idle_weight=np.float64,  # for choosing a worker
    tools_at=np.int64,  # add a tool's number for its pool
    fleet=np.int64,  # its pool
)


class Rough(NamedTuple):
    terms: Records  # one
    stops: Records
    hints: NDArray[np.int32]  # [machine, period]: a stop that was there lately
    loads: Records  # [pool, period]
    pools: Records
    crew_pools: NDArray[np.int32]  # [crew, 2]: its own, and its department's
    lots: Records  # by slot
    stream: NDArray[np.uint64]


WAITING = record_type(
    ready=np.float64,
    time=np.float64,  # in the rough plan
    turn=np.float64,  # added to its rank: the less, the more urgent
    next=np.int32,  # in its queue, or -1
    is_done=np.bool_,
)
QUEUE = record_type(first=np.int64, best=np.int64, start=np.float64)


class Queues(NamedTuple):
    """The tasks whose lots are ready for them, by machine. Queue 0 is the AGVs'."""

    tasks: Records
    queues: Records
    ranks: Floats  # by queue: at most the rank of its best task
    free: Floats  # by slot
    components: NDArray[np.int64]  # by slot: the lots that it still waits for
    by_time: NDArray[np.int64]  # the lots' slots, the last to begin first
