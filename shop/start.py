"""The work to schedule, split into lots, and where everything stands when it begins (in ticks)."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from shoptwin.base.ticks import to_ticks
from shoptwin.shop.calendars import Calendars, Span
from shoptwin.shop.model import Job, Progress, Shop
from shoptwin.shop.schedule import Assignment, Schedule, Trip, planned_order
from shoptwin.shop.stretches import Stretches, longest_after, stretches_of


@dataclass(frozen=True)
class Lot:
    """Pieces of one job that move together.

    Operations before `next_op` (from 1) are done or running, and `made` pieces of that one are
    made. `station` is None for a lot that has not entered a shop without a layout.
    """

    job: Job
    number: int
    quantity: int
    next_op: int
    made: int
    station: str | None
    ready: int

    @property
    def remaining(self) -> range:
        return range(self.next_op, len(self.job.operations) + 1)

    def pieces(self, op: int) -> int:
        return self.quantity - self.made if op == self.next_op else self.quantity


@dataclass(frozen=True)
class Start:
    """Nothing new starts before `at`. `lots` includes those with no operation left.

    `stretches` and `finish` are those of the work that is done or running.
    """

    at: int
    lots: tuple[Lot, ...]
    machine_free: dict[str, int]
    machine_family: dict[str, str | None]
    stretches: Stretches
    agv_free: dict[str, int]
    agv_station: dict[str, str]
    finish: dict[str, int]

    @cached_property
    def last_stretch(self) -> dict[str, Span | None]:
        return {worker: spans[-1] if spans else None for worker, spans in self.stretches.items()}

    @property
    def longest_stretch(self) -> int:
        """Among those that go on past `at`."""
        return longest_after(self.stretches, self.at)


def last_ends(shop: Shop, *parts: Progress | Schedule) -> dict[str, float]:
    """When each job's last row ends. Trips count only where lots must return to the depot."""
    rows: list[Assignment | Trip] = [row for part in parts for row in part.operations]
    if shop.rules.return_to_depot:
        rows += (trip for part in parts for trip in part.trips)
    finish: dict[str, float] = {}
    for row in rows:
        finish[row.job] = max(row.end, finish.get(row.job, 0))
    return finish


def lot_sizes(shop: Shop, job: Job) -> tuple[int, ...]:
    for job_id, sizes in shop.progress.lot_sizes if shop.progress else ():
        if job_id == job.id:
            return sizes
    size = job.transfer_lot or job.quantity
    full, rest = divmod(job.quantity, size)
    return (size,) * full + ((rest,) if rest else ())


def start_of(shop: Shop, calendars: Calendars) -> Start:
    past = shop.progress or Progress(at=0)
    at = to_ticks(past.at)
    machine_free = dict.fromkeys(shop.machine_by_id, at)
    family: dict[str, str | None] = dict.fromkeys(shop.machine_by_id)
    agv_free = dict.fromkeys(shop.agv_ids, at)
    agv_station = dict.fromkeys(shop.agv_ids, shop.layout.depot if shop.layout else "")
    rows: list[Assignment | Trip] = [*past.trips, *past.operations]
    history: dict[tuple[str, int], list[Assignment | Trip]] = defaultdict(list)
    for row in sorted(rows, key=planned_order):
        history[row.job, row.lot].append(row)
        if isinstance(row, Assignment):
            machine_free[row.machine] = max(machine_free[row.machine], to_ticks(row.end))
            family[row.machine] = shop.job_by_id[row.job].family or family[row.machine]
        elif row.agv in agv_free:
            agv_free[row.agv] = max(agv_free[row.agv], to_ticks(row.end))
            agv_station[row.agv] = row.destination
    for leg in past.empty_legs:
        if leg.agv in agv_free:
            agv_free[leg.agv] = max(agv_free[leg.agv], to_ticks(leg.end))
            agv_station[leg.agv] = leg.destination
    lots = tuple(
        _lot(shop, job, number, quantity, at, history[job.id, number])
        for job in shop.jobs
        for number, quantity in enumerate(lot_sizes(shop, job), start=1)
        if quantity
    )
    worked = stretches_of(shop, calendars, past.operations)
    finish = {job: to_ticks(end) for job, end in last_ends(shop, past).items()}
    return Start(at, lots, machine_free, family, worked, agv_free, agv_station, finish)


def _lot(
    shop: Shop, job: Job, number: int, quantity: int, at: int, rows: list[Assignment | Trip]
) -> Lot:
    station = shop.layout.depot if shop.layout else None
    next_op, made, ready = 1, 0, max(at, to_ticks(job.release))
    for row in rows:
        ready = max(ready, to_ticks(row.end))
        if isinstance(row, Trip):
            station = row.destination
            continue
        station = row.machine
        if row.pieces is None:
            next_op, made = row.op + 1, 0
        else:
            next_op, made = row.op, row.pieces + (made if row.op == next_op else 0)
    return Lot(job, number, quantity, next_op, made, station, ready)
