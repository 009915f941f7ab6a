"""Kernels that time the trips around the given starts, as far as a change reaches."""

from shoptwin.base.ticks import NEVER
from shoptwin.optimizer.jit import inlined, internal, kernel
from shoptwin.planning.trips import arrays as a
from shoptwin.planning.trips.arrays import NONE, Fleet, Ints, Prices, Tours

# An order's lateness counts so many times as much as the makespan's.
_DUE_WEIGHT = 4
# So many looks at a list's entries take as long as the timing of a row.
_LOOKS = 16
# Rings of more AGVs than this are left to the twin to find.
_LONGEST_RING = 4


@inlined
def put(tours: Tours, row: int, column: int, value: int) -> None:
    if tours.rows[row, column] != value:
        entry = tours.counts[a.LOGGED]
        tours.log[entry, 0], tours.log[entry, 1] = row, column
        tours.log[entry, 2] = tours.rows[row, column]
        tours.counts[a.LOGGED] += 1
        tours.rows[row, column] = value


@inlined
def call(tours: Tours, row: int) -> None:
    """The row is to be timed anew."""
    for k in range(tours.counts[a.WAITING]):
        if tours.waiting[k] == row:
            return
    if row != NONE and tours.rows[row, a.PREVIOUS] != NONE:
        tours.waiting[tours.counts[a.WAITING]] = row
        tours.counts[a.WAITING] += 1


@inlined
def _in_service(fleet: Fleet, agv: int, moment: int, length: int) -> int:
    if agv != NONE and length:
        for k in range(fleet.absences.shape[1]):
            if moment < fleet.absences[agv, k, 1] and moment + length > fleet.absences[agv, k, 0]:
                moment = fleet.absences[agv, k, 1]
    return moment


@inlined
def _arrival(fleet: Fleet, agv: int, free: int, drive: int) -> int:
    return _in_service(fleet, agv, free, drive) + drive


