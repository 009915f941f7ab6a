"""Simulations of shops that are odd, but valid."""

from dataclasses import replace
from datetime import datetime

import pytest

import shoptwin
from shoptwin.base.ticks import to_time
from shoptwin.shop.model import Battery, Disturbances, Machine, Operation, Progress, Shift
from shoptwin.shop.schedule import Assignment
from shoptwin.twin.running.working_days import usual_day, working_days
from tests.support.shops import MONDAY, job, shop_of

WEEKDAYS = tuple(range(5))
DOWN_FOR_GOOD = {
    "machines": (Machine("M1", unavailable=((50, 10**6),)), Machine("M2")),
    "progress": Progress(0, open_end=10**6),
}


def test_runs_that_overrun_into_an_absence_without_end_are_named_and_left_out():
    shop = shop_of(job("A", {"M1": 45}), disturbances=Disturbances(0.2), **DOWN_FOR_GOOD)
    found = shoptwin.simulate(shop, runs=20, threads=1, fresh=True)
    assert found.makespan < 50 and 5 < found.settings.runs < 20
    assert f"{20 - found.settings.runs} of 20 runs could not finish" in found.notes[0]
    assert "A has run into an absence that lasts until further notice" in found.notes[0]


def test_a_stream_with_orders_for_a_machine_that_is_down_for_good_is_refused():
    jobs = job("A", {"M1": 5}), *(job(f"B{n}", {"M2": 5}) for n in range(9))
    with pytest.raises(shoptwin.NoScheduleError, match="A step 1 cannot begin on M1"):
        shoptwin.simulate(shop_of(*jobs, **DOWN_FOR_GOOD), days=10, orders_per_day=10)


def test_thousands_of_orders_at_a_subcontractor_are_no_overload():
    shop = shop_of(job("A", {"M1": 1}, Operation(outside=3 * 1440)), time_unit="min")
    found = shoptwin.simulate(shop, days=2, warm_up=4, orders_per_day=800)
    assert found.keeps_up is not False
    assert found.figures["wip"].value == pytest.approx(2400, rel=0.05)


def test_a_shop_that_is_swamped_still_shows_what_it_can_finish():
    shop = shop_of(job("A", {"M1": 14.4}), time_unit="min")
    found = shoptwin.simulate(shop, days=30, warm_up=1, orders_per_day=1500)
    assert (found.keeps_up, found.bottleneck.name) == (False, "M1")
    assert found.figures["throughput"].value == pytest.approx(100, abs=0.1)
    assert any("only counted as backlog" in note for note in found.notes)


def test_a_component_that_several_orders_share_arrives_once_for_them_all():
    products = (job(f"P{n}", {"M2": 10}, after=("C",), due=1440) for n in range(5))
    found = shoptwin.simulate(shop_of(job("C", {"M1": 400}), *products), days=200)
    assert found.settings.orders_per_day == 1
    assert found.use.machines["M1"] == pytest.approx(400 / 1440, abs=0.05)


@pytest.mark.parametrize("releases", [[0] + [1] * 49, [n / 50 for n in range(50)]])
def test_releases_that_are_bunched_leave_the_rate_to_the_due_dates(releases):
    jobs = (job(f"J{n}", {"M1": 1}, release=at, due=14_400) for n, at in enumerate(releases))
    assert shoptwin.simulate(shop_of(*jobs), days=1).settings.orders_per_day == pytest.approx(5)


def test_an_order_that_was_late_before_the_replan_still_counts_as_late():
    past = Progress(15, (Assignment("A", 1, "M1", 0, 10),))
    shop = shop_of(job("A", {"M1": 10}, due=5), job("B", {"M1": 1}, due=99), progress=past)
    figures = shoptwin.simulate(shop).figures
    assert (figures["late_orders"].value, figures["on_time"].value) == (1, 0.5)


def test_a_stream_of_a_shop_whose_orders_are_all_cancelled_is_refused():
    shop = shop_of(job("A", {"M1": 1}), progress=Progress(1, cancelled=("A",)))
    with pytest.raises(shoptwin.InputError, match="this shop has none"):
        shoptwin.simulate(shop, days=3)


def test_a_run_and_the_replay_of_its_plan_give_the_agvs_one_use():
    shop = shop_of(job("A", {"M1": 50}), travel=5, battery=Battery(10, 30, (("M1", 1),)))
    found = shoptwin.simulate(shop)
    assert found.use.agvs == shoptwin.replay(shop, found.plan.recommended).use.agvs


def with_shifts(*shifts, **fields):
    machine = Machine("M1", shifts=tuple(shift.id for shift in shifts))
    shop = shop_of(job("A", {"M1": 1}), machines=(machine,), shifts=shifts, time_unit="min")
    return replace(shop, **{"start": MONDAY} | fields)


def test_a_night_shift_is_a_working_day_of_the_date_on_which_it_starts():
    shop = with_shifts(Shift("night", WEEKDAYS, 22 * 60, 6 * 60, ((120, 150),)))
    starts = [to_time(start) // 1440 for start in working_days(shop, 6).starts]
    assert starts == [0, 1, 2, 3, 4, 7, 8]


def test_no_working_day_is_lost_when_the_clocks_change():
    shift = Shift("early", tuple(range(7)), 0, 8 * 60)
    shop = with_shifts(shift, start=datetime(2026, 3, 20), time_zone="Europe/Berlin")
    assert to_time(round(usual_day(shop))) == 480 - 60 / 20


def test_one_dated_shift_is_one_working_day():
    shop = with_shifts(Shift("once", (), 360, 840, day=MONDAY.date()))
    assert to_time(usual_day(shop)) == 480
    with pytest.raises(shoptwin.InputError, match=r"the shop's calendar has 1\. "):
        shoptwin.simulate(shop, days=2, orders_per_day=1)
