"""Rotating and dated shifts and clock changes, against a walk through the minutes."""

import random
from datetime import UTC, date, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

import shoptwin
from shoptwin.base.ticks import TICKS_PER_UNIT
from shoptwin.shop.calendars import Calendars
from shoptwin.shop.display import from_datetime, moment, parse_moment, to_datetime
from shoptwin.shop.model import Machine, Shift, Shop, Worker

BERLIN = Shop((), (), start=datetime(2026, 10, 24, 22), time_unit="min", time_zone="Europe/Berlin")


def drawn_shifts(chance, name, start):
    def hours():
        return 60 * chance.choice((0, 4, 6, 14)), 60 * chance.choice((5, 12, 22))

    days = tuple(sorted(chance.sample(range(7), 4)))
    day = start.date() + timedelta(chance.randrange(20))
    rotating = (Shift(name, days, *hours(), week=week) for week in range(1, chance.randint(2, 4)))
    return (*rotating, Shift(name, (), *hours(), day=day))


def is_in(shop, name, when):
    own = [shift for shift in shop.shifts if shift.id == name]
    cycle, monday = (
        max(s.week or 1 for s in own),
        shop.start.date() - timedelta(shop.start.weekday()),
    )
    for day in (when.date(), when.date() - timedelta(1)):
        minutes = (when - datetime.combine(day, datetime.min.time())).total_seconds() / 60
        for shift in own:
            weekly = day.weekday() in shift.days and day not in shop.holidays
            holds = shift.day == day or (
                weekly and shift.week == 1 + (day - monday).days // 7 % cycle
            )
            if holds and shift.start <= minutes < shift.start + ((shift.end - shift.start) % 1440):
                return True
    return False


@pytest.mark.parametrize("seed", range(24))
def test_a_machine_and_a_worker_meet_when_the_wall_clock_says_so(seed):
    chance = random.Random(seed)
    start = chance.choice((datetime(2027, 3, 18, 6), datetime(2026, 10, 14, 6)))
    zone = chance.choice(("Europe/Berlin", "America/New_York", "Australia/Sydney"))
    shop = Shop(
        (Machine("M", shifts=("a",)),),
        (),
        (Worker("W", ("M",), shifts=("b",)),),
        start=start,
        time_zone=zone,
        shifts=(*drawn_shifts(chance, "a", start), *drawn_shifts(chance, "b", start)),
        holidays=(start.date() + timedelta(chance.randrange(20)),),
    )
    calendar = Calendars(shop).of("M", "W")
    origin = start.replace(tzinfo=ZoneInfo(zone)).astimezone(UTC)
    for minute in range(15, 50 * 1440, 60):
        when = (origin + timedelta(minutes=minute)).astimezone(ZoneInfo(zone)).replace(tzinfo=None)
        is_open = calendar.window(minute * TICKS_PER_UNIT)[0] == minute * TICKS_PER_UNIT
        assert is_open == (is_in(shop, "a", when) and is_in(shop, "b", when)), when


def test_an_hour_that_comes_twice_is_told_apart():
    assert moment(BERLIN, 270) == "Sun 2026-10-25 02:30 (before the clock change)"
    assert moment(BERLIN, 330) == "Sun 2026-10-25 02:30 (after the clock change)"
    assert from_datetime(BERLIN, to_datetime(BERLIN, 330)) == 330
    assert parse_moment(BERLIN, "2026-10-25 06:00") == 9 * 60


def test_a_time_that_the_clocks_skip_is_refused():
    with pytest.raises(shoptwin.InputError, match="skip 2027-03-28 02:30"):
        parse_moment(BERLIN, "2027-03-28 02:30")


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        (
            {"time_zone": "Europe/Berln"},
            'no time zone "Europe/Berln". Did you mean "Europe/Berlin"',
        ),
        ({"shifts": [{"date": str(date(2027, 1, 11))}]}, "more than is left of its dated shifts"),
        ({"shifts": [{"days": ["Mon"], "week": 3, "cycle": 2}]}, "has a cycle of 2 weeks here"),
        (
            {"shifts": [{"days": ["Mon"], "date": "2027-01-11"}]},
            "has a date, so it can have no days",
        ),
    ],
)
def test_hours_that_cannot_be_are_refused(changes, cause):
    shift = {"id": "S", "start": "06:00", "end": "07:00"}
    shop = {
        "start": "2027-01-11 06:00",
        "time_unit": "min",
        "machines": [{"id": "M", "shifts": ["S"]}],
        "jobs": [{"id": "J", "operations": [{"options": [{"machine": "M", "time": 90}]}]}],
        **changes,
        "shifts": [shift | row for row in changes.get("shifts", [{"days": ["Mon"]}])],
    }
    with pytest.raises(shoptwin.InputError, match=cause):
        shoptwin.load(shop)
