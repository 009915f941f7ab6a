"""The times in a row of Routings, and what they are for: a piece, a lot or the whole order."""

import re
from typing import NamedTuple

from shoptwin.base.ticks import SECONDS_PER_UNIT
from shoptwin.formats.tables.reading.columns import Key
from shoptwin.formats.tables.reading.ids import split_ids
from shoptwin.formats.tables.reading.numbers import denoised, in_unit, parse_number
from shoptwin.formats.tables.reading.parse_column_name import Basis, heading_of
from shoptwin.formats.tables.reading.row import Row
from shoptwin.formats.tables.sheet import Cell, CellError, shown

_PER_PIECE = Basis("piece")


class Times(NamedTuple):
    """One for each choice of the row. `kind` is "piece", "lot" or "order"."""

    values: list[float]
    kind: str


def step_times(row: Row, key: Key, count: int) -> Times | None:
    if (basis := _basis(row, key)) is None:
        return None
    values = row.value(key, lambda cell: _listed(row, key, cell, count, basis))
    return Times(values, "piece" if basis.kind == "rate" else basis.kind) if values else None


def durations(row: Row, key: Key, count: int) -> list[float] | None:
    return row.value(key, lambda cell: _listed(row, key, cell, count, _PER_PIECE))


def _basis(row: Row, key: Key) -> Basis | None:
    """What the header, the unit and the columns Basis and Per lot say, which must agree."""
    table = row.table
    if not (table.unit_columns or table.has("Basis") or table.has("Per lot")):
        return table.heading(key).basis or _PER_PIECE
    if row.flag("Per lot"):
        return Basis("lot")
    stated = row.read(key, lambda _: row.heading(key).basis)
    own = row.value("Basis", lambda cell: _parse_basis(row, cell))
    if stated and own and own not in (stated, _PER_PIECE):
        row.fault("Basis", f"says {own}, but the time is given {stated}.")
        return None
    return stated or own or _PER_PIECE


def _parse_basis(row: Row, cell: Cell) -> Basis:
    if not isinstance(cell, str) or not any(map(str.isalpha, cell)):
        if (pieces := parse_number(cell, row.table.mark)) <= 0:
            raise CellError(f"must be above 0, not {shown(cell)}.")
        return Basis("piece", pieces)
    for text in (cell, f"per {cell}"):
        said = heading_of(f"time {text}")
        if said.basis and said.names == ("time",) and not said.unit:
            return said.basis
    if heading_of(cell).whole in ("fixed", "fix", "constant"):
        return Basis("lot")
    raise CellError(f'{shown(cell)} is none of "piece", "lot", "total" and a number of pieces.')


def _listed(row: Row, key: Key, cell: Cell, count: int, basis: Basis) -> list[float]:
    """One time for each of `count` choices, from 80/65 or from a time that they share."""
    parts: list[Cell] = [cell]
    if isinstance(cell, str) and not cell[0].isalpha() and not re.search(r"\d+/\d+/\d{4}", cell):
        if cell[0] + cell[-1] in ("[]", "{}"):
            parts = [*re.split(r"[\s,;]+", cell[1:-1].strip())]
        elif re.search(r"[/;|\n、]|, ", cell):
            parts = [part.strip() for part in re.split(r"[/;|\n、]|, ", cell)]
        elif count > 2 and cell.count(",") == count - 1:
            parts = [*split_ids(cell)]
        elif count == 2 and "," in cell and _listed_with_commas(row):
            raise CellError(
                f"{shown(cell)} could be one time or two. Write {cell.replace(',', '/')} "
                f"or {cell.replace(',', '.')}."
            )
    times = [_time(row, key, part, basis) for part in parts]
    if count and len(parts) not in (1, count):
        raise CellError(
            f"{shown(cell)} gives {len(parts)} times for {count} machine{'s' * (count > 1)}. "
            "Give one time, or one for each."
        )
    return times * count if len(times) == 1 else times


def _time(row: Row, key: Key, cell: Cell, basis: Basis) -> float:
    if basis.kind != "rate":
        time = row.parse_duration(key, cell, exact=True)
        return time if basis.pieces == 1 else denoised(time / basis.pieces)
    if (rate := parse_number(cell, row.table.mark)) <= 0:
        raise CellError(f"a rate must be above 0, not {shown(cell)}.")
    period = SECONDS_PER_UNIT[row.heading(key).unit or "h"]
    return denoised(in_unit(period, row.book.unit, exact=True) / rate)


def _listed_with_commas(row: Row) -> bool:
    return any("," in str(row.cell(title)) for title in ("Machine", "Worker"))
