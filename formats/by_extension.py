"""Reading and writing by file extension."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from shoptwin.base.atomic import write_atomic
from shoptwin.base.errors import InputError, did_you_mean
from shoptwin.base.remarks import UNHEARD, Remarks
from shoptwin.formats.classic_reader import is_classic, shop_from_classic
from shoptwin.formats.documents import (
    FilePath,
    decode_text,
    kind_of,
    read_bytes,
    read_json,
    refusal,
    write_json,
)
from shoptwin.formats.fjs_reader import shop_from_fjs
from shoptwin.formats.fjs_writer import shop_to_fjs
from shoptwin.formats.layout_json import LAYOUT_FORMAT, layout_from_dict, layout_to_dict
from shoptwin.formats.mapping import TableMapping
from shoptwin.formats.plan_json import plan_from_dict, plan_to_dict
from shoptwin.formats.schedule_json import row_faults, schedule_from_dict, schedule_to_dict
from shoptwin.formats.shop_json import shop_from_dict, shop_to_dict
from shoptwin.layouts.builtin import BUILTIN_LAYOUTS, builtin_layout
from shoptwin.layouts.layout import Layout
from shoptwin.shop.examples import example_names, example_path
from shoptwin.shop.model import Shop
from shoptwin.shop.plan import Plan
from shoptwin.shop.schedule import Schedule

if TYPE_CHECKING:
    from shoptwin.formats.tables.shops.read import Listener

NO_TABLES = (
    "is no workbook or CSV file, and only those are read with --column, --mapping, --start and "
    "--time-unit."
)
_BENCHMARK = (".fjs", ".dat")
# No extension stands for a folder of CSV files.
_TABLES = (".xlsx", ".csv", "")
TABLE_TYPES = (*_TABLES, ".xlsm", ".xls", ".tsv", ".txt")
_SHOP_TYPES = ".json, .xlsx, .csv, .fjs, .dat, .txt or a folder of CSV files"


def extension(path: FilePath) -> str:
    return "" if os.path.isdir(path) else Path(path).suffix.lower()


def read_shop(
    source: FilePath,
    mapping: TableMapping | None = None,
    tell: "Listener | None" = None,
    *,
    remarks: Remarks = UNHEARD,
) -> Shop:
    """A file, a folder of CSV files or a bundled example. Of a plan file, its shop."""
    path, name = _located(source), str(source)
    suffix = extension(path)
    if holds_tables(path):
        from shoptwin.formats.tables import read_table_shop

        return read_table_shop(Path(path), mapping, tell, remarks=remarks)
    if mapping:
        raise refusal(source, NO_TABLES)
    if suffix == ".json":
        data = read_json(path)
        if kind_of(data) == "plan":
            return plan_from_dict(data, name, as_stated=True, remarks=remarks).shop
        return shop_from_dict(data, name, remarks=remarks)
    if suffix in _BENCHMARK:
        text = decode_text(read_bytes(path), name)
        return shop_from_fjs(
            text, name, Path(path).stem, with_matrix=suffix == ".dat", remarks=remarks
        )
    if _is_classic(path):
        return shop_from_classic(
            decode_text(read_bytes(path), name), name, Path(path).stem, remarks=remarks
        )
    raise refusal(source, f"unknown type of file. A shop is {_SHOP_TYPES}.")


def holds_tables(path: FilePath) -> bool:
    suffix = extension(path)
    return os.path.isdir(path) or (suffix in TABLE_TYPES and bool(suffix) and not _is_classic(path))


def _is_classic(path: FilePath) -> bool:
    """The published instances often have no extension."""
    return extension(path) in (".txt", "") and is_classic(read_bytes(path))


def _located(source: FilePath) -> FilePath:
    """A file wins over an example of its name; a folder only if it holds tables."""
    name = str(source)
    if name in example_names() and not os.path.isfile(name) and not any(Path(name).glob("*.csv")):
        return example_path(name)
    if not os.path.exists(source):
        hint = did_you_mean(name, example_names()) or f" Examples: {', '.join(example_names())}."
        raise refusal(source, f"there is no such file or bundled example.{hint}")
    return source


def write_shop(shop: Shop, path: FilePath, *, remarks: Remarks = UNHEARD) -> None:
    suffix = extension(path)
    if suffix == ".json":
        write_json(path, shop_to_dict(shop), remarks=remarks)
    elif suffix in _BENCHMARK:
        write_atomic(
            path, shop_to_fjs(shop, str(path), with_matrix=suffix == ".dat", remarks=remarks)
        )
    elif suffix in _TABLES:
        from shoptwin.formats.tables import write_table_shop

        write_table_shop(shop, Path(path), remarks=remarks)
    else:
        raise refusal(path, f"unknown type of file. A shop is {_SHOP_TYPES}.")


def read_plan(path: FilePath, *, as_stated: bool = False, remarks: Remarks = UNHEARD) -> Plan:
    """Objectives are measured anew, with a remark where the file differs, unless `as_stated`."""
    if extension(path) in TABLE_TYPES + _BENCHMARK and extension(path):
        raise refusal(path, "a plan is needed here: the .json file that solve writes.")
    return plan_from_dict(read_json(path), str(path), as_stated=as_stated, remarks=remarks)


def write_plan(plan: Plan, path: FilePath, *, remarks: Remarks = UNHEARD) -> None:
    write_json(path, plan_to_dict(plan), remarks=remarks)


def read_schedule(path: FilePath, shop: Shop, *, remarks: Remarks = UNHEARD) -> Schedule:
    """A schedule file or a table, with whatever objectives it states."""
    if extension(path) in TABLE_TYPES and os.path.exists(path):
        from shoptwin.formats.tables import read_table_schedule

        schedule = read_table_schedule(Path(path), shop, remarks=remarks)
    else:
        schedule = schedule_from_dict(read_json(path), str(path))
    if faults := row_faults(shop, schedule, str(path)):
        raise InputError(faults)
    return schedule


def write_schedule(schedule: Schedule, path: FilePath, *, remarks: Remarks = UNHEARD) -> None:
    write_json(path, schedule_to_dict(schedule), remarks=remarks)


def read_layout(source: FilePath, *, remarks: Remarks = UNHEARD) -> Layout:
    """A built-in layout, a layout file, or the layout of a shop."""
    name = str(source)
    if not os.path.exists(source) and name not in example_names():
        if Path(name).suffix:
            raise refusal(source, "there is no such file.")
        return builtin_layout(name)
    if name in BUILTIN_LAYOUTS and os.path.isdir(source):
        return builtin_layout(name)
    data = read_json(source) if extension(source) == ".json" else {}
    if extension(source) in (".xml", ".lif") or "layouts" in data:
        raise refusal(source, "say which station is which machine first, with shoptwin layout.")
    if data and kind_of(data) not in ("shop", "plan"):
        return layout_from_dict(data, name)
    layout = read_shop(source, remarks=remarks).layout
    if layout is None:
        raise refusal(source, "this shop has no layout.")
    return layout


def write_layout(layout: Layout, path: FilePath, *, remarks: Remarks = UNHEARD) -> None:
    write_json(path, {"format": LAYOUT_FORMAT, **layout_to_dict(layout)}, remarks=remarks)
