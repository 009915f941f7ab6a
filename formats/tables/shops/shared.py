"""Values that the several rows of one operation, job or worker share."""

from dataclasses import dataclass, field
from typing import Any, TypeVar

from shoptwin.formats.tables.reading.columns import Columns
from shoptwin.formats.tables.reading.row import Row
from shoptwin.formats.tables.sheet import folded, shown
from shoptwin.formats.tables.shops.cells import KnownIds, read_cell
from shoptwin.formats.tables.shops.places import Places
from shoptwin.shop.fields import Declared, IdList, plain
from shoptwin.shop.validation.findings import Location

T = TypeVar("T")


@dataclass
class Shared:
    """The declared values of an operation or a worker, any of whose rows may state them."""

    row: Row
    values: dict[str, Any] = field(default_factory=dict)
    cells: dict[str, tuple[Row, str]] = field(default_factory=dict)

    def read(self, row: Row, its_fields: list[Declared], known: KnownIds) -> None:
        """Lists of ids add up; other values must agree."""
        for each in its_fields:
            if (stated := read_cell(each.kind, row, each.title, known)) is None:
                continue
            before = self.values.get(each.name)
            if isinstance(each.kind, IdList):
                self.values[each.name] = tuple(dict.fromkeys((*(before or ()), *stated)))
            else:
                self.values[each.name] = agreed(row, each.title, before, stated, self.row)
            self.cells.setdefault(each.name, (row, each.title))

    def place(self, at: Location, places: Places) -> None:
        places.row(at, self.row)
        for name, (row, title) in self.cells.items():
            places.row((*at, name), row, title)


def fields_in(table: Columns, owner: type) -> list[Declared]:
    """The class's fields that the table has a column for."""
    return [each for each in plain(owner) if table.has(each.title)]


def agreed(row: Row, title: str, known: T | None, stated: T | None, first: Row) -> T | None:
    """The value that the rows of one step, job or worker share; a fault if they differ."""
    if (
        None not in (known, stated)
        and folded(str(known)) != folded(str(stated))
        and known != stated
    ):
        cause = f"{shown(row.cell(title))} differs from what row {first.number} began with"
        row.fault(title, f"{cause} ({known}).")
    return stated if known is None else known
