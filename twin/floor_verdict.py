"""Where a run's AGVs departed from their routes and charging stops, or from the rules."""

from collections.abc import Iterator

from shoptwin.base.ticks import to_time
from shoptwin.shop.display import moment
from shoptwin.shop.violation import Violation
from shoptwin.twin.events import Kind
from shoptwin.twin.mechanics.paths import Drive
from shoptwin.twin.script import stop_name
from shoptwin.twin.tasks import NONE, Leg
from shoptwin.twin.trace import Trace


def floor_faults(trace: Trace) -> Iterator[Violation]:
    yield from _stops(trace)
    script = trace.script
    for agv, trips in script.by_agv.items():
        absences = script.compiled.agv_absences.get(agv, ())
        for trip in trips if script.compiled.network or absences else ():
            if trace.end[trip.index] == NONE:
                break
            drives = [(driven.leg, driven.drive) for driven in trace.approach[trip.index]]
            on_time = trace.start[trip.index] == trip.not_before
            spans = [(drive.leaves, drive.arrives) for _, drive in drives if drive]
            spans.append((trace.start[trip.index], trace.end[trip.index]))
            for leg, drive in (*drives, (trip.loaded, trace.drives[trip.index])):
                if cause := _departure(trace, leg, drive, on_time):
                    yield script.violation("traffic", trip, cause, to_time(leg.leaves))
            for since, until in absences:
                if any(start < until and end > since for start, end in spans):
                    cause = f"needs {agv} while it is out of service, from {_at(trace, since)}"
                    yield script.violation("AGV absent", trip, cause, to_time(since))


def _at(trace: Trace, ticks: int) -> str:
    return moment(trace.script.shop, to_time(ticks))


def _departure(trace: Trace, leg: Leg, drive: Drive | None, on_time: bool) -> str | None:
    """A trip that starts late has its own fault, or is a knock-on delay."""
    if leg.planned is None or (drive and drive.path is leg.planned and drive.leaves == leg.leaves):
        return None
    what = f"cannot keep to the route from {leg.origin} to {leg.destination}"
    if drive and drive.since <= leg.leaves:
        return f"{what}: another AGV is in the way"
    return f"{what}, which leaves too soon, at {_at(trace, leg.leaves)}" if on_time else None


def _stops(trace: Trace) -> Iterator[Violation]:
    for agv, stop, driven in trace.stops():
        if stop.row is None:
            continue
        (_, start, end), kind, cause = driven.phases[-1], "", None
        if start != stop.start:
            full = any(phase[0] is Kind.QUEUE for phase in driven.phases)
            reason = "all its places are taken" if full else f"{agv} is not there or not in service"
            kind = "charger" if full else "empty leg"
            cause = f"starts at {_at(trace, start)}, not {_at(trace, stop.start)}: {reason}"
        elif end != stop.end:
            kind, cause = "battery", f"must last until {_at(trace, end)}, or the battery runs empty"
        elif stop in trace.script.last_stops[agv]:
            kind, cause = "traffic", _departure(trace, driven.leg, driven.drive, True)
        if cause:
            yield Violation(
                kind, f"{stop_name(stop.row)} {cause}.", resource=agv, time=stop.row.start
            )
