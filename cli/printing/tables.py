"""Tables as lines of text, made to fit a terminal's width.

Not rich's Table: where that is too wide it cuts or breaks ids and dates, or drops columns, so the
fitting would still be ours. It also takes some fifty times as long, which shows on 2,000 orders.
"""

import sys
import textwrap
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from rich.cells import cell_len

from shoptwin.cli.printing.terminal import NOTATION, say, width_of, write_lines
from shoptwin.reporting.content.cells import Cell, Moment, Notation, Phrase, Table
from shoptwin.shop.display import WEEKDAYS, moment, plain, to_datetime
from shoptwin.shop.model import Shop

_GAP = "  "
_NARROWEST_PROSE = 20


@dataclass(frozen=True)
class _Column:
    """The header and each of the `texts` may have several lines."""

    header: str
    cells: list[Cell]
    texts: list[str]

    @property
    def width(self) -> int:
        return max(
            cell_len(line) for text in (self.header, *self.texts) for line in text.split("\n")
        )


def print_table(table: Table, title: str = "") -> None:
    """Columns of figures are set to the right. No row or column is left out."""
    if title:
        say(f"\n{plain(title)}")
    write_lines(sys.stdout, table_lines(table, width_of(sys.stdout)))


def table_lines(table: Table, width: int | None) -> Iterator[str]:
    """A table that is too wide gets narrower headers, dates and prose; at last it is split."""
    columns = []
    for i, header in enumerate(table.header):
        cells = [row[i] for row in table.rows]
        columns.append(_Column(plain(header), cells, _written(cells, NOTATION)))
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


def _written(cells: list[Cell], notation: Notation) -> list[str]:
    return [plain(notation.write(cell)) for cell in cells]


def _width(columns: list[_Column]) -> int:
    return sum(column.width for column in columns) + len(_GAP) * (len(columns) - 1)


def _stacked_headers(columns: list[_Column], _: int) -> list[_Column]:
    def stacked(column: _Column) -> str:
        room = max([1, *map(cell_len, column.header.split() + column.texts)])
        return textwrap.fill(column.header, room)

    return [replace(column, header=stacked(column)) for column in columns]


def _short_dates(columns: list[_Column], width: int) -> list[_Column]:
    """Without the seconds, and without the year if all have the same."""
    dates = (to_datetime(m.shop, m.time) for column in columns for m in _moments(column.cells))
    form = "%m-%d %H:%M" if len({date.year for date in dates if date}) == 1 else "%Y-%m-%d %H:%M"

    def short(shop: Shop, time: float) -> str:
        date = to_datetime(shop, time)
        return f"{WEEKDAYS[date.weekday()]} {date:{form}}" if date else moment(shop, time)

    notation = replace(NOTATION, moment=short)
    shorter = [replace(column, texts=_written(column.cells, notation)) for column in columns]
    return _stacked_headers(shorter, width)


def _moments(cells: Iterable[Cell]) -> Iterator[Moment]:
    for cell in cells:
        if isinstance(cell, Moment):
            yield cell
        elif isinstance(cell, Phrase):
            yield from _moments(cell.parts)


def _wrapped_prose(columns: list[_Column], width: int) -> list[_Column]:
    widest = max(columns, key=lambda column: column.width)
    room = widest.width - (_width(columns) - width)
    if room < _NARROWEST_PROSE:
        return columns
    # Only at spaces, so that an id stays whole.
    wrapper = textwrap.TextWrapper(
        room, subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
    )
    wrapped = replace(widest, texts=list(map(wrapper.fill, widest.texts)))
    return [wrapped if column is widest else column for column in columns]


def _is_figure(cell: Cell) -> bool:
    """An empty cell fits either side."""
    if isinstance(cell, Moment):
        return cell.shop.start is None
    return cell == "" or not isinstance(cell, str | Phrase)


def _lines(columns: list[_Column]) -> Iterator[str]:
    widths = [column.width for column in columns]
    right = [all(map(_is_figure, column.cells)) for column in columns]
    height = max(column.header.count("\n") for column in columns)
    header = ["\n" * (height - c.header.count("\n")) + c.header for c in columns]
    rule = ["-" * width if c.header else "" for c, width in zip(columns, widths, strict=True)]
    for row in (header, rule, *zip(*(column.texts for column in columns), strict=True)):
        cells = [cell.split("\n") for cell in row]
        for i in range(max(map(len, cells))):
            texts = ("".join(lines[i : i + 1]) for lines in cells)
            yield _GAP.join(map(_padded, texts, widths, right)).rstrip()


def _padded(text: str, width: int, right: bool) -> str:
    gap = " " * (width - cell_len(text))
    return gap + text if right else text + gap
