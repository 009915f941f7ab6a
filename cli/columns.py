"""Tables as lines of text, made to fit a terminal's width."""

import re
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, replace

from rich.cells import cell_len

_FIGURE = re.compile(r"(\* )?[-+]?[\d,.]+ ?(%|s|min|h|d)?|-?")
_MOMENT = re.compile(r"\b([A-Z][a-z]{2}) (\d{4})-(\d\d-\d\d \d\d:\d\d)(:\d\d)?")
_GAP = "  "
_NARROWEST_PROSE = 20


@dataclass(frozen=True)
class _Column:
    """The header and each cell may have several lines."""

    header: str
    cells: list[str]

    @property
    def width(self) -> int:
        return max(
            cell_len(line) for text in (self.header, *self.cells) for line in text.split("\n")
        )


def table_lines(headers: list[str], rows: list[list[str]], width: int | None) -> Iterator[str]:
    """A table that is too wide gets narrower headers, dates and prose; at last it is split."""
    columns = [_Column(header, [row[i] for row in rows]) for i, header in enumerate(headers)]
    for narrow in (_stacked_headers, _short_dates, _wrapped_prose):
        if width and _width(columns) > width:
            columns = narrow(columns, width)
    part = columns[:2]
    for column in columns[2:]:
        if width and _width([*part, column]) > width:
            yield from _lines(part)
            yield ""
            part = columns[:1]
        part.append(column)
    yield from _lines(part)


def _width(columns: list[_Column]) -> int:
    return sum(column.width for column in columns) + len(_GAP) * (len(columns) - 1)


def _stacked_headers(columns: list[_Column], _: int) -> list[_Column]:
    def stacked(column: _Column) -> str:
        room = max([1, *map(cell_len, column.header.split() + column.cells)])
        return textwrap.fill(column.header, room)

    return [replace(column, header=stacked(column)) for column in columns]


def _short_dates(columns: list[_Column], _: int) -> list[_Column]:
    """Without the seconds, and without the year if all have the same."""
    years = {found[2] for c in columns for cell in c.cells for found in _MOMENT.finditer(cell)}
    short = r"\1 \3" if len(years) == 1 else r"\1 \2-\3"
    return [replace(c, cells=[_MOMENT.sub(short, cell) for cell in c.cells]) for c in columns]


def _wrapped_prose(columns: list[_Column], width: int) -> list[_Column]:
    widest = max(columns, key=lambda column: column.width)
    room = widest.width - (_width(columns) - width)
    if room < _NARROWEST_PROSE:
        return columns
    cells = [textwrap.fill(cell, room, subsequent_indent="  ") for cell in widest.cells]
    wrapped = replace(widest, cells=cells)
    return [wrapped if column is widest else column for column in columns]


def _lines(columns: list[_Column]) -> Iterator[str]:
    widths = [column.width for column in columns]
    right = [all(map(_FIGURE.fullmatch, column.cells)) for column in columns]
    height = max(column.header.count("\n") for column in columns)
    header = ["\n" * (height - c.header.count("\n")) + c.header for c in columns]
    rule = ["-" * width if c.header else "" for c, width in zip(columns, widths, strict=True)]
    for row in (header, rule, *zip(*(column.cells for column in columns), strict=True)):
        cells = [cell.split("\n") for cell in row]
        for i in range(max(map(len, cells))):
            texts = ("".join(lines[i : i + 1]) for lines in cells)
            yield _GAP.join(map(_padded, texts, widths, right)).rstrip()


def _padded(text: str, width: int, right: bool) -> str:
    gap = " " * (width - cell_len(text))
    return gap + text if right else text + gap
