"""Sheet Settings: a row for each single value of a shop."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from shoptwin.base.errors import did_you_mean
from shoptwin.formats.tables.reading.book import Book
from shoptwin.formats.tables.reading.dates import midnight
from shoptwin.formats.tables.reading.numbers import UNITS, parse_number
from shoptwin.formats.tables.reading.row import Row
from shoptwin.formats.tables.reading.spec import Header, label, spellings
from shoptwin.formats.tables.reading.table import Table, filled_rows, find_header, lacking
from shoptwin.formats.tables.sheet import Cell, CellError, folded, shown
from shoptwin.formats.tables.shops.places import Places
from shoptwin.formats.tables.shops.specs import SETTINGS
from shoptwin.shop.validation.findings import Location


def _unit(row: Row, key: str) -> str | None:
    def parse(cell: Cell) -> str:
        if (unit := UNITS.get(folded(str(cell)).rstrip("."))) is None:
            raise CellError(f"the time unit must be s, min, h or d, not {shown(cell)}.")
        return unit

    return row.read(key, parse)


def _start(row: Row, key: str) -> datetime | None:
    day = row.date(key)
    return day if day is None or isinstance(day, datetime) else midnight(day)


def _share(row: Row, key: str) -> float | None:
    def parse(cell: Cell) -> float:
        if isinstance(cell, str) and cell.endswith("%"):
            return round(parse_number(cell[:-1].strip(), row.table.mark) / 100, 12)
        if (share := parse_number(cell, row.table.mark)) > 1:
            row.note(key, f"share {row.number}", f"{shown(cell)} is read as {share:.0%}.")
        return share

    return row.value(key, parse)


@dataclass(frozen=True)
class Setting:
    """`at` is the path to the value in a shop."""

    title: str
    at: tuple[str, ...]
    read: Callable[[Row, str], Any]
    meaning: str
    synonyms: str = ""


def _rule(title: str, meaning: str, synonyms: str, read: Any = Row.duration) -> Setting:
    return Setting(title, ("rules", title.lower().replace(" ", "_")), read, meaning, synonyms)


def _disturbance(title: str, meaning: str, read: Any = Row.duration) -> Setting:
    at = ("disturbances", title.lower().replace(" ", "_"))
    return Setting(title, at, read, f"For risk studies: {meaning}", f"{title} time")


# The unit and the start come before any value that is read with them.
ALL = (
    Setting("Name", ("name",), Row.text, "The shop's name.", "shop, shop name, plant"),
    Setting("Description", ("description",), Row.text, "Any text."),
    Setting("Time unit", ("time_unit",), _unit, "s, min, h or d: what plain numbers mean.", "unit"),
    Setting(
        "Start",
        ("start",),
        _start,
        "When the plan begins, like 2026-11-02 06:00. Shifts and dates need it.",
        "start date, start time, plan start",
    ),
    Setting(
        "AGVs",
        ("agvs",),
        Row.whole,
        "How many AGVs there are.",
        "agv, number of agvs, agv count, fleet, fleet size, vehicles",
    ),
    Setting("Depot", ("layout", "depot"), Row.id, "The station where orders and AGVs start."),
    Setting(
        "Layout",
        ("layout", "name"),
        Row.text,
        "The layout's name. Without Travel or Lanes: the name of a built-in layout.",
        "layout name",
    ),
    Setting(
        "Shortest routes",
        ("layout", "shortest_routes"),
        Row.flag,
        "yes: take a detour where it is quicker than the time on Travel.",
    ),
    _rule("Min rest", "The shortest gap that counts as a rest. Blank: 1.", "minimum rest"),
    _rule(
        "Max continuous work",
        "Nobody works longer than this without a rest. Blank: no limit.",
        "maximum continuous work, work limit",
    ),
    _rule("Load time", "The time to put a lot on an AGV.", "loading time"),
    _rule("Unload time", "The time to take it off.", "unloading time"),
    _rule("Return to depot", "yes: finished lots are driven back to the depot.", "", Row.flag),
    _disturbance("Processing variation", "standard deviation over mean, like 0.1 or 10%.", _share),
    _disturbance("Travel variation", "the same for driving times.", _share),
    _disturbance("Machine MTBF", "a machine's mean time between failures."),
    _disturbance("Machine repair", "the mean time to repair one."),
    _disturbance("AGV MTBF", "an AGV's mean time between failures."),
    _disturbance("AGV repair", "the mean time to repair one."),
)
_BY_WORD = {each: s for s in ALL for each in spellings(s.title, s.synonyms)}


def settings_table(book: Book) -> Table | None:
    """The header row may be left out."""
    if (sheet := book.sheet(SETTINGS)) is None:
        return None
    if not lacking(SETTINGS, find_header(sheet, SETTINGS)):
        return book.table_in(sheet, SETTINGS)
    rows = (cells for _, cells in filled_rows(sheet))
    left = min(next(x for x, cell in enumerate(row) if cell is not None) for row in rows)
    return book.table_in(sheet, SETTINGS, Header(-1, {"Setting": left, "Value": left + 1}))


def read_settings(table: Table | None, places: Places) -> dict[Location, Any]:
    """The values given, by their path in a shop. Sets the book's unit and start."""
    if table is None:
        return {}
    book, rows = table.book, _rows(table)
    values: dict[Location, Any] = {}
    for setting in ALL:
        places.sheet(setting.at, table)
        if (row := rows.get(setting)) is None:
            continue
        places.row(setting.at, row, "Value")
        unit = label(row.cell("Setting"))[1] or table.header.units.get("Value")
        table.units = {table.index["Value"]: unit} if unit else {}
        if (value := setting.read(row, "Value")) is not None:
            values[setting.at] = value
        if setting.at == ("time_unit",):
            book.unit = value or book.unit
        elif setting.at == ("start",) and row.cell("Value") not in (None, "-"):
            # A stand-in for a faulty start, or every date would be reported along with it.
            book.start = value or datetime(2000, 1, 1)
    return values


def _rows(table: Table) -> dict[Setting, Row]:
    rows: dict[Setting, Row] = {}
    for row in table:
        name = row.cell("Setting")
        setting = next((_BY_WORD[each] for each in label(name)[0] if each in _BY_WORD), None)
        if setting is None:
            # Without a value it is a heading, and so is a cell merged across the columns.
            if row.cell("Value") not in (None, name) and row.require("Setting"):
                hint = did_you_mean(str(name), [setting.title for setting in ALL])
                row.fault("Setting", f"there is no setting {shown(name)}.{hint}")
        elif rows.setdefault(setting, row).cell("Value") != row.cell("Value"):
            row.fault("Value", f"{setting.title} has another value in row {rows[setting].number}.")
    return rows
