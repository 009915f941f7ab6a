"""A battery's reserve, in cases worked out by hand and on random floors."""

from dataclasses import replace

import pytest

import shoptwin
from shoptwin.formats.shop_json import shop_to_dict
from shoptwin.reporting.figures.charge import charge_chart
from shoptwin.reporting.view import View
from shoptwin.shop.model import AgvAbsence, Battery, EmptyLeg, Progress
from shoptwin.studies.changes import parse_change
from tests.support.floors import floor_shop
from tests.support.shops import job, shop_of

QUICK = {"iterations": 3, "threads": 1}
# 20 of the 40 may be used, and each takes 2 to charge.
HALF = shop_of(
    *(job(f"J{n}", {"M1": 1}) for n in (1, 2, 3)),
    travel=5,
    battery=Battery(40, 80, (("LU", 1),), 0.5),
)
WITHOUT = replace(HALF, battery=replace(HALF.battery, reserve=0))


@pytest.fixture(scope="module")
def plan():
    return shoptwin.solve(HALF, **QUICK)


def reported(plan, charge, at):
    """At time 5, the AGV has just brought the first lot to M1."""
    events = [{"event": "battery", "agv": "A1", "charge": charge}]
    if not plan.shop.progress:
        events.append({"event": "running", "job": plan.recommended.trips[0].job, "op": 1})
    return shoptwin.replan(plan, {"events": events}, at=at, **QUICK).plan


def test_the_agv_charges_rather_than_touch_its_reserve(plan):
    assert plan.recommended.makespan == 46
    levels = shoptwin.replay(HALF, plan.recommended).charge["A1"]
    assert (levels[0], levels[-1]) == ((0, 1), (45, 0.625))
    assert min(share for _, share in levels) >= 0.5
    assert charge_chart(View(plan, 0)).data[-1].name == "Reserve, 50%"


def test_a_schedule_that_uses_the_reserve_is_faulty():
    careless = shoptwin.solve(WITHOUT, **QUICK).recommended
    assert careless.makespan == 26
    (fault,) = shoptwin.check(HALF, careless)
    assert fault.kind == "battery" and "above its reserve" in fault.message
    assert shoptwin.replay(HALF, careless).makespan == 46


@pytest.mark.parametrize("name", ["shop.json", "shop.xlsx"])
def test_it_is_stored_only_where_there_is_one(name, tmp_path):
    shoptwin.save(HALF, tmp_path / name)
    assert shoptwin.load(tmp_path / name).battery == HALF.battery
    assert "reserve" not in shop_to_dict(WITHOUT)["battery"]


@pytest.mark.parametrize(
    ("reserve", "says"),
    [
        (20, "must be a share below 1"),
        (-0.1, "is negative"),
        (0.999999999, "leaves nothing"),
        (0.8, "range of 8 above its reserve"),
    ],
)
def test_a_faulty_reserve_is_named(reserve, says):
    data = shop_to_dict(HALF)
    data["battery"]["reserve"] = reserve
    with pytest.raises(shoptwin.InputError, match=says):
        shoptwin.load(data)


def test_an_agv_reported_under_its_reserve_first_charges_it_back(plan, tmp_path):
    # At M1 with 10 of 40 at time 5: 5 to the charger, and 30 to get from 5 to 20.
    later = reported(plan, 0.25, 5)
    assert later.shop.progress.empty_legs == (EmptyLeg("A1", "LU", 40, charges_from=10),)
    assert "It first charges at LU for 30, until 40." in later.run.notes[0]
    run = shoptwin.replay(later.shop, later.recommended)
    # Two more trips take 15, and 5 must be left for the way back: 40 more of charging.
    assert (run.feasible, run.makespan) == (True, 96)
    assert run.charge["A1"][:2] == ((10, 0.125), (40, 0.5))
    assert run.use.agv_parts["A1"]["charging"] == 70 / 91
    shoptwin.save(later, tmp_path / "plan.json")
    assert shoptwin.load_plan(tmp_path / "plan.json").shop == later.shop


def test_a_second_report_corrects_the_charging_and_none_leaves_it(plan):
    later = reported(plan, 0.25, 5)
    assert reported(later, 0.375, 15).shop.progress.empty_legs[0].end == 25
    unreported = shoptwin.replan(later, {"events": []}, at=15, **QUICK).plan
    assert unreported.shop.progress.empty_legs == later.shop.progress.empty_legs


def test_an_agv_that_cannot_get_its_reserve_back_is_named(plan):
    with pytest.raises(shoptwin.InputError, match="cannot get from M1 to a charger"):
        reported(plan, 0.1, 5)
    away = replace(plan, shop=replace(HALF, agv_unavailable=(AgvAbsence("A1", 35, 38),)))
    with pytest.raises(shoptwin.InputError, match="must charge until 40 to have its reserve"):
        reported(away, 0.25, 5)
    with pytest.raises(shoptwin.InputError, match="A1 cannot get to a charger with its reserve"):
        shoptwin.solve(replace(HALF, progress=Progress(at=1, charge=(("A1", 10),))), **QUICK)


def test_it_is_a_what_if_edit_that_other_edits_keep():
    assert parse_change(WITHOUT, "reserve 50%").shop == HALF
    assert parse_change(HALF, "reserve 0").shop == WITHOUT
    assert parse_change(HALF, "range 60").shop.battery.reserve == 0.5
    low = replace(WITHOUT, progress=Progress(at=1, charge=(("A1", 10),)))
    assert parse_change(low, "reserve 0.5").shop.progress.empty_legs[0].end == 21
    with pytest.raises(shoptwin.InputError, match="a share below 1"):
        parse_change(HALF, "reserve 20")


@pytest.mark.parametrize("seed", range(12))
def test_no_plan_of_a_random_floor_touches_the_reserve(seed):
    shop = floor_shop(seed, battery=True, reserve=True)
    plan = shoptwin.solve(shop, **QUICK)
    run = shoptwin.replay(shop, plan.recommended)
    assert run.feasible and shoptwin.check(shop, plan.recommended) == ()
    lowest = min(share for levels in run.charge.values() for _, share in levels)
    assert lowest >= shop.battery.reserve - 1e-6
