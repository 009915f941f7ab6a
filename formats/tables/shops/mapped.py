"""A planner's mapping, put on the sheets of a shop and accounted for afterwards."""

from collections.abc import Callable, Iterable, Mapping, Sequence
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
from shoptwin.formats.tables.sheet import Sheet, folded, header_key, shown, some, word
from shoptwin.formats.tables.shops import specs

_SPECS = (*specs.MAIN, *specs.EXTRA)
# What a mapping may call a sheet.
KINDS = (*(spec.title for spec in (*_SPECS, specs.WORKERS)), IGNORE)
_SPECIAL = {folded(name): name for name in (IGNORE, MATRIX, *(f"{t} unit" for t in TIMED_BY_ROW))}


def with_mapping(sheets: Iterable[Sheet], mapping: TableMapping) -> list[Sheet]:
    sheets, everywhere = list(sheets), _by_key(mapping.columns)
    names = [sheet.name for sheet in sheets]
    found = find_sheets(mapping, names)
    if absent := [shown(name) for name in mapping.sheets if name not in found]:
        listed = some([shown(name) for name in names], 40)
        raise InputError(f"The mapping is for a sheet {some(absent)}, but the sheets are {listed}.")
    own = {found[name]: each for name, each in mapping.sheets.items()}
    return [_mapped(sheet, everywhere, own.get(sheet.name, SheetMapping())) for sheet in sheets]


def find_sheets(
    mapping: TableMapping, names: Sequence[str], key: Callable[[str], str] = word
) -> dict[str, str]:
    """The sheet that each of the mapping's names means: that of this name, or the only one alike.

    An upload's file is renamed, so that "my steps" is the sheet "my-steps" in the dashboard.
    """
    found = {name: name for name in mapping.sheets if name in names}
    for name in mapping.sheets:
        alike = [each for each in names if key(each) == key(name) and each not in found.values()]
        if name not in found and len(alike) == 1:
            found[name] = alike[0]
    return found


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
    found = find_sheets(mapping, [table.sheet.name for table in book.tables])
    for name, own in mapping.sheets.items():
        tables = [table for table in book.tables if table.sheet.name == found.get(name)]
        _check_used(book, tables, own.columns)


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
