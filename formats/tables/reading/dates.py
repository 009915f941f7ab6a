"""Dates, clock times and days of the week."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta

from shoptwin.formats.tables.reading.numbers import clock_seconds, parse_number
from shoptwin.formats.tables.sheet import Cell, CellError, folded, shown

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_MONTHS = (
    "january", "february", "march", "april", "may", "june",
    "july", "august", "september", "october", "november", "december",
)  # fmt: skip
_DAY_SETS = {"daily": "mon-sun", "all": "mon-sun", "every day": "mon-sun"} | {
    "weekdays": "mon-fri",
    "weekend": "sat-sun",
    "weekends": "sat-sun",
}
RANGE = r"\s*(?:[-–—~]|\.\.|\bto\b)\s*"
_CLOCK = r"(\d\d?)(?:[:.h](\d\d)(?::(\d\d(?:\.\d+)?))?)? ?(?:([ap])\.?m\.?)?"
_WEEKDAY = r"(?:(?P<weekday>mon|tue|wed|thu|fri|sat|sun)[a-z]*[.,]* )?"
_TAIL = r"(?:(?:,? |t)(?P<clock>.+))?"
_YEAR_FIRST, _NUMERIC, *_NAMED = (
    re.compile(_WEEKDAY + pattern + _TAIL)
    for pattern in (
        r"(?P<year>\d{4})[-/.年](?P<month>\d\d?)[-/.月](?P<day>\d\d?)日?",
        r"(?P<day>\d\d?)(?P<mark>[-/.]) ?(?P<month>\d\d?)(?P=mark) ?(?P<year>\d{4}|\d\d)",
        r"(?P<day>\d\d?)(?:st|nd|rd|th|\.)?[- ](?P<month>[a-z]+)[.,]?[- ](?P<year>\d{4}|\d\d)",
        r"(?P<month>[a-z]+)\.? (?P<day>\d\d?)(?:st|nd|rd|th)?,? (?P<year>\d{4})",
    )
)


def day_comes_first(cells: Iterable[Cell]) -> bool | None:
    """What dates like 25/11/2026 prove about their table; None without proof, or with both."""
    proofs = set()
    for cell in cells:
        if isinstance(cell, str) and (parts := _NUMERIC.fullmatch(folded(cell))):
            first, second = int(parts["day"]), int(parts["month"])
            if parts["mark"] != "." and (first > 12) != (second > 12):
                proofs.add(first > 12)
    return proofs.pop() if len(proofs) == 1 else None


def parse_date(cell: Cell, day_first: bool | None) -> date | None:
    """A datetime if the cell has a clock time, else a date; None if it does not look like one."""
    if isinstance(cell, date):
        if clock_seconds(cell) is not None:
            return None
        if cell.year >= 9000:
            raise CellError(f"{shown(cell)} has an impossible year.")
        if isinstance(cell, datetime):
            # A spreadsheet keeps days as a float, so 08:00 may come back as 07:59:59.999.
            whole = (cell + timedelta(milliseconds=5)).replace(microsecond=0)
            return whole if abs(whole - cell) <= timedelta(milliseconds=5) else cell
        return cell
    if not isinstance(cell, str):
        return None
    text = folded(cell)
    parts = next(filter(None, (p.fullmatch(text) for p in (_YEAR_FIRST, _NUMERIC, *_NAMED))), None)
    if parts is None:
        return None
    day = _day(cell, parts, day_first)
    if parts["weekday"] and not WEEKDAYS[day.weekday()].startswith(parts["weekday"]):
        raise CellError(f"{shown(cell)} does not add up: that date is a {day:%A}.")
    if parts["clock"] is None:
        return day
    if (seconds := _time_of_day(parts["clock"])) is None:
        raise CellError(
            f"{shown(cell)} has no clock time like 14:30 after its date. "
            "Write the shop's local time, without a time zone."
        )
    return midnight(day) + timedelta(seconds=seconds)


def midnight(day: date) -> datetime:
    return datetime.combine(day, time())


def _day(cell: str, parts: re.Match[str], day_first: bool | None) -> date:
    year, day = int(parts["year"]), int(parts["day"])
    month = int(parts["month"]) if parts["month"].isdigit() else _position(parts["month"], _MONTHS)
    if parts.re is _NUMERIC and parts["mark"] != ".":
        if day_first is None and day != month and max(day, month) <= 12:
            raise CellError(
                f"{shown(cell)} could be {day} {_MONTHS[month - 1].title()} or "
                f"{month} {_MONTHS[day - 1].title()}. Write it as year-month-day, like 2026-11-07."
            )
        if month > 12 or (day_first is False and day <= 12):
            day, month = month, day
    try:
        found = date(year + 2000 if year < 100 else year, month, day)
    except ValueError:
        raise CellError(f"{shown(cell)} is not a date in the calendar.") from None
    if not 1900 < found.year < 9000:
        raise CellError(f"{shown(cell)} has an impossible year.")
    return found


def _position(name: str, names: tuple[str, ...]) -> int:
    """Where the name or its abbreviation stands, from 1; 0 if nowhere."""
    found = [i for i, full in enumerate(names, start=1) if full.startswith(name)]
    return found[0] if len(found) == 1 and len(name) > 1 else 0


def _time_of_day(text: str) -> float | None:
    if not (parts := re.fullmatch(_CLOCK, text) or re.fullmatch(r"(\d\d)(\d\d)()()", text)):
        return None
    hour, minute, second = int(parts[1]), int(parts[2] or 0), float(parts[3] or 0)
    if parts[4] and hour <= 12:
        hour = hour % 12 + (12 if parts[4] == "p" else 0)
    seconds = hour * 3600 + minute * 60 + second
    return seconds if minute < 60 and second < 60 and seconds <= 86400 else None


def parse_clock(cell: Cell) -> int:
    """Minutes after midnight, up to 1440."""
    seconds = clock_seconds(cell)
    if isinstance(cell, str):
        seconds = _time_of_day(folded(cell))
    elif isinstance(cell, int | float):
        seconds = _time_of_day(str(parse_number(cell, None))) if cell % 1 == 0 else None
    if seconds is None or not 0 <= seconds <= 86400 or round(seconds) % 60:
        raise CellError(f"{shown(cell)} is not a clock time like 06:00 or 14:30.")
    return round(seconds) // 60


def parse_spans(cell: Cell) -> tuple[tuple[int, int], ...]:
    """Clock times from and to, like "09:00-09:15, 12:00-12:30"."""
    spans = [re.split(RANGE, part.strip()) for part in re.split(r"[,;/&\n]| and ", str(cell))]
    if any(len(span) != 2 for span in spans):
        raise CellError(f"{shown(cell)} is not a list of times like 09:00-09:15, 12:00-12:30.")
    return tuple((parse_clock(start), parse_clock(end)) for start, end in spans)


def parse_days(cell: Cell) -> tuple[int, ...]:
    """Days of the week, 0 being Monday."""
    text = folded(str(cell))
    days: list[int] = []
    for part in re.findall(r"[^\s,;/&+.]+", re.sub(RANGE, "-", _DAY_SETS.get(text, text))):
        ends = [_position(name, WEEKDAYS) - 1 for name in part.split("-")]
        if part != "and" and (min(ends) < 0 or len(ends) > 2):
            raise CellError(f"{shown(cell)} is not a list of days like Mon-Fri or Mon, Wed, Sat.")
        if part != "and":
            days += ((ends[0] + i) % 7 for i in range((ends[-1] - ends[0]) % 7 + 1))
    return tuple(dict.fromkeys(days))
