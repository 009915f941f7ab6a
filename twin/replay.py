"""Running a schedule in the twin."""

from collections.abc import Container, Iterator
from dataclasses import replace
from typing import Any

from shoptwin.base.collector import collector_paused
from shoptwin.base.ticks import to_time
from shoptwin.shop.display import count, moment
from shoptwin.shop.model import Shop
from shoptwin.shop.routes import route_of
from shoptwin.shop.schedule import Assignment, Charge, Route, Schedule, Trip
from shoptwin.shop.violation import Violation
from shoptwin.twin.deadlock import find_deadlock
from shoptwin.twin.mechanics.paths import Drive
from shoptwin.twin.policies.plan.dispatching import dispatch
from shoptwin.twin.policies.plan.following import follow
from shoptwin.twin.policies.plan.reading import script_of
from shoptwin.twin.run import Run
from shoptwin.twin.script import Script
from shoptwin.twin.tasks import NONE, WorkTask
from shoptwin.twin.trace import Trace
from shoptwin.twin.verdict import Verdict


@collector_paused()
def replay(shop: Shop, schedule: Schedule, *, traffic: bool = True) -> Run:
    """What really happens when the shop follows the schedule.

    Only the assignments, each resource's order, the planned starts (as "not before"), rests, routes
    and charging stops come from the schedule. With `traffic`, a second run books the tracks for the
    drives that have no route. A schedule without trips gets the dispatcher's.
    """
    script = script_of(shop, schedule)
    if script.trips and not schedule.trips:
        schedule = dispatched(script, schedule)
        script = script_of(shop, schedule)
    sizes = script.compiled.buffers
    trace = follow(script, sizes)
    run = _judged(trace, schedule)
    if not run.feasible and any(size is not None for size in sizes.values()):
        run = replace(run, buffer_needed=_needed(follow(script, dict.fromkeys(sizes))))
    if not (traffic and trace.complete and script.compiled.network):
        return run
    if not script.unrouted:
        return replace(run, with_traffic=run)
    driven = follow(script, sizes, traffic=True, arrivals=trace.arrivals)
    run = replace(
        run,
        violations=(*run.violations, *_overwork_in_traffic(run, driven)),
        notes=(*run.notes, *_traffic_notes(trace, driven)),
    )
    return replace(run, with_traffic=replace(run, **_outcome(driven)))


def dispatched(script: Script, schedule: Schedule) -> Schedule:
    """The script's schedule, with the trips and charging stops that the dispatcher makes."""
    trace = dispatch(script, schedule.charges)
    # Those that a deadlock leaves get rows too, so that a replay can name its cycle.
    left = (trip for trip in script.trips if trace.end[trip.index] == NONE)
    for turn, trip in enumerate(sorted(left, key=lambda trip: trip.order)):
        start = trace.start[trip.index]
        if start == NONE:
            start = trace.start[trip.index] = trace.until + 1 + turn
        trace.end[trip.index] = start + script.compiled.trip(trip.origin, trip.destination)
        if trip.index not in trace.approach:
            script.by_agv[trip.agv].append(trip)
    return as_driven(trace, schedule)


def as_driven(trace: Trace, schedule: Schedule) -> Schedule:
    """A schedule without trips, with those of a run and the stops that the run added."""
    stops = _charges(trace, but=set(schedule.charges))
    return with_errands(trace.script.shop, schedule, _trips(trace), stops)


def with_errands(
    shop: Shop, schedule: Schedule, trips: tuple[Trip, ...], stops: tuple[Charge, ...]
) -> Schedule:
    """For a schedule without trips, which cannot know when its lots are back at the depot."""
    if shop.returning:
        schedule = replace(schedule, makespan=None, tardiness=None, weighted_tardiness=None)
    return replace(schedule, trips=trips, charges=(*schedule.charges, *stops))


def _overwork_in_traffic(run: Run, driven: Trace) -> Iterator[Violation]:
    known = {each.resource for each in run.violations if each.kind == "work limit"}
    for each in Verdict(driven).overwork():
        if each.resource not in known:
            yield replace(each, kind="work limit in traffic", message=f"With traffic, {each}")


