import pytest

from shoptwin.reporting.figures.front import front_chart
from shoptwin.reporting.figures.time_scale import folded
from tests.dashboard.plans import rest_plan
from tests.report.plans import two_days_plan

SHOP = two_days_plan().shop
MONDAY_MORNING = 3 * 1440


def test_a_weekend_takes_a_sliver_of_the_axis_and_open_hours_keep_their_length():
    scale = folded(SHOP, (0, MONDAY_MORNING + 120))
    assert scale.folds == ((480, MONDAY_MORNING),)
    times = [0, 480, MONDAY_MORNING, MONDAY_MORNING + 120]
    assert scale.at(times) == pytest.approx([0, 480, 487.2, 607.2])
    assert scale.times_at(scale.at(times)) == pytest.approx(times)


def test_the_ticks_name_each_day_and_no_closed_hour():
    axis = folded(SHOP, (0, MONDAY_MORNING + 120)).axis(labels=5)
    assert axis["ticktext"] == [
        "08:00<br>Fri 15 May",
        *("10:00", "12:00", "14:00"),
        "08:00<br>Mon 18 May",
    ]


def test_work_in_closed_hours_is_not_folded():
    scale = folded(SHOP, (0, MONDAY_MORNING), [(480, 600), (2000, 2060)])
    assert scale.folds == ((600, 2000), (2060, MONDAY_MORNING))


def test_the_trade_off_shows_finishes_as_far_apart_as_they_are_in_open_hours():
    points = [(420, 3), (480, 2), (MONDAY_MORNING + 60, 1)]
    first, second, third = front_chart(SHOP, "makespan", points).data[0].x
    assert third - second == pytest.approx(second - first, rel=0.03)


def test_a_shop_that_never_closes_keeps_its_dates():
    assert folded(rest_plan().shop, (0, 5000)).at([60]) == ["2026-05-11T07:00:00.000"]
