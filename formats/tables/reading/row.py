"""One row of a table, read cell by cell."""

from collections.abc import Callable
from datetime import date, datetime, timedelta
from typing import TypeVar

from shoptwin.base.clock import is_repeated, is_skipped, time_passed
from shoptwin.base.errors import did_you_mean
from shoptwin.base.ticks import SECONDS_PER_UNIT, format_time
from shoptwin.formats.tables.reading.advice import NEEDS_START
from shoptwin.formats.tables.reading.columns import Columns, Key
from shoptwin.formats.tables.reading.dates import midnight, parse_date
from shoptwin.formats.tables.reading.ids import Ids, parse_flag, parse_id, parse_text, split_ids
from shoptwin.formats.tables.reading.numbers import (
    LIKELY_POINT,
    clock_seconds,
    denoised,
    in_unit,
    parse_number,
    spelled_seconds,
)
from shoptwin.formats.tables.reading.parse_column_name import Heading, heading_of
from shoptwin.formats.tables.sheet import Cell, CellError, Unreadable, column_letter, shown

T = TypeVar("T")
_ERRORS = {"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#NV"}
_NO_UNIT = "no time unit is set, so times are counted in minutes."
# The columns that a column Unit speaks of.
TIMED_BY_ROW = ("Time", "Value", "Set-up", "Fixed time", "Attended", "Wait", "Outside")
DASHES = ("-", "–", "—")
_SPREADSHEET_EPOCH = datetime(1899, 12, 30)


