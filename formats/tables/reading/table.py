"""The table in a sheet: its columns' units, and its tidied rows."""

import re
from collections.abc import Iterator

from shoptwin.formats.tables.reading import languages
from shoptwin.formats.tables.reading.columns import Columns, Key
from shoptwin.formats.tables.reading.find_header_row import IGNORE, Header, fits_of
from shoptwin.formats.tables.reading.ledger import Ledger
from shoptwin.formats.tables.reading.parse_column_name import heading_of
from shoptwin.formats.tables.reading.row import TIMED_BY_ROW, Row
from shoptwin.formats.tables.reading.spec import Spec
from shoptwin.formats.tables.sheet import Cell, Sheet, filled_rows, word

_TOTALS = ("total", "totals", "grandtotal", "sum", "summe", "合计")
_DITTO = frozenset(('"', "〃", "''", "”", "″", '-"-', "ditto", "Ditto", "同上"))
_UNIT = re.compile(
    r"(.*?) ?\b(?:units?(?: of meas\w*)?(?: code)?|uom|un|einheit|zeiteinheit|unidad|unite|单位)"
    r"(?: \d+)?"
)


class Table(Columns):
    def __init__(self, book: Ledger, sheet: Sheet, spec: Spec, header: Header) -> None:
        super().__init__(book, sheet, spec, header)
        ignored = (x for x, target in header.mapped.items() if target == IGNORE)
        self.claimed = {*header.index.values(), *ignored, *header.matrix}
        self.head = Row(self, header.row + 1, self.titles)
        self.rows = [
            Row(self, y + 1, cells)
            for y, cells in filled_rows(sheet)
            if y > header.row and cells != self.titles
        ]
        # The weight of an order whose Priority is blank.
        self.normal_weight = 1
        self._claim_unit_columns()
        self._take_units_row()
        self._drop_total()
        self._fill_ditto_marks()
        self._check_row_lengths()

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def others(self) -> list[int]:
        """The positions of titled columns that nothing has claimed."""
        cells = self.head.cells
        return [x for x, cell in enumerate(cells) if cell is not None and x not in self.claimed]

    def values(self, key: Key) -> list[Cell]:
        return [cell for row in self.rows if (cell := row.cell(key)) is not None]

    def _numeric_cells(self) -> Iterator[Cell]:
        numeric = [c.title for c in self.spec.columns if c.numeric and self.has(c.title)]
        matrix = (x for x in range(len(self.head.cells)) if x not in self.index.values())
        keys: list[Key] = [*numeric, *self.header.matrix] if numeric else [*matrix]
        return (row.cell(key) for row in self.rows for key in keys)

    def _claim_unit_columns(self) -> None:
        """Columns that give each row's time a unit of its own: one for all, or one for each."""
        timed = {x: title for title, x in self.index.items() if title in TIMED_BY_ROW}
        found = {
            x: named[1]
            for x in (self.others() if timed else ())
            if (named := _UNIT.fullmatch(" ".join(self.said(x).words)))
            and any(heading_of(cell).unit for cell in self.values(x))
        }
        for x, name in found.items():
            fits = fits_of(self.spec, x, heading_of(name))
            owners = [self.index[fit.title] for fit in fits if fit.title in timed.values()]
            if len(found) == 1 and name in ("", "time"):
                owners = list(timed)
            elif not name:
                owners = [x - 1] if x - 1 in timed else []
            for owner in owners:
                self.unit_columns[owner] = x
                self.claimed.add(x)

    def _take_units_row(self) -> None:
        """A row under the header that holds nothing but units, like "min" or "[pcs]"."""
        cells = enumerate(self.rows[0].cells if len(self.rows) > 1 else ())
        said = {x: heading_of(str(cell)) for x, cell in cells if word(str(cell or ""))}
        numeric = {x for title, x in self.index.items() if self.spec.column[title].numeric}
        if (
            said.keys() <= numeric
            and {*said.values()}
            and all(
                each.whole in (*languages.PIECES, "date") or (each.unit and each.names == ("time",))
                for each in said.values()
            )
        ):
            self.headings |= {x: each.over(self.heading(x)) for x, each in said.items()}
            del self.rows[0]

    def _drop_total(self) -> None:
        """A last row that says Total and then holds only sums, with gaps where ids would be."""
        if len(self.rows) < 2:
            return
        last = self.rows[-1]
        first, *rest = (str(cell) for cell in last.cells if cell is not None)
        gaps = any(last.cell(c.title) is None for c in self.spec.columns if c.required)
        if gaps and word(first) in _TOTALS and all(text[0].isdigit() for text in rest):
            self.book.note(last.place(), "is taken for a row of totals, and left out.")
            self.rows.pop()

    def _fill_ditto_marks(self) -> None:
        for above, row in zip(self.rows, self.rows[1:], strict=False):
            for x, cell in enumerate(row.cells):
                if cell in _DITTO:
                    row.cells[x] = above.cell(x)

    def _check_row_lengths(self) -> None:
        """In a CSV, a row longer than the header has had a value split in two."""
        width = len(self.head.cells)
        if not self.sheet.delimiter or not width:
            return
        padded = len({len(row.cells) for row in self.rows}) == 1
        last_is_read = width - 1 in self.claimed
        for row in self.rows:
            extra = row.cells[width:]
            if any(extra) or (extra and not padded and not last_is_read):
                row.fault(
                    None,
                    f"has {len(row.cells)} cells, but the header has {width}. A value that "
                    f"contains {self.sheet.delimiter!r} needs quotation marks around it.",
                )
