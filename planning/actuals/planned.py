"""The actuals there would be had all gone to plan: a table for the planner to correct."""

from shoptwin.base.errors import InputError
from shoptwin.base.ticks import MAX_TIME, to_ticks
from shoptwin.shop.actuals import Actuals, Event
from shoptwin.shop.display import moment
from shoptwin.shop.model import Progress, Shop
from shoptwin.shop.schedule import Assignment, Schedule, Trip, planned_order


def refuse_bad_time(shop: Shop, at: float) -> None:
    earliest = shop.progress.at if shop.progress else 0
    if not at <= MAX_TIME:
        raise InputError(f"The time of a replan must be a number up to {MAX_TIME:,}, not {at}.")
    if at < earliest:
        raise InputError(
            f"This plan begins at {moment(shop, earliest)}, so it cannot be replanned at "
            f"{moment(shop, at)}."
        )


def planned_actuals(shop: Shop, schedule: Schedule, at: float) -> Actuals:
    """Each step and trip due to start before `at`, and each lot's next step as waiting."""
    refuse_bad_time(shop, at)
    past, now = shop.progress or Progress(at=0), to_ticks(at)
    earlier: list[Assignment | Trip] = [*past.trips, *past.operations]
    rows = [row for row in earlier if row.end > past.at] + [*schedule.trips, *schedule.operations]
    order = {job.id: j for j, job in enumerate(shop.jobs)}
    rows.sort(key=lambda row: (order[row.job], row.lot, planned_order(row)))
    under_way = set(earlier)
    events, held_up = [], set()
    for row in rows:
        started = to_ticks(row.start) < now or row in under_way
        if isinstance(row, Trip):
            events += [_moved(shop, row)] if started else []
        elif (row.job, row.lot) not in held_up:
            kind = "waiting" if not started else "done" if to_ticks(row.end) <= now else "running"
            events.append(_step(kind, row))
            if kind != "done":
                held_up.add((row.job, row.lot))
    return Actuals(tuple(events))


def _step(kind: str, row: Assignment) -> Event:
    # A running step's end stays blank, so that a breakdown added to the table delays it.
    start, end = None if kind == "waiting" else row.start, row.end if kind == "done" else None
    return Event(kind, row.job, row.lot, row.op, row.machine, row.worker, start=start, end=end)


def _moved(shop: Shop, trip: Trip) -> Event:
    machine = trip.destination if trip.destination in shop.machine_by_id else None
    return Event(
        "moved", trip.job, trip.lot, trip.op, machine, None, trip.agv, trip.start, trip.end
    )
