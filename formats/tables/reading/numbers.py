"""Numbers and durations."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta

from shoptwin.base.ticks import SECONDS_PER_UNIT, to_ticks, to_time
from shoptwin.formats.tables.sheet import Cell, CellError, folded, shown

UNITS = {
    spelling: unit
    for unit, spellings in {
        "s": "s sec secs second seconds sek sekunden seg segundos secondes 秒",
        "min": "min mins minute minutes minuten minutos mn 分 分钟",
        "h": "h hr hrs hour hours std stunde stunden hora horas heure heures 小时",
        "d": "d day days tag tage dias días jour jours 天",
    }.items()
    for spelling in spellings.split()
}
# For comma-separated files, whose 1.250 is a decimal although their 1,250 stays in doubt.
LIKELY_POINT = "likely ."
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"([+-]?[1-9]\d{0,2}([., '’])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?")
_COLONS = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?(?: ?h)?")
_AMOUNT = r"(\d[\d.,]*) ?([^\W\d]+)\.? ?"
_WAS_DATE = re.compile(r"\d\d?[-. ]+[a-z]{3}|[a-z]{3}[-. ]+\d\d?|\d+([/.-])\d+\1\d+")
_DATE_ADVICE = (
    "is a date, not a number. A spreadsheet turns entries like 3/4 or 1.5 into dates: "
    "format the column as Text and type the value again."
)


def decimal_mark(cells: Iterable[Cell]) -> str | None:
    """The decimal mark that the cells prove; "" if they use both, None if they use neither."""
    marks = set()
    for cell in cells:
        for number in re.findall(r"\d[\d.,]*\d", cell) if isinstance(cell, str) else ():
            decimal = re.fullmatch(r"(?:\d+|\d{1,3}(?:[.,]\d{3})+)([.,])\d+", number)
            if decimal and number.count(decimal[1]) == 1 and not _EITHER.fullmatch(number):
                marks.add(decimal[1])
    return "" if len(marks) > 1 else next(iter(marks), None)


def parse_number(cell: Cell, mark: str | None) -> float:
    """`mark` is the table's decimal mark, which decides what 1,250 and 1.250 are."""
    if isinstance(cell, date):
        raise CellError(f"{shown(cell)} {_DATE_ADVICE}")
    if isinstance(cell, bool) or not isinstance(cell, str | int | float):
        raise CellError(f"{shown(cell)} is not a number.")
    number = _from_text(cell, mark) if isinstance(cell, str) else cell
    if not -1e300 < number < 1e300:
        raise CellError(f"{shown(cell)} is not a usable number.")
    return int(number) if number == int(number) else number


def _from_text(cell: str, mark: str | None) -> float:
    text = folded(cell).replace("−", "-").removeprefix("'")
    if _EITHER.fullmatch(text):
        if mark == text[-4] or (mark == LIKELY_POINT and text[-4] == "."):
            return float(text.replace(",", "."))
        if mark in (".", ","):
            return float(text[:-4] + text[-3:])
        raise CellError(
            f"{shown(cell)} could be {text[:-4]}{text[-3:]} or a decimal. Write "
            f"{text[:-4]}{text[-3:]}, or {text}0 for the decimal."
        )
    if grouped := _GROUPED.fullmatch(text):
        return float(grouped[1].replace(grouped[2], "") + "." + (grouped[3] or "0"))
    if _PLAIN.fullmatch(text := text.replace(",", ".")):
        return float(text)
    if _WAS_DATE.fullmatch(text):
        raise CellError(f"{shown(cell)} {_DATE_ADVICE}")
    raise CellError(f"{shown(cell)} is not a number.")


def clock_seconds(cell: Cell) -> float | None:
    """The seconds in a cell like 1:30, be it text or what a spreadsheet made of it."""
    if isinstance(cell, timedelta):
        return cell.total_seconds()
    if isinstance(cell, time):
        return cell.hour * 3600 + cell.minute * 60 + cell.second + cell.microsecond / 1e6
    if isinstance(cell, datetime) and cell < datetime(1900, 3, 1):
        # 25:30 under a clock format is stored as a moment in the first days of 1900.
        return (cell - datetime(1899, 12, 31)).total_seconds()
    if isinstance(cell, str) and (parts := _COLONS.fullmatch(folded(cell))):
        return (
            int(parts[1]) * 3600 + int(parts[2]) * 60 + float((parts[3] or "0").replace(",", "."))
        )
    return None


def spelled_seconds(cell: Cell, mark: str | None) -> float | None:
    """The seconds in a cell that names its units, like "1 h 30 min"."""
    if not isinstance(cell, str) or len(cell) > 40:
        return None
    if not re.fullmatch(f"(?:{_AMOUNT})+", text := folded(cell)):
        return None
    amounts = re.findall(_AMOUNT, text)
    if not all(unit in UNITS for _, unit in amounts):
        return None
    return sum(parse_number(n, mark) * SECONDS_PER_UNIT[UNITS[unit]] for n, unit in amounts)


def in_unit(seconds: float, unit: str | None, *, exact: bool = False) -> float:
    if unit is not None and unit not in SECONDS_PER_UNIT:
        raise CellError(f"cannot be turned into the shop's time unit, {shown(unit)}.")
    time = round(seconds, 9) / SECONDS_PER_UNIT[unit or "min"]
    return denoised(time) if exact else to_time(to_ticks(time))


def denoised(time: float) -> float:
    """Without the noise that a formula or a change of unit leaves in the last digits."""
    tidy = to_time(to_ticks(time))
    return tidy if abs(tidy - time) < 1e-11 else time
