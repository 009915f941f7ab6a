"""How a shop's tables were read, column by column."""

from dataclasses import dataclass

from shoptwin.formats.tables.reading.book import Book
from shoptwin.formats.tables.reading.questions import unread_columns
from shoptwin.formats.tables.reading.row import TIMED_BY_ROW
from shoptwin.formats.tables.reading.table import Table
from shoptwin.formats.tables.sheet import column_letter, header_key, shown
from shoptwin.formats.tables.shops.specs import ROUTINGS

_SAMPLES = 3


@dataclass(frozen=True)
class ColumnAccount:
    """`became` is None for a column that was not read; the plan then `ignores` what it tells."""

    letter: str
    header: str
    became: str | None
    unit: str | None
    basis: str | None
    ignores: str | None
    samples: tuple[str, ...]


@dataclass(frozen=True)
class TableAccount:
    """`kind` is the title of the sheet that it was read as, and `system` the ERP that wrote it."""

    sheet: str
    kind: str
    system: str
    rows: int
    columns: tuple[ColumnAccount, ...]


def account_of(book: Book) -> tuple[TableAccount, ...]:
    """For the tables whose columns go by their headers."""
    return tuple(
        TableAccount(
            table.sheet.name,
            table.spec.title,
            table.header.system,
            len(table.rows),
            columns_of(table),
        )
        for table in sorted(book.tables, key=lambda table: table.spec is not ROUTINGS)
        if table.header.fits and table.rows and not table.has("Setting")
    )


def columns_of(table: Table) -> tuple[ColumnAccount, ...]:
    unread = unread_columns(table)
    became = {x: f"Unit of {table.title(of)}" for of, x in table.unit_columns.items()}
    became |= {x: f"Time on {machine}" for x, machine in table.header.matrix.items()}
    became |= {x: title for title, x in table.index.items() if x not in unread}
    accounts = []
    for x in sorted(became.keys() | unread.keys() | table.header.mapped.keys()):
        timed = x in table.header.matrix or became.get(x) in TIMED_BY_ROW
        unit = "by row" if x in table.unit_columns else table.heading(x).unit or table.book.unit
        accounts.append(
            ColumnAccount(
                column_letter(x),
                table.full_title(x),
                became.get(x),
                unit if timed else None,
                _basis(table, x, became[x]) if timed else None,
                unread.get(x),
                samples_of(table, x),
            )
        )
    return tuple(accounts)


def samples_of(table: Table, x: int) -> tuple[str, ...]:
    distinct = {header_key(cell): cell for cell in table.values(x)[:1000]}
    return tuple(shown(cell)[1:-1].removesuffix(".0") for cell in distinct.values())[:_SAMPLES]


def _basis(table: Table, x: int, title: str) -> str | None:
    if title == "Fixed time":
        return "per lot"
    if x not in table.header.matrix and (
        title != "Time" or not table.spec.column[title].piece_time
    ):
        return None
    if basis := table.heading(x).basis:
        return str(basis)
    stating = [table.title(table.index[t]) for t in ("Basis", "Per lot") if table.values(t)]
    return f"per piece, or as {' and '.join(stating)} says" if stating else "per piece"
