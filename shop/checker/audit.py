"""What the checks share: the shop's state, the rows that belong, and the violations so far."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeVar

from shoptwin.base.ticks import to_ticks, to_time
from shoptwin.shop import display
from shoptwin.shop.compiled import StepKey, compile_shop
from shoptwin.shop.model import OUTSIDE, Shop
from shoptwin.shop.schedule import Assignment, Charge, Spell, Trip, planned_order
from shoptwin.shop.violation import Violation

Row = Assignment | Trip
# What an AGV does.
Errand = Trip | Charge
R = TypeVar("R", Assignment, Trip)


class Audit:
    def __init__(self, shop: Shop) -> None:
        self.shop = shop
        self.compiled = compile_shop(shop)
        self.start = self.compiled.start
        self.operations: dict[StepKey, Assignment] = {}
        self.trips: dict[StepKey, Trip] = {}
        self.violations: list[Violation] = []

    def report(self, kind: str, row: Row | Charge, text: str, resource: str | None = None) -> None:
        """`text` goes on from the row's label. The resource defaults to the row's own."""
        resource = resource or (row.machine if isinstance(row, Assignment) else row.agv)
        label = self.label(row)
        message = f"{label[0] if isinstance(row, Assignment) else 'T'}{label[1:]} {text}."
        job, op, lot = (None, None, None) if isinstance(row, Charge) else (row.job, row.op, row.lot)
        self.violations.append(Violation(kind, message, job, op, lot, resource, row.start))

    def label(self, row: Row | Charge) -> str:
        if isinstance(row, Charge):
            return f"the charging stop of {row.agv} at {row.station}"
        if isinstance(row, Assignment):
            step = display.step_label(self.shop, row.job, row.op, row.lot)
            return f"{step} {'outside' if row.machine == OUTSIDE else f'on {row.machine}'}"
        lot = display.lot_label(self.shop, row.job, row.lot)
        job = self.shop.job_by_id.get(row.job)
        goal = "back to the depot" if job and row.op == len(job.operations) + 1 else None
        return f"the trip of {lot} {goal or f'to {self.step(row)}'} by {row.agv}"

    def step(self, row: Row) -> str:
        return f"step {display.step_id(self.shop, row.job, row.op)}"

    def moment(self, ticks: int) -> str:
        return display.moment(self.shop, to_time(ticks))

    def duration(self, ticks: int) -> str:
        return display.duration(self.shop, to_time(ticks))


def span(row: Row | Spell | Charge) -> tuple[int, int]:
    return to_ticks(row.start), to_ticks(row.end)


def sequences(rows: Iterable[R], resource: str) -> dict[str, list[R]]:
    """The rows of each machine or AGV, in planned order."""
    grouped: dict[str, list[R]] = defaultdict(list)
    for row in sorted(rows, key=planned_order):
        grouped[getattr(row, resource)].append(row)
    return grouped


def by_machine(audit: Audit) -> dict[str, list[Assignment]]:
    """The rows of each machine in planned order. A subcontractor takes any number at once."""
    steps = audit.compiled.step_by_key
    inside = (
        row
        for key, row in audit.operations.items()
        if not (steps[key].outside and row.machine == OUTSIDE)
    )
    return sequences(inside, "machine")


class Booking(NamedTuple):
    """The ticks for which a row holds one resource."""

    start: int
    end: int
    row: Row


def bookings(rows: Iterable[Row]) -> list[Booking]:
    """For a machine or an AGV, which a row holds from its start to its end."""
    return [Booking(*span(row), row) for row in rows]


def worker_bookings(rows: Iterable[Assignment]) -> dict[str, list[Booking]]:
    """Each worker's spells, in planned order."""
    grouped: dict[str, list[Booking]] = defaultdict(list)
    for row in sorted(rows, key=planned_order):
        for spell in row.spells:
            grouped[spell.worker].append(Booking(*span(spell), row))
    for booked in grouped.values():
        booked.sort(key=lambda booking: (booking.start, booking.end))
    return grouped


def overlaps(sequence: list[Booking]) -> Iterator[tuple[Booking, Booking]]:
    """Each booking that starts too soon, with the earlier one that holds the resource longest."""
    holder = None
    for booking in sequence:
        if holder and booking.start < holder.end:
            yield booking, holder
        if holder is None or booking.end >= holder.end:
            holder = booking
