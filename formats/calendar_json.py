"""Dates, clock times and shifts in JSON."""

import re
from datetime import date, datetime
from typing import Annotated

from pydantic import AfterValidator, Field

from shoptwin.formats.documents import Json
from shoptwin.formats.records import Record, Whole, two
from shoptwin.shop.display import WEEKDAYS
from shoptwin.shop.model import Shift

_CLOCK = re.compile(r"([01]?[0-9]|2[0-3]):[0-5][0-9]|24:00")


def _clock(text: str) -> str:
    if not _CLOCK.fullmatch(text):
        raise ValueError('must be a clock time from "00:00" to "24:00"')
    return text


def _weekday(text: str) -> str:
    if text.title() not in WEEKDAYS:
        raise ValueError(f"must be one of {', '.join(WEEKDAYS)}")
    return text.title()


def _date(text: str) -> str:
    try:
        date.fromisoformat(text)
    except ValueError:
        raise ValueError('must be a date like "2026-05-14"') from None
    return text


def _date_and_time(text: str) -> str:
    try:
        datetime.fromisoformat(text)
    except ValueError:
        raise ValueError('must be a date and time like "2026-05-11 06:00"') from None
    return text


Clock = Annotated[str, AfterValidator(_clock)]
Date = Annotated[str, AfterValidator(_date)]
DateAndTime = Annotated[str, AfterValidator(_date_and_time)]


class ShiftRecord(Record):
    id: str
    days: list[Annotated[str, AfterValidator(_weekday)]] = Field(default_factory=list)
    date: Date | None = None
    week: Whole | None = None
    cycle: Whole | None = None
    start: Clock
    end: Clock
    breaks: list[Annotated[list[Clock], AfterValidator(two)]] = Field(default_factory=list)

    def build(self) -> Shift:
        days = tuple(WEEKDAYS.index(day) for day in self.days)
        breaks = tuple((_minutes(start), _minutes(end)) for start, end in self.breaks)
        day = None if self.date is None else date.fromisoformat(self.date)
        start, end = _minutes(self.start), _minutes(self.end)
        return Shift(self.id, days, start, end, breaks, self.week, self.cycle, day)


def shift_to_dict(shift: Shift) -> Json:
    breaks = [[_clock_text(start), _clock_text(end)] for start, end in shift.breaks]
    when = {
        "days": [WEEKDAYS[day] for day in shift.days],
        "date": shift.day and shift.day.isoformat(),
        "week": shift.week,
        "cycle": shift.cycle,
    }
    return {
        "id": shift.id,
        **{key: value for key, value in when.items() if value},
        "start": _clock_text(shift.start),
        "end": _clock_text(shift.end),
        **({"breaks": breaks} if breaks else {}),
    }


def _minutes(clock: str) -> int:
    hours, minutes = clock.split(":")
    return 60 * int(hours) + int(minutes)


def _clock_text(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"
