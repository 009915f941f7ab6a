"""The table in a sheet: finding its header, and tidying its rows."""

from collections.abc import Iterator

from shoptwin.base.errors import did_you_mean
from shoptwin.formats.tables.reading.columns import Columns, Key
from shoptwin.formats.tables.reading.ledger import Ledger
from shoptwin.formats.tables.reading.numbers import UNITS
from shoptwin.formats.tables.reading.row import Row
from shoptwin.formats.tables.reading.spec import Header, Spec, match_header
from shoptwin.formats.tables.sheet import Cell, Sheet, column_letter, shown, some, trimmed, word

TITLE_ROWS = 30
_PIECES = ("pcs", "pieces", "units", "date")
_TOTALS = ("total", "totals", "grandtotal", "sum", "summe", "合计")
_DITTO = ("〃", "''", "”", "″", '-"-', "ditto", "Ditto", "同上")


def filled_rows(sheet: Sheet) -> Iterator[tuple[int, list[Cell]]]:
    """The rows that hold anything, trimmed, each with its index in the sheet."""
    for y, row in enumerate(sheet.rows):
        cells = [trimmed(cell) for cell in row]
        if any(cell is not None for cell in cells):
            yield y, cells


def find_header(sheet: Sheet, spec: Spec) -> Header | None:
    """The first row with every required column and most others, or else the nearest miss."""
    required = {column.title for column in spec.columns if column.required}
    best, best_score = None, (0, 0)
    for _, (y, cells) in zip(range(TITLE_ROWS), filled_rows(sheet), strict=False):
        header = match_header(spec, y, cells)
        # Two known columns settle it, so that a data row cannot outdo the header above it.
        score = (len(required & header.index.keys()), min(2, len(header.index)))
        if score > best_score:
            best, best_score = header, score
    return best


def lacking(spec: Spec, header: Header | None) -> list[str]:
    found = header.index if header else {}
    return [c.title for c in spec.columns if c.required and c.title not in found]


class Table(Columns):
    def __init__(self, book: Ledger, sheet: Sheet, spec: Spec, header: Header) -> None:
        super().__init__(book, sheet, spec, header)
        self.claimed = set(header.index.values())
        self.head = Row(self, header.row + 1, self.titles)
        self.rows = [
            Row(self, y + 1, cells)
            for y, cells in filled_rows(sheet)
            if y > header.row and cells != self.titles
        ]
        self.unit_column = self._claim_unit_column()
        self._take_units_row()
        self._drop_total()
        self._fill_ditto_marks()
        self._check_row_lengths()
        self._check_rivals()

    def __iter__(self) -> Iterator[Row]:
        return iter(self.rows)

    def others(self) -> list[int]:
        """The positions of titled columns that nothing has claimed."""
        cells = self.head.cells
        return [x for x, cell in enumerate(cells) if cell is not None and x not in self.claimed]

    def _numeric_cells(self) -> Iterator[Cell]:
        numeric = [c.title for c in self.spec.columns if c.numeric and self.has(c.title)]
        matrix = (x for x in range(len(self.head.cells)) if x not in self.index.values())
        keys: list[Key] = [*numeric] if numeric else [*matrix]
        return (row.cell(key) for row in self.rows for key in keys)

    def _claim_unit_column(self) -> int | None:
        """A column that gives each row's Time, or a setting's Value, a unit of its own."""
        for x in self.others() if self.has("Time") or self.has("Value") else ():
            titled = word(self.title(x)) in ("unit", "units", "timeunit", "uom")
            if titled and any(word(str(row.cell(x))) in UNITS for row in self.rows):
                self.claimed.add(x)
                return x
        return None

    def _take_units_row(self) -> None:
        """A row under the header that holds nothing but units, like "min" or "[pcs]"."""
        cells = enumerate(self.rows[0].cells if len(self.rows) > 1 else ())
        words = {x: word(str(cell)) for x, cell in cells if cell is not None}
        numeric = {x for title, x in self.index.items() if self.spec.column[title].numeric}
        named = {x: each for x, each in words.items() if each}
        if (
            named
            and named.keys() <= numeric
            and all(w in UNITS or w in _PIECES for w in named.values())
        ):
            self.units |= {x: UNITS[each] for x, each in named.items() if each in UNITS}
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
                if cell == '"' or cell in _DITTO:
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

    def _check_rivals(self) -> None:
        for x, (title, as_good) in self.header.rivals.items():
            differs = any(row.cell(x) not in (None, row.cell(title)) for row in self.rows)
            if as_good and differs:
                other = self.index[title]
                self.claimed.add(x)
                self.head.fault(
                    x,
                    f"this and column {column_letter(other)} ({self.title(other)}) could both be "
                    f"{title}. Call only the right one {title}.",
                )

    def note_unread(self) -> None:
        """Tells of hidden rows, and of columns that nobody has read."""
        hidden = [str(row.number) for row in self.rows if row.number - 1 in self.sheet.hidden_rows]
        if hidden:
            self.book.note(self.sheet.place, f"hidden rows are read too: {some(hidden)}.")
        filled = {x for row in self.rows for x, cell in enumerate(row.cells) if cell is not None}
        unused = sorted((filled | set(self.others())) - self.claimed)
        if not unused:
            return
        absent = [title for title in self.spec.column if not self.has(title)]
        names = [shown(self.title(x)) if self.title(x) else column_letter(x) for x in unused]
        hints = dict.fromkeys(did_you_mean(self.title(x), absent) for x in unused[:20])
        self.book.note(self.sheet.place, f"unused columns: {some(names, 20)}.{''.join(hints)}")
