"""Dispatch lists for machines, workers and AGVs, and the orders with their finish times."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta
from itertools import pairwise
from operator import itemgetter
from typing import cast

from shoptwin.base.errors import InputError
from shoptwin.base.ticks import to_ticks, to_time
from shoptwin.formats.documents import FilePath, refusal
from shoptwin.formats.tables.files.look import Look
from shoptwin.formats.tables.files.sources import peek
from shoptwin.formats.tables.files.targets import target_kind, write_sheets
from shoptwin.formats.tables.reading.steps import step_cell
from shoptwin.formats.tables.schedules.columns import (
    AGVS,
    CHARGING,
    DISPATCH,
    MACHINES,
    ORDERS,
    RARE,
    REST,
    STAMP,
    TITLES,
    WORKERS,
    charge_stamp,
    stamp,
)
from shoptwin.formats.tables.schedules.complete import steps_in_turn
from shoptwin.formats.tables.sheet import Cell, Grid
from shoptwin.formats.tables.shops.routing_table import routing_header
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.display import duration, moment, to_datetime
from shoptwin.shop.model import Operation, Shop
from shoptwin.shop.objectives import (
    all_stretches,
    continuous_work,
    finish_times,
    lateness,
    rest_limit,
    stretches,
)
from shoptwin.shop.schedule import (
    Assignment,
    Charge,
    Route,
    Schedule,
    Spell,
    Trip,
    errand_order,
    planned_order,
)
from shoptwin.shop.spells import with_implied_spells

Record = dict[str, Cell]


def export_schedule(
    shop: Shop, schedule: Schedule, path: FilePath, *, keep_rests: bool = False
) -> None:
    """To an .xlsx workbook, a folder of CSV files, or one .csv table that holds every list.

    Workers are told when to rest at the latest: by the shop's limit, or with `keep_rests` by the
    schedule's longest stretch.
    """
    _refuse_to_overwrite_a_shop(path)
    lists = Lists(shop, schedule, keep_rests).records()
    if target_kind(path) == "csv":
        rows = [{"List": name} | record for name, records in lists.items() for record in records]
        sheets = {DISPATCH.title: _grid(shop, tuple(DISPATCH.column), rows)}
    else:
        # In a folder an empty list is written too, or that of an earlier export would stay.
        keep_all = target_kind(path) == "folder"
        sheets = {
            name: _grid(shop, TITLES[name], records)
            for name, records in lists.items()
            if records or keep_all or name == MACHINES
        }
    looks = {name: Look(DISPATCH, grouped=name != ORDERS, hidden=STAMP) for name in sheets}
    write_sheets(path, sheets, looks)


def _refuse_to_overwrite_a_shop(path: FilePath) -> None:
    """A shop has sheets Machines and Orders too, and may be someone's only copy."""
    try:
        sheets = peek(path)
    except InputError:
        return
    if any(map(routing_header, sheets)):
        raise refusal(path, "holds a shop, which the export would overwrite. Choose another name.")


def _grid(shop: Shop, titles: tuple[str, ...], records: list[Record]) -> Grid:
    rare = (*RARE, "Activity") if titles == TITLES[AGVS] else RARE
    titles = tuple(t for t in titles if t not in rare or any(r.get(t) for r in records))
    lengths = ("Set-up", "Late by", *(() if shop.start else ("Start", "End", "Due")))
    unit = f" ({shop.time_unit})" if shop.time_unit else ""
    header: list[Cell] = [title + unit * (title in lengths) for title in titles]
    return [header, *([_cell(shop, record, title) for title in titles] for record in records)]


def _cell(shop: Shop, record: Record, title: str) -> Cell:
    cell = record.get(title)
    if title in ("Start", "End", "Due") and isinstance(cell, int | float):
        return shown_moment(shop, cell)
    return cell


def shown_moment(shop: Shop, time: float) -> Cell:
    """The date and clock time to the second, or without a start date the number."""
    when = to_datetime(shop, time)
    if when is None or not 1900 < when.year < 9000:
        return time
    return (when + timedelta(seconds=0.5)).replace(microsecond=0)


