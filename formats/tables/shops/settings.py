"""Sheet Settings: a row for each single value of a shop."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from shoptwin.base.clock import zone_names
from shoptwin.base.errors import did_you_mean
from shoptwin.formats.mapping import TableMapping
from shoptwin.formats.tables.reading.book import Book
from shoptwin.formats.tables.reading.find_header_row import Header, find_header, lacking
from shoptwin.formats.tables.reading.parse_column_name import heading_of
from shoptwin.formats.tables.reading.row import Row
from shoptwin.formats.tables.reading.spec import spellings
from shoptwin.formats.tables.reading.table import Table
from shoptwin.formats.tables.sheet import filled_rows, shown
from shoptwin.formats.tables.shops.cells import KnownIds, read_cell
from shoptwin.formats.tables.shops.places import Places
from shoptwin.formats.tables.shops.specs import SETTINGS
from shoptwin.shop.fields import Flag, Id, Kind, Text, plain
from shoptwin.shop.model import Battery, Disturbances, Rules, Shop
from shoptwin.shop.validation.findings import Location


@dataclass(frozen=True)
class Setting:
    """`at` is the path to the value in a shop."""

    title: str
    at: tuple[str, ...]
    kind: Kind
    default: Any = None

    @property
    def rare(self) -> bool:
        """Whether it is written only when it is off its default."""
        return self.title not in _USUAL


def _settings() -> Iterator[Setting]:
    for field in plain(Shop):
        yield Setting(field.title, (field.name,), field.kind, field.default)
    for field in plain(Rules):
        yield Setting(field.title, ("rules", field.name), field.kind, field.default)
    for field in plain(Disturbances):
        meaning = f"For risk studies: {field.kind.help}"
        synonyms = f"{field.title} time, {field.kind.synonyms}"
        kind = replace(field.kind, help=meaning, synonyms=synonyms)
        yield Setting(field.title, ("disturbances", field.name), kind, field.default)
    for field in plain(Battery):
        yield Setting(field.title, ("battery", field.name), field.kind)
    depot = Id(help="The station where orders and AGVs start.", of="station")
    yield Setting("Depot", ("layout", "depot"), depot)
    named = "The layout's name. Without Travel or Lanes: the name of a built-in layout."
    yield Setting("Layout", ("layout", "name"), Text(synonyms="layout name", help=named))
    shortest = Flag(help="yes: take a detour where it is quicker than the time on Travel.")
    yield Setting("Shortest routes", ("layout", "shortest_routes"), shortest)


# In the order of the sheet. The unit and the start come before any value that is read with them.
_USUAL = (
    *("Name", "Description", "Time unit", "Start", "Time zone", "Objective", "Handover"),
    *("AGVs", "Depot", "Layout", "Shortest routes", "Battery range", "Charge time"),
    "Battery reserve",
    *("Min rest", "Max continuous work", "Overtime", "Load time", "Unload time", "Return to depot"),
    *("Processing variation", "Travel variation", "Machine MTBF", "Machine repair"),
    *("AGV MTBF", "AGV repair"),
)
ALL = tuple(sorted(_settings(), key=lambda s: len(_USUAL) if s.rare else _USUAL.index(s.title)))
_BY_WORD = {each: s for s in ALL for each in spellings(s.title, s.kind.synonyms)}


def settings_table(book: Book) -> Table | None:
    """The header row may be left out."""
    if (sheet := book.sheet(SETTINGS)) is None:
        return None
    if not lacking(SETTINGS, find_header(sheet, SETTINGS)):
        return book.table_in(sheet, SETTINGS)
    rows = (cells for _, cells in filled_rows(sheet))
    left = min(next(x for x, cell in enumerate(row) if cell is not None) for row in rows)
    return book.table_in(sheet, SETTINGS, Header(-1, {"Setting": left, "Value": left + 1}))


def read_settings(
    table: Table | None, places: Places, mapping: TableMapping
) -> dict[Location, Any]:
    """The values given, by their path in a shop. Sets the book's unit and start."""
    values: dict[Location, Any] = {("start",): mapping.start} if mapping.start else {}
    if table is None:
        return values
    book, rows = table.book, _rows(table)
    for setting in ALL:
        places.sheet(setting.at, table)
        if (row := rows.get(setting)) is None:
            continue
        places.row(setting.at, row, "Value")
        own = heading_of(row.cell("Setting")).over(table.header.heading("Value"))
        table.headings[table.index["Value"]] = own
        if (value := read_cell(setting.kind, row, "Value", KnownIds())) is not None:
            values.setdefault(setting.at, value)
        if setting.at == ("time_unit",):
            book.unit = value or book.unit
            if mapping.time_unit not in (None, book.unit):
                row.fault("Value", f"is {value}, but --time-unit says {mapping.time_unit}.")
        elif setting.at == ("time_zone",) and value in zone_names():
            book.zone = value
        elif setting.at == ("start",) and row.cell("Value") not in (None, "-"):
            # A stand-in for a faulty start, or every date would be reported along with it.
            book.start = mapping.start or value or datetime(2000, 1, 1)
    return values


def _rows(table: Table) -> dict[Setting, Row]:
    rows: dict[Setting, Row] = {}
    for row in table:
        name = row.cell("Setting")
        said = heading_of(name)
        names = (said.whole, *said.names) if said.basis is None else (said.whole,)
        setting = next((_BY_WORD[each] for each in names if each in _BY_WORD), None)
        if setting is None:
            # Without a value it is a heading, and so is a cell merged across the columns.
            if row.cell("Value") not in (None, name) and row.require("Setting"):
                hint = did_you_mean(str(name), [setting.title for setting in ALL])
                row.fault("Setting", f"there is no setting {shown(name)}.{hint}")
        elif rows.setdefault(setting, row).cell("Value") != row.cell("Value"):
            row.fault("Value", f"{setting.title} has another value in row {rows[setting].number}.")
    return rows
