"""The sheets in a workbook, a CSV file or a folder of CSV files."""

from pathlib import Path

from shoptwin.base.errors import Fault, InputError
from shoptwin.base.remarks import UNHEARD, Remarks
from shoptwin.formats.documents import FilePath, read_bytes, refusal
from shoptwin.formats.tables.files.csv_file import parse_csv
from shoptwin.formats.tables.sheet import Sheet
from shoptwin.shop.limits import MAX_FILE_BYTES

# Of a file larger than this, the first rows are looked at before it is read whole.
_FIRST_BYTES = 2 * 2**20
_FIRST_ROWS = 100_000


def read_sheets(
    path: FilePath, *, first_rows: bool = False, remarks: Remarks = UNHEARD
) -> list[Sheet]:
    files = _files(path)
    if not files:
        raise refusal(path, "is a folder without CSV files.")
    if files[1:] and sum(file.stat().st_size for file in files) > MAX_FILE_BYTES:
        raise refusal(path, f"is larger than the limit of {MAX_FILE_BYTES >> 20} MB.")
    return parse_files(
        {file: read_bytes(file) for file in files}, first_rows=first_rows, remarks=remarks
    )


def _files(path: FilePath) -> list[Path]:
    return csv_files(Path(path)) if Path(path).is_dir() else [Path(path)]


def is_large(path: FilePath) -> bool:
    return any(file.is_file() and file.stat().st_size > _FIRST_BYTES for file in _files(path))


def peek(path: FilePath) -> list[Sheet]:
    """The sheets' first rows without any remark, for telling what kind of input they are."""
    return read_sheets(path, first_rows=True)


def csv_files(folder: Path) -> list[Path]:
    """The folder's tables, without the lock and resource files that programs leave beside them."""
    try:
        return sorted(
            file
            for file in folder.iterdir()
            if file.suffix.lower() in (".csv", ".tsv")
            and not file.name.startswith((".", "~$"))
            and file.is_file()
        )
    except OSError as error:
        raise refusal(folder, f"cannot be read: {error.strerror}.") from error


def parse_files(
    files: dict[Path, bytes], *, first_rows: bool = False, remarks: Remarks = UNHEARD
) -> list[Sheet]:
    sheets: list[Sheet] = []
    faults: list[Fault] = []
    for path, data in files.items():
        try:
            sheets += _parse(path, data, first_rows and len(data) > _FIRST_BYTES, remarks)
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(faults)
    return sheets


def _parse(path: Path, data: bytes, first_rows: bool, remarks: Remarks) -> list[Sheet]:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        cause = "is an old .xls workbook or has a password. Save it as .xlsx, without a password."
        raise refusal(path, cause)
    if data.startswith(b"PK\x03\x04") or path.suffix.lower() in (".xlsx", ".xlsm"):
        from shoptwin.formats.tables.files.xlsx_read import parse_workbook

        return parse_workbook(data, str(path), first_rows=first_rows)
    return [
        parse_csv(data, path.stem, str(path), _FIRST_ROWS if first_rows else None, remarks=remarks)
    ]
