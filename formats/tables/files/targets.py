"""Writing sheets as a workbook, a CSV file or a folder of CSV files."""

from collections.abc import Mapping
from pathlib import Path

from shoptwin.base.atomic import write_all
from shoptwin.formats.documents import FilePath, refusal
from shoptwin.formats.tables.files.csv_file import csv_bytes
from shoptwin.formats.tables.files.look import Look
from shoptwin.formats.tables.sheet import Grid


def target_kind(path: FilePath) -> str:
    """ "xlsx", "csv" or "folder"."""
    suffix = Path(path).suffix.lower()
    if Path(path).is_dir() or not suffix:
        return "folder"
    if suffix not in (".xlsx", ".csv"):
        raise refusal(path, "tables are written to .xlsx, to .csv, or to a folder (no extension).")
    return suffix[1:]


def render(path: FilePath, sheets: dict[str, Grid], looks: Mapping[str, Look]) -> dict[Path, bytes]:
    """The content of each file to write. A CSV file takes exactly one sheet."""
    kind = target_kind(path)
    if kind == "folder":
        return {Path(path, f"{name}.csv"): csv_bytes(rows) for name, rows in sheets.items()}
    if kind == "csv":
        (rows,) = sheets.values()
        return {Path(path): csv_bytes(rows)}
    from shoptwin.formats.tables.files.xlsx_write import workbook_bytes

    return {Path(path): workbook_bytes(sheets, looks)}


def save(path: FilePath, files: dict[Path, bytes]) -> None:
    if target_kind(path) == "folder":
        try:
            Path(path).mkdir(exist_ok=True)
        except OSError as error:
            raise refusal(path, f"cannot be made a folder: {error.strerror}.") from error
    write_all(files)


def write_sheets(
    path: FilePath, sheets: dict[str, Grid], looks: Mapping[str, Look] | None = None
) -> None:
    save(path, render(path, sheets, looks or {}))
