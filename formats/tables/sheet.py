"""A sheet of cells, whatever file it came from."""

import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from functools import lru_cache


@dataclass(frozen=True)
class Unreadable:
    """A cell without a value to trust. It is a fault only where a table needs the cell."""

    cause: str


Cell = str | int | float | bool | datetime | date | time | timedelta | Unreadable | None
Grid = list[list[Cell]]


@dataclass(frozen=True)
class Sheet:
    """`place` starts every message about the sheet. `delimiter` is empty unless it is a CSV.

    `mapped` says what the user takes a header for, by its `header_key`.
    """

    name: str
    place: str
    rows: Grid
    delimiter: str = ""
    hidden: bool = False
    hidden_rows: frozenset[int] = frozenset()
    mapped: Mapping[str, str] = field(default_factory=dict)


class CellError(ValueError):
    """Why a cell cannot be read; whoever catches it knows the cell's place."""


def column_letter(index: int) -> str:
    before, last = divmod(index, 26)
    return (column_letter(before - 1) if before else "") + chr(ord("A") + last)


@lru_cache(maxsize=4096)
def folded(text: str) -> str:
    """The text without differences of letter case, character width and spacing."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def word(text: str) -> str:
    """What is left of a header or a sheet's name when only letters and digits count."""
    return "".join(filter(str.isalnum, folded(text)))


def trimmed(cell: Cell) -> Cell:
    """Text without the blanks around it, invisible ones included; None if nothing is left."""
    if not isinstance(cell, str):
        return cell
    return cell.strip().strip("\u200b\u200e\u200f\u2060\ufeff").strip() or None


def header_key(cell: Cell) -> str:
    return "" if cell is None else folded(str(cell)).removesuffix(".0")


def filled_rows(sheet: Sheet) -> Iterator[tuple[int, list[Cell]]]:
    """The rows that hold anything, trimmed, each with its index in the sheet."""
    for y, row in enumerate(sheet.rows):
        cells = [trimmed(cell) for cell in row]
        if any(cell is not None for cell in cells):
            yield y, cells


def shown(cell: Cell) -> str:
    """The cell as a message quotes it."""
    text = str(cell)
    return '"' + " ".join((text if len(text) <= 60 else text[:57] + "...").split()) + '"'


def some(items: list[str], most: int = 8) -> str:
    more = f" and {len(items) - most} more" if len(items) > most else ""
    return ", ".join(items[:most]) + more
