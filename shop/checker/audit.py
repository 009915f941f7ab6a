"""What the checks share: the shop's state, the rows that belong, and the violations so far."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import TypeVar

from shoptwin.base.ticks import to_ticks, to_time
from shoptwin.shop import display
from shoptwin.shop.model import Shop
from shoptwin.shop.schedule import Assignment, Trip, planned_order
from shoptwin.shop.start import Lot, start_of
from shoptwin.shop.violation import Violation

Row = Assignment | Trip
R = TypeVar("R", Assignment, Trip)
# Job, lot and operation.
Key = tuple[str, int, int]


class Audit:
    def __init__(self, shop: Shop) -> None:
        self.shop = shop
        self.start = start_of(shop)
        self.lots: dict[tuple[str, int], Lot] = {
            (lot.job.id, lot.number): lot for lot in self.start.lots
        }
        self.operations: dict[Key, Assignment] = {}
        self.trips: dict[Key, Trip] = {}
        self.violations: list[Violation] = []

    def report(self, kind: str, row: Row, text: str, resource: str | None = None) -> None:
        """`text` goes on from the row's label. The resource defaults to the row's own."""
        resource = resource or (row.agv if isinstance(row, Trip) else row.machine)
        label = self.label(row)
        message = f"{label[0].upper() if isinstance(row, Trip) else label[0]}{label[1:]} {text}."
        self.violations.append(
            Violation(kind, message, row.job, row.op, row.lot, resource, row.start)
        )

    def label(self, row: Row) -> str:
        if isinstance(row, Assignment):
            step = display.step_label(self.shop, row.job, row.op, row.lot)
            return f"{step} on {row.machine}"
        lot = display.lot_label(self.shop, row.job, row.lot)
        job = self.shop.job_by_id.get(row.job)
        goal = "back to the depot" if job and row.op == len(job.operations) + 1 else None
        return f"the trip of {lot} {goal or f'to step {row.op}'} by {row.agv}"

    def moment(self, ticks: int) -> str:
        return display.moment(self.shop, to_time(ticks))

    def duration(self, ticks: int) -> str:
        return display.duration(self.shop, to_time(ticks))


def span(row: Row) -> tuple[int, int]:
    return to_ticks(row.start), to_ticks(row.end)


def sequences(rows: Iterable[R], resource: str) -> dict[str, list[R]]:
    """The rows of each machine, worker or AGV, in planned order."""
    grouped: dict[str, list[R]] = defaultdict(list)
    for row in sorted(rows, key=planned_order):
        if (name := getattr(row, resource)) is not None:
            grouped[name].append(row)
    return grouped


def overlaps(sequence: list[R]) -> Iterator[tuple[R, R]]:
    """Each row that starts too soon, with the earlier row that holds the resource longest."""
    holder = None
    for row in sequence:
        if holder and span(row)[0] < span(holder)[1]:
            yield row, holder
        if holder is None or row.end >= holder.end:
            holder = row