def _judged(trace: Trace, schedule: Schedule) -> Run:
    script, verdict = trace.script, Verdict(trace)
    slips = verdict.slips()
    violations = [*script.faults, *slips, *verdict.broken_rules()]
    deadlock = None if trace.complete else find_deadlock(trace)
    if deadlock:
        message = f"Deadlock by {moment(script.shop, deadlock.time)}: {deadlock}"
        violations.insert(0, Violation("deadlock", message, time=deadlock.time))
    else:
        violations += verdict.misstated(schedule)
    return Run(
        violations=tuple(violations),
        deadlock=deadlock,
        first_slip=slips[0] if slips else None,
        notes=_notes(verdict.knock_ons),
        shop=script.shop,
        buffer_needed=_needed(trace),
        **_outcome(trace),
    )


def _needed(trace: Trace) -> dict[str, int]:
    """The `buffer` that each machine of the shop would need; in a group, each has that much."""
    shop, needed = trace.script.shop, dict.fromkeys(trace.script.shop.machine_by_id, 0)
    for station, size in trace.buffer_needed.items():
        machine = station if shop.layout else shop.group_of[station]
        sharing = shop.machine_by_id[machine].count if shop.layout else 1
        needed[machine] = max(needed[machine], size // sharing)
    return needed


def _outcome(trace: Trace) -> dict[str, Any]:
    """The fields of a run that its times decide."""
    objectives = {
        name: to_time(ticks) if trace.complete and ticks is not None else None
        for name, ticks in (
            ("makespan", trace.makespan),
            ("continuous_work", trace.continuous_work),
            ("tardiness", trace.tardiness),
            ("weighted_tardiness", trace.weighted_tardiness),
        )
    }
    return {
        **objectives,
        "schedule": Schedule(
            _operations(trace), _trips(trace), **objectives, charges=_charges(trace)
        ),
        "finish": {job: to_time(ticks) for job, ticks in trace.finish.items()},
        "stretches": {
            worker: tuple((to_time(since), to_time(until)) for since, until in spans)
            for worker, spans in trace.stretches.items()
        },
        "trace": trace,
    }


def _operations(trace: Trace) -> tuple[Assignment, ...]:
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


def _trips(trace: Trace) -> tuple[Trip, ...]:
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


def _charges(trace: Trace, but: Container[Charge | None] = ()) -> tuple[Charge, ...]:
    return tuple(
        Charge(agv, leg.destination, to_time(phases[-1][1]), to_time(phases[-1][2]), _route(drive))
        for agv, stop, (leg, phases, drive) in trace.stops()
        if stop.row not in but
    )


def _route(drive: Drive | None) -> Route | None:
    return route_of(drive.hops()) if drive else None


def _notes(knock_ons: int) -> tuple[str, ...]:
    return (f"In consequence, {count(knock_ons, 'more row')} started late.",) if knock_ons else ()


def _traffic_notes(planned: Trace, driven: Trace) -> Iterator[str]:
    script, shop = planned.script, planned.script.shop

    def added(work: WorkTask) -> int:
        """How much later the operation ends than any task that it waits for."""
        spells = planned.spells.get(work.index, ())
        tasks = (work.after, work.machine_after, *(spell.after for spell in spells))
        inherited = max((driven.end[i] - planned.end[i] for i in tasks if i != NONE), default=0)
        return driven.end[work.index] - planned.end[work.index] - inherited

    # Minutes in traffic can cost a night, which nobody would guess from the figure alone.
    worst = max(script.works, key=added, default=None)
    if worst and 0 < driven.makespan - planned.makespan < 2 * added(worst):
        yield (
            f"Most of the traffic delay is closed hours: {script.name(worst)} no longer fits "
            f"before them, and ends at {moment(shop, to_time(driven.end[worst.index]))}. The twin "
            "keeps the plan's order and allows no overtime."
        )
