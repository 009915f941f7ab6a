"""AGVs: each does one thing at a time, with the empty legs between, and never runs empty."""

from collections import defaultdict

from shoptwin.base.ticks import to_ticks
from shoptwin.layouts.layout import Layout
from shoptwin.shop.checker.audit import Audit, Errand, span
from shoptwin.shop.checker.meetings import Drive, check_chargers, check_meetings
from shoptwin.shop.routes import Hop, driving_time, hops_of, route_fault
from shoptwin.shop.schedule import Charge, Route, Trip, errand_order


def check_agvs(audit: Audit, charges: tuple[Charge, ...]) -> None:
    charges = tuple(charge for charge in charges if _is_possible(audit, charge))
    if (layout := audit.shop.layout) is None:
        return
    errands: dict[str, list[Errand]] = defaultdict(list)
    everything: list[Errand] = [*audit.trips.values(), *charges]
    for errand in sorted(everything, key=errand_order):
        errands[errand.agv].append(errand)
    drives: list[Drive] = []
    for agv, own in errands.items():
        tour = _Tour(audit, layout, agv, drives)
        for errand in own:
            tour.follow(errand)
    check_meetings(audit, drives)
    check_chargers(audit, charges)


def _is_possible(audit: Audit, charge: Charge) -> bool:
    charging = audit.compiled.charging
    if charging is None:
        audit.report("charger", charge, "is not needed: the AGVs have no batteries")
    elif charge.station not in charging.places:
        audit.report("charger", charge, f"is not possible: {charge.station} has no charger")
    elif not charge.start <= charge.end:
        audit.report("wrong duration", charge, "ends before it starts")
    else:
        return True
    return False


