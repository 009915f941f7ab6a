"""Each lot's way through the shop: every step and trip once, in order, from where it is."""

from shoptwin.base.ticks import to_time
from shoptwin.shop.checker.audit import Audit, R, Row, span
from shoptwin.shop.compiled import StepKey
from shoptwin.shop.display import lot_label, step_label
from shoptwin.shop.schedule import Assignment, Schedule, Trip, planned_order
from shoptwin.shop.start import Lot
from shoptwin.shop.violation import Violation


def admit_rows(audit: Audit, schedule: Schedule) -> None:
    """Keep the rows that stand for work of this shop, one for each step and trip."""
    for row in sorted(schedule.operations, key=planned_order):
        _admit(audit, row, audit.operations)
    for trip in sorted(schedule.trips, key=planned_order):
        _admit(audit, trip, audit.trips)


def _admit(audit: Audit, row: R, admitted: dict[StepKey, R]) -> None:
    key = (row.job, row.lot, row.op)
    if cause := _why_foreign(audit, row):
        audit.report("extra trip" if isinstance(row, Trip) else "unknown step", row, cause)
    elif key in admitted:
        audit.report("duplicate", row, "is listed more than once")
    else:
        admitted[key] = row
        start, end = span(row)
        if end < start:
            text = f"ends at {audit.moment(end)}, before it starts at {audit.moment(start)}"
            audit.report("wrong duration", row, text)


def _why_foreign(audit: Audit, row: Row) -> str | None:
    shop, lot = audit.shop, audit.compiled.lot_by_key.get((row.job, row.lot))
    if isinstance(row, Trip) and shop.layout is None:
        return "is not needed: the shop has no layout"
    if row.job not in shop.job_by_id:
        return f'is not in the shop, which has no job "{row.job}"'
    if lot is None:
        return f"is not in the shop: {row.job} has no lot {row.lot}"
    steps = len(lot.job.operations)
    if isinstance(row, Trip) and row.op == steps + 1:
        return None if row.job in shop.returning else "is not needed: return_to_depot is off"
    if not 1 <= row.op <= steps:
        first, last = lot.job.step_id(1), lot.job.step_id(steps)
        return f"is not in the shop: the steps of {row.job} run from {first} to {last}"
    return "is already done or running" if row.op < lot.next_op else None


def check_lots(audit: Audit) -> None:
    walks = [_Walk(audit, lot) for lot in audit.start.lots]
    done = dict(audit.start.finish)
    for walk in walks:
        walk.follow()
        if walk.first:
            done[walk.lot.job.id] = max(walk.ready, done.get(walk.lot.job.id, 0))
    for walk in walks:
        if walk.first and walk.lot.components:
            _check_components(audit, walk.lot, walk.first, done)


def _check_components(audit: Audit, lot: Lot, first: Row, done: dict[str, int]) -> None:
    start, _ = span(first)
    for job in lot.components:
        if start < done.get(job, start):
            text = (
                f"starts at {audit.moment(start)}, before its component {job} is done at "
                f"{audit.moment(done[job])}"
            )
            audit.report("before component", first, text)


class _Walk:
    """Follows one lot. `station` is None after a missing step, when nobody knows where it is."""

    def __init__(self, audit: Audit, lot: Lot) -> None:
        self.audit, self.lot = audit, lot
        self.station, self.ready = lot.station, lot.ready
        self.first: Row | None = None
        self.previous: Row | None = None

    def follow(self) -> None:
        shop, compiled, lot = self.audit.shop, self.audit.compiled, self.lot
        for step in compiled.route(lot):
            op, row = step.op, self.audit.operations.get(step.key)
            station = shop.station_of(row.machine) if row else None
            if shop.layout:
                self._travel(op, station)
            if row:
                self._take(row, step.wait)
            else:
                name = step_label(shop, lot.job.id, op, lot.number)
                self._missing("missing step", op, f"{name} is missing from the schedule.")
            self.station = station
        if (home := compiled.home(lot)) is not None:
            self._travel(len(lot.job.operations) + 1, home)

    def _travel(self, op: int, goal: str | None) -> None:
        audit, lot, here = self.audit, self.lot, self.station
        trip = audit.trips.get((lot.job.id, lot.number, op))
        if trip is None:
            if here and goal and here != goal:
                name = lot_label(audit.shop, lot.job.id, lot.number)
                purpose = f" for step {lot.job.step_id(op)}" if op in lot.remaining else ""
                message = f"{name} has no trip from {here} to {goal}{purpose}."
                self._missing("missing trip", op, message, goal)
            return
        if here and here == goal:
            audit.report("extra trip", trip, f"is not needed: the job is already at {here}")
        elif (trip.origin, trip.destination) != (here or trip.origin, goal or trip.destination):
            audit.report(
                "wrong route",
                trip,
                f"goes from {trip.origin} to {trip.destination}, but the job must go from "
                f"{here or trip.origin} to {goal or trip.destination}",
            )
        self._take(trip)

    def _take(self, row: Row, wait: int = 0) -> None:
        start, end = span(row)
        if start < self.ready:
            kind, awaited = self._awaited()
            self.audit.report(
                "early pick-up" if isinstance(row, Trip) else kind,
                row,
                f"starts at {self.audit.moment(start)}, before {awaited} at "
                f"{self.audit.moment(self.ready)}",
            )
        self.ready, self.previous, self.first = end + wait, row, self.first or row

    def _awaited(self) -> tuple[str, str]:
        if isinstance(self.previous, Trip):
            return "early start", f"{self.previous.agv} delivers the job"
        if isinstance(self.previous, Assignment):
            step = self.audit.step(self.previous)
            if self.ready > span(self.previous)[1]:
                return "wait", f"the wait after {step} is over"
            return "step order", f"{step} ends on {self.previous.machine}"
        if to_time(self.ready) == self.lot.job.release > 0:
            return "before release", "the job is released"
        if self.ready == self.audit.start.at:
            return "early start", "the plan begins"
        return "step order", "its work under way ends"

    def _missing(self, kind: str, op: int, message: str, resource: str | None = None) -> None:
        job, lot = self.lot.job.id, self.lot.number
        violation = Violation(kind, message, job, op, lot, resource, to_time(self.ready))
        self.audit.violations.append(violation)
