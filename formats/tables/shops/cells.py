"""A declared field in a table: its column, and how its cells are read and written."""

from collections.abc import Iterable
from dataclasses import MISSING
from datetime import datetime
from typing import Any

from shoptwin.base.clock import is_repeated, zone_names
from shoptwin.base.ticks import DECIMALS, SECONDS_PER_UNIT, format_time
from shoptwin.formats.tables.reading.dates import midnight
from shoptwin.formats.tables.reading.ids import Ids, join_ids
from shoptwin.formats.tables.reading.numbers import UNITS, parse_number
from shoptwin.formats.tables.reading.row import Row, looks_like_date
from shoptwin.formats.tables.reading.spec import Column
from shoptwin.formats.tables.sheet import Cell, CellError, folded, shown
from shoptwin.shop import fields
from shoptwin.shop.display import from_datetime, to_datetime
from shoptwin.shop.fields import Declared
from shoptwin.shop.model import Shop

_NUMERIC: tuple[type, ...] = (
    fields.Duration,
    fields.Moment,
    fields.Whole,
    fields.Amount,
    fields.Share,
)
_NUMERIC += (fields.DateTime,)
_UNLIMITED = ("unlimited", "infinite", "inf", "∞")


class KnownIds(dict[str, Ids]):
    """The ids met so far, by what they are ids of."""

    def __missing__(self, noun: str) -> Ids:
        return self.setdefault(noun, Ids(noun))


def column_of(field: Declared) -> Column:
    kind = field.kind
    required, numeric = field.default is MISSING, isinstance(kind, _NUMERIC)
    return Column(field.title, kind.synonyms, required, numeric, kind.help)


def read_cell(kind: fields.Kind, row: Row, key: str, known: KnownIds) -> Any:
    """None for a blank cell, and for a bad one, whose fault goes to the book."""
    if (cell := row.cell(key)) is None:
        return None
    match kind:
        case fields.Text():
            return row.text(key)
        case fields.Flag():
            return row.flag(key)
        case fields.Duration():
            return row.duration(key, exact=kind.exact)
        case fields.Amount():
            return row.amount(key)
        case fields.Zone():
            # Validation tells of a name that is none.
            text = row.text(key)
            return text and next((z for z in zone_names() if folded(z) == folded(text)), text)
        case fields.Moment():
            return row.moment(key, end_of_day=kind.deadline)
        case fields.Whole():
            return None if kind.unlimited and folded(str(cell)) in _UNLIMITED else row.whole(key)
        case fields.Id():
            return row.id(key, known[kind.of])
        case fields.IdList():
            return tuple(row.ids(key, known[kind.of])) or None
        case fields.Share():
            return row.value(key, lambda cell: _share(row, key, cell))
        case fields.DateTime():
            day = row.date(key)
            return day if day is None or isinstance(day, datetime) else midnight(day)
        case fields.TimeUnit():
            return row.read(key, _unit)
        case fields.OneOf():
            # Validation tells of a word that is none of them.
            text = row.text(key)
            return text and next((v for v in kind.values if folded(v) == folded(text)), text)
    raise TypeError(f"No cells for {kind}.")


def _unit(cell: Cell) -> str:
    if (unit := UNITS.get(folded(str(cell)).rstrip("."))) is None:
        raise CellError(f"the time unit must be s, min, h or d, not {shown(cell)}.")
    return unit


def _share(row: Row, key: str, cell: Cell) -> float:
    if isinstance(cell, str) and cell.endswith("%"):
        return round(parse_number(cell[:-1].strip(), row.table.mark) / 100, 12)
    if (share := parse_number(cell, row.table.mark)) > 1:
        row.note(key, f"share {row.number}", f"{shown(cell)} is read as {share:.0%}.")
    return share


def write_cell(kind: fields.Kind, value: Any, shop: Shop) -> Cell:
    if value is None:
        return None
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(kind, fields.Moment):
        return moment_cell(shop, value)
    if isinstance(kind, fields.Duration):
        return duration_cell(shop, value)
    return join_ids(value) if isinstance(kind, fields.IdList) else value


def write_cells(item: object, its_fields: Iterable[Declared], shop: Shop) -> dict[str, Cell]:
    """The item's cells by their titles, less those that a blank says as well."""
    return {
        field.title: write_cell(field.kind, value, shop)
        for field in its_fields
        if (value := getattr(item, field.name)) != field.default or field.kind.stated
    }


def duration_cell(shop: Shop, time: float) -> Cell:
    """Text where the number has more digits than a spreadsheet keeps: "40 s" for 2/3 min."""
    if time == round(time, DECIMALS):
        return time
    unit = SECONDS_PER_UNIT[shop.time_unit or "min"]
    seconds = round(time * unit, 2)
    return f"{format_time(seconds)} s" if shop.time_unit and seconds / unit == time else repr(time)


def moment_cell(shop: Shop, time: float) -> Cell:
    """A date and clock time where that is exact, otherwise the number."""
    when = to_datetime(shop, time)
    exact = when is not None and not when.microsecond and from_datetime(shop, when) == time
    if when and exact and 1900 < when.year < 9000 and not is_repeated(when, shop.time_zone):
        return when
    if shop.start and looks_like_date(time, shop.start):
        return f"{time:.6f} {shop.time_unit or 'min'}"
    return time
