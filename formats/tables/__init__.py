"""Shops and schedules as workbooks and CSV files."""

from shoptwin.base.remarks import UNHEARD, Remarks
from shoptwin.formats.documents import FilePath, refusal
from shoptwin.formats.mapping import TableMapping
from shoptwin.formats.tables.files.sources import is_large, peek, read_sheets
from shoptwin.formats.tables.reading.book import Book
from shoptwin.formats.tables.schedules.export import export_schedule
from shoptwin.formats.tables.schedules.read import hold_a_schedule, read_table_schedule
from shoptwin.formats.tables.sheet import Grid, Sheet
from shoptwin.formats.tables.shops.mapped import with_mapping
from shoptwin.formats.tables.shops.read import Listener, read_shop
from shoptwin.formats.tables.shops.routing_table import excess, has_catalogue, routing_header
from shoptwin.formats.tables.shops.store import write_table_shop
from shoptwin.formats.tables.shops.template import write_template
from shoptwin.formats.tables.shops.write import shop_to_sheets
from shoptwin.shop.model import Shop

__all__ = [
    "export_schedule",
    "is_schedule_table",
    "read_table_schedule",
    "read_table_shop",
    "shop_from_sheets",
    "shop_to_sheets",
    "write_table_shop",
    "write_template",
]


def read_table_shop(
    path: FilePath,
    mapping: TableMapping | None = None,
    tell: Listener | None = None,
    *,
    remarks: Remarks = UNHEARD,
) -> Shop:
    """From a workbook, a folder of CSV files or a lone table."""
    mapping = mapping or TableMapping()
    if is_large(path):
        _refuse_by_first_rows(with_mapping(peek(path), mapping))
    book = Book(with_mapping(read_sheets(path, remarks=remarks), mapping), str(path))
    if hold_a_schedule(book.unread) and not mapping.columns:
        raise refusal(path, "holds a schedule, but a shop is needed here.")
    return read_shop(book, mapping, tell, remarks=remarks)


def _refuse_by_first_rows(sheets: list[Sheet]) -> None:
    for sheet in sheets:
        header = routing_header(sheet)
        if header and (cause := excess(sheet, header, catalogue=has_catalogue(sheets))):
            raise refusal(sheet.place, cause)


def is_schedule_table(path: FilePath) -> bool:
    """Whether the tables hold a schedule rather than a shop."""
    return hold_a_schedule(peek(path))


def shop_from_sheets(sheets: dict[str, Grid], source: str, *, remarks: Remarks = UNHEARD) -> Shop:
    """The inverse of `shop_to_sheets`, as tolerant as the reading of a file."""
    named = (Sheet(name, f"{source}, sheet {name}", rows) for name, rows in sheets.items())
    return read_shop(Book(named, source), remarks=remarks)
