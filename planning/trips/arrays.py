"""The arrays of the search for trips (ticks).

`Tours.rows` has a row for each trip, each stated charging stop and each AGV's start; these are
linked into tours. Then come the lots' stays at limited stations, linked into one chain a place.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
NONE = -1

# What never changes of an errand. It may start from OPENS to LATEST. It should start by DUE for its
# order's sake, and by FINISH for the makespan's. A stated stop is BOUND to its AGV.
ORIGIN, DESTINATION, LENGTH, DRIVING, OPENS, LATEST, DUE, FINISH, BOUND = range(9)
# The stays that a trip BEGINS and ENDS, and the trips that it waits for or that wait for it, as
# spans of `Tours.links`.
BEGINS, ENDS, AWAITED, FOLLOWERS, LINKS_END = range(9, 14)
# What the search chooses. Before a trip, its AGV charges up to LEVEL and for at least LINGER. If it
# FILLS, it also charges while it is idle. WEIGHT grows while a row is too late.
PREVIOUS, NEXT, TOUR, LEVEL, LINGER, FILLS, WEIGHT = range(14, 21)
# What follows. A row that would start after LATEST is taken to start then, with that FAULT. A
# battery that would run empty is taken to last, and is SHORT of so much time at a charger. AGV is
# NONE once nothing tells this AGV from the others.
START, CHARGE, AGV, FAULT, SHORT, LATE, EMPTY = range(21, 28)
# The place at a charger that is taken before the trip, and when.
PLACE, SINCE, UNTIL, LISTED = range(28, 32)
# Of a stay: the trips that bring and fetch the lot, when it is GONE if none fetches it, the stays
# AHEAD and BEHIND at its place, and its station.
BRINGER, FETCHER, GONE, AHEAD, BEHIND, STATION = range(6)
COLUMNS = 32


class Fleet(NamedTuple):
    """`places` has the station of each place at a charger, and is empty without batteries.

    A battery gains `gain` in `per` ticks. `absences` is (AGV, absence, 2), padded with zeros.
    With `stops_unasked`, an AGV charges wherever its next trip needs that.
    """

    drive: Ints
    to_charger: Ints
    places: Ints
    full: int
    gain: float
    per: float
    stops_unasked: bool
    absences: Ints
    special_until: Ints


class Tours(NamedTuple):
    """`stops` lists the rows that may have a place at a charger, and `log` what a move changed."""

    rows: Ints
    links: Ints
    stops: Ints
    log: Ints
    waiting: Ints
    counts: Ints


# In `Tours.counts`. WORK measures the effort, so that no clock decides a result.
STOPS, LOGGED, WAITING, WORK, FAULTS, LATENESS = range(6)


class Prices(NamedTuple):
    """What a tick of lateness, of missing charge and of empty driving costs, and a fault on top.

    A move is given up once it costs `hopeless` more than the `temperature` allows.
    """

    late: float
    short: float
    empty: float
    fault: float
    temperature: float
    hopeless: float
