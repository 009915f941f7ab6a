"""Machines and workers: who may do a step, how long it takes, one thing at a time, and rest."""

from bisect import bisect_left

from shoptwin.base.ticks import to_ticks, to_time
from shoptwin.shop.calendars import Calendar, Calendars
from shoptwin.shop.checker.audit import (
    Audit,
    Booking,
    bookings,
    overlaps,
    sequences,
    span,
    worker_bookings,
)
from shoptwin.shop.model import Progress
from shoptwin.shop.objectives import stretches
from shoptwin.shop.schedule import Assignment
from shoptwin.shop.steps import Step
from shoptwin.shop.violation import Violation


def check_machines(audit: Audit) -> None:
    compiled, calendars = audit.compiled, audit.compiled.calendars
    for machine, rows in sequences(audit.operations.values(), "machine").items():
        free = audit.start.machine_free.get(machine)
        _check_exclusive(audit, "machine", machine, bookings(rows), free)
        family = audit.start.machine_family.get(machine)
        for row in rows:
            step = compiled.step_by_key[row.job, row.lot, row.op]
            setup, family = compiled.setup(machine, family, step), step.family or family
            processing = step.processing(machine, row.worker)
            if processing is None:
                _report_unable(audit, row, step)
            else:
                _check_length(audit, row, calendars.of(machine, row.worker), setup, processing)
                _check_open(audit, row, calendars, step.pausable)


def _report_unable(audit: Audit, row: Assignment, step: Step) -> None:
    """Says why the row's machine and worker cannot do the step."""
    shop, worker = audit.shop, row.worker
    able = dict.fromkeys(option.machine for option in step.operation.options)
    if row.machine not in able:
        text = f"is on the wrong machine: it needs one of {', '.join(able)}"
        audit.report("wrong machine", row, text)
    elif worker is None:
        audit.report("missing worker", row, "has no worker")
    elif worker not in shop.worker_by_id:
        audit.report("unknown worker", row, f'names "{worker}", who is no worker here', worker)
    elif row.machine not in shop.worker_by_id[worker].machines:
        text = f"is given to {worker}, who lacks the skill to run {row.machine}"
        audit.report("wrong skill", row, text, worker)
    else:
        text = f"is given to {worker}, who lacks the skill: the step has no time for them there"
        audit.report("wrong skill", row, text, worker)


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
    by_worker = worker_bookings(audit.operations.values())
    for worker, booked in by_worker.items():
        last = audit.start.last_stretch.get(worker)
        _check_exclusive(audit, "worker", worker, booked, last[1] if last else None)
    if audit.compiled.work_limit is not None:
        _check_stretches(audit, by_worker, audit.compiled.work_limit)


def _check_exclusive(
    audit: Audit, noun: str, resource: str, booked: list[Booking], free: int | None
) -> None:
    for late, holder in overlaps(booked):
        text = (
            f"starts at {audit.moment(late.start)} and overlaps {audit.label(holder.row)}, which "
            f"holds {noun} {resource} until {audit.moment(holder.end)}"
        )
        audit.report(f"{noun} overlap", late.row, text, resource)
    if free is None or free <= audit.start.at:
        return
    for booking in booked:
        if booking.start < free:
            text = (
                f"starts at {audit.moment(booking.start)} and overlaps work under way, which holds "
                f"{noun} {resource} until {audit.moment(free)}"
            )
            audit.report(f"{noun} overlap", booking.row, text, resource)


def _check_stretches(audit: Audit, by_worker: dict[str, list[Booking]], limit: int) -> None:
    shop = audit.shop
    past = (shop.progress or Progress(at=0)).operations
    for worker, spans in stretches(shop, (*past, *audit.operations.values())).items():
        booked = by_worker.get(worker, [])
        for start, end in spans:
            if end - start <= limit:
                continue
            # The last spell that starts within the stretch. History alone cannot be planned away.
            i = bisect_left(booked, end + 1, key=lambda booking: booking.start) - 1
            if i < 0 or booked[i].end < start:
                continue
            message = (
                f"{worker} works {audit.duration(end - start)} without a rest, from "
                f"{audit.moment(start)} to {audit.moment(end)}; max_continuous_work is "
                f"{audit.duration(limit)}."
            )
            row = booked[i].row
            audit.violations.append(
                Violation("work limit", message, row.job, row.op, row.lot, worker, to_time(start))
            )
