"""A shop's sheets."""

from collections.abc import Iterable, Iterator
from functools import reduce
from typing import Any, cast

from shoptwin.base.errors import InputError
from shoptwin.formats.tables.reading.ids import join_ids
from shoptwin.formats.tables.reading.row import TIMED_BY_ROW
from shoptwin.formats.tables.reading.spec import Spec
from shoptwin.formats.tables.sheet import Cell, Grid
from shoptwin.formats.tables.shops import settings, specs
from shoptwin.formats.tables.shops.cells import duration_cell, moment_cell, write_cell, write_cells
from shoptwin.formats.tables.shops.specs import ANY
from shoptwin.layouts.layout import Layout
from shoptwin.shop.display import WEEKDAYS
from shoptwin.shop.fields import plain
from shoptwin.shop.model import Job, Machine, Operation, Option, Shift, Shop, Tool, Worker

Record = dict[str, Cell]
_ORDER_TITLES = ["Job name", *(column.title for column in specs.ORDER_COLUMNS)]
_JOB, _OPERATION, _OPTION = plain(Job), plain(Operation), plain(Option)


def shop_to_sheets(shop: Shop) -> dict[str, Grid]:
    """Each sheet's header row and rows. The main sheets are always there, others if needed."""
    return {
        name: rows
        for name, rows in all_sheets(shop).items()
        if len(rows) > 1 or name in (spec.title for spec in specs.MAIN)
    }


def all_sheets(shop: Shop) -> dict[str, Grid]:
    if shop.progress is not None:
        raise InputError(
            "Tables cannot hold this shop's progress (its pins, and the work done or running when "
            "it was replanned). Write it as .json."
        )
    records: dict[Spec, Iterable[Record]] = {
        specs.ROUTINGS: (row for job in shop.jobs for row in _steps(shop, job)),
        specs.ORDERS: ({"Job": job.id} | write_cells(job, _JOB, shop) for job in shop.jobs),
        specs.MACHINES: (
            {"Machine": m.id} | write_cells(m, plain(Machine), shop) for m in shop.machines
        ),
        specs.SKILLS: (
            {"Worker": w.id, "Machines": join_ids(w.machines)} | write_cells(w, plain(Worker), shop)
            for w in shop.workers
        ),
        specs.TRAVEL: (),
        specs.SHIFTS: map(_shift, shop.shifts),
        specs.SETUPS: (
            {
                "Machine": join_ids([s.machine]) if s.machine else ANY,
                "From": s.from_ or ANY,
                "To": s.to or ANY,
                "Time": duration_cell(shop, s.time),
            }
            for s in shop.setups
        ),
        specs.SETTINGS: _settings(shop),
        specs.UNAVAILABLE: _absences(shop),
        specs.HOLIDAYS: ({"Date": day} for day in shop.holidays),
        specs.TOOLS: ({"Tool": t.id} | write_cells(t, plain(Tool), shop) for t in shop.tools),
        specs.CHARGERS: (
            {"Station": station, "Places": places}
            for station, places in (shop.battery.chargers if shop.battery else ())
        ),
        **_floor(shop.layout),
    }
    sheets = {spec.title: _grid(spec, list(rows)) for spec, rows in records.items()}
    return sheets | {specs.TRAVEL.title: _travel(shop.layout)}


def lone_table(shop: Shop) -> Grid:
    """The routings with the orders' columns beside them, less the columns that stay empty."""
    records = [
        row | {"Job name": job.name} | write_cells(job, _JOB, shop)
        for job in shop.jobs
        for row in _steps(shop, job)
    ]
    titles = [
        title
        for title, column in specs.ROUTINGS.column.items()
        if column.required or any(record.get(title) not in (None, "") for record in records)
    ]
    header: list[Cell] = [
        f"{title} ({shop.time_unit})" if title in TIMED_BY_ROW and shop.time_unit else title
        for title in titles
    ]
    return [header, *([record.get(title) for title in titles] for record in records)]


