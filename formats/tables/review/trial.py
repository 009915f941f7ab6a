"""One reading of a shop's sheets under a mapping, with all that can be told even if it fails."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice

from shoptwin.base.errors import Fault, InputError
from shoptwin.base.remarks import UNHEARD, Remarks
from shoptwin.formats.documents import FilePath, refusal
from shoptwin.formats.mapping import TableMapping
from shoptwin.formats.tables.files.sources import is_large, peek, read_sheets
from shoptwin.formats.tables.reading.book import Book, holds_data
from shoptwin.formats.tables.reading.find_header_row import IGNORE, TITLE_ROWS, match_header
from shoptwin.formats.tables.reading.ledger import Ledger
from shoptwin.formats.tables.reading.questions import columns_to_ask_for
from shoptwin.formats.tables.reading.spec import Spec
from shoptwin.formats.tables.reading.table import Table
from shoptwin.formats.tables.review.columns import ColumnReading, column_readings
from shoptwin.formats.tables.schedules.read import hold_a_schedule
from shoptwin.formats.tables.sheet import Cell, Sheet, filled_rows, header_key
from shoptwin.formats.tables.shops.mapped import with_mapping
from shoptwin.formats.tables.shops.read import read_shop
from shoptwin.formats.tables.shops.routing_table import excess, has_catalogue, routing_header
from shoptwin.formats.tables.shops.specs import ROUTINGS, SETTINGS
from shoptwin.shop.model import Shop


@dataclass(frozen=True)
class SheetReading:
    """`spec` is None for a sheet that is not read, though it may have a `likely_kind`.

    Only a table whose columns go by their headers has `columns`. `headers` are keys.
    """

    name: str
    place: str
    spec: Spec | None
    headers: frozenset[str]
    likely_kind: str | None = None
    rows: int = 0
    system: str = ""
    columns: tuple[ColumnReading, ...] = ()
    missing_columns: tuple[str, ...] = ()

    @property
    def kind(self) -> str:
        return self.spec.title if self.spec else IGNORE


@dataclass(frozen=True)
class Trial:
    """It has either a `shop` or `faults`. The routings are the first of the `sheets`."""

    mapping: TableMapping
    shop: Shop | None
    faults: tuple[Fault, ...]
    sheets: tuple[SheetReading, ...]

    def sheet(self, name: str) -> SheetReading:
        return next(sheet for sheet in self.sheets if sheet.name == name)


def sheets_of_a_shop(path: FilePath, *, remarks: Remarks = UNHEARD) -> list[Sheet]:
    """Refuses what no answer could make a shop of."""
    first_rows = peek(path) if is_large(path) else []
    for sheet in first_rows:
        header = routing_header(sheet)
        if header and (cause := excess(sheet, header, catalogue=has_catalogue(first_rows))):
            raise refusal(sheet.place, cause)
    sheets = list(filter(holds_data, read_sheets(path, remarks=remarks)))
    if not sheets:
        raise refusal(path, "has no table in it.")
    if hold_a_schedule(sheets) and not any(map(routing_header, sheets)):
        raise refusal(path, "holds a schedule, but a shop is needed here.")
    return sheets


def try_reading(
    sheets: Sequence[Sheet], source: str, mapping: TableMapping, *, remarks: Remarks = UNHEARD
) -> Trial:
    """Raises only for a mapping that names what does not exist."""
    mapped = with_mapping(sheets, mapping)
    book = Book(mapped, source)
    try:
        shop, faults = read_shop(book, mapping, remarks=remarks), tuple[Fault, ...]()
    except InputError as error:
        shop, faults = None, error.faults
    readings = sorted((_reading(book, s) for s in mapped), key=lambda s: s.spec is not ROUTINGS)
    return Trial(mapping, shop, faults, tuple(readings))


def _reading(book: Book, sheet: Sheet) -> SheetReading:
    spec = book.taken_for.get(sheet.name)
    table = next((table for table in book.tables if table.sheet is sheet), None)
    missing_columns = []
    if spec and sheet.name in book.incomplete:
        table = _incomplete_table(book, sheet, spec)
        missing_columns = columns_to_ask_for(spec, table.header)
    elif table is None or not table.header.fits or spec is SETTINGS:
        headers = _keys(_likeliest_header(sheet)[1])
        return SheetReading(sheet.name, sheet.place, spec, headers, book.misnamed.get(sheet.name))
    return SheetReading(
        sheet.name,
        sheet.place,
        spec,
        _keys(table.titles),
        rows=len(table.rows),
        system=table.header.system,
        columns=column_readings(table),
        missing_columns=tuple(missing_columns),
    )


def _incomplete_table(book: Book, sheet: Sheet, spec: Spec) -> Table:
    """With a ledger of its own, as its faults count only once it has its columns."""
    header = book.incomplete[sheet.name]
    # One known word is as likely to stand in a title or among the values.
    if header is None or len(header.index) < 2:
        header = match_header(spec, *_likeliest_header(sheet), sheet.mapped)
    ledger = Ledger(book.unit, book.start, book.zone)
    ledger.takes_mapping = True
    return Table(ledger, sheet, spec, header)


def _likeliest_header(sheet: Sheet) -> tuple[int, list[Cell]]:
    """The first of the rows with the most words in them."""

    def words(cells: list[Cell]) -> int:
        return sum(isinstance(cell, str) and any(map(str.isalpha, cell)) for cell in cells)

    return max(islice(filled_rows(sheet), TITLE_ROWS), key=lambda row: words(row[1]))


def _keys(cells: list[Cell]) -> frozenset[str]:
    return frozenset(map(header_key, cells)) - {""}
