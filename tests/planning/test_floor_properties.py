"""On random shops with tracks, batteries and absent AGVs: what every offered schedule keeps."""

import random
import warnings
from dataclasses import replace
from functools import cache

import pytest

import shoptwin
from shoptwin.formats.plan_json import plan_from_dict, plan_to_dict
from shoptwin.formats.tables import export_schedule
from shoptwin.planning.actuals.planned import planned_actuals
from shoptwin.planning.pinning import repin
from shoptwin.planning.replan import replan
from shoptwin.shop.checker import check
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.model import Disturbances
from shoptwin.twin.disturbances import draw
from shoptwin.twin.events import Kind
from shoptwin.twin.log import events_of
from shoptwin.twin.policies.plan.following import follow
from shoptwin.twin.replay import replay
from shoptwin.twin.why import explain
from tests.support.floors import floor_shop, some_pins
from tests.twin.meetings import assert_no_agvs_meet
from tests.twin.schedules import shuffled, times

QUICK = {"iterations": 2, "threads": 1}
ROUGH = Disturbances(0.3, 0.3, 40, 5, 30, 4)
pytestmark = pytest.mark.filterwarnings("ignore::shoptwin.InputWarning")


@cache
def solved(seed, *features, **settings):
    shop = floor_shop(seed, *features, **settings)
    plan = shoptwin.solve(shop, seed=seed, **QUICK)
    assert not any("faulty" in note for note in plan.run.notes), plan.run.notes
    return plan


def assert_runs_as_planned(shop, schedule):
    run = replay(shop, shuffled(schedule, 1))
    assert (check(shop, schedule), run.violations) == ((), ())
    assert not compile_shop(shop).lacks_routes(schedule) and not run.trace.script.unrouted
    assert times(run.schedule) == times(schedule)
    assert set(run.schedule.charges) == set(schedule.charges)
    assert run.continuous_work == schedule.continuous_work
    assert_no_agvs_meet(run.events if shop.layout.tracks else ())
    assert all(0 <= level <= 1 for levels in run.charge.values() for _, level in levels)
    assert sum(explain(shop, run).parts.values()) == pytest.approx(run.makespan)


@pytest.mark.parametrize("seed", range(40))
def test_every_schedule_runs_with_traffic_and_charging_to_its_own_times(seed):
    plan = solved(seed, jobs=6, tracks=seed % 5 > 0)
    for schedule in plan.schedules:
        assert_runs_as_planned(plan.shop, schedule)
    assert plan_from_dict(plan_to_dict(plan)) == plan


def test_those_shops_do_wait_in_traffic_and_charge():
    schedules = [solved(seed, jobs=6).recommended for seed in range(1, 9)]
    routes = [r for s in schedules for t in s.trips for r in (t.route, t.approach) if r]
    assert sum(len(schedule.charges) for schedule in schedules) > 10
    assert any(route.waits for route in routes)


@pytest.mark.parametrize("seed", [1, 2])
def test_so_do_the_schedules_of_a_shop_with_saved_rows_and_rough_plans(seed):
    plan = solved(seed, "workers", "due_dates", jobs=110, battery=True, absences=True)
    assert len(plan.recommended.operations) > 150
    assert_runs_as_planned(plan.shop, plan.recommended)


@pytest.mark.parametrize("seed", range(25))
def test_when_things_slip_no_agvs_meet_no_battery_runs_empty_and_rests_are_kept(seed):
    plan = solved(seed, "work_limit", jobs=6, battery=True)
    planned, compiled = replay(plan.shop, plan.recommended), compile_shop(plan.shop)
    script, sizes = planned.trace.script, compiled.buffers
    for number in range(4):
        luck = draw(compiled, ROUGH, seed, number)
        trace = follow(
            script,
            sizes,
            draws=luck,
            traffic=True,
            arrivals=planned.trace.arrivals,
            rest_limit=compiled.work_limit,
        )
        assert trace.complete
        events = events_of(trace)
        assert_no_agvs_meet(events)
        assert min(level for levels in trace.charge.values() for _, level in levels) >= 0
        stops = [e for e in events if e.kind is Kind.CHARGE]
        for stop in stops:
            there = sum(e.origin == stop.origin and e.since <= stop.since < e.until for e in stops)
            assert there <= compiled.charging.places[stop.origin]
        breaches = {task for each in trace.staminas.values() for task in each.breaches}
        assert not any(script.tasks[task].step.pausable for task in breaches)


