from dataclasses import replace

import pytest

from shoptwin.reporting.content import periods
from shoptwin.reporting.content.capacity import Hours
from shoptwin.reporting.figures.load_grid import load_grid
from shoptwin.reporting.markup import NOTATION
from shoptwin.reporting.view import View
from shoptwin.shop.model import Machine
from shoptwin.shop.schedule import Assignment, Schedule
from shoptwin.twin.events import Kind
from tests.dashboard.plans import plan_of, random_plan
from tests.report.plans import random_view, two_days_plan
from tests.support.shops import MONDAY, job, shop_of
from tests.twin.schedules import cut

WORK = Kind.SETUP, Kind.PROCESS


def test_work_is_set_against_each_open_day_and_the_weekend_is_left_out():
    capacity = View(two_days_plan(), 0).capacity
    assert [period.name for period in capacity.periods] == ["Fri 15 May", "Mon 18 May"]
    machine, worker = capacity.loads
    assert machine.planned == worker.planned == (Hours(480, 480), Hours(120, 120))


def test_a_shortage_is_the_work_due_by_a_date_less_the_open_hours_until_then():
    capacity = View(two_days_plan(), 0).capacity
    assert capacity.loads[0].due == (Hours(600, 480), Hours(600, 600))
    assert NOTATION.write(capacity.sentence) == (
        "M1 is 2 h short by Fri 15 May 16:00: the orders due by then need 10 h, against 8 h open. "
        "1 more is short too."
    )
    assert ">125%<" in load_grid(capacity, capacity.loads[:1], due=True)


def test_a_component_is_needed_by_the_due_date_of_its_assembly():
    shop = shop_of(job("part", {"M1": 8}), job("whole", {"M2": 1}, after=("part",), due=5))
    first = View(random_plan(shop), 0).capacity.loads[0]
    assert (first.label, first.tightest) == ("M1", (5, Hours(8, 5)))


def test_a_group_adds_up_its_machines():
    jobs = job("J1", {"M": 10}, due=10), job("J2", {"M": 5}, due=10)
    shop = shop_of(*jobs, machines=(Machine("M", count=2),))
    rows = Assignment("J1", 1, "M#1", 0, 10), Assignment("J2", 1, "M#2", 0, 5)
    capacity = View(plan_of(shop, Schedule(rows)), 0).capacity
    assert NOTATION.write(capacity.sentence) == (
        "Nothing is short of hours for the due dates. "
        "The fullest is machine M × 2, busy for 75% of the open hours."
    )


def test_after_a_replan_the_rest_of_a_running_step_counts_and_the_past_does_not():
    plan = two_days_plan()
    view = View(plan_of(*cut(plan.shop, plan.recommended, 60)), 0)
    assert [load.total for load in view.capacity.loads] == [Hours(540, 540)] * 2


@pytest.mark.parametrize("seed", range(20))
def test_no_day_holds_more_than_its_hours_and_none_is_short_unless_an_order_is_late(seed):
    view = random_view(seed, "workers", "due_dates")
    for load in view.capacity.loads:
        assert not any(hours.short for hours in load.planned)
        assert sum(hours.work for hours in load.planned) == pytest.approx(load.total.work)
        assert view.late or not load.short
    worked = sum(e.end - e.start for e in view.run.events if e.worker and e.kind in WORK)
    totals = [load.total.work for load in view.capacity.loads if load.role == "worker"]
    assert sum(totals) == pytest.approx(worked)


def test_days_follow_the_clock_when_it_changes():
    start = MONDAY.replace(month=3, day=28)
    shop = replace(two_days_plan().shop, start=start, time_zone="Europe/Berlin", time_unit="h")
    assert [day[1:] for day in periods.days(shop, (0, 50))] == [(0, 24), (24, 47), (47, 50)]
    assert periods.weeks(shop, (0, 50)) == [("Week of 28 Mar", 0, 47), ("Week of 30 Mar", 47, 50)]
