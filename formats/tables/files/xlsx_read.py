"""Reading a workbook's sheets."""

import io
import zlib
from datetime import date, datetime, time
from xml.parsers.expat import ExpatError
from zipfile import BadZipFile, ZipFile

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetVisibleEnum

from shoptwin.base.errors import Fault, InputError
from shoptwin.formats.tables.files.xlsx_scan import Scan, scan_workbook
from shoptwin.formats.tables.sheet import Cell, Grid, Sheet, column_letter
from shoptwin.shop.limits import MAX_CELLS, MAX_UNPACKED_BYTES

_DAMAGE = (
    BadZipFile, CalamineError, EOFError, ExpatError, LookupError, OSError, OverflowError,
    RuntimeError, ValueError, zlib.error,
)  # fmt: skip
_EPOCH_1904 = datetime(1904, 1, 1)
# Some 40,000 rows.
_FIRST_XML_BYTES = 8 * 2**20


def parse_workbook(data: bytes, source: str, *, first_rows: bool = False) -> list[Sheet]:
    try:
        data = _cut(data, source) if first_rows else data
        with ZipFile(io.BytesIO(data)) as archive:
            _refuse_stated_size(archive, source)
            # A part that understates its size fails its checksum before calamine unpacks it.
            if part := archive.testzip():
                raise BadZipFile(f"bad part {part}")
            scans = scan_workbook(archive)
        _refuse_cell_count(scans, source)
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
        return [
            Sheet(
                sheet.name,
                f"{source}, sheet {sheet.name}",
                _cells(workbook.get_sheet_by_name(sheet.name), scans[sheet.name]),
                hidden=sheet.visible != SheetVisibleEnum.Visible,
                hidden_rows=frozenset(scans[sheet.name].hidden_rows),
            )
            for sheet in workbook.sheets_metadata
            if sheet.name in scans
        ]
    except InputError:
        raise
    except _DAMAGE as error:
        cause = f"is damaged, cut off or not an .xlsx workbook ({error}). Save it again as .xlsx."
        raise InputError([Fault(source, cause)]) from error


def _cut(data: bytes, source: str) -> bytes:
    """The workbook with only the first rows of each long sheet."""
    shorter = io.BytesIO()
    with ZipFile(io.BytesIO(data)) as archive, ZipFile(shorter, "w") as copy:
        _refuse_stated_size(archive, source)
        for name in dict.fromkeys(archive.namelist()):
            is_sheet = "worksheets/" in name
            with archive.open(name) as file:
                part = file.read(_FIRST_XML_BYTES if is_sheet else -1)
            if is_sheet and len(part) == _FIRST_XML_BYTES and b"</row>" in part:
                part = part.rpartition(b"</sheetData>")[0] or part
                part = part.rpartition(b"</row>")[0] + b"</row></sheetData></worksheet>"
            elif is_sheet:
                part = archive.read(name)
            copy.writestr(name, part)
    return shorter.getvalue()


def _refuse_stated_size(archive: ZipFile, source: str) -> None:
    size = sum(part.file_size for part in archive.infolist())
    if size > MAX_UNPACKED_BYTES:
        cause = f"unpacks to {size >> 20:,} MB; the limit is {MAX_UNPACKED_BYTES >> 20} MB."
        raise InputError([Fault(source, cause)])


def _refuse_cell_count(scans: dict[str, Scan], source: str) -> None:
    cells = {name: scan.height * scan.width for name, scan in scans.items()}
    if sum(cells.values()) > MAX_CELLS:
        name = max(cells, key=cells.__getitem__)
        cause = (
            f"reaches row {scans[name].height:,} and column {column_letter(scans[name].width - 1)}"
            f", which takes the workbook past the limit of {MAX_CELLS:,} cells. "
            "Delete stray cells far from the table, and sheets that are not needed."
        )
        raise InputError([Fault(f"{source}, sheet {name}", cause)])


def _cells(sheet: CalamineSheet, scan: Scan) -> Grid:
    rows: Grid = [list(row) for row in sheet.to_python(skip_empty_area=False)]
    rows += ([] for _ in range(scan.height - len(rows)))
    for row in rows:
        row += [None] * (scan.width - len(row))
    for (y, x), width in scan.widths.items():
        if isinstance(number := rows[y][x], int | float) and number == int(number):
            rows[y][x] = f"{int(number):0{width}}"
    for y, x in scan.timed:
        if isinstance(day := rows[y][x], date) and not isinstance(day, datetime):
            rows[y][x] = datetime.combine(day, time())
    for row in rows if scan.from_1904 else ():
        row[:] = map(_as_in_1900, row)
    for (y, x), unreadable in scan.unreadable.items():
        rows[y][x] = unreadable
    _fill_merged(rows, sheet.merged_cell_ranges or [], scan)
    return rows


def _as_in_1900(cell: Cell) -> Cell:
    """Where days count from 1904, 25:30 under a clock format is a moment early in that year."""
    if isinstance(cell, datetime) and _EPOCH_1904 <= cell < datetime(1904, 3, 1):
        return cell - _EPOCH_1904
    return cell


def _fill_merged(
    rows: Grid, ranges: list[tuple[tuple[int, int], tuple[int, int]]], scan: Scan
) -> None:
    room = scan.height * scan.width
    for (top, left), (bottom, right) in ranges:
        ys, xs = range(top, min(bottom + 1, scan.height)), range(left, min(right + 1, scan.width))
        room -= len(ys) * len(xs)
        if room < 0:
            raise ValueError("its merged cells overlap")
        for y in ys if xs else ():
            rows[y][left : xs.stop] = [rows[top][left]] * len(xs)
