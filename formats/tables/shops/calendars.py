"""Sheets Shifts, Holidays and Unavailable."""

import re
from collections import defaultdict
from datetime import date, datetime, time
from functools import partial

from shoptwin.formats.tables.reading.dates import parse_clock, parse_date, parse_days, parse_spans
from shoptwin.formats.tables.reading.ids import Ids, parse_text
from shoptwin.formats.tables.reading.row import Row
from shoptwin.formats.tables.reading.table import Table
from shoptwin.formats.tables.sheet import Cell, CellError, folded, shown
from shoptwin.formats.tables.shops.places import Places
from shoptwin.shop.model import Period, Shift

Absences = dict[tuple[str, str], list[tuple[Period, Row]]]


def read_shifts(table: Table | None, places: Places) -> tuple[Shift, ...]:
    """A blank name, or blank days, are those of the row above."""
    places.sheet(("shifts",), table)
    shifts: list[Shift] = []
    names = Ids("shift")
    for row in table or ():
        above = shifts[-1] if shifts else None
        row.require("Start", "End", *(() if above else ("Shift", "Days")))
        name = row.id("Shift", names) or (above.id if above else "?")
        days, day = row.read("Days", partial(_days, row)) or (
            (above.days, above.day) if above else ((0,), None)
        )
        if above and row.cell("Days") is None:
            row.note("Days", "days", "is empty, so the days are those of the row above.")
        start, end = row.read("Start", parse_clock), row.read("End", parse_clock)
        places.row(("shifts", len(shifts)), row, breaks="Breaks", week="Week")
        breaks = row.value("Breaks", parse_spans) or ()
        week, cycle = row.value("Week", _week) or (None, None)
        shifts.append(Shift(name, days, start or 0, end or 0, breaks, week, cycle, day))
    return tuple(shifts)


def _days(row: Row, cell: Cell) -> tuple[tuple[int, ...], date | None]:
    """Days of the week, or else a date."""
    if (day := parse_date(cell, row.table.day_first)) is None:
        return parse_days(cell), None
    if isinstance(day, datetime) and day.time() != time():
        raise CellError(f"{shown(cell)} has a clock time. That belongs under Start.")
    return (), day.date() if isinstance(day, datetime) else day


def _week(cell: Cell) -> tuple[int, int | None]:
    found = re.fullmatch(
        r"(?:week ?)?(\d{1,9})(?: ?(?:of|/) ?(\d{1,9}))?", folded(parse_text(cell))
    )
    if found is None:
        raise CellError(f'{shown(cell)} is not a week of a rotation, like 1, 2 or "1 of 2".')
    return int(found[1]), int(found[2]) if found[2] else None


def read_holidays(table: Table | None, places: Places) -> tuple[date, ...]:
    places.sheet(("holidays",), table)
    holidays: list[date] = []
    for row in table or ():
        day = row.date("Date") if row.require("Date") else None
        if isinstance(day, datetime) and day.time() != time():
            row.fault("Date", "a holiday is a whole day. Put part of a day on sheet Unavailable.")
        elif day is not None:
            places.row(("holidays", len(holidays)), row, "Date")
            holidays.append(day.date() if isinstance(day, datetime) else day)
    return tuple(holidays)


def read_absences(table: Table | None, machines: Ids, workers: Ids, agvs: Ids) -> Absences:
    """The periods of each machine, worker and AGV, keyed like ("machine", "M1")."""
    absences: Absences = defaultdict(list)
    who: list[tuple[str, str]] = []
    for row in table or ():
        if any(row.cell(title) is not None for title in ("Machine", "Worker", "AGV")):
            who = [
                (ids.kind, id_)
                for title, ids in (("Machine", machines), ("Worker", workers), ("AGV", agvs))
                for id_ in row.ids(title, ids)
            ]
        elif who:
            row.note("Machine", "ditto", "names nobody, so it is for whoever the row above names.")
        else:
            row.fault(None, "names no machine, worker or AGV.")
        row.require("From", "To")
        start, end = row.moment("From"), row.moment("To", end_of_day=True)
        for key in who:
            if start is not None and end is not None:
                absences[key].append(((start, end), row))
    return absences
