"""Running a schedule in the twin."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from shoptwin.base.collector import collector_paused
from shoptwin.base.ticks import to_time
from shoptwin.shop.display import count, moment
from shoptwin.shop.model import Shop
from shoptwin.shop.schedule import Schedule
from shoptwin.shop.violation import Violation
from shoptwin.twin.deadlock import find_deadlock
from shoptwin.twin.dispatched import dispatched, within_reach
from shoptwin.twin.policies.plan.following import follow
from shoptwin.twin.policies.plan.reading import script_of
from shoptwin.twin.run import Run
from shoptwin.twin.tasks import NONE, WorkTask
from shoptwin.twin.trace import Arrivals, Trace
from shoptwin.twin.trace_rows import charges_of, operations_of, trips_of
from shoptwin.twin.verdict import Verdict


@collector_paused()
def replay(
    shop: Shop, schedule: Schedule, *, traffic: bool = True, arrivals: Arrivals | None = None
) -> Run:
    """What really happens when the shop follows the schedule.

    Only the assignments, each resource's order, the planned starts (as "not before"), rests, routes
    and charging stops come from the schedule. With `traffic`, a second run books the tracks for the
    drives that have no route. A schedule without trips gets the dispatcher's.

    Rows cannot say which of two waiting lots gets a place. Where that ends in a deadlock, the
    `arrivals` of the run that made the trips decide.
    """
    script = script_of(shop, schedule)
    if script.trips and not schedule.trips:
        schedule, arrivals = dispatched(shop, schedule, within_reach(script, schedule))
        script = script_of(shop, schedule)
    sizes = script.compiled.buffers
    trace = follow(script, sizes)
    if arrivals and not trace.complete:
        trace = follow(script, sizes, arrivals=arrivals)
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
            operations_of(trace), trips_of(trace), **objectives, charges=charges_of(trace)
        ),
        "finish": {job: to_time(ticks) for job, ticks in trace.finish.items()},
        "stretches": {
            worker: tuple((to_time(since), to_time(until)) for since, until in spans)
            for worker, spans in trace.stretches.items()
        },
        "trace": trace,
    }


def _notes(knock_ons: int) -> tuple[str, ...]:
    return (f"The slips made {count(knock_ons, 'more row')} start late.",) if knock_ons else ()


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
