"""The mapping that follows from one more answer, and a saved one fitted to this week's tables."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import datetime

from shoptwin.formats.mapping import SheetMapping, TableMapping, mapping_of
from shoptwin.formats.tables.reading.find_header_row import IGNORE, MATRIX
from shoptwin.formats.tables.reading.parse_column_name import Basis, Heading
from shoptwin.formats.tables.review.columns import time_target
from shoptwin.formats.tables.review.trial import SheetReading, Trial
from shoptwin.formats.tables.sheet import header_key, shown, word
from shoptwin.formats.tables.shops.mapped import find_sheets

# An answer is applied to the latest trial, as the planner may give the next before that is shown.
Answer = Callable[[Trial], TableMapping]


def column_is(sheet_name: str, column: str, target: str) -> Answer:
    """Another column that was said to be the same loses its answer."""

    def apply(trial: Trial) -> TableMapping:
        sheet, changes = trial.sheet(sheet_name), dict[str, str | None]()
        for other in sheet.columns:
            if target == MATRIX == other.target:
                # Once one machine's column is named, only those that are named count.
                changes[other.name] = MATRIX
            elif target != IGNORE and other.target and _title(other.target) == _title(target):
                changes[other.name] = None
        return _changed(trial, sheet, changes | {column: target})

    return apply


def time_is(
    sheet_name: str, column: str, title: str, unit: str | None = None, basis: Basis | None = None
) -> Answer:
    """The column keeps the unit or the basis that is not given."""

    def apply(trial: Trial) -> TableMapping:
        own = (each.stated for each in trial.sheet(sheet_name).columns if each.name == column)
        stated = next(own, Heading())
        target = time_target(title, unit or stated.unit, basis or stated.basis)
        return column_is(sheet_name, column, target)(trial)

    return apply


def sheet_is(sheet_name: str, kind: str) -> Answer:
    """What was said of its columns held for what it was before, and is dropped."""

    def apply(trial: Trial) -> TableMapping:
        sheet = trial.sheet(sheet_name)
        mapping = _changed(trial, sheet, dict.fromkeys(column.name for column in sheet.columns))
        return replace(mapping, sheets={**mapping.sheets, sheet_name: SheetMapping(kind)})

    return apply


def unit_is(unit: str | None) -> Answer:
    return lambda trial: replace(trial.mapping, time_unit=unit)


def start_is(start: datetime | None) -> Answer:
    checked = mapping_of(start=start).start
    return lambda trial: replace(trial.mapping, start=checked)


def _title(target: str) -> str:
    return target.partition(" (")[0]


def _changed(trial: Trial, sheet: SheetReading, changes: Mapping[str, str | None]) -> TableMapping:
    """An answer is tied to its sheet's name only if another sheet has the same header."""
    mapping, keys = trial.mapping, set(map(header_key, changes))
    own = mapping.sheets.get(sheet.name, SheetMapping())
    general, special = (
        {name: target for name, target in columns.items() if header_key(name) not in keys}
        for columns in (mapping.columns, own.columns)
    )
    elsewhere = {key for other in trial.sheets if other is not sheet for key in other.headers}
    for name, target in changes.items():
        if name and target:
            (special if _header(name) in elsewhere else general)[name] = target
    sheets = {**mapping.sheets, sheet.name: replace(own, columns=special)}
    said = {name: each for name, each in sheets.items() if each.kind or each.columns}
    return replace(mapping, columns=general, sheets=said)


def _header(name: str) -> str:
    return re.sub(r" \(column [a-z]+\)$", "", header_key(name))


def fitted(saved: TableMapping, trial: Trial) -> tuple[TableMapping, list[str]]:
    """Without its answers about columns and sheets that these tables lack, which are listed."""
    absent: list[str] = []

    def present(columns: Mapping[str, str], headers: frozenset[str]) -> dict[str, str]:
        absent.extend(f"column {shown(name)}" for name in columns if _header(name) not in headers)
        return {name: target for name, target in columns.items() if _header(name) in headers}

    sheets, found = {}, find_sheets(saved, [sheet.name for sheet in trial.sheets], _without_numbers)
    for name, own in saved.sheets.items():
        if name in found:
            sheet = trial.sheet(found[name])
            sheets[sheet.name] = replace(own, columns=present(own.columns, sheet.headers))
        else:
            absent.append(f"sheet {shown(name)}")
    columns = present(saved.columns, all_headers(trial))
    return TableMapping(columns, saved.time_unit, trial.mapping.start, sheets), absent


def all_headers(trial: Trial) -> frozenset[str]:
    return frozenset().union(*(sheet.headers for sheet in trial.sheets))


def _without_numbers(name: str) -> str:
    """A CSV file's name often holds the week or the date, so one that differs in digits will do."""
    return re.sub(r"\d+", "#", word(name))
