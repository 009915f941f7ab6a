"""A shop's chargers, AGV absences and tracks as the kernels' arrays."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate

import numpy as np

from shoptwin.base.ticks import NEVER
from shoptwin.optimizer.modgwo.encoding.numbering import Numbering
from shoptwin.optimizer.modgwo.kernels import floor_arrays as arrays
from shoptwin.optimizer.modgwo.kernels.arrays import Problem
from shoptwin.optimizer.modgwo.kernels.floor_arrays import Floor
from shoptwin.optimizer.records import Records, records, records_of
from shoptwin.shop.charging import Charging
from shoptwin.shop.routes import holds_of

# Times are multiplied by the terms of a rate, and must not overflow.
_LARGEST_TERM = 4096


def charging_rate(charging: Charging) -> tuple[int, int]:
    """The driving time gained, and the time that this takes. It errs on the slow side."""
    rate = Fraction(charging.range, charging.charge_time)
    if max(rate.numerator, rate.denominator) <= _LARGEST_TERM:
        return rate.numerator, rate.denominator
    if rate < 1:
        gain = max(1, int(rate * _LARGEST_TERM))
        return gain, -(-gain // rate)
    time = max(1, int(_LARGEST_TERM / rate))
    return min(_LARGEST_TERM, int(rate * time)), time


def stations_of(numbering: Numbering, grain: int) -> Records:
    stations = records(arrays.STATION, len(numbering.stations) + 1)
    charging, network = numbering.compiled.charging, numbering.compiled.network
    for name, number in numbering.stations.items():
        station = stations[number]
        if charging and name:
            station["to_charger"] = charging.to_charger[name] // grain
            station["from_charger"] = charging.from_charger[name] // grain
            station["places"] = min(len(numbering.agvs), charging.places.get(name, 0))
        if network and name:
            station["node"] = numbering.nodes[network.node_of[name]]
    return stations


def floor_of(numbering: Numbering, stations: Records, grain: int) -> Floor:
    """With only the bookings of the drives under way, and no room to work in."""
    nodes, lanes, to_go = _tracks(numbering, grain)
    bookings, latest = _under_way(numbering, grain)
    return Floor(
        stations=stations,
        chargers=np.flatnonzero(stations["places"]),
        absences=_absences(numbering, grain),
        nodes=nodes,
        lanes=lanes,
        to_go=to_go,
        old_trips=records(arrays.OLD_TRIP, 1),
        old_hops=records(arrays.OLD_HOP, 0),
        booked=np.array([len(bookings)]),
        bookings=bookings,
        latest=latest,
        stops=records(arrays.STOP, 0),
        unsettled=np.zeros(0, np.int64),
        settled=np.zeros(0, np.int64),
        charges=records(arrays.CHARGE, 0),
    )


def own_floor(floor: Floor, problem: Problem) -> Floor:
    """For one wolf. Memory that is never written to costs nothing, so there is ample room."""
    sizes, trips = problem.sizes[0], len(problem.facts) // 2
    stops_a_trip = 1 + min(3, len(floor.chargers)) if sizes["has_batteries"] else 0
    charges = np.zeros(trips * stops_a_trip, arrays.CHARGE)
    if not sizes["has_traffic"]:
        return floor._replace(charges=charges)
    hops = min(len(floor.nodes), problem.travel.max() // floor.lanes["length"].min())
    bookings = np.zeros(
        len(floor.bookings) + (2 * trips + len(charges)) * (2 * hops + 8), arrays.BOOKING
    )
    bookings[: len(floor.bookings)] = floor.bookings
    stops = 4 * len(floor.lanes) + 64
    return floor._replace(
        booked=floor.booked.copy(),
        bookings=bookings,
        latest=floor.latest.copy(),
        stops=np.zeros(stops, arrays.STOP),
        unsettled=np.zeros(stops, np.int64),
        settled=np.zeros(len(floor.nodes), np.int64),
        charges=charges,
    )


def _absences(numbering: Numbering, grain: int) -> Records:
    known = numbering.compiled.agv_absences
    lists = [
        [*((since // grain, until // grain) for since, until in known.get(agv, ())), (2 * NEVER, 0)]
        for agv in ("", *numbering.agvs)
    ]
    since, until = zip(*(span for spans in lists for span in spans), strict=True)
    absences = records(arrays.ABSENCE, len(since), since=since, until=until)
    absences["first"][: len(lists)] = [0, *accumulate(map(len, lists[:-1]))]
    return absences


def _tracks(numbering: Numbering, grain: int) -> tuple[Records, Records, np.ndarray]:
    network, numbers = numbering.compiled.network, numbering.nodes
    to_go = np.full((len(numbering.stations) + 1, len(numbers)), NEVER)
    if network is None:
        return records(arrays.NODE, 0), records(arrays.LANE, 0), to_go
    for station, node in network.node_of.items():
        times = network.to_go(node)
        to_go[numbering.stations[station], [numbers[each] for each in times]] = [
            ticks // grain for ticks in times.values()
        ]
    ends = np.cumsum([len(network.exits[node]) for node in numbers])
    clearances = [network.clearance.get(node, 0) // grain for node in numbers]
    nodes = records(
        arrays.NODE, len(numbers), clearance=clearances, first_lane=[0, *ends[:-1]], end_lane=ends
    )
    lanes = records_of(
        arrays.LANE,
        [
            {
                "length": network.exits[a][b] // grain,
                "origin": numbers[a],
                "destination": numbers[b],
                "block": numbering.places[frozenset((a, b))],
            }
            for a, b in numbering.lanes
        ],
    )
    return nodes, lanes, to_go


def _under_way(numbering: Numbering, grain: int) -> tuple[Records, np.ndarray]:
    taken = sorted(_places_taken(numbering, grain))
    bookings = records(arrays.BOOKING, len(taken), later=-1, lane=-1)
    latest = np.full(len(numbering.places), -1)
    for number, (until, since, place, agv) in enumerate(taken):
        booking = bookings[number]
        booking["since"], booking["until"], booking["place"] = since, until, place
        booking["agv"], booking["earlier"] = agv, latest[place]
        if latest[place] >= 0:
            bookings["later"][latest[place]] = number
        latest[place] = number
    return bookings, latest


def _places_taken(numbering: Numbering, grain: int) -> Iterator[tuple[int, int, int, int]]:
    network = numbering.compiled.network
    for agv, hops in numbering.compiled.under_way:
        assert network is not None
        number = numbering.agvs.get(agv, numbering.first_agv - 1) - numbering.first_agv + 1
        for place, since, until in holds_of(network, hops):
            yield until // grain, since // grain, numbering.places[place], number
