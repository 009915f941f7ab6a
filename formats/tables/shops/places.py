"""Where in the sheets each part of a shop came from."""

from collections.abc import Sequence

from shoptwin.formats.tables.reading.columns import Columns, Key
from shoptwin.formats.tables.reading.row import Row
from shoptwin.shop.fields import plain
from shoptwin.shop.model import Option
from shoptwin.shop.validation.findings import Location

_OPTION_COLUMNS: dict[str, Key] = {field.name: field.title for field in plain(Option)}


class Places:
    """Called with a location in the shop, it gives the sheet, row and column."""

    def __init__(self, source: str) -> None:
        self._source = source
        self._known: dict[Location, str | tuple[Row, Key | None]] = {}
        self._options: dict[Location, Sequence[tuple[Row, Key]]] = {}

    def sheet(self, at: Location, table: Columns | None) -> None:
        if table is not None:
            self._known[at] = table.sheet.place

    def row(self, at: Location, row: Row, column: Key | None = None, **columns: Key) -> None:
        """`columns` gives the column of each field under `at`."""
        self._known[at] = row, column
        for name, key in columns.items():
            self._known[*at, name] = row, key

    def options(self, at: Location, sources: Sequence[tuple[Row, Key]]) -> None:
        """The row and the time's column of each option of the operation `at`."""
        self._options[at] = sources

    def __call__(self, at: Location) -> str:
        if at[4:5] == ("options",) and at[5:] and (sources := self._options.get(at[:4])):
            row, time = sources[int(at[5])]
            return row.place((_OPTION_COLUMNS | {"time": time}).get(str(at[-1])))
        for length in range(len(at), 0, -1):
            if found := self._known.get(at[:length]):
                return found if isinstance(found, str) else found[0].place(found[1])
        return self._source