class Row:
    """Each reader gives None for a blank cell, and for a bad one, whose fault goes to the book."""

    def __init__(self, table: Columns, number: int, cells: list[Cell]) -> None:
        self.table, self.number, self.cells = table, number, cells
        self.book = table.book

    def position(self, key: Key) -> int | None:
        return key if isinstance(key, int) else self.table.index.get(key)

    def cell(self, key: Key) -> Cell:
        x = self.position(key)
        return self.cells[x] if x is not None and x < len(self.cells) else None

    def place(self, key: Key | None = None) -> str:
        place = f"{self.table.sheet.place}, row {self.number}"
        if key is None or (x := self.position(key)) is None:
            return place
        title = self.table.title(x)
        return f"{place}, column {column_letter(x)}" + (f" ({title})" if title else "")

    def fault(self, key: Key | None, cause: str) -> None:
        self.book.fault(self.place(key), cause)

    def require(self, *keys: Key) -> bool:
        blank = [key for key in keys if self.cell(key) is None]
        for key in blank:
            self.fault(key, f"{key} is missing." if self.position(key) is None else "is empty.")
        return not blank

    def read(self, key: Key, parse: Callable[[Cell], T]) -> T | None:
        if (cell := self.cell(key)) is None:
            return None
        try:
            if isinstance(cell, Unreadable):
                raise CellError(cell.cause)
            if cell in _ERRORS:
                raise CellError(f"shows the error {cell}.")
            return parse(cell)
        except CellError as error:
            self.fault(key, str(error))
        except OverflowError:
            self.fault(key, f"{shown(cell)} is out of range.")
        return None

    def value(self, key: Key, parse: Callable[[Cell], T]) -> T | None:
        """Like `read`, for cells in which a dash is a blank unless the column is required."""
        column = self.table.spec.column.get(str(key))
        if self.cell(key) in DASHES and not (column and column.required):
            return None
        return self.read(key, parse)

    def text(self, key: Key) -> str | None:
        return self.read(key, parse_text)

    def id(self, key: Key, ids: Ids | None = None) -> str | None:
        """The id as `ids` spells it. An unknown one is a fault if `ids` has a home, else added."""
        text = self.read(key, parse_id)
        return text if text is None or ids is None else self.known(key, text, ids)

    def ids(self, key: Key, ids: Ids) -> list[str]:
        """A list like "M5/M6"; empty if any item is at fault."""
        text = self.read(key, parse_id)
        if text is None or (text in DASHES and text not in ids):
            return []
        found = [self.known(key, item, ids) for item in split_ids(text, ids)]
        return [] if None in found else [id_ for id_ in found if id_]

    def known(self, key: Key, text: str, ids: Ids) -> str | None:
        found = ids.find(text)
        if found is None and ids.home is None:
            ids.add(text)
            return text
        if found is None:
            hint = did_you_mean(text, ids.all) if len(self.book.faults) < 50 else ""
            self.fault(key, f"{ids.kind} {shown(text)} is not {ids.home}.{hint}")
        elif found != text and (text.isdigit() or ids.home is None):
            self.note(
                key,
                f"{ids.kind} spelling",
                f"{shown(text)} is taken for {ids.kind} {shown(found)}.",
            )
        return found

    def note(self, key: Key, kind: str, remark: str) -> None:
        """A warning, given for the first cell of its kind in the table."""
        self.book.note(self.place(key), remark, once=(self.table.sheet.place, kind))

    def flag(self, key: Key) -> bool | None:
        return self.read(key, parse_flag)

    def decimal(self, key: Key) -> float | None:
        return self.value(key, lambda cell: parse_number(cell, self.table.mark))

    def whole(self, key: Key) -> int | None:
        def parse(cell: Cell) -> int:
            mark = None if self.table.mark == LIKELY_POINT else self.table.mark
            if not isinstance(number := parse_number(cell, mark), int):
                raise CellError(f"{shown(cell)} is not a whole number.")
            return number

        return self.value(key, parse)

    def amount(self, key: Key) -> float | None:
        """A quantity. 1.250 pieces are likelier 1250 than a time of 1.250 is, so it needs proof."""
        mark = None if self.table.mark == LIKELY_POINT else self.table.mark
        return self.value(key, lambda cell: denoised(parse_number(cell, mark)))

    def duration(self, key: Key, *, exact: bool = False) -> float | None:
        """A length of time in the book's unit, from 90, 1:30 or "1.5 h"."""
        return self.value(key, lambda cell: self.parse_duration(key, cell, exact=exact))

    def heading(self, key: Key) -> Heading:
        """The column's unit and basis, or those that this row states for it."""
        heading, columns = self.table.heading(key), self.table.unit_columns
        x = columns.get(self.position(key) or 0) if columns else None
        if x is None or self.cell(x) in (None, *DASHES):
            return heading
        own = heading_of(self.cell(x))
        if own.unit is None or own.rest or "time" not in own.names:
            raise CellError(f"its unit {shown(self.cell(x))} is none of s, min, h and d.")
        return own.over(heading)

    def parse_duration(self, key: Key, cell: Cell, *, exact: bool = False) -> float:
        unit, heading = self.book.unit, self.heading(key)
        stated = heading.unit
        if (seconds := clock_seconds(cell)) is not None:
            if heading.minutes_first:
                return in_unit(_minutes_and_seconds(cell, seconds), unit, exact=exact)
            short = seconds % 60 == 0 and not (isinstance(cell, str) and cell.count(":") == 2)
            if short and (stated or unit) == "s":
                raise CellError(
                    f"{shown(cell)} could be hours and minutes, or minutes and seconds. "
                    "Write the seconds as a number."
                )
            time = in_unit(seconds, unit, exact=exact)
            if short or unit is None:
                that = f"{format_time(time)} {unit or 'min'}"
                self.note(key, "colon", f"{shown(cell)} is read as hours:minutes, that is {that}.")
            return time
        if (seconds := spelled_seconds(cell, self.table.mark)) is not None:
            if unit is None:
                self.note(key, "unit", _NO_UNIT)
            return in_unit(seconds, unit, exact=exact)
        number = parse_number(cell, self.table.mark)
        if stated and stated != unit:
            if unit is None:
                self.note(key, "unit", _NO_UNIT)
            return in_unit(number * SECONDS_PER_UNIT[stated], unit, exact=exact)
        # Only a formula's noise goes here: validation tells of any real rounding.
        return denoised(number)

    def date(self, key: Key) -> date | None:
        """A datetime if the cell has a clock time, else a date."""

        def parse(cell: Cell) -> date:
            if (found := parse_date(cell, self.table.day_first)) is None:
                raise CellError(f"{shown(cell)} is not a date like 2026-11-07 or 2026-11-07 06:00.")
            return found

        return self.value(key, parse)

    def moment(self, key: Key, *, end_of_day: bool = False) -> float | None:
        """The time since the book's start, from a date or a duration.

        A date without a clock time is that day's start, or its end for a deadline.
        """
        return self.value(key, lambda cell: self._parse_moment(key, cell, end_of_day))

    def _parse_moment(self, key: Key, cell: Cell, end_of_day: bool) -> float:
        start, found = self.book.start, parse_date(cell, self.table.day_first)
        if found is None:
            return self._time_since_start(key, cell)
        if start is None:
            raise CellError(f"{shown(cell)} {NEEDS_START}")
        if end_of_day and cell == midnight(found):
            self.note(key, "midnight", "shows 00:00, which is the start of that day, not its end.")
        timed = isinstance(found, datetime)
        if not isinstance(found, datetime):
            if end_of_day:
                self.note(key, "day", "a date without a clock time is read as the end of that day.")
            # The first day of a plan starts when the plan does.
            first_day = found == start.date() and not end_of_day
            found = start if first_day else midnight(found) + timedelta(days=end_of_day)
        zone = self.book.zone
        if timed and is_skipped(found, zone):
            raise CellError(f"the clocks in {zone} skip {shown(cell)}.")
        if timed and is_repeated(found, zone):
            self.note(key, "repeated", f"{shown(cell)} comes twice in {zone}; the first is taken.")
        return in_unit(time_passed(start, zone, found).total_seconds(), self.book.unit)

    def _time_since_start(self, key: Key, cell: Cell) -> float:
        start = self.book.start
        if start is None:
            return self.parse_duration(key, cell)
        if clock_seconds(cell) is not None:
            raise CellError(
                f"{shown(cell)} could be a clock time or the time since the start. "
                f"Write it with its date, like {start:%Y-%m-%d} 14:30."
            )
        if spelled_seconds(cell, self.table.mark) is None:
            try:
                number = parse_number(cell, self.table.mark)
            except CellError:
                if isinstance(cell, str) and cell.strip("0123456789.,"):
                    raise CellError(
                        f"{shown(cell)} is neither a date like {start:%Y-%m-%d %H:%M} nor a number."
                    ) from None
                raise
            if looks_like_date(number, start):
                raise CellError(
                    f"{shown(cell)} could be a date that has lost its format, or the time since "
                    f'the start. Write the date, or "{number} {self.book.unit or "min"}".'
                )
        return self.parse_duration(key, cell)


def _minutes_and_seconds(cell: Cell, seconds: float) -> float:
    """For a column that says mm:ss. `seconds` takes 1:30 for an hour and a half."""
    if isinstance(cell, str):
        return seconds / 60 if cell.count(":") == 1 else seconds
    if seconds >= 3600 and seconds % 60 == 0:
        raise CellError(
            f"the spreadsheet holds {shown(cell)}, in hours and minutes, but the header says "
            "minutes and seconds. Write the seconds as a number."
        )
    return seconds


def looks_like_date(number: float, start: datetime) -> bool:
    """Whether the number is how a spreadsheet counts, or a person types, a day near the start."""
    counted = -60 <= number - (start - _SPREADSHEET_EPOCH).days <= 730
    return counted or abs(number // 10_000 - start.year) <= 1
