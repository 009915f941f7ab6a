"""Following a schedule that has no trips: its steps as planned, and the AGVs by a dispatcher."""

from collections import deque
from collections.abc import Iterable

import simpy

from shoptwin.base.ticks import NEVER, to_ticks
from shoptwin.shop.charging import Charging
from shoptwin.shop.schedule import Charge
from shoptwin.twin.mechanics.floor import Floor
from shoptwin.twin.mechanics.legs import Legs
from shoptwin.twin.mechanics.policy import Later
from shoptwin.twin.policies.plan.dispatcher import Dispatcher
from shoptwin.twin.policies.plan.doors import DeliveryDoor
from shoptwin.twin.policies.plan.following import Following
from shoptwin.twin.policies.plan.safe_order import safe_order
from shoptwin.twin.policies.plan.tours import chargers_on_the_way, possible_stops
from shoptwin.twin.policies.plan.windows import windows_of
from shoptwin.twin.script import Script
from shoptwin.twin.tasks import ChargingStop, TripTask
from shoptwin.twin.trace import Trace


def dispatch(script: Script, charges: tuple[Charge, ...]) -> Trace:
    """Runs in free flow, and fills the script's tours as it goes. `charges` are stated stops."""
    trace = Trace(script)
    return _Dispatching(Floor(script.compiled, trace), trace, charges).run()


