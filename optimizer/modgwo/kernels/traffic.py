"""Traffic in the decoder: each drive books the way that arrives first, around those before it."""

from shoptwin.base.ticks import NEVER
from shoptwin.optimizer.jit import internal, part
from shoptwin.optimizer.modgwo.kernels.arrays import Ints, signed
from shoptwin.optimizer.modgwo.kernels.floor_arrays import Floor
from shoptwin.optimizer.records import Record, Records

# The free spans of a next node that are tried. A way that needs more is found by leaving later.
_SPANS = 2


@internal
def _free_span(bookings: Records, last: int, agv: int, moment: int, length: int) -> tuple[int, int]:
    """The first and last moment, from `moment` on, at which a place can be taken for `length`."""
    first = -1
    while last >= 0 and bookings[last].until > moment:
        first, last = last, signed(bookings[last].earlier)
    while first >= 0:
        booking = bookings[first]
        if booking.agv != agv:
            if booking.since - moment >= length:
                return moment, booking.since - length
            moment = max(moment, booking.until)
        first = signed(booking.later)
    return moment, NEVER


@internal
def _link(bookings: Records, latest: Ints, number: int, place: int, since: int, until: int) -> None:
    booking, later, earlier = bookings[number], -1, latest[place]
    while earlier >= 0 and bookings[earlier].until > until:
        later, earlier = earlier, signed(bookings[earlier].earlier)
    booking.since, booking.until, booking.place = since, until, place
    booking.earlier, booking.later = earlier, later
    if earlier >= 0:
        bookings[earlier].later = number
    if later >= 0:
        bookings[later].earlier = number
    else:
        latest[place] = number


@part
def unbook(floor: Floor, kept: int) -> None:
    """Take back all bookings but the first `kept`."""
    bookings = floor.bookings
    for number in range(floor.booked[0] - 1, kept - 1, -1):
        booking = bookings[number]
        if booking.earlier >= 0:
            bookings[booking.earlier].later = booking.later
        if booking.later >= 0:
            bookings[booking.later].earlier = booking.earlier
        else:
            floor.latest[booking.place] = booking.earlier
    floor.booked[0] = kept


@part
def book(floor: Floor, last: int, agv: int, task: int, drive: int) -> bool:
    """Book the way that ends at a stop. False if there is no room to note it."""
    bookings, latest, number = floor.bookings, floor.latest, floor.booked[0]
    leaves = floor.stops[last].arrival
    while last >= 0 and number + 2 <= len(bookings):
        stop = floor.stops[last]
        # Until it leaves its first node, the AGV is off the track.
        since, node = stop.arrival if stop.before >= 0 else leaves, signed(stop.node)
        _link(bookings, latest, number, node, since, leaves + floor.nodes[node].clearance)
        bookings[number].agv, bookings[number].lane = agv, -1
        number, last = number + 1, signed(stop.before)
        if last >= 0:
            lane, booking = floor.lanes[stop.lane], bookings[number]
            leaves = stop.arrival - lane.length
            _link(bookings, latest, number, signed(lane.block), leaves, stop.arrival)
            booking.agv, booking.lane, booking.task, booking.drive = agv, stop.lane, task, drive
            number += 1
    floor.booked[0] = number
    return last < 0


@part
def _reach(stop: Record, node: int, arrival: int, driving: int, before: int, lane: int) -> None:
    stop.node, stop.arrival, stop.driving = node, arrival, driving
    stop.before, stop.lane, stop.is_settled = before, lane, False


