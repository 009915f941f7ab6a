"""What a planner says about their tables: which column is which, the time unit and the start."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime

from pydantic import Field

from shoptwin.base.errors import InputError
from shoptwin.base.remarks import UNHEARD, Remarks
from shoptwin.base.ticks import SECONDS_PER_UNIT
from shoptwin.formats.documents import FilePath, expect_format, read_json, write_json
from shoptwin.formats.records import Record, parse

MAPPING_FORMAT = "shoptwin-mapping/1"


@dataclass(frozen=True)
class SheetMapping:
    """Which of our sheets one is, like "Orders", and the columns that hold for it alone."""

    kind: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class TableMapping:
    """`columns` gives what each header stands for, like {"Std hrs": "Time (h per 100)"}.

    `made_for` has all the headers of the tables that it was saved for, to know their like again.
    """

    columns: Mapping[str, str] = field(default_factory=dict)
    time_unit: str | None = None
    start: datetime | None = None
    sheets: Mapping[str, SheetMapping] = field(default_factory=dict)
    made_for: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.columns or self.time_unit or self.start or self.sheets)


class _SheetRecord(Record):
    kind: str | None = None
    columns: dict[str, str | list[str]] = Field(default_factory=dict)


class _MappingRecord(Record):
    format: str = MAPPING_FORMAT
    columns: dict[str, str | list[str]] = Field(default_factory=dict)
    time_unit: str | None = None
    sheets: dict[str, _SheetRecord] = Field(default_factory=dict)
    made_for: list[str] = Field(default_factory=list)


def mapping_of(
    columns: Mapping[str, str | Iterable[str]] | None = None,
    file: FilePath | None = None,
    time_unit: str | None = None,
    start: datetime | str | None = None,
) -> TableMapping:
    """`columns` goes from ours to theirs, as {"Time": "Std hrs"}, and adds to the saved `file`."""
    saved = _MappingRecord()
    if file is not None:
        data = read_json(file)
        expect_format(data, MAPPING_FORMAT, str(file))
        saved = parse(_MappingRecord, data, str(file))
    given = _by_header(columns or {})

    def kept(record: _MappingRecord | _SheetRecord) -> dict[str, str]:
        return {
            header: target
            for header, target in _by_header(record.columns).items()
            if header not in given
            and (target not in given.values() or target.casefold() in ("ignore", "matrix"))
        }

    return TableMapping(
        kept(saved) | given,
        _unit(time_unit or saved.time_unit),
        _start(start),
        {name: SheetMapping(sheet.kind, kept(sheet)) for name, sheet in saved.sheets.items()},
        tuple(saved.made_for),
    )


def write_mapping(mapping: TableMapping, path: FilePath, *, remarks: Remarks = UNHEARD) -> None:
    """Without the start, as next week's export has another."""
    sheets = {
        name: _stated(kind=sheet.kind, columns=_by_target(sheet.columns))
        for name, sheet in mapping.sheets.items()
    }
    more = _stated(time_unit=mapping.time_unit, sheets=sheets, made_for=list(mapping.made_for))
    write_json(
        path,
        {"format": MAPPING_FORMAT, "columns": _by_target(mapping.columns), **more},
        remarks=remarks,
    )


def _stated(**values: object) -> dict[str, object]:
    return {key: value for key, value in values.items() if value}


def _by_target(columns: Mapping[str, str]) -> dict[str, str | list[str]]:
    headers: dict[str, list[str]] = {}
    for header, target in columns.items():
        headers.setdefault(target, []).append(header)
    return {target: its if its[1:] else its[0] for target, its in headers.items()}


def column_pairs(texts: Iterable[str]) -> dict[str, list[str]]:
    """From texts like "Time=Std hrs". An equals sign in brackets belongs to the name."""
    columns: dict[str, list[str]] = {}
    for text in texts:
        pair = re.fullmatch(r"((?:[^=(]|\([^()]*\))+)=(.*\S.*)", text, re.DOTALL)
        if pair is None:
            raise InputError(f'--column {text}: must read like "Time=Std hrs", ours first.')
        columns.setdefault(pair[1].strip(), []).append(pair[2].strip())
    return columns


def _by_header(columns: Mapping[str, str | Iterable[str]]) -> dict[str, str]:
    found: dict[str, str] = {}
    for target, headers in columns.items():
        for header in headers if isinstance(headers, list | tuple) else [headers]:
            if not isinstance(target, str) or not isinstance(header, str):
                raise TypeError('columns must hold texts, like {"Time": "Std hrs"}.')
            if found.setdefault(header, target) != target:
                raise InputError(f'"{header}" is mapped to both {found[header]} and {target}.')
    return found


def _unit(text: str | None) -> str | None:
    if text is not None and text not in SECONDS_PER_UNIT:
        raise InputError(
            f'The time unit must be one of {", ".join(SECONDS_PER_UNIT)}, not "{text}".'
        )
    return text


def _start(start: datetime | str | None) -> datetime | None:
    try:
        found = datetime.fromisoformat(start.strip()) if isinstance(start, str) else start
        if found is None or (found.tzinfo is None and 1900 < found.year < 9000):
            return found
    except ValueError:
        pass
    raise InputError(f'The start must be a local time like "2026-11-02 06:00", not "{start}".')
