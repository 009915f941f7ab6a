"""A trip where AGVs charge, are out of service or meet each other."""

from shoptwin.base.ticks import NEVER
from shoptwin.optimizer.jit import internal, part
from shoptwin.optimizer.modgwo.kernels.arrays import (
    FULL_CHARGE,
    NO_CHARGE,
    SHORT_CHARGE,
    Ints,
    signed,
)
from shoptwin.optimizer.modgwo.kernels.floor_arrays import CARRYING, FETCHING, TO_CHARGER, Floor
from shoptwin.optimizer.modgwo.kernels.traffic import book, old_way, quickest_way
from shoptwin.optimizer.records import Record, Records

# An AGV with time to spare charges if that gains one in so many parts of its range, net.
WORTHWHILE_PART = 8
# One that must charge takes on this many times its detour besides, or it would soon be back.
_DETOURS = 10
# The cost of a charger from which the trip is still out of range.
_ON_THE_WAY = NEVER // 4


@part
def in_service_from(absences: Records, agv: int, moment: int, length: int) -> int:
    """The first moment from which an AGV is in service for so long."""
    number = absences[agv].first
    while absences[number].since < moment + length:
        moment, number = max(moment, absences[number].until), number + 1
    return moment


@part
def pick_up_cost(start: float, empty_leg: float, free: float) -> float:
    """For choosing an AGV. The start counts most, then the empty leg, then its time stood idle."""
    return 8 * start + 4 * empty_leg - free


@part
def _time_to_gain(sizes: Record, charge: int) -> int:
    return (max(0, charge) * sizes.gain_time + sizes.gain - 1) // sizes.gain


@internal
def drive(
    sizes: Record,
    travel: Ints,
    floor: Floor,
    row: Ints,
    task: Record,
    number: int,
    which: int,
    goal: int,
    ready: int,
    reserve: int,
    old_hop: int,
) -> int:
    """Take a trip's AGV to a station, with `reserve` charge left. Returns when it sets off."""
    slot, agv, loaded = signed(task.machine_or_agv), signed(task.agv), which == CARRYING
    here = row[sizes.station_at + slot]
    driving, source = travel[here, goal], floor.stations[here].node
    length = driving + sizes.handling * loaded
    most_driving = (
        max(driving, row[sizes.charge_at + slot] - reserve) if sizes.has_batteries else NEVER // 2
    )
    start = in_service_from(floor.absences, agv, ready, length) if length or loaded else ready
    later = signed(0)
    while sizes.has_traffic and driving:
        now, last = start + sizes.loading * loaded + later, signed(-1)
        if old_hop >= 0:
            last = old_way(
                floor, old_hop, agv, source, floor.stations[goal].node, now, most_driving
            )
        last = last if last >= 0 else quickest_way(floor, agv, source, goal, now, most_driving)
        if last < 0:
            later += driving
            continue
        end = floor.stops[last].arrival + (sizes.handling - sizes.loading) * loaded
        back = in_service_from(floor.absences, agv, start, end - start)
        if back == start:
            row[sizes.broken_at] += not book(floor, last, agv, number, which)
            row[sizes.booked_at], length, driving = (
                floor.booked[0],
                end - start,
                floor.stops[last].driving,
            )
            break
        start, later = back, 0
    row[slot], row[sizes.station_at + slot] = start + length, goal
    if sizes.has_batteries:
        row[sizes.charge_at + slot] -= driving
    return start


@part
def _free_place(row: Ints, station: Record) -> int:
    best = station.places_at
    for place in range(best + 1, best + station.places):
        best = place if row[place] < row[best] else best
    return best


@part
def _wanted(sizes: Record, task: Record, need: int, detour: int) -> int:
    """The charge with which an AGV that has to charge leaves."""
    if need > sizes.range:
        return sizes.range
    if SHORT_CHARGE <= task.charge <= FULL_CHARGE:
        return need + (sizes.range - need) * (task.charge - SHORT_CHARGE) // (
            FULL_CHARGE - SHORT_CHARGE
        )
    return min(sizes.range, need + _DETOURS * max(0, detour))


