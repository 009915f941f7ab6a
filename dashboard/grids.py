"""Sheets as text for the table editor, which takes one type a column, and back again."""

from collections.abc import Iterable, Sequence
from datetime import datetime

from shoptwin.formats.tables.sheet import Cell, Grid


def as_text(grid: Grid) -> tuple[list[str], list[list[str]]]:
    """The header, made unique, and the rows."""
    width = max(map(len, grid), default=0)
    header, *rows = [[*map(_text, row), *[""] * (width - len(row))] for row in grid or [[]]]
    for i in range(width):
        while header[i] in header[:i] or not header[i]:
            header[i] += " "
    return header, rows


def in_their_places(
    count: int, numbers: Iterable[object], rows: Iterable[Sequence[object]]
) -> list[Sequence[object]]:
    """The `count` rows as numbered, then the added ones, so that faults name the numbers shown.

    A deleted row leaves an empty one.
    """
    kept: dict[object, Sequence[object]] = dict.fromkeys(row_numbers(count), ())
    added = []
    for number, row in zip(numbers, rows, strict=True):
        if number in kept:
            kept[number] = row
        else:
            added.append(row)
    return [*kept.values(), *added]


def row_numbers(count: int) -> range:
    """As in a spreadsheet, where the header is the first row."""
    return range(2, count + 2)


def from_text(grid: Grid, rows: Iterable[Sequence[object]]) -> Grid:
    """The edited rows under the grid's header. Text that was left alone is its old cell again."""
    before = {(i, _text(cell)): cell for row in grid[1:] for i, cell in enumerate(row)}
    return grid[:1] + [
        [before.get((i, t), t) if isinstance(t, str) and t else None for i, t in enumerate(row)]
        for row in rows
    ]


def _text(cell: Cell) -> str:
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if isinstance(cell, datetime) and not cell.second and not cell.microsecond:
        return f"{cell:%Y-%m-%d %H:%M}"
    return "" if cell is None else str(cell)
