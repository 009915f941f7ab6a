"""A schedule as the moments at which something happens, and as lots' stays at machines."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from shoptwin.shop.checker.audit import Audit, Row, by_machine, sequences, span, worker_bookings
from shoptwin.shop.checker.tools import tool_turns
from shoptwin.shop.schedule import Trip, planned_order
from shoptwin.shop.start import Lot


@dataclass(eq=False, slots=True)
class Visit:
    """A lot's stay at the station of a machine, over one or more operations in a row."""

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
        self._add_components([(lot, self._add_lot(lot)) for lot in audit.start.lots])
        machines = by_machine(audit)
        self.turns = {
            machine: [visit for row in rows if (visit := self._ends[row][0].processes)]
            for machine, rows in machines.items()
        }
        by_worker = worker_bookings(audit.operations.values())
        orders: list[Sequence[Row]] = [
            *machines.values(),
            *(
                [b.row for b in booked if b.start == span(b.row)[0]]
                for booked in by_worker.values()
            ),
            *sequences(audit.trips.values(), "agv").values(),
        ]
        for rows in orders:
            _chain([change for row in rows for change in self._ends[row]])
        for turn in tool_turns(audit):
            if turn.holder:
                _chain([self._ends[turn.holder][1], self._ends[turn.row][0]])
        self.changes.sort(
            key=lambda change: (change.time, planned_order(change.row) if change.row else ())
        )

    def _add_components(self, lots: list[tuple[Lot, list[Change]]]) -> None:
        lasts: dict[str, list[Change]] = defaultdict(list)
        for lot, changes in lots:
            lasts[lot.job.id].append(changes[-1])
        for lot, changes in lots:
            for last in (last for job in lot.components for last in lasts[job]):
                _chain([last, changes[1]])

    def _add_lot(self, lot: Lot) -> list[Change]:
        shop, compiled, changes = self._audit.shop, self._audit.compiled, [Change(lot.ready)]
        visit = None
        if lot.station in compiled.buffers:
            visit = Visit(lot.station, lot, resident=True)
            self.residents.append(visit)
        for row in self._rows(lot):
            first, last = self._ends[row] = Change(span(row)[0], row), Change(span(row)[1], row)
            if isinstance(row, Trip):
                first.closes = visit
                at_machine = row.destination in compiled.buffers
                visit = last.opens = Visit(row.destination, lot) if at_machine else None
                changes += first, last
                continue
            step, station = (
                compiled.step_by_key[row.job, row.lot, row.op],
                shop.station_of(row.machine),
            )
            if visit is None or visit.machine != station:
                inside = station is not None and not step.outside
                first.opens = Visit(station or "", lot) if inside else None
                if visit:
                    changes[-1].closes, visit.onward = visit, first.opens
                visit = first.opens
            first.processes = visit
            changes += first, last
            if step.wait:
                changes.append(Change(last.time + step.wait))
        changes[-1].closes = visit
        _chain(changes)
        self.changes += changes
        return changes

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
