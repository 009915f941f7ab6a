"""The start, the time zone, shifts and holidays."""

import math

from shoptwin.base.clock import is_skipped, zone_names
from shoptwin.shop.limits import MAX_CYCLE_WEEKS
from shoptwin.shop.model import Shift, Shop
from shoptwin.shop.shifts import cycles
from shoptwin.shop.validation.findings import Findings, Location
from shoptwin.shop.validation.ranges import Ranges

_YEARS = range(1900, 3000)
_DAY = 1440


def check_dates(shop: Shop, found: Findings) -> None:
    Ranges(shop, found).check(shop, (), only=("time_unit", "time_zone"))
    if shop.start is None:
        if shop.shifts or shop.holidays:
            found.fault(("start",), "shifts and holidays need a start date, the date of time 0.")
        if shop.time_zone is not None:
            found.fault(("start",), "a time zone needs a start date, the date of time 0.")
    elif shop.start.year not in _YEARS or shop.start.tzinfo is not None:
        found.fault(("start",), "the start must be a local time in the years 1900 to 2999.")
    elif (
        shop.time_zone and shop.time_zone in zone_names() and is_skipped(shop.start, shop.time_zone)
    ):
        found.fault(("start",), f"the clocks in {shop.time_zone} skip {shop.start:%Y-%m-%d %H:%M}.")
    elif shop.time_unit is None:
        found.note(("time_unit",), "there is a start date but no time unit, so times are minutes.")
    for i, holiday in enumerate(shop.holidays):
        if holiday.year not in _YEARS:
            found.fault(("holidays", i), f"the holiday {holiday} is not in the years 1900 to 2999.")
    for i, shift in enumerate(shop.shifts):
        _check_shift(shift, ("shifts", i), found)
    _check_rotation(shop, found)
    if not any(resource.shifts for resource in shop.machines + shop.workers):
        for key in ("shifts", "holidays"):
            if getattr(shop, key):
                found.note((key,), f"no machine or worker has a shift, so the {key} do nothing.")


def _check_shift(shift: Shift, at: Location, found: Findings) -> None:
    who = f"shift {shift.id}"
    if not shift.id.strip():
        found.fault(at, "a shift has an empty id.")
    if shift.day is not None:
        if shift.days or shift.week is not None:
            found.fault(at, f"{who} has a date, so it can have no days or week in the same row.")
        if shift.day.year not in _YEARS:
            found.fault(at, f"the date of {who} is not in the years 1900 to 2999.")
    elif not shift.days or not set(shift.days) <= set(range(7)):
        found.fault(
            (*at, "days"), f"{who} needs one or more days from Monday to Sunday, or a date."
        )
    clocks = [shift.start, shift.end, *(clock for pause in shift.breaks for clock in pause)]
    if not all(0 <= clock <= _DAY for clock in clocks):
        found.fault(at, f"the clock times of {who} must lie from 00:00 to 24:00.")
        return
    length = (shift.end - shift.start) % _DAY or _DAY
    for k, (start, end) in enumerate(shift.breaks):
        if (start - shift.start) % _DAY + ((end - start) % _DAY or _DAY) > length:
            found.fault((*at, "breaks", k), f"break {k + 1} of {who} does not lie within it.")


def _check_rotation(shop: Shop, found: Findings) -> None:
    known, weeks = len(found.faults), cycles(shop.shifts)
    for i, shift in enumerate(shop.shifts):
        at, who = ("shifts", i, "week"), f"shift {shift.id}"
        found.whole(at, f"the week of {who}", shift.week, 1, MAX_CYCLE_WEEKS)
        found.whole(at, f"the cycle of {who}", shift.cycle, 1, MAX_CYCLE_WEEKS)
        if shift.cycle is not None and shift.week is None:
            found.fault(at, f"{who} has a cycle, but no week in it.")
        elif shift.cycle not in (None, weeks[shift.id]):
            cause = f"has a cycle of {shift.cycle} weeks here, but one of {weeks[shift.id]}"
            found.fault(at, f"{who} {cause} by its other weeks.")
        elif shift.week == weeks[shift.id] == 1 and shift.cycle is None:
            remark = f'{who} has only week 1, so it holds every week. Every other is "1 of 2".'
            found.note(at, remark)
    if len(found.faults) == known and (together := math.lcm(*weeks.values())) > MAX_CYCLE_WEEKS:
        cause = f"the shifts repeat together only after {together} weeks"
        found.fault(("shifts",), f"{cause}; the limit is {MAX_CYCLE_WEEKS}.")
    if shop.week_one and all(shift.week is None for shift in shop.shifts):
        found.note(("week_one",), "no shift rotates, so week one does nothing.")