@pytest.mark.parametrize("seed", range(12))
def test_with_no_disturbance_a_run_equals_its_plan(seed):
    plan = solved(seed, jobs=5)
    study = shoptwin.risk(plan.shop, plan.recommended, runs=2, threads=1)
    assert set(study.makespan.samples) == {plan.recommended.makespan}
    assert set(study.continuous_work.samples) == {plan.recommended.continuous_work}


@pytest.mark.parametrize("seed", range(30))
def test_a_replan_with_nothing_to_report_goes_on_soundly_and_changes_nothing_for_nothing(seed):
    plan = solved(seed, jobs=5)
    at = (
        random.Random(seed).choice(plan.recommended.trips or plan.recommended.operations).start
        + 0.5
    )
    actuals = planned_actuals(plan.shop, plan.recommended, at)
    result = replan(plan, actuals, at=at, **QUICK)
    assert not any("faulty" in note for note in result.plan.run.notes), result.plan.run.notes
    for schedule in result.plan.schedules:
        assert_runs_as_planned(result.plan.shop, schedule)
    assert plan_from_dict(plan_to_dict(result.plan)) == result.plan


@pytest.mark.parametrize("seed", range(20))
def test_pins_hold_wherever_they_can(seed):
    plan = solved(seed, jobs=5, tracks=seed % 2)
    # Another good schedule says where, so there is a way to keep them all.
    other = shoptwin.solve(plan.shop, seed=seed + 100, iterations=1, threads=1).gentlest()
    pins = some_pins(other, seed)
    result = repin(plan, pins, iterations=4, threads=1)
    rows = {(row.job, row.op, row.lot): row for row in result.plan.recommended.operations}
    for pin in pins:
        row = rows[pin.job, pin.op, pin.lot]
        assert row.start == pin.start and pin.machine in (None, row.machine)
        assert pin.worker in (None, row.worker) or row.worker is None
    assert_runs_as_planned(result.plan.shop, result.plan.recommended)


def spoilt(schedule, chance):
    """With one route or charging stop changed."""
    trips, charges = list(schedule.trips), list(schedule.charges)
    if charges and chance.random() < 0.5:
        i, by = chance.randrange(len(charges)), chance.choice((-2, -0.5, 0.5, 2))
        key = chance.choice(("start", "end", "gone"))
        charges[i : i + 1] = (
            [] if key == "gone" else [replace(charges[i], **{key: getattr(charges[i], key) + by})]
        )
    elif trips:
        i, key = chance.randrange(len(trips)), chance.choice(("route", "approach"))
        if route := getattr(trips[i], key):
            moved = replace(route, leaves=round(route.leaves + chance.choice((-1, 0.5, 3)), 6))
            changed = chance.choice((None, moved, moved, replace(route, nodes=route.nodes[::-1])))
            trips[i] = replace(trips[i], **{key: changed})
    return replace(schedule, trips=tuple(trips), charges=tuple(charges))


def test_checker_and_twin_give_one_verdict_on_spoilt_routes_and_stops():
    verdicts = []
    for seed in range(25):
        plan, chance = solved(seed, jobs=5), random.Random(seed)
        for _ in range(12):
            schedule = spoilt(plan.recommended, chance)
            run, violations = replay(plan.shop, schedule, traffic=False), check(plan.shop, schedule)
            assert run.feasible == (not violations), (seed, run.violations, violations)
            verdicts.append(run.feasible)
    assert min(verdicts.count(True), verdicts.count(False)) > 40


@pytest.mark.parametrize("seed", range(10))
def test_the_twin_dispatches_and_charges_for_a_schedule_without_trips(seed):
    plan = solved(seed, jobs=5, battery=True, tracks=False)
    run = replay(plan.shop, replace(plan.recommended, trips=(), charges=()))
    assert not run.deadlock and not any(each.kind == "battery" for each in run.violations)
    assert not [v for v in check(plan.shop, run.schedule) if v.kind != "work limit"]


@pytest.mark.parametrize(("seed", "suffix"), [*enumerate([".xlsx", ".csv", ""] * 2, start=1)])
def test_shops_and_dispatch_lists_come_back_from_tables(seed, suffix, tmp_path):
    plan = solved(seed, battery=True, absences=True)
    export_schedule(plan.shop, plan.recommended, tmp_path / f"lists{suffix}")
    with warnings.catch_warnings(action="error"):
        assert shoptwin.load_schedule(tmp_path / f"lists{suffix}", plan.shop) == plan.recommended
    shoptwin.save(plan.shop, tmp_path / "shop.xlsx")
    back = shoptwin.load(tmp_path / "shop.xlsx")
    assert (back.battery, back.agv_unavailable) == (plan.shop.battery, plan.shop.agv_unavailable)
