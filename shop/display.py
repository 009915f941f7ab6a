"""Times and names as people read and type them."""

import math
import re
from datetime import datetime, timedelta

from shoptwin.base.clock import is_repeated, is_skipped, time_passed, wall_time
from shoptwin.base.errors import InputError
from shoptwin.base.ticks import MAX_TIME, SECONDS_PER_UNIT, format_time, to_ticks, to_time
from shoptwin.shop.model import Shop

WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")

# Terminal controls, line separators, text-direction overrides and halves of surrogate pairs.
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")
_DATE = re.compile(
    r"(?:[A-Za-z]{3} +)?(\d{4})-(\d\d?)-(\d\d?)(?:(?: +|T)(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))?)?"
)


def plain(text: str) -> str:
    """The text on one line, with control characters spelled out so that they cannot act."""
    return _CONTROLS.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def duration(shop: Shop, time: float) -> str:
    return f"{format_time(time)} {shop.time_unit or ''}".rstrip()


def to_datetime(shop: Shop, time: float) -> datetime | None:
    """The date and clock time, or None without a start date or beyond the calendar's end."""
    if shop.start is None:
        return None
    try:
        passed = timedelta(seconds=_tidy_seconds(time * _unit_seconds(shop)))
        return wall_time(shop.start, shop.time_zone, passed)
    except OverflowError:
        return None


def from_datetime(shop: Shop, when: datetime) -> float:
    if shop.start is None:
        raise InputError(f"{when:%Y-%m-%d %H:%M} is a date, but the shop has no start date.")
    if when.tzinfo is not None and shop.time_zone is None:
        raise InputError(f"{when} has a time zone. Give the time on the shop's own clock.")
    if when.tzinfo is None and is_skipped(when, shop.time_zone):
        raise InputError(f"The clocks in {shop.time_zone} skip {when:%Y-%m-%d %H:%M}.")
    passed = time_passed(shop.start, shop.time_zone, when)
    return to_time(to_ticks(passed.total_seconds() / _unit_seconds(shop)))


def moment(shop: Shop, time: float) -> str:
    """A point in time: "Thu 2026-05-14 14:20" with a start date, otherwise "585 min"."""
    when = to_datetime(shop, time)
    if when is None:
        return duration(shop, time)
    clock = f"{when:%H:%M:%S}" if when.second else f"{when:%H:%M}"
    if is_repeated(when, shop.time_zone):
        clock += " (after the clock change)" if when.fold else " (before the clock change)"
    return f"{WEEKDAYS[when.weekday()]} {when:%Y-%m-%d} {clock}"


def parse_moment(shop: Shop, text: str) -> float:
    """A time typed as a number in the shop's unit, or as a date with or without a clock time."""
    typed = text.strip()
    dated = _DATE.fullmatch(typed)
    try:
        when = _typed_date(dated) if dated else None
        number = 0 if dated else float(typed.removesuffix(shop.time_unit or ""))
    except ValueError:
        when, number = None, math.nan
    if when is not None:
        return from_datetime(shop, when)
    if not abs(number) <= MAX_TIME:
        dates = f' or a date like "{shop.start:%Y-%m-%d %H:%M}"' if shop.start else ""
        raise InputError(f'"{text}" is not a time. Give a number like 480{dates}.')
    return to_time(to_ticks(number))


def _typed_date(found: re.Match[str]) -> datetime:
    year, month, day, hour, minute = (int(part or 0) for part in found.groups()[:5])
    second, share = divmod(float(found[6] or 0), 1)
    return datetime(year, month, day, hour, minute, int(second)) + timedelta(seconds=share)


def as_time(shop: Shop, when: float | str | datetime) -> float:
    """A moment given in any of the ways that Python callers have, in the shop's unit."""
    if isinstance(when, datetime):
        return from_datetime(shop, when)
    return parse_moment(shop, when) if isinstance(when, str) else when


def job_label(shop: Shop, job: str) -> str:
    found = shop.job_by_id.get(job)
    return _named(job, found.name if found else "")


def lot_label(shop: Shop, job: str, lot: int) -> str:
    """The job's id, with the lot's number if the job moves in several."""
    found = shop.job_by_id.get(job)
    split = found is not None and (found.transfer_lot or found.quantity) < found.quantity
    return f"{job} lot {lot}" if split or lot != 1 else job


def step_label(shop: Shop, job: str, op: int, lot: int | None = None) -> str:
    """Reads like "J1 lot 2 step 3 (Milling)"."""
    found = shop.job_by_id.get(job)
    name = found.operations[op - 1].name if found and 1 <= op <= len(found.operations) else ""
    whose, step = job if lot is None else lot_label(shop, job, lot), step_id(shop, job, op)
    return f"{whose} step {step}" if name == step else _named(f"{whose} step {step}", name)


def step_id(shop: Shop, job: str, op: int) -> str:
    """The planner's own id of the step at a position, or else that position."""
    found = shop.job_by_id.get(job)
    return found.step_id(op) if found else str(op)


def resource_label(shop: Shop, resource: str) -> str:
    """A machine, worker or AGV by id and name."""
    machine = shop.machine_by_id.get(shop.group_of.get(resource, resource))
    found = machine or shop.worker_by_id.get(resource)
    return _named(resource, found.name if found else "")


def _named(label: str, name: str) -> str:
    return f"{label} ({name})" if name and name != label else label


def _unit_seconds(shop: Shop) -> int:
    return SECONDS_PER_UNIT[shop.time_unit or "min"]


def _tidy_seconds(seconds: float) -> float:
    """Twenty minutes are no whole number of ticks of an hour or a day, yet must read 00:20."""
    return round(seconds) if abs(seconds - round(seconds)) < 0.09 else seconds
