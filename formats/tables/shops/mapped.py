"""A planner's mapping, put on the sheets of a shop and accounted for afterwards."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from shoptwin.base.errors import InputError, did_you_mean
from shoptwin.formats.mapping import SheetMapping, TableMapping
from shoptwin.formats.tables.reading.book import AssignedSheet, Book
from shoptwin.formats.tables.reading.find_header_row import (
    IGNORE,
    MATRIX,
    mapped_fits,
    mapping_keys,
)
from shoptwin.formats.tables.reading.parse_column_name import Heading
from shoptwin.formats.tables.reading.row import TIMED_BY_ROW
from shoptwin.formats.tables.reading.table import Table
from shoptwin.formats.tables.sheet import Sheet, folded, header_key, shown, some
from shoptwin.formats.tables.shops import specs

_SPECS = (*specs.MAIN, *specs.EXTRA)
# What a mapping may call a sheet.
KINDS = (*(spec.title for spec in (*_SPECS, specs.WORKERS)), IGNORE)
_SPECIAL = {folded(name): name for name in (IGNORE, MATRIX, *(f"{t} unit" for t in TIMED_BY_ROW))}


def with_mapping(sheets: Iterable[Sheet], mapping: TableMapping) -> list[Sheet]:
    sheets, everywhere = list(sheets), _by_key(mapping.columns)
    names = [sheet.name for sheet in sheets]
    if absent := [shown(name) for name in mapping.sheets if name not in names]:
        listed = some([shown(name) for name in names], 40)
        raise InputError(f"The mapping is for a sheet {some(absent)}, but the sheets are {listed}.")
    return [
        _mapped(sheet, everywhere, mapping.sheets.get(sheet.name, SheetMapping()))
        for sheet in sheets
    ]


def _mapped(sheet: Sheet, everywhere: dict[str, str], own: SheetMapping) -> Sheet:
    sheet = replace(sheet, mapped=everywhere | _by_key(own.columns))
    if own.kind is None:
        return sheet
    if own.kind not in KINDS:
        raise InputError(f"shoptwin has no sheet {shown(own.kind)}.{did_you_mean(own.kind, KINDS)}")
    return AssignedSheet(**vars(sheet), kind=own.kind)


def _by_key(columns: Mapping[str, str]) -> dict[str, str]:
    return {header_key(header): _target(target) for header, target in columns.items()}


def _target(target: str) -> str:
    if folded(target) in _SPECIAL:
        return _SPECIAL[folded(target)]
    if any(mapped_fits(spec, 0, target, Heading()) for spec in _SPECS):
        return target
    titles = dict.fromkeys(title for spec in _SPECS for title in spec.column)
    raise InputError(
        f"shoptwin has no column {shown(target)}.{did_you_mean(target, titles)} Ours comes first, "
        f'as in "Time (h per 100)=Std hrs". Routings has {", ".join(specs.ROUTINGS.column)}.'
    )


def check_mapping_was_used(book: Book, mapping: TableMapping) -> None:
    _check_used(book, book.tables, mapping.columns)
    for name, own in mapping.sheets.items():
        _check_used(book, [table for table in book.tables if table.sheet.name == name], own.columns)


def _check_used(book: Book, tables: list[Table], columns: Mapping[str, str]) -> None:
    used = {key for t in tables for x in t.header.mapped for key in mapping_keys(t.titles[x], x)}
    headers = [t.full_title(x) for t in tables for x, cell in enumerate(t.titles) if cell]
    for header, target in columns.items():
        if header_key(header) in used or book.lacks_columns:
            continue
        cause = f"no table with a column {target} has the header {shown(header)}."
        if folded(target) == folded(IGNORE):
            book.note(book.source, f"there is no column {shown(header)} to ignore.")
        else:
            listed = some([shown(each) for each in dict.fromkeys(headers)], 40)
            book.fault(book.source, f"{cause} The headers are {listed}.")