class _Tour:
    """Follows one AGV. Its `charge` is None without batteries."""

    def __init__(self, audit: Audit, layout: Layout, agv: str, drives: list[Drive]) -> None:
        self.audit, self.layout, self.agv, self.drives = audit, layout, agv, drives
        self.known = agv in audit.start.agv_free
        self.station = audit.start.agv_station.get(agv, layout.depot)
        self.free = audit.start.agv_free.get(agv, 0)
        self.charge = audit.compiled.first_charge.get(agv)
        self.absences = audit.compiled.agv_absences.get(agv, ())
        # The errand so far that ends last.
        self.holder: Errand | None = None

    def follow(self, errand: Errand) -> None:
        audit = self.audit
        loaded = self._loaded(errand) if isinstance(errand, Trip) else 0
        if not self.known:
            text = f"uses an AGV that is not in the fleet of {audit.shop.agvs}"
            audit.report("unknown AGV", errand, text)
            return
        begins, ends = (
            (errand.origin, errand.destination)
            if isinstance(errand, Trip)
            else (errand.station, errand.station)
        )
        empty = self._approach(errand, begins)
        self._check_presence(errand, *span(errand))
        self._use_battery(errand, empty + loaded, ends)
        self.station, self.free = ends, span(errand)[1]
        if self.holder is None or self.free >= span(self.holder)[1]:
            self.holder = errand

    def _drive(self, origin: str, destination: str) -> int | None:
        """None for a station that does not exist, which the lot's route has reported."""
        known = origin in self.layout.index and destination in self.layout.index
        return self.layout.drive_ticks(origin, destination) if known else None

    def _hops(self, errand: Errand, route: Route | None, origin: str, to: str) -> list[Hop]:
        if route is None:
            return []
        network = self.audit.compiled.network
        if fault := route_fault(network, route, origin, to):
            text = f"has a route from {origin} to {to} that cannot be driven: {fault}"
            self.audit.report("wrong route", errand, text)
            return []
        assert network is not None
        self.drives.append(Drive(self.agv, hops := hops_of(network, route), errand))
        return hops

    def _loaded(self, trip: Trip) -> int:
        """Checks the trip's length, and returns its driving time."""
        audit, (start, end) = self.audit, span(trip)
        hops, compiled = self._hops(trip, trip.route, trip.origin, trip.destination), audit.compiled
        drive = self._drive(trip.origin, trip.destination)
        if hops and hops[0].leaves < start + compiled.loading:
            text = f"leaves at {audit.moment(hops[0].leaves)}, before the lot is on the AGV"
            audit.report("wrong route", trip, text)
        elif hops and start <= end != hops[-1].arrives + compiled.unloading:
            done = audit.moment(hops[-1].arrives + compiled.unloading)
            audit.report(
                "wrong duration", trip, f"ends at {audit.moment(end)}; by its route, {done}"
            )
        elif not hops and drive is not None and 0 <= end - start != drive + compiled.handling:
            text = (
                f"lasts {audit.duration(end - start)} from {audit.moment(start)}, but "
                f"{trip.origin} to {trip.destination} takes "
                f"{audit.duration(drive + compiled.handling)}"
            )
            audit.report("wrong duration", trip, text + " with loading" * bool(compiled.handling))
        return driving_time(hops) or drive or 0

    def _approach(self, errand: Errand, goal: str) -> int:
        """Checks that the AGV can be there in time, and returns the empty leg's driving time."""
        audit, start, agv = self.audit, span(errand)[0], self.agv
        hops = self._hops(errand, errand.approach, self.station, goal)
        drive, leaves = driving_time(hops) or self._drive(self.station, goal) or 0, self.free
        for since, until in self.absences if drive else ():
            leaves = until if leaves < until and leaves + drive > since else leaves
        arrives = hops[-1].arrives if hops else leaves + drive
        if self.holder and start < (held := span(self.holder)[1]):
            text = (
                f"starts at {audit.moment(start)} and overlaps {audit.label(self.holder)}, which "
                f"ends at {audit.moment(held)}"
            )
            audit.report("AGV overlap", errand, text)
        elif hops and hops[0].leaves < self.free:
            text = (
                f"has an empty leg that leaves at {audit.moment(hops[0].leaves)}, but {agv} is "
                f"busy until {audit.moment(self.free)}"
            )
            audit.report("empty leg", errand, text)
        elif drive and start < arrives:
            text = (
                f"starts at {audit.moment(start)}, which leaves no time for the empty leg from "
                f"{self.station}: {agv} cannot be at {goal} before "
                f"{audit.moment(arrives)}"
            )
            audit.report("empty leg", errand, text)
        elif start < self.free and (self.free > audit.start.at or isinstance(errand, Charge)):
            free = audit.moment(self.free)
            text = f"starts at {audit.moment(start)}, but {agv} is busy until {free}"
            audit.report("AGV overlap", errand, text)
        if hops:
            self._check_presence(errand, hops[0].leaves, arrives)
        return drive

    def _check_presence(self, errand: Errand, start: int, end: int) -> None:
        for since, until in self.absences:
            if start < until and end > since:
                away = f"from {self.audit.moment(since)} to {self.audit.moment(until)}"
                text = f"needs {self.agv} while it is out of service, {away}"
                self.audit.report("AGV absent", errand, text)

    def _use_battery(self, errand: Errand, driving: int, station: str) -> None:
        audit, charging = self.audit, self.audit.compiled.charging
        if charging is None or self.charge is None:
            return
        kept = charging.to_charger.get(station, 0)
        if self.charge < driving + kept:
            onward = f", and {audit.duration(kept)} on to a charger" if kept else ""
            text = (
                f"takes {audit.duration(driving)} of driving{onward}, but {self.agv} has charge "
                f"for {audit.duration(self.charge)}"
            )
            if charging.reserve:
                text += " above its reserve"
            audit.report("battery", errand, text)
            # As if it had charged, or every later trip would repeat the fault.
            self.charge = charging.range + driving
        self.charge -= driving
        if isinstance(errand, Charge):
            self.charge = charging.after(self.charge, to_ticks(errand.end) - to_ticks(errand.start))
