"""Tables of times from one thing to another, given as a list or as a matrix."""

from shoptwin.formats.tables.reading.book import Book
from shoptwin.formats.tables.reading.find_header_row import TITLE_ROWS, Header, find_header, lacking
from shoptwin.formats.tables.reading.ids import Ids
from shoptwin.formats.tables.reading.parse_column_name import heading_of
from shoptwin.formats.tables.reading.row import Row
from shoptwin.formats.tables.reading.spec import Spec
from shoptwin.formats.tables.reading.table import Table
from shoptwin.formats.tables.sheet import Cell, Sheet, filled_rows, folded, shown


def list_or_matrix(book: Book, spec: Spec) -> Table | None:
    """A matrix comes back as a table without a column To."""
    if (sheet := book.sheet(spec)) is None:
        return None
    if not lacking(spec, find_header(sheet, spec)):
        return book.table_in(sheet, spec)
    if sum(1 for _ in filled_rows(sheet)) == 1:
        return None  # Only a corner, as in a workbook written for a shop without a layout.
    if (header := _matrix_header(sheet)) is None:
        cause = "is no matrix with the same names in its first row and column, nor a whole list."
        book.fault(sheet.place, cause)
    return book.table_in(sheet, spec, header)


def _names(cells: list[Cell]) -> set[str]:
    return {folded(str(cell)).removesuffix(".0") for cell in cells if cell is not None}


def _matrix_header(sheet: Sheet) -> Header | None:
    """The row whose cells are most like the first cells of the rows below it."""
    rows = list(filled_rows(sheet))
    best, most = None, 0
    for i, (y, cells) in enumerate(rows[: min(TITLE_ROWS, len(rows) - 1)]):
        left = next(x for x, cell in enumerate(rows[i + 1][1]) if cell is not None)
        side = _names([below[left] for _, below in rows[i + 1 :] if left < len(below)])
        if left < len(cells) and _is_number(cells[left]):
            continue
        if (shared := len(side & _names(cells[left + 1 :]))) > most:
            best, most = Header(y, {"From": left}), shared
    return best


def matrix_sides(table: Table, ids: Ids) -> tuple[dict[str, Row], dict[str, int]]:
    """A matrix's rows and columns by name. A column without a number in it is left unused."""
    rows: dict[str, Row] = {}
    for row in table:
        name = row.id("From", ids) if row.require("From") else None
        if name and rows.setdefault(name, row) is not row:
            row.fault("From", f"{shown(name)} is in row {rows[name].number} too.")
    columns: dict[str, int] = {}
    corner = heading_of(table.head.cell("From"))
    for x in table.others():
        if table.title(x) not in ids and not any(_is_number(row.cell(x)) for row in table):
            continue
        if (name := table.head.id(x, ids)) and columns.setdefault(name, x) != x:
            table.head.fault(x, f"{shown(name)} has two columns.")
        table.claimed.add(x)
        table.headings[x] = corner
    return rows, columns


def _is_number(cell: Cell) -> bool:
    return isinstance(cell, int | float) or (isinstance(cell, str) and cell[:1].isdigit())
