"""Machines and AGVs that are down, and workers who are absent until further notice."""

from collections.abc import Iterator
from dataclasses import replace

from shoptwin.base.errors import Fault
from shoptwin.formats.tables.sheet import some
from shoptwin.planning.actuals.shop_changes import with_absences
from shoptwin.shop.actuals import Event
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.display import step_label
from shoptwin.shop.model import Shop
from shoptwin.shop.schedule import Assignment, Schedule
from shoptwin.shop.validation.size import latest_time

# The absence outlasts this many times the old plan, or all the work done one step at a time.
_MARGIN = 10
_GUESS = "give a guess at the end, which the next replan can correct."


def is_outage(event: Event) -> bool:
    return event.event in ("down", "absent") and event.end is None


def _still_out(shop: Shop, end: float | None) -> list[Event]:
    """The absences that were given this far end, as events without one."""
    place = "an earlier replan"
    return [
        *(
            Event("down", machine=machine.id, start=start, place=place)
            for machine in shop.machines
            for start, until in machine.unavailable
            if until == end
        ),
        *(
            Event("down", machine=f"{machine.id}#{away.number}", start=away.start, place=place)
            for machine in shop.machines
            for away in machine.single_unavailable
            if away.end == end
        ),
        *(
            Event("absent", worker=worker.id, start=start, place=place)
            for worker in shop.workers
            for start, until in worker.unavailable
            if until == end
        ),
        *(
            Event("down", agv=away.agv, start=away.start, place=place)
            for away in shop.agv_unavailable
            if away.end == end
        ),
    ]


def with_outages(
    shop: Shop, events: list[Event], at: float, far: int, faults: list[Fault]
) -> tuple[Shop, list[Event]]:
    """The shop with every absence, and those that last until `far`, earlier ones included."""
    earlier = _still_out(shop, shop.progress.open_end if shop.progress else None)
    reported = [event for event in events if is_outage(event)]
    ended = [event for event in events if not is_outage(event)]
    renewed, new = ([replace(event, end=far) for event in each] for each in (earlier, reported))
    shop = with_absences(shop, [*renewed, *ended, *new], at, faults)
    named = {_name(event) for event in new}
    unnamed = (event for event in _still_out(shop, far) if _name(event) not in named)
    return shop, [*new, *(replace(event, end=far) for event in unnamed)]


def open_outages(shop: Shop) -> list[Event]:
    """The absences that an earlier replan left open, with their far end."""
    far = shop.progress.open_end if shop.progress else None
    return [replace(event, end=far) for event in _still_out(shop, far)]


def far_end(shop: Shop, schedule: Schedule, events: list[Event], at: float) -> int:
    """A moment that no sensible schedule reaches. Calendars know no absence without an end."""
    work = sum(
        max(
            (job.quantity * (o.time + o.fixed_time) + o.setup for o in operation.options), default=0
        )
        + operation.wait
        + (operation.outside or 0)
        for job in shop.jobs
        for operation in job.operations
    )
    moments = [at, *(job.release for job in shop.jobs), *(row.end for row in schedule.operations)]
    moments += (max(event.start or 0, event.end or 0) for event in events)
    last = max(moments)
    return round(min(last + _MARGIN * max(1, work, last - at), (last + latest_time(shop)) / 2))


def waits_for(shop: Shop, outages: list[Event], schedule: Schedule) -> bool:
    """Whether any row can only end once one of the outages is over."""
    return any(
        any(_waits(shop, outage, row) for row in schedule.operations)
        or any(trip.agv == outage.agv and trip.end >= (outage.end or 0) for trip in schedule.trips)
        for outage in outages
    )


def stranded(shop: Shop, outages: list[Event], at: float) -> Iterator[Fault]:
    """The work that can never end: it runs on what is out, or has nothing else to run on."""
    for outage in outages:
        for row in shop.progress.operations if shop.progress else ():
            if _waits(shop, outage, row):
                step = step_label(shop, row.job, row.op, row.lot)
                advice = f'Report it as "stopped" with the pieces made, or {_GUESS}'
                yield outage.fault(f"{_name(outage)} is out while {step} is running. {advice}")
    # What goes out later can still do its work before then.
    begun = [outage for outage in outages if (outage.start or 0) <= at]
    out = [outage for outage in begun if outage.agv]
    if out and len({outage.agv for outage in out}) == shop.agvs and _needs_trips(shop):
        yield out[0].fault(f"no AGV is left to move the lots, so {_GUESS}")
    needed: dict[Event, list[str]] = {}
    left = {(step.lot.job.id, step.op): step for step in compile_shop(shop).steps}
    for (name, op), todo in left.items() if begun else ():
        pairs = [pair for pair, _ in todo.pairs()]
        pairs += (
            (choice.machine, None) for choice in todo.choices if choice.alone and not choice.setup
        )
        blockers = [next((o for o in begun if _hits(shop, o, *pair)), None) for pair in pairs]
        if all(blockers) and blockers[0]:
            needed.setdefault(blockers[0], []).append(f"{name} step {todo.lot.job.step_id(op)}")
    for outage, steps in needed.items():
        yield outage.fault(f"{some(steps, 3)} cannot be done without {_name(outage)}, so {_GUESS}")


def _needs_trips(shop: Shop) -> bool:
    compiled = compile_shop(shop)
    return any(compiled.home(lot) not in (None, lot.station) for lot in compiled.start.lots) or any(
        all(shop.station_of(choice.machine) != step.lot.station for choice in step.choices)
        for step in compiled.steps
    )


def _name(outage: Event) -> str:
    if outage.agv:
        return f"AGV {outage.agv}"
    return f"machine {outage.machine}" if outage.machine else f"worker {outage.worker}"


def _hits(shop: Shop, outage: Event, machine: str, worker: str | None) -> bool:
    if outage.machine:
        return outage.machine in (machine, shop.group_of.get(machine))
    return worker is not None and worker == outage.worker


def _waits(shop: Shop, outage: Event, row: Assignment) -> bool:
    held = [(None, row.end), *((spell.worker, spell.end) for spell in row.spells)]
    return any(
        _hits(shop, outage, row.machine, who) and end >= (outage.end or 0) for who, end in held
    )
