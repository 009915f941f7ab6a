"""CSV files, as spreadsheets in any country save them."""

import csv
import io
import re
import sys
from datetime import datetime, time
from itertools import islice
from typing import Any

from shoptwin.base.errors import Fault, InputError
from shoptwin.base.remarks import UNHEARD, Remarks
from shoptwin.formats.tables.files.encoding import decode
from shoptwin.formats.tables.sheet import Cell, Grid, Sheet
from shoptwin.shop.limits import MAX_CELLS

# In order of preference: a comma is the likeliest to be part of a value.
_DELIMITERS = "\t;|,"
_FORMULA_LIKE = re.compile(r"'*[=+\-@\t\r]")
_END = "\ue000"


def parse_csv(
    data: bytes, name: str, place: str, most_rows: int | None = None, *, remarks: Remarks = UNHEARD
) -> Sheet:
    text = decode(data, place, remarks).lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        row = text.count("\n", 0, text.index("\0")) + 1
        raise InputError([Fault(f"{place}, row {row}", "holds a NUL byte, which text never does.")])
    if not text.strip():
        raise InputError([Fault(place, "the file is empty.")])
    if stated := re.match(r'"?sep=(.)"?[^\r\n]*', text, re.IGNORECASE):
        delimiter, text = stated[1], text[stated.end() :]
    else:
        delimiter = _delimiter(text[:100_000])
    if text.count(delimiter) + max(text.count("\n"), text.count("\r")) > MAX_CELLS:
        raise InputError([Fault(place, f"has more than {MAX_CELLS:,} cells, the limit.")])
    rows: list[list[Any]] = _records(text, delimiter, place, most_rows)
    if '"' in text:
        _remark_on_swallowed_rows(rows, delimiter, place, remarks)
    for cells in rows if "'" in text or '="' in text else ():
        cells[:] = map(_unguarded, cells)
    return Sheet(name, place, rows, delimiter)


def _delimiter(sample: str) -> str:
    lines = re.sub(r'"[^"]*"', "", sample).splitlines()
    return max(_DELIMITERS, key=lambda mark: sum(mark in line for line in lines))


def _records(text: str, delimiter: str, place: str, most: int | None) -> list[list[str]]:
    # A last line of our own shows whether the file ends inside quotes.
    data = io.BytesIO(f"{text}\n{_END}".encode(errors="surrogatepass"))
    lines = io.TextIOWrapper(data, "utf-8", "surrogatepass")
    rows: list[list[str]] = []
    try:
        records = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
        # Most cells repeat, and one text for each halves the memory.
        rows.extend(list(map(sys.intern, record)) for record in islice(records, most))
        if rows.pop() == [_END] or len(rows) + 1 == most:
            return rows
    except csv.Error:
        pass
    cause = 'a quotation mark (") opens a cell here, and none closes it.'
    raise InputError([Fault(f"{place}, row {len(rows) + 1}", cause)])


def _remark_on_swallowed_rows(
    rows: list[list[str]], delimiter: str, place: str, remarks: Remarks
) -> None:
    for number, row in enumerate(rows, start=1):
        if any(cell.count(delimiter) >= len(row) - 1 > 2 for cell in row if "\n" in cell):
            remarks.add(
                f"{place}, row {number}: one quoted cell runs over several lines that look like "
                "rows. If they are rows, remove the stray quotation mark."
            )


def _unguarded(text: str) -> str:
    """The text without the guards that keep a spreadsheet from computing it."""
    if text.startswith("'") and _FORMULA_LIKE.match(text):
        return text[1:]
    if text.startswith('="') and (literal := re.fullmatch(r'="([^"]*)"', text)):
        return literal[1]
    return text


def csv_bytes(rows: Grid) -> bytes:
    """UTF-8 with a byte-order mark, without which Excel garbles accents."""
    lines = (",".join(_field(cell) for cell in row) + "\r\n" for row in rows)
    return "".join(lines).encode("utf-8-sig", errors="replace")


def _field(cell: Cell) -> str:
    if not isinstance(cell, str):
        return cell_text(cell)
    text = "'" + cell if _FORMULA_LIKE.match(cell) else cell
    # Every delimiter is quoted: a spreadsheet that splits at ";" must not find a formula after one.
    return '"' + text.replace('"', '""') + '"' if re.search(r'[",;|\t\r\n]', text) else text


def cell_text(cell: Cell) -> str:
    if isinstance(cell, datetime | time):
        return str(cell) if cell.second or cell.microsecond else str(cell)[:-3]
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    return "" if cell is None else str(cell)
