"""Files that a released version wrote. Every later version must open them: never edit them."""

from pathlib import Path

import pytest

import shoptwin
from shoptwin.dashboard.quote_file import load_quote
from shoptwin.dashboard.workspace import Workspace
from shoptwin.formats.by_extension import read_layout
from shoptwin.shop.model import Machine, Option, Pin, Rules, Setup, Shift

FIXTURES = Path(__file__).parent / "fixtures"
TABLES = FIXTURES / "tables-1"


def test_a_shop_of_version_1_keeps_its_meaning():
    shop = shoptwin.load(FIXTURES / "shop-1.json")
    assert shop.machines[0] == Machine("M1", "Säge", 1, ((40, 45),), (), 600, 20)
    assert shop.shifts == (Shift("early", (0, 1, 2), 360, 840, ((380, 390),)),)
    assert shop.jobs[0].operations[1].options == (Option("M2", 4), Option("M2", 3, "W2"))
    assert shop.setups == (Setup("B", 4, "A", "M1"), Setup("A", 1))
    assert shop.rules == Rules(10, 120, True, 0.5, 0.5)
    assert (shop.progress.at, shop.disturbances.agv_repair) == (5, 15)


def test_a_plan_and_a_schedule_of_version_1_still_run():
    plan = shoptwin.load_plan(FIXTURES / "plan-1.json")
    schedule = shoptwin.load_schedule(FIXTURES / "schedule-1.json", plan.shop)
    assert plan.recommended == schedule
    assert shoptwin.check(plan.shop, schedule) == ()
    run = shoptwin.replay(plan.shop, schedule)
    assert (run.feasible, run.makespan, run.continuous_work, run.tardiness) == (True, 44, 17, 14)


def test_a_plan_with_routes_charging_a_pin_and_a_promise_still_runs():
    plan = shoptwin.load_plan(FIXTURES / "plan-1-on-tracks.json")
    shop, schedule = plan.shop, plan.recommended
    assert (shop.battery.range, len(shop.agv_unavailable), len(schedule.charges)) == (17, 3, 2)
    assert (shop.progress.pins, plan.run.promises) == ((Pin("J1", 1, start=1),), {"J1": 500})
    assert shoptwin.check(shop, schedule) == ()
    assert shoptwin.replay(shop, schedule).makespan_with_traffic == 37.333333


def test_a_quote_of_version_1_keeps_its_dates():
    found = load_quote(Workspace(FIXTURES), "quote-1.json")
    assert (found.earliest.date, found.rushed.date, found.payers[0].job) == (120, 60, "J1")


def test_a_layout_of_version_1_keeps_its_times():
    assert read_layout(FIXTURES / "layout-1.json").travel == ((0, 3, 7.5), (3, 0, 4.5), (5, 8, 0))


@pytest.mark.parametrize("name", ["workbook.xlsx", "csv"])
def test_a_shop_in_tables_keeps_its_meaning(name):
    assert shoptwin.load(TABLES / name) == shoptwin.load(TABLES / "plan.json")


@pytest.mark.parametrize("name", ["dispatch.xlsx", "dispatch.csv"])
def test_dispatch_lists_read_back_exactly(name):
    plan = shoptwin.load_plan(TABLES / "plan.json")
    schedule = shoptwin.load_schedule(TABLES / name, plan.shop)
    assert set(schedule.operations) == set(plan.recommended.operations)
    assert set(schedule.trips) == set(plan.recommended.trips)


@pytest.mark.parametrize("name", ["actuals.xlsx", "actuals.csv"])
def test_actuals_in_a_table_give_the_progress_that_they_gave(name):
    plan, later = (shoptwin.load_plan(TABLES / each) for each in ("plan.json", "replanned.json"))
    found = shoptwin.replan(plan, TABLES / name, at=later.shop.progress.at, iterations=1)
    assert found.plan.shop == later.shop
    assert shoptwin.check(later.shop, later.recommended) == ()


@pytest.mark.parametrize(
    ("name", "workers", "agvs"),
    [("plain.fjs", 0, 0), ("workers.fjs", 2, 0), ("transport.dat", 0, 2)],
)
def test_the_benchmark_formats_open(name, workers, agvs):
    shop = shoptwin.load(FIXTURES / name)
    assert (len(shop.jobs), len(shop.workers), shop.agvs) == (2, workers, agvs)
