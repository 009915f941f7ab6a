"""What a row must know of its table: the columns, and how numbers and dates are written there."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from functools import cached_property

from shoptwin.formats.tables.reading.dates import day_comes_first
from shoptwin.formats.tables.reading.ledger import Ledger
from shoptwin.formats.tables.reading.numbers import LIKELY_POINT, decimal_mark
from shoptwin.formats.tables.reading.spec import Header, Spec
from shoptwin.formats.tables.sheet import Cell, Sheet, shown, trimmed

# A column's title, or its position in a matrix.
Key = str | int


class Columns(ABC):
    """Columns are asked for by their titles in the spec, those of a matrix by position."""

    def __init__(self, book: Ledger, sheet: Sheet, spec: Spec, header: Header) -> None:
        self.book, self.sheet, self.spec, self.header = book, sheet, spec, header
        self.index = header.index
        self.units = {header.index[title]: unit for title, unit in header.units.items()}
        self.titles = [trimmed(cell) for cell in sheet.rows[header.row]] if header.row >= 0 else []
        self.unit_column: int | None = None

    def has(self, title: str) -> bool:
        return title in self.index

    def title(self, x: int) -> str:
        cell = self.titles[x] if x < len(self.titles) else None
        return shown(cell)[1:-1].removesuffix(".0") if isinstance(cell, str | int | float) else ""

    def unit(self, key: Key) -> str | None:
        return self.units.get(self.index.get(key, -1) if isinstance(key, str) else key)

    @abstractmethod
    def _numeric_cells(self) -> Iterator[Cell]: ...

    @cached_property
    def mark(self) -> str | None:
        proved = decimal_mark(self._numeric_cells())
        return LIKELY_POINT if proved is None and self.sheet.delimiter == "," else proved

    @cached_property
    def day_first(self) -> bool | None:
        return day_comes_first(self._numeric_cells())
