"""Between the time that has passed and what a clock on the wall shows."""

from datetime import UTC, datetime, timedelta
from functools import cache
from zoneinfo import ZoneInfo, available_timezones


@cache
def zone_names() -> frozenset[str]:
    return frozenset(available_timezones() - {"localtime", "Factory"})


def wall_time(start: datetime, zone: str | None, passed: timedelta) -> datetime:
    """In an hour that the clock shows twice, `fold` is 1 the second time."""
    if zone is None:
        return start + passed
    return (_universal(start, zone) + passed).astimezone(ZoneInfo(zone)).replace(tzinfo=None)


def time_passed(start: datetime, zone: str | None, when: datetime) -> timedelta:
    return when - start if zone is None else _universal(when, zone) - _universal(start, zone)


def is_skipped(when: datetime, zone: str | None) -> bool:
    """Whether the clocks jump over this time."""
    return zone is not None and _offset(when, zone, 0) < _offset(when, zone, 1)


def is_repeated(when: datetime, zone: str | None) -> bool:
    """Whether the clocks show this time twice."""
    return zone is not None and _offset(when, zone, 0) > _offset(when, zone, 1)


@cache
def clock_changes(start: datetime, zone: str, years: int) -> tuple[tuple[int, int], ...]:
    """Each change as (seconds since the start, seconds by which clocks are ahead from then on).

    The list begins a year early, for work reported from before the start.
    """
    origin, place, day = _universal(start, zone), ZoneInfo(zone), 86400

    def offset(seconds: int) -> int:
        ahead = (origin + timedelta(seconds=seconds)).astimezone(place).utcoffset()
        return round((ahead or timedelta()).total_seconds())

    first, stride = -366 * day, 7 * day
    base, changes = offset(0), [(first, offset(first))]
    for high in range(first + stride, years * 366 * day, stride):
        if offset(high) != (before := changes[-1][1]):
            low = high - stride
            while high - low > 1:
                middle = (low + high) // 2
                low, high = (middle, high) if offset(middle) == before else (low, middle)
            changes.append((high, offset(high)))
    return tuple((seconds, ahead - base) for seconds, ahead in changes)


def _universal(when: datetime, zone: str) -> datetime:
    return (when if when.tzinfo else when.replace(tzinfo=ZoneInfo(zone))).astimezone(UTC)


def _offset(when: datetime, zone: str, fold: int) -> timedelta:
    return when.replace(tzinfo=ZoneInfo(zone), fold=fold).utcoffset() or timedelta()