class _Dispatching(Following):
    def __init__(self, floor: Floor, trace: Trace, charges: tuple[Charge, ...]) -> None:
        script = trace.script
        script.by_agv = {agv: [] for agv in script.by_agv}
        script.last_stops = {agv: [] for agv in script.by_agv}
        self._windows, self._legs = windows_of(script), Legs(script.compiled)
        order = safe_order(script, self._windows).moves
        arrivals: dict[str, list[int]] = {}
        brought = (move.trip for move in order if move.unloads)
        for trip in dict.fromkeys([*brought, *script.trips]):
            if trip.to_visit:
                arrivals.setdefault(trip.destination, []).append(trip.to_visit.index)
        limited = {s: size for s, size in script.compiled.buffers.items() if size is not None}
        super().__init__(floor, trace, dict(limited), arrivals)
        self._dispatcher = Dispatcher(floor, trace, self._windows, order)
        self._stated = possible_stops(script.compiled, charges)[0]
        # The spans for which places at each charger are spoken for.
        self._charging: dict[str, list[tuple[int, int]]] = {s: [] for s in floor.chargers}
        for row in (row for rows in self._stated.values() for row in rows):
            self._charging[row.station].append((to_ticks(row.start), to_ticks(row.end)))
        self._idle: dict[str, simpy.Event] = {}

    def next_errand(self, agv: str) -> Later[TripTask | ChargingStop | None]:
        clock, duty, stated = self._floor.clock, self._dispatcher.duties[agv], self._stated[agv]
        while True:
            if not duty.trips:
                duty.station, duty.free = self._floor.agvs[agv].station, clock.now
            due = self._hand_out(agv)
            if stated and self._is_next(agv, stated, due):
                return self._stated_stop(agv, stated.popleft())
            if duty.trips:
                return self._set_off(agv, duty.trips.popleft())
            if due >= NEVER:
                return None
            self._idle[agv] = clock.event()
            yield self._idle[agv] | clock.at(due)
            self._idle.pop(agv, None)

    def may_load(self, trip: TripTask) -> Iterable[simpy.Event]:
        yield from super().may_load(trip)
        door = self.doors.get(trip.destination)
        # A loaded AGV that waits is a fault of the schedule, so it waits before it loads.
        if trip.to_visit and isinstance(door, DeliveryDoor) and trip not in self._dispatcher.swaps:
            yield from door.promise(trip.to_visit)

    def _hand_out(self, agv: str) -> int:
        duties = self._dispatcher.duties
        due = self._dispatcher.hand_out(duties[agv])
        for other in [other for other in self._idle if duties[other].trips]:
            self._idle.pop(other).succeed()
        return due

    def _is_next(self, agv: str, stated: deque[Charge], due: int) -> bool:
        """Whether the AGV would miss its stated stop if it did anything else first."""
        row, trips = stated[0], self._dispatcher.duties[agv].trips
        station, free = self._floor.agvs[agv].station, due
        if trips:
            there = self._floor.clock.now + self._legs.between(station, trips[0].origin).driving
            free = max(there, self._dispatcher.ready(trips[0]))
            station, free = trips[0].destination, free + self._windows[trips[0].index].length
        return free + self._legs.between(station, row.station).driving > to_ticks(row.start)

    def _stated_stop(self, agv: str, row: Charge) -> ChargingStop:
        leg = self._legs.between(self._floor.agvs[agv].station, row.station)
        stop = ChargingStop(leg, row, to_ticks(row.start), to_ticks(row.end))
        self._script.last_stops[agv].append(stop)
        duty = self._dispatcher.duties[agv]
        duty.free = max(duty.free, stop.end)
        if not duty.trips:
            duty.station = row.station
        return stop

    def _set_off(self, agv: str, trip: TripTask) -> TripTask:
        charging, station = self._script.compiled.charging, self._floor.agvs[agv].station
        trip.loaded = self._legs.between(trip.origin, trip.destination)
        trip.stops = self._stops(charging, agv, trip) if charging else ()
        if trip.stops:
            station = trip.stops[-1].leg.destination
        trip.empty = self._legs.between(station, trip.origin)
        self._script.by_agv[agv].append(trip)
        return trip

    def _stops(self, charging: Charging, agv: str, trip: TripTask) -> list[ChargingStop]:
        """Those that the trip needs, or else one that fills the time until the lot is ready."""
        state, drive = self._floor.agvs[agv], charging.layout.drive_ticks
        onward = trip.loaded.driving + charging.to_charger[trip.destination]
        ready = self._dispatcher.ready(trip)
        chargers = chargers_on_the_way(charging, state.station, state.charge, trip.origin, onward)
        if not chargers:
            gains = {each: self._idle_gain(charging, agv, each, trip) for each in charging.places}
            best = max(gains, key=gains.__getitem__)
            chargers = [best] if gains[best] > 0 else []
        stops: list[ChargingStop] = []
        station, charge, moment = state.station, state.charge, self._floor.clock.now
        for charger, goal in zip(chargers, [*chargers[1:], trip.origin], strict=False):
            leg, last = self._legs.between(station, charger), len(stops) + 1 == len(chargers)
            need = min(charging.range, drive(charger, goal) + (onward if last else 0))
            moment, charge = moment + leg.driving, charge - leg.driving
            end = self._idle_until(charging, agv, charger, moment, charge, ready, goal)
            stops.append(ChargingStop(leg, None, moment, end if last else moment, need))
            end = max(stops[-1].end, moment + charging.time_to_gain(need - charge))
            self._charging[charger].append((moment, end))
            station, charge, moment = charger, charging.after(charge, end - moment), end
        return stops

    def _idle_gain(self, charging: Charging, agv: str, charger: str, trip: TripTask) -> int:
        """How much more charge the AGV brings to the pick-up for a stop that holds nothing up."""
        state, drive = self._floor.agvs[agv], charging.layout.drive_ticks
        there = drive(state.station, charger)
        arrives, charge = self._floor.clock.now + there, state.charge - there
        ready = self._dispatcher.ready(trip)
        end = self._idle_until(charging, agv, charger, arrives, charge, ready, trip.origin)
        if charge < 0 or end == arrives:
            return 0
        left = charging.after(charge, end - arrives) - drive(charger, trip.origin)
        return left - (state.charge - drive(state.station, trip.origin))

    def _idle_until(
        self,
        charging: Charging,
        agv: str,
        charger: str,
        arrives: int,
        charge: int,
        ready: int,
        goal: str,
    ) -> int:
        """Until it is full, must leave, goes out of service, or is in another AGV's way."""
        now, absences = self._floor.clock.now, self._floor.agvs[agv].absences
        taken = self._charging[charger] = [s for s in self._charging[charger] if s[1] > now]
        others = sorted(since for since, until in taken if until > arrives)
        end = min(
            arrives + charging.time_to_gain(charging.range - charge),
            ready - charging.layout.drive_ticks(charger, goal),
            *others[charging.places[charger] - 1 :][:1],
            *(since for since, until in absences if until > now),
        )
        return max(arrives, end)
