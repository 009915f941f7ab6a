"""Transport in the model: a trip before each operation, and the AGVs' routes through the trips."""

from dataclasses import dataclass

from ortools.sat.python.cp_model import IntVar

from shoptwin.optimizer.exact.frame import Activity, Frame
from shoptwin.shop.start import Lot

# Each station that a trip may start or end at, and whether it does.
Stations = dict[str, IntVar]
# Whether an AGV drives the second trip right after the first. Trips count from 1; 0 is no trip.
Arcs = dict[tuple[int, int], IntVar]


@dataclass(frozen=True, eq=False)
class TripVars:
    """The way of a lot to operation `op`. It is not `driven` where the lot stays put."""

    lot: Lot
    op: int
    activity: Activity
    origins: Stations
    destinations: Stations
    driven: IntVar


def add_trip(
    frame: Frame, lot: Lot, op: int, origins: Stations, destinations: Stations
) -> TripVars:
    model = frame.model
    sizes = {
        (a, b): frame.compiled.trip(a, b) // frame.grain for a in origins for b in destinations
    }
    activity = frame.activity(min(sizes.values()), max(sizes.values()))
    driven = model.new_bool_var("")
    for (a, b), size in sizes.items():
        model.add(activity.size == size).only_enforce_if(origins[a], destinations[b])
        model.add(driven == int(a != b)).only_enforce_if(origins[a], destinations[b])
    return TripVars(lot, op, activity, origins, destinations, driven)


def add_routes(frame: Frame, trips: list[TripVars], depot: str) -> Arcs:
    """At most one route per AGV. AGVs are alike, so the routes need no names."""
    model, arcs = frame.model, {}
    for j, trip in enumerate(trips, start=1):
        arcs[j, 0], arcs[0, j] = model.new_bool_var(""), model.new_bool_var("")
        first_drive = sum(_drive(frame, depot, b) * there for b, there in trip.origins.items())
        model.add(trip.activity.start >= first_drive).only_enforce_if(arcs[0, j])
        for i, before in enumerate(trips, start=1):
            if before.lot is not trip.lot or before.op < trip.op:
                frame.check_in()
                arcs[i, j] = model.new_bool_var("")
                _add_empty_leg(frame, before, trip, arcs[i, j])
    skipped = [(j, j, ~trip.driven) for j, trip in enumerate(trips, start=1)]
    model.add_multiple_circuit([*((i, j, arc) for (i, j), arc in arcs.items()), *skipped])
    model.add(sum(arcs[0, j] for j in range(1, len(trips) + 1)) <= frame.shop.agvs)
    # Implied, but it gives the solver its bounds sooner.
    loaded = [
        model.new_interval_var(at.start, at.size, at.end, "") for at in (x.activity for x in trips)
    ]
    model.add_cumulative(loaded, [1] * len(trips), frame.shop.agvs)
    return arcs


def _add_empty_leg(frame: Frame, before: TripVars, trip: TripVars, arc: IntVar) -> None:
    drives = {b: {a: _drive(frame, a, b) for a in before.destinations} for b in trip.origins}
    least = min(min(to_b.values()) for to_b in drives.values())
    frame.follows(before.activity, trip.activity, arc, gap=least)
    for b, to_b in drives.items():
        if max(to_b.values()) > least:
            drive = sum(time * before.destinations[a] for a, time in to_b.items())
            in_time = frame.model.add(trip.activity.start >= before.activity.end + drive)
            in_time.only_enforce_if(arc, trip.origins[b])


def _drive(frame: Frame, origin: str, destination: str) -> int:
    assert frame.shop.layout is not None
    return frame.shop.layout.drive_ticks(origin, destination) // frame.grain
