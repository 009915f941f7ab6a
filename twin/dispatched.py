"""A schedule that has no trips, completed with those of the dispatcher or of another run."""

from dataclasses import replace

from shoptwin.shop.model import Shop
from shoptwin.shop.schedule import Charge, Schedule, Trip
from shoptwin.twin.policies.plan.dispatching import dispatch
from shoptwin.twin.policies.plan.following import follow
from shoptwin.twin.policies.plan.reading import script_of
from shoptwin.twin.policies.plan.windows import windows_of
from shoptwin.twin.script import Script
from shoptwin.twin.tasks import NONE
from shoptwin.twin.trace import Arrivals, Trace
from shoptwin.twin.trace_rows import charges_of, operations_of, trips_of


def within_reach(script: Script, schedule: Schedule) -> Schedule:
    """The times to aim at: the planned ones, unless those leave some trip no time.

    Then they are the times that would come about if every lot had an AGV of its own.
    """
    if all(w.opens + w.length <= w.closes for w in windows_of(script).values()):
        return schedule
    ample = replace(script.shop, agvs=len(script.start.lots), battery=None, agv_unavailable=())
    trace = follow(script_of(ample, schedule), {})
    return replace(schedule, operations=operations_of(trace)) if trace.complete else schedule


def dispatched(shop: Shop, schedule: Schedule, aim: Schedule) -> tuple[Schedule, Arrivals | None]:
    """With the trips and charging stops that the dispatcher makes for the times of `aim`.

    Also gives the order in which the lots got in, unless they ended in a deadlock.
    """
    script = script_of(shop, aim)
    trace = dispatch(script, aim.charges)
    arrivals = trace.arrivals if trace.complete else None
    # The trips that a deadlock leaves get rows too, so that a replay can name its cycle.
    left = (trip for trip in script.trips if trace.end[trip.index] == NONE)
    for turn, trip in enumerate(sorted(left, key=lambda trip: trip.order), 1):
        if trace.start[trip.index] == NONE:
            trace.start[trip.index] = trace.until + turn
        length = script.compiled.trip(trip.origin, trip.destination)
        trace.end[trip.index] = trace.start[trip.index] + length
        if trip.index not in trace.approach:
            script.by_agv[trip.agv].append(trip)
    return as_driven(trace, schedule), arrivals


def as_driven(trace: Trace, schedule: Schedule) -> Schedule:
    """With the trips of a run, and the stops that it made besides the stated ones."""
    stops = charges_of(trace, but={*schedule.charges, *_without_routes(schedule.charges)})
    return with_errands(trace.script.shop, schedule, trips_of(trace), stops)


def with_errands(
    shop: Shop, schedule: Schedule, trips: tuple[Trip, ...], stops: tuple[Charge, ...]
) -> Schedule:
    """Without trips, it could not know when its lots are back at the depot."""
    if shop.returning:
        schedule = replace(schedule, makespan=None, tardiness=None, weighted_tardiness=None)
    return replace(schedule, trips=trips, charges=(*_without_routes(schedule.charges), *stops))


def _without_routes(stops: tuple[Charge, ...]) -> tuple[Charge, ...]:
    """The way to a stop begins where a trip ends, so it cannot be stated without the trips."""
    return tuple(replace(stop, approach=None) for stop in stops)
