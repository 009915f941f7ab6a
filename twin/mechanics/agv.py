"""An AGV in a run: its trips, its absences and its battery (ticks)."""

from shoptwin.twin.events import Kind
from shoptwin.twin.mechanics.floor import Floor
from shoptwin.twin.mechanics.paths import Drive
from shoptwin.twin.mechanics.phases import ALWAYS_OPEN, Phase, spend_with_wear
from shoptwin.twin.mechanics.policy import Later, Policy, Process
from shoptwin.twin.mechanics.recorder import Carrying, Driven
from shoptwin.twin.tasks import ChargingStop, Leg, TripTask


class Agv:
    def __init__(self, floor: Floor, policy: Policy, name: str) -> None:
        self._floor, self._policy, self._name, compiled = floor, policy, name, floor.compiled
        self._clock, self._wear = floor.clock, floor.draws.agvs.get(name)
        self._load, self._unload = compiled.loading, compiled.unloading
        self._charging, self._state = compiled.charging, floor.agvs[name]

    def serve(self) -> Process:
        floor = self._floor
        yield self._clock.at(floor.compiled.start.agv_free[self._name])
        while errand := (yield from self._policy.next_errand(self._name)):
            if isinstance(errand, TripTask):
                yield from self._fetch(errand)
            else:
                floor.recorder.stop_ended(self._name, (yield from self._stop(errand, 1.0)))

    def _fetch(self, trip: TripTask) -> Process:
        floor, carrying = self._floor, Carrying(trip)
        floor.recorder.trip_taken(carrying)
        pace = floor.draws.empty.of(trip)
        for stop in trip.stops:
            carrying.approach.append((yield from self._stop(stop, pace)))
        away = (yield from self._come_back(trip.empty)) if self._state.absences else []
        empty = self._drive_empty(trip.empty, pace, away)
        carrying.approach.append(empty)
        arrives = empty.phases[-1][2] if empty.phases else 0
        if empty.phases and not floor.brief_trips:
            yield from self._ride(empty.drive, arrives)
        yield from self._policy.may_load(trip)
        start = max(trip.earliest, arrives, self._clock.now)
        if self._state.absences:
            start = self._state.in_service(start, self._load + trip.loaded.driving + self._unload)
        carrying.start = start
        if self._load:
            carrying.phases.append((Kind.LOAD, start, start + self._load))
        yield from self._carry_briefly(carrying) if floor.brief_trips else self._carry(carrying)
        floor.recorder.trip_ended(carrying, self._clock.now)
        self._policy.lot_free(trip)

    def _carry(self, carrying: Carrying) -> Process:
        floor, trip, unload = self._floor, carrying.trip, self._unload
        if carrying.start > self._clock.now:
            yield self._clock.at(carrying.start)
        if trip.from_visit:
            floor.buffers.leave(trip.from_visit, carrying.start)
        if self._load:
            yield self._clock.at(carrying.start + self._load)
        arrived = self._drive_loaded(carrying)
        yield from self._ride(carrying.drive, arrived)
        if unload:
            yield self._clock.at(arrived + unload)
        if trip.to_visit:
            yield from floor.buffers.enter(trip.to_visit, trip)
        # Room is only needed once the lot is down, so the unloading is the last part of any wait.
        end = self._clock.now
        if end - unload > arrived:
            carrying.phases.append((Kind.FULL, arrived, end - unload))
        if unload:
            carrying.phases.append((Kind.UNLOAD, end - unload, end))

    def _carry_briefly(self, carrying: Carrying) -> Process:
        """As `_carry`, in two events."""
        floor, trip = self._floor, carrying.trip
        if carrying.start + self._load > self._clock.now:
            yield self._clock.at(carrying.start + self._load)
        arrived = self._drive_loaded(carrying)
        end = arrived + self._unload
        if self._unload:
            carrying.phases.append((Kind.UNLOAD, arrived, end))
        if trip.from_visit:
            floor.buffers.leave(trip.from_visit, carrying.start)
        if trip.to_visit:
            floor.buffers.put(trip.to_visit, end)
        yield self._clock.at(end)

    def _stop(self, stop: ChargingStop, pace: float) -> Later[Driven]:
        """A late AGV charges only until the planned end, unless it needs more to get on."""
        floor, charging = self._floor, self._charging
        assert charging is not None
        driven = self._drive_empty(stop.leg, pace, (yield from self._come_back(stop.leg)))
        if driven.phases:
            yield from self._ride(driven.drive, driven.phases[-1][2])
        arrived, least = self._clock.now, charging.time_to_gain(stop.need - self._state.charge)
        queued = max(arrived, stop.start)
        queued = start = end = self._state.in_service(queued, max(least, stop.end - queued))
        yield self._clock.at(queued)
        if least or queued < stop.end:
            with floor.chargers[stop.leg.destination].request() as place:
                yield place
                start = self._state.in_service(self._clock.now, least)
                charged = self._clock.at(max(stop.end, start + least))
                yield charged | stop.call if stop.call else charged
                end = self._clock.now
        waits = (Kind.STANDING, arrived, queued), (Kind.QUEUE, queued, start)
        driven.phases.extend(wait for wait in waits if wait[2] > wait[1])
        driven.phases.append((Kind.CHARGE, start, end))
        self._change_charge(start, end, charging.after(self._state.charge, end - start))
        return driven

    def _come_back(self, leg: Leg) -> Later[list[Phase]]:
        """Waits until it is in service for the whole leg, and returns that wait."""
        now = self._clock.now
        if not leg.driving or (back := self._state.in_service(now, leg.driving)) == now:
            return []
        yield self._clock.at(back)
        return [(Kind.AWAY, now, back)]

    def _drive_empty(self, leg: Leg, pace: float, phases: list[Phase]) -> Driven:
        moves = leg.origin != leg.destination or leg.planned
        return Driven(leg, phases, self._drive(leg, Kind.EMPTY, pace, phases) if moves else None)

    def _drive_loaded(self, carrying: Carrying) -> int:
        """Returns the arrival."""
        trip, pace = carrying.trip, self._floor.draws.loaded.of(carrying.trip)
        carrying.drive = self._drive(trip.loaded, Kind.LOADED, pace, carrying.phases)
        self._floor.recorder.trip_began(carrying)
        return carrying.phases[-1][2]

    def _drive(self, leg: Leg, kind: Kind, pace: float, phases: list[Phase]) -> Drive | None:
        """Lays a drive out from now. A repair on tracks is made aside, and holds nobody else up."""
        floor = self._floor
        now, drive, driving = self._clock.now, None, leg.driving
        path, leaves, self._state.station = leg.planned, leg.leaves, leg.destination
        if path is None or leaves < now:
            path, leaves = leg.shortest if path or floor.books_all else None, now
        if path and floor.traffic:
            most_driving = self._state.charge - leg.keep
            drive = floor.traffic.book(self._name, path, now, leaves, pace, most_driving)
            driving, arrives = drive.path.driving, drive.arrives
            phases.append((kind, now, arrives))
            if self._wear and (repairs := self._wear.run(round(driving * pace))):
                phases.append((Kind.REPAIR, arrives, arrives + repairs))
        elif (ticks := round(driving * pace)) and self._wear:
            spend_with_wear(phases, kind, ALWAYS_OPEN, now, ticks, self._wear)
        else:
            phases.append((kind, now, now + ticks))
        if self._charging:
            since = drive.leaves if drive else now
            self._change_charge(since, phases[-1][2], self._state.charge - driving)
        return drive

    def _ride(self, drive: Drive | None, until: int) -> Process:
        # Lane by lane where it was never planned: which of two goes first in a tie hangs on that.
        if drive and self._floor.books_all and drive.pace == 1:
            for move in list(drive.moves())[:-1]:
                yield self._clock.at(move.until)
        yield self._clock.at(until)

    def _change_charge(self, since: int, until: int, charge: int) -> None:
        self._floor.recorder.battery(self._name, (since, self._state.charge), (until, charge))
        self._state.charge = charge