@inlined
def _time_to_gain(fleet: Fleet, charge: int) -> int:
    return max(0, -int(-charge * fleet.per // fleet.gain))


@inlined
def _charged(fleet: Fleet, charge: int, ticks: int) -> int:
    return min(fleet.full, charge + int(min(ticks * fleet.gain // fleet.per, fleet.full)))


@internal
def _free_span(
    tours: Tours, fleet: Fleet, row: int, agv: int, place: int, since: int, length: int
) -> tuple[int, int]:
    """The first span of at least that length in which the place is free and the AGV in service."""
    rows, tried, until = tours.rows, NONE, NEVER
    while tried != since:
        tried, until = since, NEVER
        since = _in_service(fleet, agv, since, length)
        for k in range(tours.counts[a.STOPS]):
            other = tours.stops[k]
            if rows[other, a.PLACE] == place and other != row and rows[other, a.UNTIL] > since:
                if rows[other, a.SINCE] < since + length:
                    since = rows[other, a.UNTIL]
                else:
                    until = min(until, rows[other, a.SINCE])
        tours.counts[a.WORK] += 1 + tours.counts[a.STOPS] // _LOOKS
    for k in range(fleet.absences.shape[1] if agv != NONE else 0):
        if fleet.absences[agv, k, 1] > since:
            until = min(until, fleet.absences[agv, k, 0])
    return since, until


@internal
def _by_a_charger(
    tours: Tours, fleet: Fleet, row: int, ready: int, must: bool
) -> tuple[int, int, int]:
    """Books the stop that lets the trip start first. Returns the arrival, charge and driving.

    Unless it `must` stop, only one that gains charge in idle time will do. The arrival is NONE
    where there is none.
    """
    rows = tours.rows
    last, origin = rows[row, a.PREVIOUS], rows[row, a.ORIGIN]
    agv, free = rows[last, a.AGV], rows[last, a.START] + rows[last, a.LENGTH]
    need = rows[row, a.DRIVING] + fleet.to_charger[rows[row, a.DESTINATION]]
    unstopped = rows[last, a.CHARGE] - fleet.drive[rows[last, a.DESTINATION], origin]
    best_place, best_since, best_until, arrives, left, driving = NONE, 0, 0, NONE, 0, 0
    for place in range(len(fleet.places)):
        there = fleet.drive[rows[last, a.DESTINATION], fleet.places[place]]
        onward, charge = fleet.drive[fleet.places[place], origin], rows[last, a.CHARGE] - there
        if charge < 0 or onward + need > fleet.full:
            continue
        level = max(onward + need, rows[row, a.LEVEL]) if fleet.stops_unasked else 0
        least = _time_to_gain(fleet, level - charge)
        least = max(least, min(rows[row, a.LINGER], _time_to_gain(fleet, fleet.full - charge)))
        since = _arrival(fleet, agv, free, there)
        if not must and since + least + onward >= ready:
            continue
        since, taken = _free_span(tours, fleet, row, agv, place, since, max(1, least))
        until = since + least
        if rows[row, a.FILLS]:
            full = since + _time_to_gain(fleet, fleet.full - charge)
            until = max(until, min(full, taken, ready - onward))
        end = max(ready, _arrival(fleet, agv, until, onward))
        charge = _charged(fleet, charge, until - since) - onward
        if not must and (end > ready or charge <= unstopped):
            continue
        if until > since and (arrives == NONE or (end, -charge) < (arrives, -left)):
            best_place, best_since, best_until = place, since, until
            arrives, left, driving = end, charge, there + onward
    put(tours, row, a.PLACE, best_place)
    put(tours, row, a.SINCE, best_since)
    put(tours, row, a.UNTIL, best_until)
    if best_place != NONE and not rows[row, a.LISTED]:
        rows[row, a.LISTED], tours.stops[tours.counts[a.STOPS]] = 1, row
        tours.counts[a.STOPS] += 1
    return arrives, left, driving


@inlined
def _ready(tours: Tours, row: int) -> int:
    """When the lot's components and its place let the trip start."""
    rows = tours.rows
    ready = rows[row, a.OPENS]
    for k in range(rows[row, a.AWAITED], rows[row, a.FOLLOWERS]):
        ready = max(ready, rows[tours.links[k], a.START] + rows[tours.links[k], a.LENGTH])
    if rows[row, a.BEGINS] != NONE:
        ahead = rows[rows[row, a.BEGINS], a.AHEAD]
        maker = rows[ahead, a.FETCHER]
        gone = rows[ahead, a.GONE] if maker == NONE else rows[maker, a.START]
        ready = max(ready, gone - rows[row, a.LENGTH])
    return ready


@inlined
def _waits_in_a_ring(rows: Ints, row: int) -> bool:
    """An AGV cannot make room while it waits for room itself, not even in one instant."""
    waiting = row
    for _ in range(_LONGEST_RING):
        if rows[waiting, a.BEGINS] == NONE:
            return False
        maker = rows[rows[rows[waiting, a.BEGINS], a.AHEAD], a.FETCHER]
        if maker == NONE:
            return False
        waiting = rows[maker, a.PREVIOUS]
        if waiting == row:
            return True
    return False


@inlined
def _cost(rows: Ints, row: int, prices: Prices) -> float:
    fault = rows[row, a.FAULT] + prices.fault if rows[row, a.FAULT] else 0.0
    weighed = rows[row, a.WEIGHT] * (fault + prices.late * rows[row, a.LATE])
    return float(weighed + prices.short * rows[row, a.SHORT] + prices.empty * rows[row, a.EMPTY])


@inlined
def _time_row(tours: Tours, fleet: Fleet, row: int) -> None:
    rows = tours.rows
    last, length = rows[row, a.PREVIOUS], rows[row, a.LENGTH]
    agv, free = rows[last, a.AGV], rows[last, a.START] + rows[last, a.LENGTH]
    ready = _ready(tours, row)
    empty = fleet.drive[rows[last, a.DESTINATION], rows[row, a.ORIGIN]]
    arrives, charge, fault, short = _arrival(fleet, agv, free, empty), 0, 0, 0
    if len(fleet.places):
        charge = rows[last, a.CHARGE] - empty
        need = rows[row, a.DRIVING] + fleet.to_charger[rows[row, a.DESTINATION]]
        is_stop = rows[row, a.BOUND] != NONE
        must = rows[row, a.LEVEL] + rows[row, a.LINGER] > 0 or (
            fleet.stops_unasked and charge < need
        )
        if not is_stop and (must or (rows[row, a.FILLS] and arrives < ready)):
            stop = _by_a_charger(tours, fleet, row, ready, must)
            if stop[0] != NONE:
                arrives, charge, empty = stop
        elif not is_stop:
            put(tours, row, a.PLACE, NONE)
        if charge < need:
            short, charge = _time_to_gain(fleet, need - charge), need
        charge = _charged(fleet, charge, length) if is_stop else charge - rows[row, a.DRIVING]
        if is_stop and agv != rows[row, a.BOUND]:
            fault += 1 + length + fleet.full
    start = _in_service(fleet, agv, max(ready, arrives), length)
    fault += max(0, start - rows[row, a.LATEST])
    start = min(start, rows[row, a.LATEST])
    if _waits_in_a_ring(rows, row):
        fault += 1 + length
    if agv != NONE and start + length > fleet.special_until[agv]:
        agv = NONE
    late = _DUE_WEIGHT * max(0, start - rows[row, a.DUE]) + max(0, start - rows[row, a.FINISH])
    moved = start != rows[row, a.START]
    if moved:
        for k in range(rows[row, a.FOLLOWERS], rows[row, a.LINKS_END]):
            call(tours, tours.links[k])
        if rows[row, a.ENDS] != NONE:
            call(tours, rows[rows[rows[row, a.ENDS], a.BEHIND], a.BRINGER])
    if moved or charge != rows[row, a.CHARGE] or agv != rows[row, a.AGV]:
        call(tours, rows[row, a.NEXT])
    tours.counts[a.FAULTS] += fault + short - rows[row, a.FAULT] - rows[row, a.SHORT]
    tours.counts[a.LATENESS] += late - rows[row, a.LATE]
    put(tours, row, a.START, start)
    put(tours, row, a.CHARGE, charge)
    put(tours, row, a.AGV, agv)
    put(tours, row, a.FAULT, fault)
    put(tours, row, a.SHORT, short)
    put(tours, row, a.LATE, late)
    put(tours, row, a.EMPTY, empty)


@inlined
def _first_waiting(tours: Tours) -> int:
    """Takes the earliest, so that changes which follow each other along a tour go on as one."""
    rows, waiting, first, soonest = tours.rows, tours.waiting, 0, NEVER
    for k in range(tours.counts[a.WAITING]):
        start = rows[rows[waiting[k], a.PREVIOUS], a.START]
        if start < soonest:
            first, soonest = k, start
    tours.counts[a.WORK] += tours.counts[a.WAITING] // _LOOKS
    tours.counts[a.WAITING] -= 1
    row, waiting[first] = waiting[first], waiting[tours.counts[a.WAITING]]
    return row


@kernel
def settle(tours: Tours, fleet: Fleet, prices: Prices, hopeless: float) -> float:
    """Times the rows that were called, and what they move. Returns the change in cost.

    It gives up, with an infinite cost, once the change is `hopeless` or the log is full.
    """
    rows, counts, change, timed = tours.rows, tours.counts, 0.0, 0
    while counts[a.WAITING]:
        row = _first_waiting(tours)
        timed += 1
        change -= _cost(rows, row, prices)
        _time_row(tours, fleet, row)
        change += _cost(rows, row, prices)
        if change > hopeless or counts[a.LOGGED] > len(tours.log) - a.COLUMNS:
            change, counts[a.WAITING] = float("inf"), 0
    counts[a.WORK] += timed
    return change