@part
def _choose(
    sizes: Record,
    travel: Ints,
    floor: Floor,
    row: Ints,
    task: Record,
    ready: int,
    onward: int,
    must: bool,
) -> int:
    """The charger that delays the trip least for what it gives; 0 if none is worth it."""
    slot, origin = signed(task.machine_or_agv), signed(task.origin)
    here, charge, best, least = row[sizes.station_at + slot], row[sizes.charge_at + slot], 0, NEVER
    for station in floor.chargers:
        there, back = travel[here, station], travel[station, origin]
        left, need = charge - there, back + onward
        begins = max(row[slot] + there, row[_free_place(row, floor.stations[station])])
        length = min(ready - back - begins, _time_to_gain(sizes, sizes.range - left))
        if must:
            wanted = _wanted(sizes, task, need, there + back - travel[here, origin])
            length = max(1, length, _time_to_gain(sizes, wanted - left))
        gained = min(sizes.range - left, max(0, length) * sizes.gain // sizes.gain_time)
        cost = max(ready, begins + length + back) - _time_to_gain(sizes, left + gained - back)
        if need > sizes.range:
            nearer = (
                back < travel[here, origin] or not floor.stations[here].places or here == station
            )
            cost = _ON_THE_WAY + back if must and nearer else NEVER
        elif not must:
            net = gained - there - back + travel[here, origin]
            cost = cost if length > 0 and net * WORTHWHILE_PART >= sizes.range else NEVER
        if 0 <= left < sizes.range and cost < least:
            best, least = station, cost
    return best


@internal
def fetch(
    sizes: Record,
    travel: Ints,
    floor: Floor,
    row: Ints,
    task: Record,
    number: int,
    ready: int,
    as_before: bool,
) -> int:
    """Bring a trip's AGV to the lot, by way of chargers. Returns the least time that this takes.

    With `as_before` it charges and drives as in the old plan, where it still can.
    """
    slot, origin, lead = signed(task.machine_or_agv), signed(task.origin), 0
    old = floor.old_trips[number * as_before]
    onward = travel[origin, task.destination] + floor.stations[task.destination].to_charger
    for stop in range(len(floor.chargers) + 1 if sizes.has_batteries else 0):
        here, charge = row[sizes.station_at + slot], row[sizes.charge_at + slot]
        short = charge < travel[here, origin] + onward
        repeats = as_before and not stop and old.charger and travel[here, old.charger] <= charge
        must = short or (not stop and SHORT_CHARGE <= task.charge <= FULL_CHARGE)
        if not (must or repeats) and (stop or as_before or task.charge == NO_CHARGE):
            break
        station = (
            old.charger
            if repeats
            else _choose(sizes, travel, floor, row, task, ready, onward, must)
        )
        if not station or row[sizes.charges_at] == len(floor.charges):
            break
        hop, back = old.to_charger if repeats else -1, travel[station, origin]
        drive(
            sizes,
            travel,
            floor,
            row,
            task,
            number,
            TO_CHARGER + stop,
            station,
            row[slot],
            signed(0),
            hop,
        )
        place, left = _free_place(row, floor.stations[station]), row[sizes.charge_at + slot]
        detour = 0 if repeats else travel[here, station] + back - travel[here, origin]
        wanted = _wanted(sizes, task, back + onward, detour) if must else back + onward
        least, full = (
            max(1, _time_to_gain(sizes, wanted - left)),
            _time_to_gain(sizes, sizes.range - left),
        )
        start, length = max(row[slot], row[place], old.charge_start * repeats), -1
        while (
            length < 0 or in_service_from(floor.absences, signed(task.agv), start, length) > start
        ):
            start = in_service_from(floor.absences, signed(task.agv), start, max(1, length))
            length = max(least, min(full, (old.charge_end if repeats else ready - back) - start))
        row[slot] = row[place] = start + length
        row[sizes.charge_at + slot] = min(
            sizes.range, left + length * sizes.gain // sizes.gain_time
        )
        noted = floor.charges[row[sizes.charges_at]]
        noted.task, noted.drive, noted.station = number, TO_CHARGER + stop, station
        noted.start, noted.end = start, start + length
        row[sizes.charges_at] += 1
        lead += travel[here, station] + least * must
    lead += travel[row[sizes.station_at + slot], origin]
    hop = old.fetching if as_before else -1
    drive(sizes, travel, floor, row, task, number, signed(FETCHING), origin, row[slot], onward, hop)
    if sizes.has_batteries and row[sizes.charge_at + slot] < onward:
        row[sizes.broken_at] += 1
        # As if it had charged, so that one trip out of range counts once.
        row[sizes.charge_at + slot] = onward
    return lead
