"""The arrays for AGVs' batteries, absences and traffic. Times are in grains.

A place is a node or a block: the lanes between two nodes. Nodes come first.
"""

from typing import NamedTuple

import numpy as np

from shoptwin.optimizer.modgwo.kernels.arrays import Ints
from shoptwin.optimizer.records import Records, record_type

STATION = record_type(
    to_charger=np.int64,  # the shortest drive to one
    from_charger=np.int64,
    places=np.int64,  # at its charger
    places_at=np.int64,  # in a row of state: when each is free
    node=np.int64,
)
# Each AGV's end in one that begins NEVER. Number `agv` of them all holds where that AGV's begin.
ABSENCE = record_type(since=np.int64, until=np.int64, first=np.int64)
NODE = record_type(clearance=np.int64, first_lane=np.int32, end_lane=np.int32)
LANE = record_type(length=np.int64, origin=np.int32, destination=np.int32, block=np.int32)

# The drives of a trip. Those to its chargers count on from TO_CHARGER.
CARRYING, FETCHING, TO_CHARGER = range(3)
# A trip in the plan to stay close to. Its routes begin at these of `Floor.old_hops`, or are -1.
OLD_TRIP = record_type(
    charger=np.int64,  # station, or 0
    charge_start=np.int64,
    charge_end=np.int64,
    to_charger=np.int64,
    fetching=np.int64,
    carrying=np.int64,
)
OLD_HOP = record_type(leaves=np.int64, lane=np.int32, is_last=np.bool_)

# Each place's bookings are linked in the order of time; -1 ends the chain.
BOOKING = record_type(
    since=np.int64,
    until=np.int64,
    earlier=np.int32,
    later=np.int32,
    place=np.int32,
    agv=np.int32,
    lane=np.int32,  # -1 for a node
    task=np.int32,
    drive=np.int32,
)
# A node that the search for a way has reached, and must leave by a time.
STOP = record_type(
    arrival=np.int64,
    leave_by=np.int64,
    estimate=np.int64,  # of the arrival at the goal
    driving=np.int64,  # all the way to the goal, at least
    node=np.int32,
    before=np.int32,  # stop, or -1
    lane=np.int32,  # from there
    same_node=np.int32,  # the stop that was settled there before, or -1
    is_settled=np.bool_,
)
CHARGE = record_type(task=np.int64, drive=np.int64, station=np.int64, start=np.int64, end=np.int64)


class Floor(NamedTuple):
    """Wolves share the first part, and each has the rest to itself."""

    stations: Records
    chargers: Ints  # stations
    absences: Records
    nodes: Records
    lanes: Records  # by their origin
    to_go: Ints  # [station, node]: the free-flow time from the node; NEVER if there is no way
    old_trips: Records  # by task
    old_hops: Records

    booked: Ints  # one: how many of `bookings` are linked
    bookings: Records  # in the order of decoding
    latest: Ints  # by place: its last booking
    stops: Records
    unsettled: Ints  # stops
    settled: Ints  # by node: its last settled stop, if that stop says so too
    charges: Records  # in the order of decoding; whole only after decoding from the first task
