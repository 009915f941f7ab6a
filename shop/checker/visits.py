"""A schedule as the moments at which something happens, and as lots' stays at machines."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from shoptwin.shop.checker.audit import Audit, Row, sequences, span, worker_bookings
from shoptwin.shop.schedule import Assignment, Trip, planned_order
from shoptwin.shop.start import Lot


@dataclass(eq=False, slots=True)
class Visit:
    """A lot's stay at one machine, over one or more operations in a row."""

    machine: str
    lot: Lot
    # Left there by the shop's progress.
    resident: bool = False
    onward: Visit | None = None


@dataclass(eq=False, slots=True)
class Change:
    """The start or the end of a row, or (without a row) the moment a lot is free to go on."""

    time: int
    row: Row | None = None
    opens: Visit | None = None
    processes: Visit | None = None
    closes: Visit | None = None
    # The changes of the same instant that must wait for this one.
    followers: list[Change] = field(default_factory=list)


class Timeline:
    """`turns` lists, for each machine, the visit behind each operation in planned order."""

    def __init__(self, audit: Audit) -> None:
        self._audit = audit
        self._ends: dict[Row, tuple[Change, Change]] = {}
        self.residents: list[Visit] = []
        self.changes: list[Change] = []
        for lot in audit.start.lots:
            self._add_lot(lot)
        by_machine = sequences(audit.operations.values(), "machine")
        self.turns = {
            machine: [visit for row in rows if (visit := self._ends[row][0].processes)]
            for machine, rows in by_machine.items()
        }
        by_worker = worker_bookings(audit.operations.values())
        orders: list[Sequence[Row]] = [
            *by_machine.values(),
            *([booking.row for booking in booked] for booked in by_worker.values()),
            *sequences(audit.trips.values(), "agv").values(),
        ]
        for rows in orders:
            _chain([change for row in rows for change in self._ends[row]])
        self.changes.sort(
            key=lambda change: (change.time, planned_order(change.row) if change.row else ())
        )

    def _add_lot(self, lot: Lot) -> None:
        shop, changes = self._audit.shop, [Change(lot.ready)]
        visit = None
        if lot.station in shop.machine_by_id:
            visit = Visit(lot.station, lot, resident=True)
            self.residents.append(visit)
        for row in self._rows(lot):
            first, last = self._ends[row] = Change(span(row)[0], row), Change(span(row)[1], row)
            if isinstance(row, Trip):
                first.closes = visit
                at_machine = row.destination in shop.machine_by_id
                visit = last.opens = Visit(row.destination, lot) if at_machine else None
            elif visit is None or visit.machine != row.machine:
                first.opens = Visit(row.machine, lot)
                if visit:
                    changes[-1].closes, visit.onward = visit, first.opens
                visit = first.opens
            if isinstance(row, Assignment):
                first.processes = visit
            changes += first, last
        changes[-1].closes = visit
        _chain(changes)
        self.changes += changes

    def _rows(self, lot: Lot) -> Iterator[Row]:
        for op in range(lot.next_op, len(lot.job.operations) + 2):
            key = (lot.job.id, lot.number, op)
            if key in self._audit.trips:
                yield self._audit.trips[key]
            if key in self._audit.operations:
                yield self._audit.operations[key]


def _chain(changes: list[Change]) -> None:
    for earlier, later in pairwise(changes):
        if earlier.time == later.time:
            earlier.followers.append(later)
