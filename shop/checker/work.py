"""Machines and workers: one thing at a time, and rest."""

from bisect import bisect_left

from shoptwin.base.ticks import to_time
from shoptwin.shop.checker.audit import (
    Audit,
    Booking,
    bookings,
    by_machine,
    overlaps,
    worker_bookings,
)
from shoptwin.shop.checker.step import check_step
from shoptwin.shop.model import OUTSIDE
from shoptwin.shop.objectives import all_stretches
from shoptwin.shop.violation import Violation


def check_machines(audit: Audit) -> None:
    compiled = audit.compiled
    for machine, rows in by_machine(audit).items():
        free = audit.start.machine_free.get(machine)
        _check_exclusive(audit, "machine", machine, bookings(rows), free)
        before = compiled.readiness(machine)
        for row in rows:
            step = compiled.step_by_key[row.job, row.lot, row.op]
            check_step(audit, row, step, before)
            before = before.after(step)
    for key, row in audit.operations.items():
        if row.machine == OUTSIDE and (step := compiled.step_by_key[key]).outside:
            check_step(audit, row, step, compiled.readiness(OUTSIDE))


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
    for worker, spans in all_stretches(audit.shop, audit.operations.values()).items():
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
