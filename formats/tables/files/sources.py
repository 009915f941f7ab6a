"""The sheets in a workbook, a CSV file or a folder of CSV files."""

import warnings
from pathlib import Path

from shoptwin.base.errors import Fault, InputError, InputWarning
from shoptwin.formats.documents import FilePath, read_bytes, refusal
from shoptwin.formats.tables.files.csv_file import parse_csv
from shoptwin.formats.tables.sheet import Sheet
from shoptwin.shop.limits import MAX_FILE_BYTES


def read_sheets(path: FilePath) -> list[Sheet]:
    files = csv_files(Path(path)) if Path(path).is_dir() else [Path(path)]
    if not files:
        raise refusal(path, "is a folder without CSV files.")
    if files[1:] and sum(file.stat().st_size for file in files) > MAX_FILE_BYTES:
        raise refusal(path, f"is larger than the limit of {MAX_FILE_BYTES >> 20} MB.")
    return parse_files({file: read_bytes(file) for file in files})


def peek(path: FilePath) -> list[Sheet]:
    """The sheets without any warning, for telling what kind of input they are."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        return read_sheets(path)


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


def parse_files(files: dict[Path, bytes]) -> list[Sheet]:
    sheets: list[Sheet] = []
    faults: list[Fault] = []
    for path, data in files.items():
        try:
            sheets += _parse(path, data)
        except InputError as error:
            faults += error.faults
    if faults:
        raise InputError(faults)
    return sheets


def _parse(path: Path, data: bytes) -> list[Sheet]:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        cause = "is an old .xls workbook or has a password. Save it as .xlsx, without a password."
        raise refusal(path, cause)
    if data.startswith(b"PK\x03\x04") or path.suffix.lower() in (".xlsx", ".xlsm"):
        from shoptwin.formats.tables.files.xlsx_read import parse_workbook

        return parse_workbook(data, str(path))
    return [parse_csv(data, path.stem, str(path))]
