"""Tables for tests, written by another library than the product's own."""

import openpyxl
import pytest

from shoptwin.base.errors import InputError
from shoptwin.base.remarks import Remarks
from shoptwin.formats.tables import read_table_shop

HEAD = "Job,Step,Machine,Time\n"
ROUTINGS = HEAD + "J1,1,M1,3\nJ1,2,M2,4\nJ2,1,M2,5\n"
DATED = "Setting,Value\nTime unit,min\nStart,2026-11-02 06:00\n"


def folder(tmp_path, **sheets):
    """A folder of CSV files; Routings is there unless given."""
    path = tmp_path / f"shop{len(list(tmp_path.iterdir()))}"
    path.mkdir()
    for name, text in ({"Routings": ROUTINGS} | sheets).items():
        (path / f"{name}.csv").write_bytes(text if isinstance(text, bytes) else text.encode())
    return path


def workbook(tmp_path, change=None, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if change:
        change(book)
    book.save(tmp_path / "plant.xlsx")
    return tmp_path / "plant.xlsx"


def with_remarks(read, *arguments):
    heard = Remarks()
    return read(*arguments, remarks=heard), "\n".join(heard.said)


def shop_in(path):
    return with_remarks(read_table_shop, path)[0]


def remarks(path):
    return with_remarks(read_table_shop, path)[1]


def faults(path):
    with pytest.raises(InputError) as error:
        shop_in(path)
    return str(error.value)


def times(shop):
    return [o.time for job in shop.jobs for step in job.operations for o in step.options]