@part
def old_way(floor: Floor, hop: int, agv: int, source: int, target: int, now: int, most: int) -> int:
    """The last stop of a route of the old plan, or -1 unless it can be driven as it was."""
    stops, bookings, since = floor.stops, floor.bookings, floor.old_hops[hop].leaves
    if since < now:
        return -1
    _reach(stops[0], source, since, signed(0), signed(-1), signed(-1))
    for count in range(1, len(stops)):
        old, here = floor.old_hops[hop + count - 1], stops[count - 1]
        lane, node = floor.lanes[old.lane], signed(here.node)
        stay = old.leaves - here.arrival + floor.nodes[node].clearance
        if (
            lane.origin != node
            or _free_span(bookings, floor.latest[node], agv, here.arrival, stay)[0] > here.arrival
            or _free_span(bookings, floor.latest[lane.block], agv, old.leaves, lane.length)[0]
            > old.leaves
        ):
            break
        node, arrival = signed(lane.destination), old.leaves + lane.length
        _reach(stops[count], node, arrival, here.driving + lane.length, count - 1, signed(old.lane))
        if old.is_last:
            stay = floor.nodes[node].clearance
            clear = _free_span(bookings, floor.latest[node], agv, arrival, stay)[0] == arrival
            return count if clear and node == target and stops[count].driving <= most else -1
    return -1


@part
def _most_promising(floor: Floor, waiting: int) -> int:
    """Takes it off the unsettled. Ties go to the least driving, then to the furthest along."""
    best = 0
    for i in range(1, waiting):
        one, other = floor.stops[floor.unsettled[i]], floor.stops[floor.unsettled[best]]
        if (one.estimate, one.driving, other.arrival) < (
            other.estimate,
            other.driving,
            one.arrival,
        ):
            best = i
    found, floor.unsettled[best] = floor.unsettled[best], floor.unsettled[waiting - 1]
    return found


@part
def _settle(floor: Floor, number: int, count: int) -> bool:
    """False if the same free span of the node was reached sooner."""
    stop = floor.stops[number]
    last = floor.settled[stop.node]
    if last >= count or floor.stops[last].node != stop.node or not floor.stops[last].is_settled:
        last = -1
    stop.same_node = last
    while last >= 0:
        if floor.stops[last].leave_by == stop.leave_by:
            return False
        last = signed(floor.stops[last].same_node)
    floor.settled[stop.node], stop.is_settled = number, True
    return True


@part
def quickest_way(floor: Floor, agv: int, source: int, goal: int, now: int, most: int) -> int:
    """The last stop of the way to a station: A* over each node's free spans. -1 if it gave up."""
    stops, bookings, to_go = floor.stops, floor.bookings, floor.to_go[goal]
    count, waiting, leaves_from = 0, 0, now
    while True:
        if leaves_from < NEVER and count < len(stops):
            clearance, first = floor.nodes[source].clearance, stops[count]
            opens, first.leave_by = _free_span(
                bookings, floor.latest[source], agv, leaves_from, clearance
            )
            _reach(first, source, opens, to_go[source], signed(-1), signed(-1))
            first.estimate, floor.unsettled[waiting] = opens + to_go[source], count
            count, waiting, leaves_from = count + 1, waiting + 1, NEVER
        if not waiting:
            return -1
        number, waiting = _most_promising(floor, waiting), waiting - 1
        stop = stops[number]
        if not to_go[stop.node]:
            return number
        if stop.before < 0:
            leaves_from = stop.leave_by + 1
        if not _settle(floor, number, count):
            continue
        for taken in range(floor.nodes[stop.node].first_lane, floor.nodes[stop.node].end_lane):
            lane = floor.lanes[taken]
            node, length = signed(lane.destination), lane.length
            driving, moment = (
                stop.driving - to_go[stop.node] + length + to_go[node],
                stop.arrival + length,
            )
            for _ in range(_SPANS if driving <= most else 0):
                clearance = floor.nodes[node].clearance
                opens, leave_by = _free_span(bookings, floor.latest[node], agv, moment, clearance)
                leaves = _free_span(
                    bookings, floor.latest[lane.block], agv, opens - length, length
                )[0]
                if leaves > stop.leave_by or count == len(stops):
                    break
                if leaves + length <= leave_by:
                    onward = stops[count]
                    _reach(onward, node, leaves + length, driving, number, signed(taken))
                    onward.leave_by, onward.estimate = leave_by, leaves + length + to_go[node]
                    floor.unsettled[waiting] = count
                    count, waiting = count + 1, waiting + 1
                if leave_by == NEVER:
                    break
                moment = max(leave_by + 1, leaves + length)
