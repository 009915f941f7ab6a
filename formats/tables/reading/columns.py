"""What a row must know of its table: the columns, and how numbers and dates are written there."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property

from shoptwin.formats.tables.reading.dates import day_comes_first
from shoptwin.formats.tables.reading.find_header_row import Header
from shoptwin.formats.tables.reading.ledger import Ledger
from shoptwin.formats.tables.reading.numbers import LIKELY_POINT, decimal_mark
from shoptwin.formats.tables.reading.parse_column_name import Heading, heading_of
from shoptwin.formats.tables.reading.spec import Spec
from shoptwin.formats.tables.sheet import Cell, Sheet, shown, trimmed

# A column's title, or its position in a matrix.
Key = str | int
_NONE = Heading()


class Columns(ABC):
    """Columns are asked for by their titles in the spec, those of a matrix by position."""

    def __init__(self, book: Ledger, sheet: Sheet, spec: Spec, header: Header) -> None:
        self.book, self.sheet, self.spec, self.header = book, sheet, spec, header
        self.index = header.index
        self.headings = {x: header.heading(title) for title, x in header.index.items()}
        self.titles = [trimmed(cell) for cell in sheet.rows[header.row]] if header.row >= 0 else []
        # For a column of times, the column that gives each row's unit.
        self.unit_columns: dict[int, int] = {}
        # What the plan ignores with an unread column, where its values tell more than its name.
        self.ignored: dict[int, str | None] = {}

    def has(self, title: str) -> bool:
        return title in self.index

    def title(self, x: int) -> str:
        cell = self.titles[x] if x < len(self.titles) else None
        return shown(cell)[1:-1].removesuffix(".0") if isinstance(cell, str | int | float) else ""

    def full_title(self, x: int) -> str:
        cell = self.titles[x] if x < len(self.titles) else None
        return " ".join(cell.split()) if isinstance(cell, str) else self.title(x)

    def said(self, x: int) -> Heading:
        """The header, in the words of a mapping or a dialect where one has any for it."""
        return heading_of(self.header.words.get(x, self.full_title(x)))

    def heading(self, key: Key) -> Heading:
        return self.headings.get(self.index.get(key, -1) if isinstance(key, str) else key, _NONE)

    @abstractmethod
    def _numeric_cells(self) -> Iterator[Cell]: ...

    @cached_property
    def mark(self) -> str | None:
        proved = decimal_mark(self._numeric_cells())
        return LIKELY_POINT if proved is None and self.sheet.delimiter == "," else proved

    @cached_property
    def day_first(self) -> bool | None:
        stated = {heading.day_first for heading in self.headings.values()} - {None}
        return stated.pop() if len(stated) == 1 else day_comes_first(self._numeric_cells())
