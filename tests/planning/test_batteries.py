"""Batteries and absent AGVs, in cases worked out by hand."""

from dataclasses import replace

import pytest

import shoptwin
from shoptwin.formats.shop_json import shop_to_dict
from shoptwin.optimizer.modgwo.encoding.floor import charging_rate
from shoptwin.shop.charging import Charging
from shoptwin.shop.checker import check
from shoptwin.shop.model import AgvAbsence, Battery
from shoptwin.shop.schedule import Charge
from shoptwin.studies.changes import parse_change
from shoptwin.twin.events import Kind
from shoptwin.twin.holds import Part
from tests.support.shops import job, shop_of
from tests.twin.schedules import spans

QUICK = {"iterations": 3, "threads": 1}
THREE = shop_of(
    *(job(f"J{n}", {"M1": 1}) for n in (1, 2, 3)), travel=5, battery=Battery(20, 40, (("LU", 1),))
)


@pytest.fixture(scope="module")
def plan():
    return shoptwin.solve(THREE, **QUICK)


def kinds(shop, schedule):
    run = shoptwin.replay(shop, schedule)
    return {each.kind for each in check(shop, schedule)}, {each.kind for each in run.violations}


def test_the_agv_charges_just_enough_for_its_third_trip(plan):
    assert plan.recommended.makespan == 46
    assert sum(stop.end - stop.start for stop in plan.recommended.charges) == 20
    run = shoptwin.replay(THREE, plan.recommended)
    assert run.charge["A1"][0] == (0, 1) and run.charge["A1"][-1] == (45, 0.25)
    assert shoptwin.explain(THREE, run).parts[Part.CHARGE] == 20


def test_a_schedule_without_its_stops_is_faulty_and_the_twin_charges_all_the_same(plan):
    free = shoptwin.solve(replace(THREE, battery=None), **QUICK).recommended
    assert free.makespan == 26
    assert all("battery" in found for found in kinds(THREE, free))
    assert shoptwin.replay(THREE, free).makespan == 46


def test_a_stop_where_there_is_no_charger_is_a_fault(plan):
    stray = replace(
        plan.recommended, charges=(*plan.recommended.charges, Charge("A1", "M1", 45, 50))
    )
    assert kinds(THREE, stray) == ({"charger"}, {"charger"})


def test_two_agvs_queue_at_one_place():
    shop = replace(THREE, agvs=2, jobs=THREE.jobs[:2])
    schedule = shoptwin.solve(shop, **QUICK).recommended
    both = replace(schedule, charges=(Charge("A1", "LU", 10, 20), Charge("A2", "LU", 12, 30)))
    assert kinds(shop, both) == ({"charger"}, {"charger"})
    assert spans(shoptwin.replay(shop, both), Kind.QUEUE, agv="A2") == [(12, 20)]


def test_a_trip_beyond_the_range_is_refused_by_name():
    with pytest.raises(
        shoptwin.InputError, match=r"job J1 from LU to M1 .* range of 9: .* takes 10"
    ):
        shoptwin.solve(replace(THREE, battery=Battery(9, 40, (("LU", 1),))), **QUICK)


def test_a_machine_beyond_the_range_is_passed_over():
    travel = [[0, 2, 30], [2, 0, 30], [30, 30, 0]]
    shop = shop_of(job("J1", {"M1": 90, "M2": 1}), travel=travel, battery=THREE.battery)
    assert shoptwin.solve(shop, **QUICK).recommended.operations[0].machine == "M1"


def test_an_agv_goes_from_charger_to_charger_to_a_far_lot():
    travel = [[abs(a - b) for b in (0, 8, 16, 24)] for a in (0, 8, 16, 24)]
    near, far = (
        job("J1", {"M1": 1}, {"M2": 1}, {"M3": 1}, due=50),
        job("J2", {"M1": 1}, release=200),
    )
    battery = Battery(10, 10, tuple((station, 1) for station in ("LU", "M1", "M2", "M3")))
    plan = shoptwin.solve(shop_of(near, far, travel=travel, battery=battery), **QUICK)
    assert plan.recommended.makespan == 209


@pytest.mark.parametrize(
    ("battery", "says"),
    [
        ({"range": 0, "charge_time": 5, "chargers": {"LU": 1}}, "must be above 0"),
        ({"range": 50, "charge_time": 5, "chargers": {}}, "need a charger"),
        ({"range": 50, "charge_time": 5, "chargers": {"Lu": 1}}, 'names station "Lu"'),
        ({"range": 50, "charge_time": 5, "chargers": {"LU": 0}}, "places at LU"),
        ({"range": 50, "chargers": {"LU": 1}}, '"charge_time" is missing'),
    ],
)
def test_a_faulty_battery_is_named(battery, says):
    with pytest.raises(shoptwin.InputError, match=says):
        shoptwin.load(shop_to_dict(THREE) | {"battery": battery})


@pytest.mark.parametrize(
    ("full", "time"), [(240, 60), (1 / 3, 7), (10**6, 1e-3), (7.77777, 3.1), (1, 10**7)]
)
def test_the_search_never_counts_on_more_charge_than_there_is(full, time):
    charging = Charging(Battery(full, time, ()), THREE.layout)
    gain, takes = charging_rate(charging)
    assert 0 < gain <= 4096 and gain * charging.charge_time <= takes * charging.range


def test_an_absent_agv_does_its_trip_before_or_after():
    shop = replace(THREE, battery=None, agv_unavailable=(AgvAbsence("A1", 12, 50),))
    schedule = shoptwin.solve(shop, **QUICK).recommended
    assert [trip.start for trip in schedule.trips] == [0, 50, 60]
    unaware = shoptwin.solve(replace(shop, agv_unavailable=()), **QUICK).recommended
    assert all("AGV absent" in found for found in kinds(shop, unaware))
    assert (
        shoptwin.load(
            replace(shop, agvs=2, agv_unavailable=(AgvAbsence("A2", 0, 9),)), agvs=1
        ).agv_unavailable
        == ()
    )


def test_a_replan_knows_the_charge_from_the_plan_or_from_a_report(plan):
    events = [{"event": "done", "job": row.job, "op": 1} for row in plan.recommended.operations[:2]]
    assumed = shoptwin.replan(plan, {"events": events}, at=30, **QUICK).plan
    assert assumed.recommended.makespan == 46
    full = [*events, {"event": "battery", "agv": "A1", "charge": 1}]
    told = shoptwin.replan(plan, {"events": full}, at=30, **QUICK).plan
    assert (told.shop.progress.charge, told.recommended.makespan) == ((("A1", 20),), 36)


def test_range_chargers_and_absences_are_what_if_edits():
    shop = parse_change(THREE, "range 30; chargers M1 2; chargers LU 0; agv-down A1 5 9").shop
    assert (shop.battery, shop.agv_unavailable) == (
        Battery(30, 40, (("M1", 2),)),
        (AgvAbsence("A1", 5, 9),),
    )
    bare = replace(THREE, battery=None)
    assert parse_change(bare, "range 20; charge-time 40; chargers LU 1").shop == THREE
    for shop, edit, says in (
        (bare, "range 9", "give range, charge-time"),
        (THREE, "chargers LU 0", "a charger"),
    ):
        with pytest.raises(shoptwin.InputError, match=says):
            parse_change(shop, edit)
