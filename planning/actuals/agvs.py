"""Where each AGV is at a replan, and what its battery holds (ticks).

Trips are reported. Between them an AGV is taken to have done as the plan says.
"""

from dataclasses import replace

from shoptwin.base.errors import Fault, InputError
from shoptwin.base.ticks import to_ticks, to_time
from shoptwin.planning.actuals.remainder import remainder
from shoptwin.shop.actuals import Event
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.display import duration
from shoptwin.shop.model import EmptyLeg, Progress, Shop
from shoptwin.shop.reserve import with_reserves_restored
from shoptwin.shop.routes import Hop, driving_time, hops_of, route_fault
from shoptwin.shop.schedule import Charge, Route, Schedule, Trip, errand_order, planned_order


def with_agvs(
    before: Shop, shop: Shop, schedule: Schedule, events: list[Event], faults: list[Fault]
) -> Shop:
    """The shop with its AGVs' empty legs and charge, and the routes of the drives under way."""
    past = shop.progress
    if shop.layout is None or past is None:
        return shop
    left = {(trip.job, trip.lot, trip.op) for trip in remainder(shop, schedule).trips}
    planned = [trip for trip in schedule.trips if (trip.job, trip.lot, trip.op) in left]
    tours = {agv: _Tour(before, shop, agv, schedule, planned) for agv in shop.agv_ids}
    for event in events:
        if (
            event.event == "battery"
            and event.agv
            and (cause := tours[event.agv].told(event.charge or 0))
        ):
            faults.append(event.fault(cause))
    progress = replace(
        past,
        trips=tuple(replace(trip, route=_under_way(shop, trip.route)) for trip in past.trips),
        empty_legs=tuple(
            replace(tour.leg, route=_under_way(shop, tour.leg.route))
            for tour in tours.values()
            if tour.leg
        ),
        charge=tuple(
            (agv, to_time(tour.charge + tour.charging.reserve))
            for agv, tour in tours.items()
            if tour.charging
        ),
    )
    shop = replace(shop, progress=progress)
    try:
        return shop if faults else with_reserves_restored(shop)
    except InputError as error:
        faults += error.faults
        return shop


def _hops(
    shop: Shop, route: Route | None, origin: str | None = None, goal: str | None = None
) -> list[Hop]:
    network = compile_shop(shop).network
    sound = network and route and not route_fault(network, route, origin, goal)
    return hops_of(network, route) if sound and network and route else []


def _under_way(shop: Shop, route: Route | None) -> Route | None:
    network, hops = compile_shop(shop).network, _hops(shop, route)
    if not (network and hops and shop.progress):
        return None
    clear = hops[-1].arrives + max(network.clearance[hop.destination] for hop in hops)
    return route if clear > to_ticks(shop.progress.at) else None