def _grid(spec: Spec, records: list[Record]) -> Grid:
    titles = [
        column.title
        for column in spec.columns
        if (spec is not specs.ROUTINGS or column.title not in _ORDER_TITLES)
        and (not column.rare or any(column.title in record for record in records))
    ]
    rows = ([None if record.get(t) == "" else record.get(t) for t in titles] for record in records)
    return [[*titles], *rows]


def _steps(shop: Shop, job: Job) -> Iterator[Record]:
    """A row for each option. An operation's own values are repeated on each of its rows."""
    for number, operation in enumerate(job.operations, start=1):
        step = number if operation.id is None else operation.id
        shared = {"Job": job.id, "Step": step, **write_cells(operation, _OPERATION, shop)}
        if not operation.options:
            yield shared
        for option in operation.options:
            yield {
                **shared,
                "Machine": join_ids([option.machine]),
                "Worker": option.worker and join_ids([option.worker]),
                **write_cells(option, _OPTION, shop),
            }


def _shift(shift: Shift) -> Record:
    def clock(minutes: int) -> str:
        return f"{minutes // 60:02}:{minutes % 60:02}"

    days = [WEEKDAYS[day] for day in shift.days]
    is_range = len(days) > 2 and list(shift.days) == list(range(shift.days[0], shift.days[-1] + 1))
    listed = f"{days[0]}-{days[-1]}" if is_range else ", ".join(days)
    week = f"{shift.week} of {shift.cycle}" if shift.cycle else str(shift.week)
    return {
        "Shift": shift.id,
        "Days": shift.day.isoformat() if shift.day else listed,
        **({"Week": week} if shift.week else {}),
        "Start": clock(shift.start),
        "End": clock(shift.end),
        "Breaks": ", ".join(f"{clock(start)}-{clock(end)}" for start, end in shift.breaks),
    }


def _absences(shop: Shop) -> Iterator[Record]:
    def record(title: str, who: str, start: float, end: float) -> Record:
        since, until = moment_cell(shop, start), moment_cell(shop, end)
        return {title: join_ids([who]), "From": since, "To": until}

    for machine in shop.machines:
        yield from (record("Machine", machine.id, *period) for period in machine.unavailable)
        for away in machine.single_unavailable:
            yield record("Machine", f"{machine.id}#{away.number}", away.start, away.end)
    for worker in shop.workers:
        yield from (record("Worker", worker.id, *period) for period in worker.unavailable)
    yield from (record("AGV", each.agv, each.start, each.end) for each in shop.agv_unavailable)


def _settings(shop: Shop) -> Iterator[Record]:
    for setting in settings.ALL:
        value = reduce(lambda part, name: getattr(part, name, None), setting.at, cast(Any, shop))
        if not setting.rare or value != setting.default:
            cell = write_cell(setting.kind, value, shop)
            yield {"Setting": setting.title, "Value": cell, "Meaning": setting.kind.help}


def _travel(layout: Layout | None) -> Grid:
    if layout is None or layout.tracks is not None:
        return [["From \\ To"]]
    pairs = zip(layout.stations, layout.travel, strict=True)
    rows: Grid = [[station, *times] for station, times in pairs]
    return [["From \\ To", *layout.stations], *rows]


def _floor(layout: Layout | None) -> dict[Spec, Iterable[Record]]:
    tracks = layout.tracks if layout else None
    stations: list[Record] = []
    if layout and (tracks or layout.positions):
        for i, station in enumerate(layout.stations):
            x, y = layout.positions[i] if layout.positions else (None, None)
            node = tracks.station_nodes[i] if tracks else None
            stations.append({"Station": station, "Node": node, "X": x, "Y": y})
    return {
        specs.STATIONS: stations,
        specs.NODES: ({"Node": n.id, "X": n.x, "Y": n.y} for n in (tracks.nodes if tracks else ())),
        specs.LANES: (
            {
                "From": lane.origin,
                "To": lane.destination,
                "Length": lane.length,
                "Speed": lane.speed,
                "Two-way": "yes" if lane.two_way else "no",
            }
            for lane in (tracks.lanes if tracks else ())
        ),
    }
