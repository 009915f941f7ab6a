"""The kernel that moves trips between the AGVs, and keeps what is not much worse."""

import math

from shoptwin.optimizer.jit import inlined, internal, kernel
from shoptwin.optimizer.random_stream import Stream, below, uniform
from shoptwin.planning.trips import arrays as a
from shoptwin.planning.trips.arrays import NONE, Fleet, Ints, Prices, Tours
from shoptwin.planning.trips.timing import call, put, settle

# The most trips in a row that one move takes along.
_RUN = 4
# The share of the moves that are made near a fault.
_FOCUS = 0.85
# Choosing a move takes as long as timing so many rows.
_WORK_A_MOVE = 10


@inlined
def _link(tours: Tours, first: int, then: int) -> None:
    put(tours, first, a.NEXT, then)
    if then != NONE:
        put(tours, then, a.PREVIOUS, first)
    if tours.rows[first, a.BEGINS] != NONE:
        call(tours, first)
    call(tours, then)


@inlined
def _run_end(rows: Ints, row: int, length: int, avoided: int) -> int:
    """The row so far behind this one, or the tour's last; NONE if `avoided` is on the way."""
    for _ in range(length):
        if rows[row, a.NEXT] == NONE:
            break
        row = rows[row, a.NEXT]
        if row == avoided:
            return NONE
    return row


@internal
def _exchange(tours: Tours, one: int, other: int, given: int, taken: int) -> bool:
    """Exchanges so many rows behind the one for so many behind the other."""
    rows = tours.rows
    one_end, other_end = _run_end(rows, one, given, other), _run_end(rows, other, taken, one)
    if NONE in (one_end, other_end) or (one_end == one and other_end == other):
        return False
    first, rest = rows[one, a.NEXT], rows[one_end, a.NEXT]
    other_first, other_rest = rows[other, a.NEXT], rows[other_end, a.NEXT]
    _link(tours, one, rest if other_end == other else other_first)
    _link(tours, other, other_rest if one_end == one else first)
    if other_end != other:
        _link(tours, other_end, rest)
    if one_end != one:
        _link(tours, one_end, other_rest)
    return True


@internal
def _exchange_rests(tours: Tours, one: int, other: int) -> bool:
    rows = tours.rows
    if rows[one, a.TOUR] == rows[other, a.TOUR]:
        return False
    rest, other_rest = rows[one, a.NEXT], rows[other, a.NEXT]
    _link(tours, one, other_rest)
    _link(tours, other, rest)
    return True


@internal
def _exchange_places(tours: Tours, stay: int, other: int) -> bool:
    """Two lots at one station take each other's place, and so do those that come after them."""
    rows = tours.rows
    if (
        other == stay
        or not 0 <= other < len(rows)
        or rows[other, a.STATION] != rows[stay, a.STATION]
    ):
        return False
    ahead, other_ahead = rows[stay, a.AHEAD], rows[other, a.AHEAD]
    if other_ahead == NONE or other_ahead >= stay or ahead >= other:
        return False
    for first, then in ((ahead, other), (other_ahead, stay)):
        put(tours, first, a.BEHIND, then)
        put(tours, then, a.AHEAD, first)
        call(tours, rows[then, a.BRINGER])
    return True


