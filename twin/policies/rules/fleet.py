"""Which free AGV fetches which lot, and what the others do meanwhile (ticks)."""

from bisect import insort
from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from heapq import heapify, heappop, heappush
from typing import Any, NamedTuple

import simpy

from shoptwin.base.ticks import NEVER
from shoptwin.twin.mechanics.agv_state import AgvState
from shoptwin.twin.mechanics.floor import Floor
from shoptwin.twin.mechanics.legs import Legs
from shoptwin.twin.mechanics.policy import Later
from shoptwin.twin.policies.rules.charging import Chargers
from shoptwin.twin.policies.rules.lots import FloorLot
from shoptwin.twin.policies.rules.moments import Moments
from shoptwin.twin.policies.rules.places import Places
from shoptwin.twin.policies.rules.ranking import AgvRule
from shoptwin.twin.policies.rules.routings import Stations
from shoptwin.twin.policies.rules.stations import StationChoice
from shoptwin.twin.tasks import ChargingStop, Leg, TripTask

Errand = TripTask | ChargingStop


@dataclass(slots=True, eq=False)
class IdleAgv:
    """`since` then it has been `asking` for an errand, or charging until it gets a `call`."""

    name: str
    number: int
    state: AgvState
    asking: simpy.Event | None = None
    call: simpy.Event | None = None
    since: int = 0
    errand: Errand | None = None


class _Loads(NamedTuple):
    """The lots at one station that may go to the same stations, in the rule's order."""

    origin: str
    goals: Stations | None
    entries: list[tuple[int, int, int, FloorLot, Stations]]


class Fetch(NamedTuple):
    agv: IdleAgv
    lot: FloorLot
    empty: Leg
    loaded: Leg


