"""Machines and workers: who may do a step, how long it takes, one thing at a time, and rest."""

from bisect import bisect_left

from shoptwin.base.ticks import to_ticks, to_time
from shoptwin.shop.calendars import Calendar, Calendars
from shoptwin.shop.checker.audit import Audit, overlaps, sequences, span
from shoptwin.shop.model import Operation, Progress
from shoptwin.shop.objectives import stretches
from shoptwin.shop.schedule import Assignment
from shoptwin.shop.violation import Violation


def check_machines(audit: Audit) -> None:
    shop, calendars = audit.shop, Calendars(audit.shop)
    for machine, rows in sequences(audit.operations.values(), "machine").items():
        _check_exclusive(audit, "machine", machine, rows, audit.start.machine_free.get(machine))
        family = audit.start.machine_family.get(machine)
        for row in rows:
            lot = audit.lots[row.job, row.lot]
            operation = lot.job.operations[row.op - 1]
            setup = to_ticks(shop.setup_time(machine, family, lot.job.family))
            family = lot.job.family or family
            time = _piece_time(audit, row, operation)
            if time is not None:
                calendar = calendars.of(machine, row.worker)
                processing = lot.pieces(row.op) * to_ticks(time)
                _check_length(audit, row, calendar, setup, processing)
                _check_open(audit, row, calendars, operation.pausable)


def _piece_time(audit: Audit, row: Assignment, operation: Operation) -> float | None:
    """The time for this machine and worker; a violation and None if they cannot do the step."""
    shop, worker = audit.shop, row.worker
    times = {o.worker: o.time for o in operation.options if o.machine == row.machine}
    if not times:
        able = ", ".join(dict.fromkeys(option.machine for option in operation.options))
        audit.report("wrong machine", row, f"is on the wrong machine: it needs one of {able}")
    elif worker is None:
        if not shop.workers:
            return times[None]
        audit.report("missing worker", row, "has no worker")
    elif worker not in shop.worker_by_id:
        audit.report("unknown worker", row, f'names "{worker}", who is no worker here', worker)
    elif row.machine not in shop.worker_by_id[worker].machines:
        text = f"is given to {worker}, who lacks the skill to run {row.machine}"
        audit.report("wrong skill", row, text, worker)
    elif worker in times or None in times:
        return times.get(worker, times.get(None))
    else:
        text = f"is given to {worker}, who lacks the skill: the step has no time for them there"
        audit.report("wrong skill", row, text, worker)
    return None


def _check_length(
    audit: Audit, row: Assignment, calendar: Calendar, setup: int, processing: int
) -> None:
    start, end = span(row)
    if row.setup is not None and to_ticks(row.setup) != setup:
        stated = audit.duration(to_ticks(row.setup))
        text = f"states a set-up of {stated}, but in this order it takes {audit.duration(setup)}"
        audit.report("wrong set-up", row, text)
    if end < start:
        return
    spans = calendar.open_between(start, end) if start < end else []
    worked = sum(closes - opens for opens, closes in spans)
    done = spans[-1][1] if spans else start
    if worked != setup + processing:
        has = "lasts" if worked == end - start else "has working time for"
        part = f", of which {audit.duration(setup)} is set-up" if setup else ""
        text = (
            f"{has} {audit.duration(worked)} from {audit.moment(start)}, but needs "
            f"{audit.duration(setup + processing)}{part}"
        )
        audit.report("wrong duration", row, text)
    elif done != end:
        text = f"is done at {audit.moment(done)}, but is listed until {audit.moment(end)}"
        audit.report("wrong duration", row, text)


def _check_open(audit: Audit, row: Assignment, calendars: Calendars, pausable: bool) -> None:
    start, end = span(row)
    opens, closes = calendars.of(row.machine, row.worker).window(start)
    if opens > start:
        closed = calendars.machines[row.machine].window(start)[0] > start
        away = row.machine if closed else row.worker
        text = f"starts at {audit.moment(start)}, when {away} is not available"
        audit.report("closed", row, text, away)
    elif not pausable and end > closes:
        text = f"is not pausable, but would have to pause at {audit.moment(closes)}"
        audit.report("paused", row, text)


def check_workers(audit: Audit) -> None:
    by_worker = sequences(audit.operations.values(), "worker")
    for worker, rows in by_worker.items():
        last = audit.start.last_stretch.get(worker)
        _check_exclusive(audit, "worker", worker, rows, last[1] if last else None)
    limit = audit.shop.rules.max_continuous_work
    if limit is not None:
        _check_stretches(audit, by_worker, to_ticks(limit))


def _check_exclusive(
    audit: Audit, noun: str, resource: str, rows: list[Assignment], free: int | None
) -> None:
    for row, holder in overlaps(rows):
        text = (
            f"starts at {audit.moment(span(row)[0])} and overlaps {audit.label(holder)}, which "
            f"holds {noun} {resource} until {audit.moment(span(holder)[1])}"
        )
        audit.report(f"{noun} overlap", row, text, resource)
    for row in rows if free is not None and free > audit.start.at else ():
        if free is not None and span(row)[0] < free:
            text = (
                f"starts at {audit.moment(span(row)[0])} and overlaps work under way, which holds "
                f"{noun} {resource} until {audit.moment(free)}"
            )
            audit.report(f"{noun} overlap", row, text, resource)


def _check_stretches(audit: Audit, by_worker: dict[str, list[Assignment]], limit: int) -> None:
    shop = audit.shop
    past = (shop.progress or Progress(at=0)).operations
    for worker, spans in stretches(shop, (*past, *audit.operations.values())).items():
        rows = by_worker.get(worker, [])
        for start, end in spans:
            if end - start <= limit:
                continue
            # The last row that starts within the stretch. History alone cannot be planned away.
            i = bisect_left(rows, end + 1, key=lambda row: span(row)[0]) - 1
            if i < 0 or span(rows[i])[1] < start:
                continue
            message = (
                f"{worker} works {audit.duration(end - start)} without a rest, from "
                f"{audit.moment(start)} to {audit.moment(end)}; max_continuous_work is "
                f"{audit.duration(limit)}."
            )
            row = rows[i]
            audit.violations.append(
                Violation("work limit", message, row.job, row.op, row.lot, worker, to_time(start))
            )
