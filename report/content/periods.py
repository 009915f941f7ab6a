"""A plan's time cut into days, weeks or equal parts, each with its name."""

import math
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from itertools import groupby
from typing import NamedTuple

from shoptwin.base.clock import is_skipped
from shoptwin.reporting.wording import when
from shoptwin.shop.display import WEEKDAYS, from_datetime, to_datetime
from shoptwin.shop.model import Period, Shop

_MOST_DAYS = 450


class NamedPeriod(NamedTuple):
    name: str
    start: float
    end: float


def days(shop: Shop, period: Period) -> list[NamedPeriod]:
    """Empty without a start date, or where there would be too many to tell apart."""
    return [NamedPeriod(_day_name(day), *hours) for day, hours in _days(shop, period)]


def weeks(shop: Shop, period: Period) -> list[NamedPeriod]:
    """From Monday to Sunday, and empty where `days` is."""
    found = []
    for _, week in groupby(_days(shop, period), lambda each: each[0].isocalendar()[:2]):
        dates, hours = zip(*week, strict=True)
        found.append(NamedPeriod(f"Week of {_day_name(dates[0])[4:]}", hours[0][0], hours[-1][1]))
    return found


def parts(shop: Shop, period: Period, most: int) -> list[NamedPeriod]:
    """Of one round length, but for the last."""
    start, end = period
    least = (end - start) / most or 1
    decade = 10 ** math.floor(math.log10(least))
    # Whole hours are the round numbers of a shop that counts minutes.
    hourly = shop.time_unit in ("s", "min") and least > 20
    steps = (30, 60, 120, 180, 240, 360, 480, 720, 1440) if hourly else ()
    length = next(s for s in (*steps, *(decade * n for n in (1, 2, 5, 10))) if s >= least)
    starts = [start + n * length for n in range(max(1, math.ceil((end - start) / length)))]
    return [
        NamedPeriod(f"From {when(shop, since)}", since, until)
        for since, until in zip(starts, [*starts[1:], end], strict=True)
    ]


def _day_name(day: datetime) -> str:
    return f"{WEEKDAYS[day.weekday()]} {day.day} {day:%b}"


def _days(shop: Shop, period: Period) -> Iterator[tuple[datetime, Period]]:
    since, end = period
    first, last = to_datetime(shop, since), to_datetime(shop, end)
    if first is None or last is None or (last - first).days > _MOST_DAYS:
        return
    day = datetime.combine(first.date(), time())
    while since < end:
        following = day + timedelta(days=1)
        # In some time zones the clocks skip midnight.
        midnight = following + timedelta(hours=is_skipped(following, shop.time_zone))
        until = min(end, from_datetime(shop, midnight))
        yield day, (since, until)
        day, since = following, until
