"""Transport in the model: a leg before each operation, and the AGVs' routes through the legs."""

from dataclasses import dataclass

from ortools.sat.python.cp_model import IntVar

from shoptwin.optimizer.exact.frame import Activity, Frame
from shoptwin.shop.start import Lot

# Each station that a leg may start or end at, and whether it does.
Stations = dict[str, IntVar]
# Whether an AGV drives the second leg right after the first. Legs count from 1; 0 is no leg.
Arcs = dict[tuple[int, int], IntVar]


@dataclass(frozen=True, eq=False)
class Leg:
    """The way of a lot to operation `op`. It is a trip only if it is `driven`."""

    lot: Lot
    op: int
    activity: Activity
    origins: Stations
    destinations: Stations
    driven: IntVar


def add_leg(frame: Frame, lot: Lot, op: int, origins: Stations, destinations: Stations) -> Leg:
    model, handling = frame.model, frame.handling // frame.grain
    sizes = {
        (a, b): 0 if a == b else handling + _drive(frame, a, b)
        for a in origins
        for b in destinations
    }
    activity = frame.activity(min(sizes.values()), max(sizes.values()))
    driven = model.new_bool_var("")
    for (a, b), size in sizes.items():
        model.add(activity.size == size).only_enforce_if(origins[a], destinations[b])
        model.add(driven == int(a != b)).only_enforce_if(origins[a], destinations[b])
    return Leg(lot, op, activity, origins, destinations, driven)


def add_routes(frame: Frame, legs: list[Leg], depot: str) -> Arcs:
    """At most one route per AGV. AGVs are alike, so the routes need no names."""
    model, arcs = frame.model, {}
    for j, leg in enumerate(legs, start=1):
        arcs[j, 0], arcs[0, j] = model.new_bool_var(""), model.new_bool_var("")
        first_drive = sum(_drive(frame, depot, b) * there for b, there in leg.origins.items())
        model.add(leg.activity.start >= first_drive).only_enforce_if(arcs[0, j])
        for i, before in enumerate(legs, start=1):
            if before.lot is not leg.lot or before.op < leg.op:
                frame.check_in()
                arcs[i, j] = model.new_bool_var("")
                _add_empty_drive(frame, before, leg, arcs[i, j])
    skipped = [(j, j, ~leg.driven) for j, leg in enumerate(legs, start=1)]
    model.add_multiple_circuit([*((i, j, arc) for (i, j), arc in arcs.items()), *skipped])
    model.add(sum(arcs[0, j] for j in range(1, len(legs) + 1)) <= frame.shop.agvs)
    # Implied, but it gives the solver its bounds sooner.
    loaded = [
        model.new_interval_var(at.start, at.size, at.end, "") for at in (x.activity for x in legs)
    ]
    model.add_cumulative(loaded, [1] * len(legs), frame.shop.agvs)
    return arcs


def _add_empty_drive(frame: Frame, before: Leg, leg: Leg, arc: IntVar) -> None:
    drives = {b: {a: _drive(frame, a, b) for a in before.destinations} for b in leg.origins}
    least = min(min(to_b.values()) for to_b in drives.values())
    frame.follows(before.activity, leg.activity, arc, gap=least)
    for b, to_b in drives.items():
        if max(to_b.values()) > least:
            drive = sum(time * before.destinations[a] for a, time in to_b.items())
            in_time = frame.model.add(leg.activity.start >= before.activity.end + drive)
            in_time.only_enforce_if(arc, leg.origins[b])


def _drive(frame: Frame, origin: str, destination: str) -> int:
    assert frame.shop.layout is not None
    return frame.shop.layout.drive_ticks(origin, destination) // frame.grain
