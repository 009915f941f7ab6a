"""On random shops with every rule: what every run by rules keeps."""

import random
from dataclasses import replace

import pytest

import shoptwin
from shoptwin.planning.actuals.apply import apply_actuals
from shoptwin.planning.actuals.planned import planned_actuals
from shoptwin.shop.model import Disturbances, Progress
from shoptwin.twin.replay import replay
from tests.support.floors import floor_shop, some_pins
from tests.support.shops import random_features, random_shop
from tests.twin.rules.runs import sound
from tests.twin.schedules import crowded_shop, with_buffers

ROUGH = Disturbances(0.3, 0.3, 40, 5, 30, 4)
HARD = ("buffers", "work_limit", "handover")


def drawn(seed):
    """A shop of one of six kinds, and rules for it."""
    chance = random.Random(seed)
    jobs, tracks, features = chance.choice((4, 8, 14)), chance.random() < 0.6, random_features(seed)
    match seed % 6:
        case 0:
            shop = random_shop(seed, *features, jobs=jobs)
        case 1:
            shop = random_shop(seed, "buffers", *features, jobs=jobs)
        case 2:
            shop = floor_shop(seed, jobs=jobs, tracks=tracks, reserve=True)
        case 3:
            shop = floor_shop(seed, *HARD, jobs=jobs, tracks=tracks)
        case 4:
            shop = random_shop(seed, *HARD[1:], "shifts", "unpausable", *features, jobs=jobs)
        case _:
            shop = crowded_shop(seed)
            shop = with_buffers(
                shop, {m: chance.choice((0, 0, 1, None)) for m in shop.machine_by_id}
            )
    by_due = ["edd"] if any(job.due is not None for job in shop.jobs) else []
    rules = {
        "rule": chance.choice(["fifo", "spt", "setup", lambda lot: -lot.since, *by_due]),
        "wip": chance.choice((None, None, 1, 3)),
    }
    if shop.layout:
        rules["agv_rule"] = chance.choice(["nearest", "fifo", lambda lot: -lot.distance, *by_due])
    return shop, rules


@pytest.mark.parametrize("seed", range(120))
def test_an_undisturbed_run_passes_the_checker_and_replays_to_itself(seed):
    shop, rules = drawn(seed)
    found = sound(shop, **rules)
    assert found.figures["most_wip"].value <= (rules["wip"] or len(shop.jobs))
    if not shop.battery:
        # A plan leaves out the charging after an AGV's last trip.
        use = replay(shop, found.plan.recommended).use
        assert found.use.machines == pytest.approx(use.machines)
        assert found.use.workers == pytest.approx(use.workers)


def test_those_runs_do_hand_over_rest_charge_and_give_way():
    plans = [shoptwin.simulate(shop, **rules).plan for shop, rules in map(drawn, range(3, 63, 6))]
    schedules = [plan.recommended for plan in plans]
    routes = [r for s in schedules for t in s.trips for r in (t.route, t.approach) if r]
    assert any(len(row.spells) > 1 for each in schedules for row in each.operations)
    assert sum(len(each.charges) for each in schedules) > 10
    assert any(route.waits for route in routes)


@pytest.mark.parametrize("seed", [1, 2])
def test_so_does_one_of_a_large_shop_with_long_queues(seed):
    found = sound(floor_shop(seed, *HARD, "due_dates", jobs=150, battery=True, absences=True))
    assert len(found.plan.recommended.operations) > 250


@pytest.mark.parametrize("seed", range(48))
def test_a_run_goes_on_from_the_middle_of_another(seed):
    shop, rules = drawn(seed)
    schedule = shoptwin.simulate(shop, rule="spt").plan.recommended
    at = random.Random(seed).choice(schedule.operations).start + 0.5
    later = apply_actuals(shop, schedule, planned_actuals(shop, schedule, at), at).shop
    sound(later, **rules)


@pytest.mark.parametrize("seed", range(24))
def test_pinned_machines_and_workers_are_kept_and_no_step_starts_before_its_pin(seed):
    shop, rules = drawn(seed)
    pins = some_pins(shoptwin.simulate(shop, rule="spt").plan.recommended, seed, count=3)
    found = sound(replace(shop, progress=Progress(0, pins=tuple(pins))), **rules)
    rows = {(row.job, row.op, row.lot): row for row in found.plan.recommended.operations}
    kept = {(pin.job, pin.op, pin.lot): pin for pin in found.plan.shop.progress.pins}
    for pin in pins:
        key = pin.job, pin.op, pin.lot
        assert rows[key].start >= pin.start and pin.machine in (None, rows[key].machine)
        assert (rows[key].start == pin.start) == (kept.get(key) == pin)


@pytest.mark.parametrize("seed", range(60))
def test_a_disturbed_run_finishes_every_order_within_the_work_limit(seed):
    shop, rules = drawn(seed)
    shop = replace(shop, disturbances=ROUGH, rules=replace(shop.rules, overtime=3 * (seed % 4 > 1)))
    found, limit = (
        shoptwin.simulate(shop, runs=1, seed=seed, **rules),
        shop.rules.max_continuous_work,
    )
    assert set(found.finish) == set(shop.job_by_id)
    if limit and found.figures["continuous_work"].value > limit:
        assert not all(step.pausable for job in shop.jobs for step in job.operations)
        assert "a step that cannot pause ran longer" in found.notes[-1]


@pytest.mark.parametrize("seed", range(12))
def test_a_thin_stream_never_comes_to_a_standstill(seed):
    shop, rules = drawn(seed * 7)
    rate = 0.5 if shop.shifts else 4
    found = shoptwin.simulate(
        shop, days=round(20 / rate), orders_per_day=rate, **rules | {"wip": None}
    )
    assert found.keeps_up is not False
    assert found.figures["throughput"].value > rate / 2
