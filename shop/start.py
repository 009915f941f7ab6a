"""The work to schedule, split into lots, and where everything stands when it begins (in ticks)."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from shoptwin.base.ticks import DECIMALS, length_ticks, to_ticks, to_time
from shoptwin.shop.calendars import Calendars
from shoptwin.shop.model import Job, Progress, Shop
from shoptwin.shop.schedule import Assignment, Schedule, Trip, planned_order
from shoptwin.shop.spans import Span
from shoptwin.shop.stretches import Stretches, longest_after, stretches_of


@dataclass(frozen=True)
class Lot:
    """Pieces of one job that move together.

    Operations before `next_op` (from 1) are done or running, and `made` pieces of that one are
    made. `station` is None for a lot that is not inside a shop without a layout. `pieces_before`
    counts the job's pieces in the lots before this one.
    """

    job: Job
    number: int
    quantity: float
    next_op: int
    made: float
    station: str | None
    ready: int
    pieces_before: float = 0
    begun: bool = False

    @property
    def remaining(self) -> range:
        return range(self.next_op, len(self.job.operations) + 1)

    @property
    def components(self) -> tuple[str, ...]:
        """The jobs that the lot waits for. Once it has been worked on, it has them."""
        return () if self.begun else self.job.after

    def pieces(self, op: int) -> float:
        return tidy(self.quantity - self.made) if op == self.next_op else self.quantity


@dataclass(frozen=True)
class Start:
    """Nothing new starts before `at`. `lots` includes those with no operation left.

    `stretches` and `finish` are those of the work that is done or running.
    """

    at: int
    lots: tuple[Lot, ...]
    machine_free: dict[str, int]
    machine_family: dict[str, str | None]
    # The job and operation that each machine ran last.
    machine_operation: dict[str, tuple[str, int] | None]
    # For each tool, when the steps under way give theirs back.
    tool_free: dict[str, list[int]]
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
    """When each job's last row and the wait after it are over.

    Trips count only for the jobs that must return to the depot.
    """
    rows: list[Assignment | Trip] = [row for part in parts for row in part.operations]
    rows += (trip for part in parts for trip in part.trips if trip.job in shop.returning)
    waiting = {job.id: job for job in shop.jobs if job.operations and job.operations[-1].wait}
    finish: dict[str, float] = {}
    for row in rows:
        end, job = row.end, waiting.get(row.job)
        if job and isinstance(row, Assignment) and row.op == len(job.operations):
            end = to_time(_free(job, row))
        finish[row.job] = max(end, finish.get(row.job, 0))
    return finish


def tidy(pieces: float) -> float:
    """A quantity without the noise that sums of decimals leave; an int when whole."""
    pieces = round(pieces, DECIMALS)
    return int(pieces) if pieces == int(pieces) else pieces


def lot_sizes(shop: Shop, job: Job) -> tuple[float, ...]:
    for job_id, sizes in shop.progress.lot_sizes if shop.progress else ():
        if job_id == job.id:
            return sizes
    size = job.transfer_lot or job.quantity
    full, rest = divmod(round(job.quantity * 10**DECIMALS), round(size * 10**DECIMALS))
    return (size,) * full + ((tidy(rest / 10**DECIMALS),) if rest else ())


def start_of(shop: Shop, calendars: Calendars) -> Start:
    past = shop.progress or Progress(at=0)
    at = to_ticks(past.at)
    machine_free = dict.fromkeys(shop.singles, at)
    family: dict[str, str | None] = dict.fromkeys(shop.singles)
    last: dict[str, tuple[str, int] | None] = dict.fromkeys(shop.singles)
    tool_free: dict[str, list[int]] = {}
    agv_free = dict.fromkeys(shop.agv_ids, at)
    agv_station = dict.fromkeys(shop.agv_ids, shop.layout.depot if shop.layout else "")
    rows: list[Assignment | Trip] = [*past.trips, *past.operations]
    history: dict[tuple[str, int], list[Assignment | Trip]] = defaultdict(list)
    for row in sorted(rows, key=planned_order):
        history[row.job, row.lot].append(row)
        if isinstance(row, Assignment):
            job, end = shop.job_by_id[row.job], to_ticks(row.end)
            if row.machine in machine_free:
                machine_free[row.machine] = max(machine_free[row.machine], end)
                family[row.machine] = job.family or family[row.machine]
                last[row.machine] = row.job, row.op
            if (tool := job.operations[row.op - 1].tool) is not None and end > at:
                tool_free.setdefault(tool, []).append(end)
        elif row.agv in agv_free:
            agv_free[row.agv] = max(agv_free[row.agv], to_ticks(row.end))
            agv_station[row.agv] = row.destination
    for leg in past.empty_legs:
        if leg.agv in agv_free:
            agv_free[leg.agv] = max(agv_free[leg.agv], to_ticks(leg.end))
            agv_station[leg.agv] = leg.destination
    lots = tuple(lot for job in shop.jobs for lot in _lots(shop, job, at, history))
    worked = stretches_of(shop, calendars, past.operations, past.overtime)
    finish = {job: to_ticks(end) for job, end in last_ends(shop, past).items()}
    return Start(
        at, lots, machine_free, family, last, tool_free, worked, agv_free, agv_station, finish
    )


def _lots(
    shop: Shop, job: Job, at: int, history: dict[tuple[str, int], list[Assignment | Trip]]
) -> Iterator[Lot]:
    before: float = 0
    for number, quantity in enumerate(lot_sizes(shop, job), start=1):
        if not quantity:
            continue
        station = shop.layout.depot if shop.layout else None
        made: float = 0
        next_op, ready, waited = 1, max(at, to_ticks(job.release)), at
        for row in history[job.id, number]:
            ready = max(ready, to_ticks(row.end))
            if isinstance(row, Trip):
                station = row.destination
                continue
            station, waited = shop.station_of(row.machine), _free(job, row)
            if row.redone:
                if row.op <= next_op:
                    next_op, made = row.op, row.pieces or 0
            elif row.pieces is None:
                next_op, made = row.op + 1, 0
            else:
                next_op, made = row.op, tidy(row.pieces + (made if row.op == next_op else 0))
        begun = any(isinstance(row, Assignment) for row in history[job.id, number])
        yield Lot(job, number, quantity, next_op, made, station, max(ready, waited), before, begun)
        before += quantity


def _free(job: Job, row: Assignment) -> int:
    """When the lot may go on after a row. A step that broke off has no wait."""
    wait = job.operations[row.op - 1].wait if row.pieces is None and not row.redone else 0
    return to_ticks(row.end) + length_ticks(wait)