class Lists:
    """The rows of each list, with times as numbers."""

    def __init__(self, shop: Shop, schedule: Schedule, keep_rests: bool = False) -> None:
        self.shop, self.schedule = shop, with_implied_spells(shop, schedule)
        own = to_ticks(continuous_work(shop, schedule)) if keep_rests else None
        self._limit = rest_limit(shop, own)
        self._stretches = all_stretches(shop, self.schedule.operations) if self._limit else {}
        self.lots = compile_shop(shop).lot_by_key
        rows = sorted(self.schedule.operations, key=planned_order)
        found = steps_in_turn(shop, (((r.job, r.lot, r.op), r.machine, r.worker) for r in rows))
        self.setups = {
            row: to_time(each[1].setup) for row, each in zip(rows, found, strict=True) if each
        }

    def records(self) -> dict[str, list[Record]]:
        operations = sorted(enumerate(self.schedule.operations), key=lambda r: planned_order(r[1]))
        trips = sorted(enumerate(self.schedule.trips), key=lambda r: planned_order(r[1]))
        work = [self.record(i, row) for i, row in operations]
        manned = [self.record(i, row, k) for i, row in operations for k in range(len(row.spells))]
        # A stable sort: rows keep their planned order, and a rest follows the work it interrupts.
        timed = sorted([*manned, *self.rests()], key=lambda record: cast(float, record["Start"]))
        errands: list[tuple[Trip | Charge, Record]] = [
            (row, self.record(i, row)) for i, row in trips
        ]
        errands += ((charge, self.charge_record(charge)) for charge in self.schedule.charges)
        errands.sort(key=lambda errand: errand_order(errand[0]))
        return {
            MACHINES: _grouped(work, "Machine", self.shop.singles),
            WORKERS: _grouped(timed, "Worker", self.shop.worker_by_id),
            AGVS: _grouped([record for _, record in errands], "AGV", self.shop.agv_ids),
            ORDERS: list(self.orders()),
        }

    def record(self, index: int, row: Assignment | Trip, part: int | None = None) -> Record:
        """With `part`, the row of one of a step's spells, for its worker's list."""
        job, lot = self.shop.job_by_id.get(row.job), self.lots.get((row.job, row.lot))
        record: Record = {
            "Start": row.start,
            "End": row.end,
            "Job": row.job,
            "Name": job.name if job else None,
            "Lot": row.lot,
            "Step": step_cell(job, row.op),
            STAMP: stamp(index, row, part or 0),
        }
        if isinstance(row, Trip):
            route: Record = {"AGV": row.agv, "From": row.origin, "To": row.destination}
            route |= {"Empty leg": self._way(row.approach), "Route": self._way(row.route)}
            return record | route | {"Pieces": lot.quantity if lot else None}
        known = job is not None and 1 <= row.op <= len(job.operations)
        operation = job.operations[row.op - 1] if job and known else None
        record |= {
            "Machine": row.machine,
            "Worker": row.worker,
            "Pieces": lot.pieces(row.op) if lot else None,
            "Activity": operation.name if operation else None,
            "Set-up": self.setups.get(row) or None,
            "Tool": operation.tool if operation else None,
            "Note": "; ".join(self._notes(row, part, operation)) or None,
        }
        for spell in () if part is None else row.spells[part : part + 1]:
            record |= {"Worker": spell.worker, "Start": spell.start, "End": spell.end}
        return record

    def charge_record(self, charge: Charge) -> Record:
        return {
            "AGV": charge.agv,
            "Start": charge.start,
            "End": charge.end,
            "Activity": CHARGING,
            "To": charge.station,
            "Empty leg": self._way(charge.approach),
            STAMP: charge_stamp(charge),
        }

    def _way(self, route: Route | None) -> str | None:
        """Reads like "leave at 07:12:30: S1, S2 (wait 0.4 min), S3"."""
        if route is None:
            return None
        waits = {at: f" (wait {duration(self.shop, length)})" for at, length in route.waits}
        nodes = ", ".join(node + waits.get(at, "") for at, node in enumerate(route.nodes, start=1))
        when = shown_moment(self.shop, route.leaves)
        leaves = (
            f"{when:%H:%M:%S}" if isinstance(when, datetime) else duration(self.shop, route.leaves)
        )
        return f"leave at {leaves}: {nodes}"

    def _notes(
        self, row: Assignment, part: int | None, operation: Operation | None
    ) -> Iterator[str]:
        shop, spells = self.shop, row.spells
        if part is None:
            yield from (f"{s.worker} takes over at {moment(shop, s.start)}" for s in spells[1:])
        else:
            yield from (f"take over from {s.worker}" for s in spells[:part][-1:])
            yield from (f"hand over to {s.worker}" for s in spells[part + 1 : part + 2])
            yield from self._rest_by(spells[part])
        if part not in (None, len(spells) - 1):
            return
        if spells and spells[-1].end < row.end:
            until = f"until {moment(shop, row.end)}"
            yield f"runs alone {f'from {moment(shop, spells[-1].end)}' if part is None else until}"
        if operation and operation.wait:
            yield f"then the lot waits {duration(shop, operation.wait)}"

    def _rest_by(self, spell: Spell) -> Iterator[str]:
        """Nothing where a break or the end of the shift comes first."""
        spans, compiled = self._stretches.get(spell.worker, []), compile_shop(self.shop)
        # The stretch in which the spell ends is the one that a delay would lengthen.
        i = bisect_left(spans, to_ticks(spell.end), key=itemgetter(1))
        if not (self._limit and spans[i:]):
            return
        began, hours = spans[i][0], compiled.calendars.workers[spell.worker]
        latest = began + self._limit
        away = hours.closed_between(began, latest + compiled.min_rest)
        if all(b - a < compiled.min_rest or a + compiled.overtime > latest for a, b in away):
            when = to_datetime(self.shop, to_time(latest))
            clock = f"{when:%H:%M}" if when else duration(self.shop, to_time(latest))
            yield f"rest by {clock} at the latest"

    def rests(self) -> Iterator[Record]:
        """Every gap or pause that counts as a rest, breaks and nights included."""
        for worker, spans in stretches(self.shop, self.schedule.operations).items():
            for (_, start), (end, _) in pairwise(spans):
                yield {"Worker": worker, "Activity": REST} | {
                    "Start": to_time(start),
                    "End": to_time(end),
                }

    def orders(self) -> Iterator[Record]:
        finish, late = finish_times(self.shop, self.schedule), lateness(self.shop, self.schedule)
        past = self.shop.progress.operations if self.shop.progress else ()
        starts = defaultdict(list)
        for row in past + self.schedule.operations:
            starts[row.job].append(row.start)
        for job in self.shop.jobs:
            yield {
                "Job": job.id,
                "Name": job.name,
                "Pieces": job.quantity,
                "Start": min(starts[job.id], default=None),
                "End": finish.get(job.id),
                "Due": job.due,
                "Late by": max(0, late[job.id]) if job.id in late else None,
            }


def _grouped(records: list[Record], title: str, ids: Iterable[str]) -> list[Record]:
    """By resource, in the shop's order."""
    groups: dict[Cell, list[Record]] = {id_: [] for id_ in ids}
    for record in records:
        groups.setdefault(record[title], []).append(record)
    return [record for group in groups.values() for record in group]
