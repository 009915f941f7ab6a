"""Writing a shop as tables, but only if they read back as the same shop."""

from collections.abc import Iterator
from dataclasses import fields, is_dataclass, replace
from pathlib import Path

from shoptwin.base.errors import Fault, InputError
from shoptwin.base.remarks import UNHEARD, Remarks
from shoptwin.formats.documents import FilePath, refusal
from shoptwin.formats.tables.files.look import Look
from shoptwin.formats.tables.files.sources import csv_files, parse_files
from shoptwin.formats.tables.files.targets import render, save, target_kind
from shoptwin.formats.tables.reading.book import Book
from shoptwin.formats.tables.reading.numbers import denoised
from shoptwin.formats.tables.sheet import Grid, Sheet, shown, some
from shoptwin.formats.tables.shops import specs
from shoptwin.formats.tables.shops.read import ShopReader
from shoptwin.formats.tables.shops.write import all_sheets, lone_table, shop_to_sheets
from shoptwin.shop.model import Machine, Operation, Shop
from shoptwin.shop.validation.findings import Location, json_place

LOOKS = {spec.title: Look(spec) for spec in specs.MAIN + specs.EXTRA}


def write_table_shop(shop: Shop, path: FilePath, *, remarks: Remarks = UNHEARD) -> None:
    """To an .xlsx workbook, a folder of CSV files, or one .csv table of routings and orders."""
    if target_kind(path) != "csv":
        write_whole(shop, shop_to_sheets(shop), path)
        return
    # Without a start, moments are numbers, so that only the start itself is named as lost.
    files = render(path, {specs.ROUTINGS.title: lone_table(replace(shop, start=None))}, LOOKS)
    unnamed = replace(shop, name="", description="")
    if lost := _parts(_differences(unnamed, _read_back(files, path))):
        raise refusal(
            path,
            f"one table cannot hold this shop's {some(lost, 20)}. Write a workbook (.xlsx), "
            "a folder of CSV files (a name without an extension) or .json.",
        )
    save(path, files)
    if shop.description or shop.name:
        remark = f"{path}: one table has no place for the shop's name and description."
        remarks.add(remark)


def write_whole(shop: Shop, sheets: dict[str, Grid], path: FilePath) -> None:
    """Writes sheets that must read back as `shop`."""
    if Path(path).is_dir():
        sheets = sheets | _stale_sheets(shop, sheets, Path(path))
    files = render(path, sheets, LOOKS)
    faults = [
        Fault(str(path), f"tables cannot hold {json_place('', at)} as it is: {_text(shop, at)}.")
        for at in _differences(shop, _read_back(files, path))
    ]
    if faults:
        raise InputError([*faults[:20], Fault("", "Change that, or write the shop as .json.")])
    save(path, files)


def _stale_sheets(shop: Shop, sheets: dict[str, Grid], folder: Path) -> dict[str, Grid]:
    """Empty sheets to replace those of an earlier shop, which would otherwise be read as ours."""
    every = all_sheets(shop)
    book = Book([Sheet(file.stem, file.name, [["?"]]) for file in csv_files(folder)], str(folder))
    ours = {f"{name}.csv" for name in every}
    kinds = (*specs.MAIN, *specs.EXTRA, specs.WORKERS)
    if clash := [s.place for spec in kinds for s in book.named(spec) if s.place not in ours]:
        raise refusal(folder, f"holds {some(clash)}, which would be read with this shop's files.")
    left = {sheet.name for sheet in book.unread}
    return {name: rows for name, rows in every.items() if name in left and name not in sheets}


def _read_back(files: dict[Path, bytes], path: FilePath) -> Shop:
    book = Book(parse_files(files), str(path))
    shop = ShopReader(book).shop()
    if shop is None or book.faults:
        raise InputError(
            [Fault(str(path), "not written, as it would not read back:"), *book.faults]
        )
    return shop


def _differences(ours: object, theirs: object, at: Location = ()) -> Iterator[Location]:
    if ours == theirs:
        return
    if isinstance(ours, float) and denoised(ours) == theirs:
        return
    if isinstance(ours, Operation) and isinstance(theirs, Operation):
        # Tables take an id in words for the step's name too.
        ours = replace(ours, name=ours.name or (theirs.name if theirs.name == ours.id else ""))
    if isinstance(ours, Machine):
        by_number = sorted(ours.single_unavailable, key=lambda away: away.number)
        ours = replace(ours, single_unavailable=tuple(by_number))
    if is_dataclass(ours) and is_dataclass(theirs):
        for name in (field.name for field in fields(ours) if field.compare):
            yield from _differences(getattr(ours, name), getattr(theirs, name), (*at, name))
    elif isinstance(ours, tuple) and isinstance(theirs, tuple) and len(ours) == len(theirs):
        for i, pair in enumerate(zip(ours, theirs, strict=True)):
            yield from _differences(*pair, (*at, i))
    else:
        yield at


def _parts(differences: Iterator[Location]) -> list[str]:
    """Each reads like "layout" or "machines (name, buffer)"."""
    parts: dict[str, dict[str, None]] = {}
    for at in differences:
        first, *rest = (step.replace("_", " ") for step in at if isinstance(step, str))
        details = ("order" if step == "id" else step for step in rest[-1:])
        parts.setdefault(first, {}).update(dict.fromkeys(details))
    return [f"{part} ({', '.join(within)})" if within else part for part, within in parts.items()]


def _text(part: object, at: Location) -> str:
    for step in at:
        part = (
            part[step]
            if isinstance(part, tuple) and isinstance(step, int)
            else getattr(part, str(step))
        )
    return shown(repr(part))[1:-1]
