"""Shops and schedules as workbooks and CSV files."""

from shoptwin.formats.documents import FilePath, refusal
from shoptwin.formats.tables.files.sources import peek
from shoptwin.formats.tables.reading.book import Book, open_book
from shoptwin.formats.tables.schedules.export import export_schedule
from shoptwin.formats.tables.schedules.read import hold_a_schedule, read_table_schedule
from shoptwin.formats.tables.sheet import Grid, Sheet
from shoptwin.formats.tables.shops.read import read_shop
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


def read_table_shop(path: FilePath) -> Shop:
    """From a workbook, a folder of CSV files or a lone table."""
    book = open_book(path)
    if hold_a_schedule(book.unread):
        raise refusal(path, "holds a schedule, but a shop is needed here.")
    return read_shop(book)


def is_schedule_table(path: FilePath) -> bool:
    """Whether the tables hold a schedule rather than a shop."""
    return hold_a_schedule(peek(path))


def shop_from_sheets(sheets: dict[str, Grid], source: str) -> Shop:
    """The inverse of `shop_to_sheets`, as tolerant as the reading of a file."""
    named = (Sheet(name, f"{source}, sheet {name}", rows) for name, rows in sheets.items())
    return read_shop(Book(named, source))
