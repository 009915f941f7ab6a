"""A planner's mapping, put on the sheets of a shop and accounted for afterwards."""

from collections.abc import Iterable
from dataclasses import replace

from shoptwin.base.errors import InputError, did_you_mean
from shoptwin.formats.mapping import TableMapping
from shoptwin.formats.tables.reading.book import Book
from shoptwin.formats.tables.reading.header import IGNORE, MATRIX, mapped_fits
from shoptwin.formats.tables.reading.heading import Heading
from shoptwin.formats.tables.reading.row import TIMED_BY_ROW
from shoptwin.formats.tables.sheet import Sheet, folded, header_key, shown, some
from shoptwin.formats.tables.shops import specs

_SPECS = (*specs.MAIN, *specs.EXTRA)
_SPECIAL = {folded(name): name for name in (IGNORE, MATRIX, *(f"{t} unit" for t in TIMED_BY_ROW))}


def with_mapping(sheets: Iterable[Sheet], mapping: TableMapping) -> list[Sheet]:
    mapped = {header_key(header): _target(target) for header, target in mapping.columns.items()}
    return [replace(sheet, mapped=mapped) for sheet in sheets]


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
    used = {header_key(table.titles[x]) for table in book.tables for x in table.header.mapped}
    headers = [t.full_title(x) for t in book.tables for x, cell in enumerate(t.titles) if cell]
    for header, target in mapping.columns.items():
        if header_key(header) in used or book.lacks_columns:
            continue
        cause = f"no table with a column {target} has the header {shown(header)}."
        if folded(target) == folded(IGNORE):
            book.note(book.source, f"there is no column {shown(header)} to ignore.")
        else:
            listed = some([shown(each) for each in dict.fromkeys(headers)], 40)
            book.fault(book.source, f"{cause} The headers are {listed}.")
