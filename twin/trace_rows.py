"""A run's record as the rows of a schedule."""

from collections.abc import Container

from shoptwin.base.ticks import to_time
from shoptwin.shop.routes import route_of
from shoptwin.shop.schedule import Assignment, Charge, Route, Trip
from shoptwin.twin.mechanics.paths import Drive
from shoptwin.twin.tasks import NONE, WorkTask
from shoptwin.twin.trace import Trace


def operations_of(trace: Trace) -> tuple[Assignment, ...]:
    works = enumerate(trace.script.works)
    return tuple(_row(trace, work, rank) for rank, work in works if trace.end[work.index] != NONE)


def _row(trace: Trace, work: WorkTask, rank: int) -> Assignment:
    lot, start, end = work.step.lot, trace.start[work.index], trace.end[work.index]
    spells = trace.spells.get(work.index, ())
    worker, setup = spells[0].worker if spells else work.worker, work.setup
    if worker != work.worker and (choice := work.step.choice(work.machine, worker)):
        setup = trace.script.compiled.phases(work.step, choice, work.before).setup
    row = Assignment(
        job=lot.job.id,
        op=work.op,
        machine=work.machine,
        start=to_time(start),
        end=to_time(end),
        worker=worker,
        lot=lot.number,
        setup=to_time(setup) if setup else None,
        rank=rank if start == end else 0,
    )
    usual = len(spells) < 2 and work.step.attended is None
    return row if usual else row.with_spells(trace.spells_of(work.index))


def trips_of(trace: Trace) -> tuple[Trip, ...]:
    lots = trace.script.start.lots
    return tuple(
        Trip(
            job=lots[trip.lot].job.id,
            op=trip.op,
            agv=trip.agv,
            origin=trip.origin,
            destination=trip.destination,
            start=to_time(trace.start[trip.index]),
            end=to_time(trace.end[trip.index]),
            lot=lots[trip.lot].number,
            rank=rank if trace.start[trip.index] == trace.end[trip.index] else 0,
            route=_route(trace.drives.get(trip.index)),
            approach=_route(legs[-1].drive) if (legs := trace.approach.get(trip.index)) else None,
        )
        for trips in trace.script.by_agv.values()
        for rank, trip in enumerate(trips)
        if trace.end[trip.index] != NONE
    )


def charges_of(trace: Trace, but: Container[Charge | None] = ()) -> tuple[Charge, ...]:
    return tuple(
        Charge(agv, leg.destination, to_time(phases[-1][1]), to_time(phases[-1][2]), _route(drive))
        for agv, stop, (leg, phases, drive) in trace.stops()
        if stop.row not in but
    )


def _route(drive: Drive | None) -> Route | None:
    return route_of(drive.hops()) if drive else None