@internal
def _change_stop(tours: Tours, fleet: Fleet, row: int, fault: int, stream: Stream) -> None:
    """A `fault` nearby hints at how much more or less to charge."""
    rows, kind, stations = tours.rows, below(stream, 6), len(fleet.drive)
    by = fleet.drive[below(stream, stations), below(stream, stations)]
    level = linger = 0
    if not below(stream, 3):
        # All the time that this trip or one of the next can spare.
        later = _run_end(rows, row, below(stream, _RUN), NONE)
        fault = rows[later, a.LATEST] - rows[later, a.START]
    if not fleet.stops_unasked:
        by = fault if fault and below(stream, 2) else (by << below(stream, 5)) // 4
        stayed = rows[row, a.UNTIL] - rows[row, a.SINCE] if rows[row, a.PLACE] != NONE else 0
        linger = stayed + by if kind < 3 else max(0, stayed - by) if kind < 5 else 0
    elif kind < 2:
        level = fleet.full if kind else below(stream, 1024) * (fleet.full // 1023)
    elif kind < 4 and rows[row, a.PLACE] != NONE:
        if fault and below(stream, 2):
            by = int(min(fault * fleet.gain / fleet.per, fleet.full))
        onward = fleet.drive[fleet.places[rows[row, a.PLACE]], rows[row, a.ORIGIN]]
        level = rows[row, a.CHARGE] + rows[row, a.DRIVING] + onward
        level = max(0, min(fleet.full, level + by if kind == 2 else level - by))
    put(tours, row, a.LEVEL, level)
    put(tours, row, a.LINGER, linger)
    put(tours, row, a.FILLS, min(1, below(stream, 4)))
    call(tours, row)


@inlined
def _position(starts: Ints, moment: int) -> int:
    low, high = 0, len(starts) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if starts[middle] < moment else (low, middle)
    return low


@inlined
def _near(by_start: Ints, position: int, reach: int, stream: Stream) -> int:
    low, high = max(0, position - reach), min(len(by_start), position + reach + 1)
    return int(by_start[low + below(stream, high - low)])


@internal
def _move(
    tours: Tours, fleet: Fleet, row: int, other: int, fault: int, reach: int, stream: Stream
) -> bool:
    rows, kind = tours.rows, below(stream, 16)
    last = rows[row, a.PREVIOUS]
    if kind < 2 and rows[row, a.BEGINS] != NONE:
        stay = rows[row, a.BEGINS]
        return _exchange_places(tours, stay, stay + below(stream, 2 * reach + 1) - reach)
    if kind >= 13 and len(fleet.places) and last != NONE:
        _change_stop(tours, fleet, row, fault, stream)
        return True
    if 2 <= kind < 6 or last == NONE:
        return _exchange_rests(tours, row if last == NONE or kind % 2 else last, other)
    if other == last:
        return False
    given = 1 + below(stream, _RUN) * below(stream, 2)
    taken = below(stream, 2) * (1 + below(stream, _RUN) * below(stream, 2))
    if len(fleet.places) and not below(stream, 4):
        put(tours, row, a.LEVEL, 0)
        put(tours, row, a.LINGER, 0)
    return _exchange(tours, last, other, given, taken)


@inlined
def _label_tours(tours: Tours) -> None:
    """From each link that the move changed, as far as the labels are wrong."""
    rows = tours.rows
    for entry in range(tours.counts[a.LOGGED]):
        if tours.log[entry, 1] == a.NEXT:
            row = tours.log[entry, 0]
            tour, row, steps = rows[row, a.TOUR], rows[row, a.NEXT], 0
            while row != NONE and rows[row, a.TOUR] != tour:
                rows[row, a.TOUR], row, steps = tour, rows[row, a.NEXT], steps + 1
            tours.counts[a.WORK] += steps // 8


@kernel
def anneal(
    tours: Tours,
    fleet: Fleet,
    prices: Prices,
    by_start: Ints,
    starts: Ints,
    faulty: Ints,
    moves: int,
    work: int,
    record: int,
    stream: Stream,
) -> None:
    """Tries so many `moves`, within that much `work` in all.

    It ends early once nothing is faulty and the lateness is under the `record`. `by_start` has the
    tours' rows in the order of their `starts`, and `faulty` the positions in it that need help.
    """
    rows, counts = tours.rows, tours.counts
    reach = 2 * len(fleet.special_until) + 4
    for _ in range(moves):
        if counts[a.WORK] >= work:
            return
        counts[a.WORK] += _WORK_A_MOVE
        position, fault = faulty[below(stream, len(faulty))], 0
        if uniform(stream) < _FOCUS:
            fault = rows[by_start[position], a.FAULT] + rows[by_start[position], a.SHORT]
            row = _near(
                by_start, position - below(stream, reach), reach << below(stream, 3), stream
            )
            row = row if below(stream, 8) else by_start[position]
        else:
            row = by_start[below(stream, len(by_start))]
        moment = rows[row, a.START]
        if not below(stream, 4):
            window = min(rows[row, a.LATEST], starts[-1]) - rows[row, a.OPENS]
            moment = rows[row, a.OPENS] + int(uniform(stream) * window)
        other = _near(by_start, max(0, _position(starts, moment) - reach // 4), reach, stream)
        if below(stream, 2):
            # The last row of that tour to start before the moment.
            while rows[other, a.PREVIOUS] != NONE and rows[other, a.START] >= moment:
                other = rows[other, a.PREVIOUS]
            while rows[other, a.NEXT] != NONE and rows[rows[other, a.NEXT], a.START] < moment:
                other = rows[other, a.NEXT]
        counts[a.LOGGED] = counts[a.WAITING] = 0
        faults, lateness = counts[a.FAULTS], counts[a.LATENESS]
        allowed = -prices.temperature * math.log(uniform(stream))
        moved = _move(tours, fleet, row, other, fault, reach, stream)
        if moved and settle(tours, fleet, prices, allowed + prices.hopeless) <= allowed:
            _label_tours(tours)
            if not counts[a.FAULTS] and counts[a.LATENESS] < record:
                return
            continue
        for entry in range(counts[a.LOGGED] - 1, -1, -1):
            rows[tours.log[entry, 0], tours.log[entry, 1]] = tours.log[entry, 2]
        counts[a.FAULTS], counts[a.LATENESS] = faults, lateness