class Fleet:
    def __init__(
        self, floor: Floor, rule: AgvRule, places: Places, choice: StationChoice, moments: Moments
    ) -> None:
        self._floor, self._rule, self._places = floor, rule, places
        self._choice, self._moments, compiled = choice, moments, floor.compiled
        assert compiled.shop.layout is not None
        self._drive, self._legs = compiled.shop.layout.drive_ticks, Legs(compiled)
        self._charging = compiled.charging
        self._chargers = Chargers(compiled.charging) if compiled.charging else None
        self._agvs = {
            name: IdleAgv(name, number, state)
            for number, (name, state) in enumerate(floor.agvs.items())
        }
        self._idle: dict[IdleAgv, None] = {}
        self._loads: dict[Hashable, _Loads] = {}
        # For each idle AGV, the pick-up and the driving from there for which it lacks the charge.
        self._short: dict[IdleAgv, tuple[str, int]] = {}

    @property
    def waiting(self) -> Iterator[FloorLot]:
        return (entry[3] for loads in self._loads.values() for entry in loads.entries)

    def next_errand(self, name: str) -> Later[Errand]:
        agv = self._agvs[name]
        self._moments.soon()
        if agv.errand is None:
            agv.call, agv.asking, self._idle[agv] = None, self._floor.clock.event(), None
            agv.since = self._floor.clock.now
            yield agv.asking
        errand, agv.errand = agv.errand, None
        assert errand is not None
        return errand

    def offer(self, lot: FloorLot, goals: Stations) -> None:
        origin, key = lot.station or "", self._rule.key
        # Lots whose goals may all be full stand together, and are then passed over at once.
        limited = goals if all(goal in self._places.doors for goal in goals) else None
        loads = self._loads.setdefault(
            (origin, limited) if key else lot, _Loads(origin, limited, [])
        )
        insort(loads.entries, (lot.pin, key(lot) if key else 0, lot.number, lot, goals))

    def choices(self, now: int) -> Iterator[Fetch]:
        """Each must be sent before the next is asked for. Those left idle then charge."""
        self._short.clear()
        while self._idle and self._loads and (fetch := self._next(now)):
            self._short.clear()
            yield fetch
        if self._chargers and self._idle:
            self._charge(self._chargers, now)

    def send(self, agv: IdleAgv, errand: Errand) -> None:
        agv.errand, waiting = errand, agv.asking or agv.call
        agv.asking = agv.call = None
        del self._idle[agv]
        assert waiting is not None
        waiting.succeed()

    def _next(self, now: int) -> Fetch | None:
        agvs = [agv for agv in self._idle if self._is_in_service(agv, now, 1)]
        pairs = [
            self._pair(agv, key, 0, now)
            for key, loads in self._loads.items()
            if loads.goals is None or any(map(self._places.has_room, loads.goals))
            for agv in agvs
        ]
        heapify(pairs)
        goal_of: dict[FloorLot, tuple[str | None] | None] = {}
        while pairs:
            *_, agv, key, position = heappop(pairs)
            entries = self._loads[key].entries
            *_, lot, goals = entries[position]
            if lot not in goal_of:
                goal_of[lot] = self._choice.best(lot, goals, now)
            if (goal := goal_of[lot]) is None:
                if position + 1 < len(entries):
                    heappush(pairs, self._pair(agv, key, position + 1, now))
            elif fetch := self._fetch(agv, lot, goal[0] or "", now):
                del entries[position]
                if not entries:
                    del self._loads[key]
                return fetch
        return None

    def _pair(self, agv: IdleAgv, key: Hashable, position: int, now: int) -> tuple[Any, ...]:
        loads = self._loads[key]
        pin, _, number, lot, _ = loads.entries[position]
        distance = self._drive(agv.state.station, loads.origin)
        rank = self._rule.rank(lot, agv.name, distance, now)
        return pin, rank, number, distance, agv.number, agv, key, position

    def _fetch(self, agv: IdleAgv, lot: FloorLot, goal: str, now: int) -> Fetch | None:
        """None if the AGV lacks the charge, or would not be done before an absence."""
        origin, compiled = lot.station or "", self._floor.compiled
        empty, loaded = self._leg(agv.state.station, origin), self._leg(origin, goal)
        if self._charging:
            loaded.keep = self._charging.to_charger[goal]
            empty.keep = loaded.keep + loaded.driving
            if self._charge_of(agv, now) < empty.keep + empty.driving:
                self._short.setdefault(agv, (origin, empty.keep))
                return None
        legs = (empty, compiled.loading), (loaded, compiled.unloading)
        return Fetch(agv, lot, empty, loaded) if self._fits(agv, now, *legs) else None

    def _leg(self, origin: str, destination: str) -> Leg:
        leg = self._legs.between(origin, destination)
        # With no moment to leave, the AGV books this path as it sets off.
        leg.planned = leg.shortest
        return leg

    def _fits(self, agv: IdleAgv, now: int, *legs: tuple[Leg, int]) -> bool:
        """Whether it is in service for these legs, each with its handling afterwards.

        Before an absence the tracks are booked at once, so that traffic cannot add to the time.
        """
        absences, traffic = agv.state.absences, self._floor.traffic
        if not absences or absences[-1][1] <= now:
            return True
        moment, charge, drives = now, self._charge_of(agv, now), []
        for leg, handling in legs:
            if traffic and leg.shortest:
                drive = traffic.find(agv.name, leg.shortest, now, moment, charge - leg.keep)
                drives.append((leg, drive))
                moment, charge = drive.arrives + handling, charge - drive.path.driving
            else:
                moment += leg.driving + handling
        if not self._is_in_service(agv, now, moment - now):
            return False
        for leg, drive in drives:
            assert traffic is not None
            traffic.keep(drive)
            leg.planned, leg.leaves, leg.driving = drive.path, drive.leaves, drive.path.driving
        return True

    def _is_in_service(self, agv: IdleAgv, now: int, length: int) -> bool:
        """If not, it is asked again once the absence in its way is over."""
        for since, until in agv.state.absences:
            if now < until and now + length > since:
                self._moments.at(until)
                return False
        return True

    def _charge_of(self, agv: IdleAgv, now: int) -> int:
        if agv.call and self._charging:
            return self._charging.after(agv.state.charge, now - agv.since)
        return agv.state.charge

    def _charge(self, chargers: Chargers, now: int) -> None:
        """First those that must, for a lot that waits. The others charge until they are called."""
        taken = Counter[str]()
        for agv, (origin, onward) in self._short.items():
            at, charge = agv.state.station, self._charge_of(agv, now)
            if way := chargers.for_trip(at, charge, origin, onward):
                taken[at] += self._stop_at(agv, *way, now) and way[0] == at
        for agv in sorted(self._idle, key=lambda each: (each.state.charge, each.number)):
            at, charge = agv.state.station, agv.state.charge
            if agv.call or not self._is_in_service(agv, now, 1):
                continue
            if (places := self._floor.chargers.get(at)) is None:
                if charger := chargers.for_idle(at, charge):
                    self._drive_to_charge(agv, charger, now)
            elif places.count + taken[at] < places.capacity:
                taken[at] += self._top_up(agv, now)

    def _drive_to_charge(self, agv: IdleAgv, charger: str, now: int) -> None:
        """It first stands idle for as long as the drive takes, as a lot may be ready any moment."""
        leaves = agv.since + self._drive(agv.state.station, charger)
        if leaves > now:
            self._moments.at(leaves)
        else:
            self._stop_at(agv, charger, 0, now)

    def _stop_at(self, agv: IdleAgv, charger: str, need: int, now: int) -> bool:
        leg = self._leg(agv.state.station, charger)
        if fits := self._fits(agv, now, (leg, 0)):
            # A schedule could not say in which order things happen that take no time at all.
            end = 0 if leg.driving else now + self._floor.compiled.grain
            self.send(agv, ChargingStop(leg, None, end=end, need=need))
        return fits

    def _top_up(self, agv: IdleAgv, now: int) -> bool:
        charging, state = self._charging, agv.state
        assert charging is not None
        if state.charge >= charging.range:
            return False
        leaves = next((since for since, _ in state.absences if since > now), NEVER)
        end = min(leaves, now + charging.time_to_gain(charging.range - state.charge))
        call = self._floor.clock.event()
        leg = self._leg(state.station, state.station)
        self.send(agv, ChargingStop(leg, None, now, end, call=call))
        agv.call, agv.since, self._idle[agv] = call, now, None
        return True
