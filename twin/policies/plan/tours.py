"""Each AGV's drives and charging stops, mending whatever cannot be followed (ticks)."""

from collections import deque

from shoptwin.base.ticks import to_ticks
from shoptwin.shop.charging import Charging
from shoptwin.shop.compiled import CompiledShop
from shoptwin.shop.routes import hops_of, route_fault
from shoptwin.shop.schedule import Charge, Route, errand_order
from shoptwin.shop.violation import Violation
from shoptwin.twin.mechanics.legs import Legs
from shoptwin.twin.mechanics.paths import Path
from shoptwin.twin.script import Script, stop_name
from shoptwin.twin.tasks import ChargingStop, Leg, TripTask


def lay_out_tours(script: Script, charges: tuple[Charge, ...]) -> None:
    legs, (rows, impossible) = Legs(script.compiled), possible_stops(script.compiled, charges)
    for row in impossible:
        _fault(script, "charger", row, "cannot be made; the twin left the row out")
    for agv, trips in script.by_agv.items():
        _Tour(script, agv, legs).lay_out(trips, rows[agv])


def possible_stops(
    compiled: CompiledShop, charges: tuple[Charge, ...]
) -> tuple[dict[str, deque[Charge]], list[Charge]]:
    """Each AGV's in their order, and those that are no stop of an AGV at a charger."""
    rows: dict[str, deque[Charge]] = {agv: deque() for agv in compiled.shop.agv_ids}
    charging, impossible = compiled.charging, []
    for row in sorted(charges, key=lambda row: (errand_order(row), row.agv, row.station)):
        if charging and row.station in charging.places and row.agv in rows and row.start <= row.end:
            rows[row.agv].append(row)
        else:
            impossible.append(row)
    return rows, impossible


def chargers_on_the_way(
    charging: Charging, station: str, charge: int, goal: str, onward: int
) -> list[str]:
    """From charger to charger, until the battery lasts to the goal and so much further."""
    drive, chargers = charging.layout.drive_ticks, list[str]()
    while drive(station, goal) + onward > charge:
        ways = [
            (
                drive(charger, goal) if drive(charger, goal) + onward > charging.range else 0,
                drive(station, charger) + drive(charger, goal),
                charger,
            )
            for charger in charging.places
            if drive(station, charger) <= charge
            and not (chargers and drive(charger, goal) >= drive(station, goal))
        ]
        if not ways:
            break
        station, charge = min(ways)[2], charging.range
        chargers.append(station)
    return chargers


def _fault(script: Script, kind: str, row: Charge, cause: str) -> None:
    script.faults.append(
        Violation(kind, f"{stop_name(row)} {cause}.", resource=row.agv, time=row.start)
    )


class _Tour:
    """`most` is what the battery would hold, had every stop so far filled it."""

    def __init__(self, script: Script, agv: str, legs: Legs) -> None:
        self.script, self.agv, self.legs = script, agv, legs
        self.network, self.charging = script.compiled.network, script.compiled.charging
        self.station = script.start.agv_station[agv]
        self.most = script.compiled.first_charge.get(agv, 0)

    def lay_out(self, trips: list[TripTask], rows: deque[Charge]) -> None:
        for trip in trips:
            trip_times = self._times(trip)
            stops = []
            while rows and (to_ticks(rows[0].start), to_ticks(rows[0].end)) < trip_times:
                stops += self._stop(rows.popleft())
            trip.stops = [*stops, *self._fetch(trip)]
        last = self.script.last_stops[self.agv] = [s for row in rows for s in self._stop(row)]
        legs = [stop.leg for stop in last]
        for trip in trips:
            legs += (*(stop.leg for stop in trip.stops), trip.empty, trip.loaded)
        self.script.unrouted += sum(bool(leg.shortest and not leg.planned) for leg in legs)
        if self.charging:
            _note_needs(self.charging, trips, last)

    def _times(self, trip: TripTask) -> tuple[int, int]:
        """A missing trip goes by the moment at which it is due to leave."""
        if trip.row:
            return trip.not_before, to_ticks(trip.row.end)
        return to_ticks(trip.order[0]), 0

    def _planned(self, origin: str, to: str, route: Route | None, of: TripTask | Charge) -> Leg:
        leg = self.legs.between(origin, to)
        if route and (fault := route_fault(self.network, route, origin, to)):
            cause = f"has a route from {origin} to {to} that cannot be driven: {fault}"
            if isinstance(of, Charge):
                _fault(self.script, "wrong route", of, cause)
            else:
                self.script.fault("wrong route", of, cause)
        elif route and self.network:
            hops = hops_of(self.network, route)
            usual = leg.shortest and not route.waits and route.nodes == leg.shortest.nodes
            leg.planned = leg.shortest if usual and leg.shortest else Path(self.network, hops)
            leg.leaves, leg.driving = to_ticks(route.leaves), leg.planned.driving
        return leg

    def _stop(self, row: Charge) -> list[ChargingStop]:
        assert self.charging is not None
        leg, added = self._planned(self.station, row.station, row.approach, row), []
        if leg.driving > self.most:
            added = self._added_stops(self.charging, row.station, 0)
            leg = self.legs.between(self.station, row.station)
            _fault(self.script, "battery", row, "is further than the battery lasts")
        self.station, self.most = row.station, self.charging.range
        return [*added, ChargingStop(leg, row, to_ticks(row.start), to_ticks(row.end))]

    def _fetch(self, trip: TripTask) -> list[ChargingStop]:
        """Gives the trip its legs. Returns the stops that it needs and the schedule lacks."""
        row, charging, added = trip.row, self.charging, []
        trip.empty = self._planned(self.station, trip.origin, row.approach if row else None, trip)
        trip.loaded = self._planned(trip.origin, trip.destination, row.route if row else None, trip)
        if charging and self._needs(charging, trip) > self.most:
            trip.loaded = self.legs.between(trip.origin, trip.destination)
            onward = trip.loaded.driving + charging.to_charger[trip.destination]
            added = self._added_stops(charging, trip.origin, onward)
            trip.empty = self.legs.between(self.station, trip.origin)
            if self._needs(charging, trip) > self.most:
                self.script.fault("battery", trip, f"is beyond the range of {self.agv}")
            else:
                mend = "sent it to a charger" if added else "took the shortest way"
                cause = f"needs more charge than {self.agv} can have; the twin {mend}"
                self.script.fault("battery", trip, cause)
        self.most = max(0, self.most - trip.empty.driving - trip.loaded.driving)
        self.station = trip.destination
        return added

    def _needs(self, charging: Charging, trip: TripTask) -> int:
        return trip.empty.driving + trip.loaded.driving + charging.to_charger[trip.destination]

    def _added_stops(self, charging: Charging, goal: str, onward: int) -> list[ChargingStop]:
        stops = []
        for charger in chargers_on_the_way(charging, self.station, self.most, goal, onward):
            stops.append(ChargingStop(self.legs.between(self.station, charger), None))
            self.station, self.most = charger, charging.range
        return stops


def _note_needs(charging: Charging, trips: list[TripTask], last: list[ChargingStop]) -> None:
    """Backwards through the tour: what must be left after each leg, to get to the next stop."""

    def before(stops: list[ChargingStop], need: int) -> int:
        for stop in reversed(stops):
            stop.need, need = min(need, charging.range), stop.leg.driving
        return need

    need = before(last, 0)
    for trip in reversed(trips):
        trip.loaded.keep = max(need, charging.to_charger[trip.destination])
        trip.empty.keep = trip.loaded.keep + trip.loaded.driving
        need = before(list(trip.stops), trip.empty.keep + trip.empty.driving)
