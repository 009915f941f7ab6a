"""What the twin says and does when a schedule's routes or trips are wrong."""

from dataclasses import replace

import pytest

import shoptwin
from shoptwin.shop.model import Battery
from shoptwin.shop.schedule import Assignment, Charge, Route, Trip
from tests.support.shops import job, shop_of
from tests.twin.schedules import on_tracks, schedule_of


def one_lane(jobs, agvs=1, battery_range=None):
    shop = shop_of(*(job(f"J{n}", {"M1": 1}) for n in range(1, jobs + 1)))
    shop = on_tracks(shop, [("a", "b", 10, True)], {"LU": "a", "M1": "b"}, agvs)
    return replace(shop, battery=battery_range and Battery(battery_range, 10, (("LU", 1),)))


def step(name, start):
    return Assignment(name, 1, "M1", start, start + 1)


def trip(name, agv, start, end, **routes):
    return Trip(name, 1, agv, "LU", "M1", start, end, **routes)


def test_a_round_trip_that_meets_another_agv_waits():
    schedule = schedule_of(
        *(step("J1", 10), trip("J1", "A1", 0, 10, route=Route(0, ("a", "b")))),
        step("J2", 40),
        trip("J2", "A2", 30, 40, route=Route(30, ("a", "b")), approach=Route(1, ("a", "b", "a"))),
    )
    run = shoptwin.replay(one_lane(2, agvs=2), schedule)
    assert "traffic" in {each.kind for each in run.violations} and run.makespan == 41


def test_a_missing_trip_is_not_blamed_on_a_sound_charging_stop():
    rows = step("J1", 10), trip("J1", "A1", 0, 10), step("J2", 50)
    schedule = schedule_of(*rows, charges=(Charge("A1", "LU", 20, 25),))
    run = shoptwin.replay(one_lane(2, battery_range=100), schedule)
    assert [each.kind for each in run.violations] == ["missing trip"]


@pytest.mark.parametrize(
    "detour",
    [
        trip("J1", "A1", 20, 30, approach=Route(0, ("a", "b", "a"))),
        trip("J1", "A1", 0, 30, route=Route(0, ("a", "b", "a", "b"))),
    ],
)
def test_a_detour_beyond_the_battery_gives_way_to_the_shortest_way(detour):
    run = shoptwin.replay(one_lane(1, battery_range=25), schedule_of(step("J1", 30), detour))
    (fault,) = (each.message for each in run.violations if each.kind == "battery")
    assert fault.endswith("the twin took the shortest way.")
    assert min(level for _, level in run.charge["A1"]) == 0.6