class _Tour:
    """One AGV since the last plan began. `leg` is its empty leg since its last trip, if any."""

    def __init__(
        self, before: Shop, shop: Shop, agv: str, schedule: Schedule, left: list[Trip]
    ) -> None:
        assert shop.layout is not None and shop.progress is not None
        self.shop, self.layout, self.agv, self.now = (
            shop,
            shop.layout,
            agv,
            to_ticks(shop.progress.at),
        )
        self.charging, began = compile_shop(shop).charging, compile_shop(before)
        self.absences = compile_shop(shop).agv_absences.get(agv, ())
        self.station, self.free = began.start.agv_station[agv], began.start.agv_free[agv]
        self.charge, past = began.first_charge.get(agv, 0), before.progress or Progress(at=0)
        self.leg = next((leg for leg in past.empty_legs if leg.agv == agv), None)
        driven = sorted(
            (trip for trip in shop.progress.trips if trip.agv == agv), key=planned_order
        )
        known = sum(trip.agv == agv for trip in past.trips)
        if known and driven[known - 1 :] and not self.leg:
            # Its end may have been corrected.
            self.free = max(began.start.at, to_ticks(driven[known - 1].end))
        upcoming = min((trip for trip in left if trip.agv == agv), key=planned_order, default=None)
        stops = sorted(
            (
                c
                for c in schedule.charges
                if c.agv == agv and not (upcoming and c.start > upcoming.start)
            ),
            key=errand_order,
        )
        made = [
            stop
            for stop in stops
            if self._in_service(to_ticks(stop.start), to_ticks(stop.start) + 1)
            and to_ticks(stop.start) < self.now
        ]
        routes = {(t.job, t.lot, t.op): t for t in schedule.trips if t.agv == agv}
        errands: list[Trip | Charge] = [*driven[known:], *made]
        for errand in sorted(errands, key=errand_order):
            if isinstance(errand, Charge):
                self._charge(errand)
            else:
                self._carry(errand, routes.get((errand.job, errand.lot, errand.op), errand))
        ahead = [stop for stop in stops if to_ticks(stop.start) >= self.now]
        if ahead:
            self._set_off(ahead[0].station, ahead[0].approach)
        elif (
            upcoming
            and upcoming.origin in self.layout.index
            and not any(to_ticks(stop.end) > self.now for stop in made)
        ):
            self._set_off(upcoming.origin, upcoming.approach)

    def _in_service(self, start: int, end: int) -> bool:
        return not any(since < end and until > start for since, until in self.absences)

    def _driving(self, goal: str, route: Route | None) -> int:
        hops = _hops(self.shop, route, self.station, goal)
        return driving_time(hops) or self.layout.drive_ticks(self.station, goal)

    def _drive(self, goal: str, route: Route | None) -> None:
        """It got there, so where the plan's stops would not have sufficed, it made others."""
        if self.charging:
            self.charge = max(
                self.charge - self._driving(goal, route), self.charging.to_charger[goal]
            )
        self.station = goal

    def _carry(self, trip: Trip, planned: Trip) -> None:
        self._drive(trip.origin, planned.approach)
        self._drive(trip.destination, planned.route)
        self.free, self.leg = to_ticks(trip.end), None

    def _charge(self, stop: Charge) -> None:
        start = max(self.free, to_ticks(stop.start))
        end = min([to_ticks(stop.end), self.now, *(a for a, _ in self.absences if a >= start)])
        if self.charging and stop.station in self.charging.places and start < end:
            self._drive(stop.station, stop.approach)
            self.charge = self.charging.after(self.charge, end - start)
            self.free, self.leg = end, EmptyLeg(self.agv, stop.station, to_time(end))

    def _set_off(self, goal: str, route: Route | None) -> None:
        """An AGV that is free leaves for its next planned stop, as it does in the twin."""
        hops = _hops(self.shop, route, self.station, goal)
        if not hops or hops[0].leaves < self.free:
            hops, route = [], None
        leaves = hops[0].leaves if hops else self.free
        driving = self._driving(goal, route)
        arrives = hops[-1].arrives if hops else leaves + driving
        lasts = not self.charging or self.charge - driving >= self.charging.to_charger[goal]
        if (
            leaves < self.now
            and self.station != goal
            and lasts
            and self._in_service(leaves, arrives)
        ):
            self._drive(goal, route)
            self.free, self.leg = arrives, EmptyLeg(self.agv, goal, to_time(arrives), route)

    def told(self, share: float) -> str | None:
        """Takes a report of the charge at the replan. Returns what is wrong with it."""
        if self.charging is None:
            return "the AGVs have no batteries."
        if self.leg and self.leg.charges_from is not None:
            # The report says anew how long it must charge for its reserve.
            self.free = to_ticks(self.leg.charges_from)
            self.leg = replace(self.leg, end=self.leg.charges_from, charges_from=None)
        reserve = self.charging.reserve
        left = int(share * (self.charging.range + reserve)) - max(0, self.free - self.now)
        self.charge = left - reserve
        if (need := self.charging.to_charger[self.station]) > left:
            return (
                f"with that, {self.agv} cannot get from {self.station} to a charger, which takes "
                f'{duration(self.shop, to_time(need))}. Report it as "down" until it is charged.'
            )
        return None
