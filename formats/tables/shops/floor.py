"""The layout: sheet Travel, or the tracks on Stations, Nodes and Lanes."""

from dataclasses import dataclass, replace
from typing import Any

from shoptwin.base.errors import InputError
from shoptwin.formats.tables.reading.book import Book
from shoptwin.formats.tables.reading.columns import Key
from shoptwin.formats.tables.reading.ids import Ids
from shoptwin.formats.tables.reading.row import Row
from shoptwin.formats.tables.reading.table import Table
from shoptwin.formats.tables.sheet import shown, some
from shoptwin.formats.tables.shops.matrix import list_or_matrix, matrix_sides
from shoptwin.formats.tables.shops.orders import listed
from shoptwin.formats.tables.shops.places import Places
from shoptwin.formats.tables.shops.specs import LANES, NODES, STATIONS, TRAVEL
from shoptwin.formats.tables.shops.tracks import point, read_tracks
from shoptwin.layouts.builtin import builtin_layout
from shoptwin.layouts.layout import Layout
from shoptwin.layouts.tracks import track_layout
from shoptwin.shop.limits import MAX_STATIONS

Cells = dict[tuple[str, str], tuple[Row, Key]]


@dataclass(frozen=True)
class FloorTables:
    travel: Table | None
    stations: Table | None
    nodes: Table | None
    lanes: Table | None


def floor_tables(book: Book) -> FloorTables:
    tables = [list_or_matrix(book, TRAVEL), *map(book.table, (STATIONS, NODES, LANES))]
    return FloorTables(*(table if table and table.rows else None for table in tables))


def read_layout(
    book: Book, tables: FloorTables, given: dict[str, Any], machines: Ids, places: Places
) -> Layout | None:
    """`given` holds the layout's values from sheet Settings."""
    spots = {
        machines.find(id_) or id_: row for id_, row in listed(tables.stations, "Station").items()
    }
    places.sheet(("layout",), tables.travel or tables.stations)
    layout = None
    if tables.travel and (tracked := tables.lanes or tables.nodes):
        book.fault(tracked.sheet.place, "the shop has a sheet Travel too. Keep one of the two.")
    elif tables.travel:
        layout = _matrix_layout(tables.travel, given, machines, places)
    elif tables.lanes or tables.nodes:
        layout = _track_layout(book, tables, spots, given, machines)
    elif "name" in given:
        try:
            layout = builtin_layout(given["name"])
        except InputError as error:
            book.fault(places(("layout", "name")), f"there is no sheet Travel. {error}")
        layout = layout and replace(layout, depot=given.get("depot", layout.depot))
    elif tables.stations or "depot" in given or given.get("shortest_routes"):
        remark = "there is no layout, so the depot, the stations and shortest routes do nothing."
        book.note(book.source, remark)
    if layout is None:
        return None
    positions = _positions(tables.stations, spots, layout)
    return replace(layout, shortest_routes=given.get("shortest_routes", False), positions=positions)


def _depot(table: Table, stations: list[str], given: dict[str, Any], machines: Ids) -> str | None:
    if "depot" in given:
        return Ids("station", stations).find(given["depot"]) or given["depot"]
    spare = [station for station in stations if station not in machines]
    if len(spare) == 1 or "LU" in spare:
        return "LU" if "LU" in spare else spare[0]
    which = f"any of {some(spare)} could be the depot" if spare else "every station is a machine"
    table.book.fault(table.sheet.place, f"{which}. Add the depot, and name it on sheet Settings.")
    return None


def _matrix_layout(
    table: Table, given: dict[str, Any], machines: Ids, places: Places
) -> Layout | None:
    known = Ids("station", machines.all)
    stations, cells = _list_cells(table, known) if table.has("To") else _matrix_cells(table, known)
    if _too_many(table, stations):
        return None
    index = {station: i for i, station in enumerate(stations)}
    times = {pair: row.duration(key) for pair, (row, key) in cells.items()}
    for (a, b), (row, key) in cells.items():
        if (times[a, b] or 0) < 0:
            places.row(("layout", "travel", index[a], index[b]), row, key)
    filled = {pair for pair, (row, key) in cells.items() if row.cell(key) not in (None, "-")}
    if all(a == b or (b, a) not in filled for a, b in filled):
        table.book.note(table.sheet.place, "gives one direction only, so both are taken as equal.")
        times |= {(b, a): times[a, b] for a, b in filled}
        filled |= {(b, a) for a, b in filled}
    gaps = [(a, b) for a in stations for b in stations if a != b and (a, b) not in filled]
    for a, b in gaps[:100]:
        place = cells[a, b][0].place(cells[a, b][1]) if (a, b) in cells else table.sheet.place
        table.book.fault(place, f"the travel time from {a} to {b} is missing.")
    depot = _depot(table, stations, given, machines)
    travel = tuple(tuple(times.get((a, b)) or 0 for b in stations) for a in stations)
    return Layout(depot, tuple(stations), travel, given.get("name", "")) if depot else None


def _matrix_cells(table: Table, known: Ids) -> tuple[list[str], Cells]:
    rows, columns = matrix_sides(table, known)
    for name in rows.keys() - columns.keys():
        rows[name].fault("From", f"station {shown(name)} has a row but no column.")
    for name in columns.keys() - rows.keys():
        table.head.fault(columns[name], f"station {shown(name)} has a column but no row.")
    stations = [name for name in columns if name in rows]
    return stations, {(a, b): (rows[a], columns[b]) for a in stations for b in stations}


def _list_cells(table: Table, known: Ids) -> tuple[list[str], Cells]:
    cells: Cells = {}
    origin = None
    for row in table:
        row.require("To", *(() if origin else ("From",)))
        origin = row.id("From", known) or origin
        if origin and (to := row.id("To", known)):
            first, _ = cells.setdefault((origin, to), (row, "Time"))
            if first is not row:
                row.fault(None, f"the time from {origin} to {to} is in row {first.number} too.")
    return list(dict.fromkeys(station for pair in cells for station in pair)), cells


def _positions(
    table: Table | None, spots: dict[str, Row], layout: Layout
) -> tuple[tuple[float, float], ...] | None:
    if table is None or all(row.cell("X") is None and row.cell("Y") is None for row in table):
        return None
    if odd := sorted(spots.keys() ^ set(layout.stations)):
        cause = f"must list the layout's stations, no more and no fewer: see {some(odd)}."
        table.book.fault(table.sheet.place, cause)
        return None
    return tuple(point(spots[station]) for station in layout.stations)


def _track_layout(
    book: Book, tables: FloorTables, spots: dict[str, Row], given: dict[str, Any], machines: Ids
) -> Layout | None:
    if not (tables.stations and tables.nodes and tables.lanes):
        book.fault(book.source, "tracks need all three of the sheets Stations, Nodes and Lanes.")
        return None
    faults = len(book.faults)
    tracks = read_tracks(tables.nodes, tables.lanes, list(spots.values()))
    depot = _depot(tables.stations, list(spots), given, machines)
    if _too_many(tables.stations, list(spots)) or depot is None or len(book.faults) > faults:
        return None
    try:
        return track_layout(depot, list(spots), tracks, given.get("name", ""))
    except InputError as error:
        for fault in error.faults:
            book.fault(tables.lanes.sheet.place, fault.cause)
        return None


def _too_many(table: Table, stations: list[str]) -> bool:
    if len(stations) > MAX_STATIONS:
        cause = f"has {len(stations):,} stations; the limit is {MAX_STATIONS:,}."
        table.book.fault(table.sheet.place, cause)
    return len(stations) > MAX_STATIONS
