"""The rest rule and overtime, which only disturbed runs have."""

import csv
from dataclasses import replace

import pytest

import shoptwin
from shoptwin.base.ticks import to_ticks, to_time
from shoptwin.formats.tables import export_schedule
from shoptwin.shop.model import Disturbances, Rules, Shift, Worker
from shoptwin.shop.schedule import Assignment as Op
from shoptwin.studies.risk import risk
from shoptwin.studies.risk_file import risk_from_dict, risk_to_dict
from shoptwin.twin.disturbances import Draws, Factors, draw
from shoptwin.twin.policies.plan.following import follow
from shoptwin.twin.policies.plan.reading import script_of
from tests.support.shops import (
    EVERY_DAY,
    MONDAY,
    job,
    operation,
    random_features,
    random_shop,
    shop_of,
)
from tests.twin.schedules import schedule_of


def day_shop(*jobs, away=(), **rules):
    """One worker from 00:00 to 02:00 every day, with a rest of 10 minutes."""
    return shop_of(
        *jobs,
        workers=[Worker("W1", ("M1",), shifts=("day",), unavailable=away)],
        shifts=(Shift("day", EVERY_DAY, 0, 120),),
        start=MONDAY,
        time_unit="min",
        rules=Rules(min_rest=10, **rules),
    )


def slowed(shop, spans, factor):
    """The stretches and the trace when each job's one step takes `factor` times as long."""
    rows = (Op(each.id, 1, "M1", *span, "W1") for each, span in zip(shop.jobs, spans, strict=True))
    script = script_of(shop, schedule_of(*rows))
    draws = Draws(Factors([factor] * len(spans), list(range(len(spans)))))
    trace = follow(script, {}, draws=draws, rest_limit=script.compiled.work_limit)
    return [tuple(map(to_time, span)) for span in trace.stretches["W1"]], trace


def step(name, time, **fields):
    return job(name, operation({"M1": time}, **fields))


def test_a_step_pauses_for_a_rest_at_the_limit():
    shop = day_shop(step("A", 20), step("B", 20), max_continuous_work=40)
    stretches, trace = slowed(shop, [(0, 20), (20, 40)], 1.25)
    assert (stretches, trace.staminas["W1"].rests) == ([(0, 40), (50, 60)], 1)


def test_the_rest_comes_before_a_step_that_cannot_pause():
    shop = day_shop(step("A", 20), step("B", 20, pausable=False), max_continuous_work=40)
    stretches, trace = slowed(shop, [(0, 20), (20, 40)], 1.25)
    assert (stretches, trace.staminas["W1"].breaches) == ([(0, 25), (35, 60)], set())


def test_a_step_that_cannot_pause_and_alone_outlasts_the_limit_is_a_breach():
    shop = day_shop(step("A", 40, pausable=False), max_continuous_work=40)
    stretches, trace = slowed(shop, [(0, 40)], 1.25)
    assert (stretches, trace.staminas["W1"].breaches) == ([(0, 50)], {0})


@pytest.mark.parametrize(
    ("fields", "rules", "stretches", "overtime"),
    [
        ({}, {}, [(20, 120), (1440, 1445)], 0),
        ({}, {"overtime": 5}, [(20, 125)], 5),
        ({}, {"overtime": 4}, [(20, 120), (1440, 1445)], 0),
        ({"pausable": False}, {}, [(1440, 1545)], 0),
        ({"pausable": False}, {"overtime": 5}, [(20, 125)], 5),
        ({}, {"overtime": 5, "max_continuous_work": 102}, [(20, 120), (1440, 1445)], 0),
        ({}, {"overtime": 5, "away": ((122, 200),)}, [(20, 120), (1440, 1445)], 0),
    ],
)
def test_overtime_finishes_a_delayed_step(fields, rules, stretches, overtime):
    found, trace = slowed(day_shop(step("A", 100, **fields), **rules), [(20, 120)], 1.05)
    assert (found, trace.overtime) == (stretches, to_ticks(overtime))


def test_a_pause_that_the_plan_has_is_not_worked_through():
    stretches, _ = slowed(day_shop(step("A", 102), overtime=10), [(20, 1442)], 1)
    assert stretches == [(20, 120), (1440, 1442)]


def test_a_study_gives_the_price_of_the_rests_and_keeps_it_in_its_file():
    shop = shop_of(job("A", {"M1": 60}), workers=1, rules=Rules(min_rest=15))
    settings = {"runs": 100, "disturbances": Disturbances(0.1)}
    schedule = schedule_of(Op("A", 1, "M1", 0, 60, "W1"))
    free, kept = (risk(shop, schedule, keep_rests=keep, **settings) for keep in (False, True))
    long = sum(time > 60 for time in free.continuous_work.samples)
    assert (free.rest_limit, kept.rest_limit, max(kept.continuous_work.samples)) == (None, 60, 60)
    assert (kept.extra_rests.value, kept.over_limit.value) == (long / 100, 0)
    assert kept.rest_delay.value == pytest.approx(15 * long / 100)
    assert long > 30
    assert risk_from_dict(risk_to_dict(kept)) == kept


@pytest.mark.parametrize("seed", range(60))
def test_no_pausable_work_passes_the_limit_and_an_undisturbed_run_is_the_plan(seed):
    features = {*random_features(seed), "work_limit", *(["shifts"] * (seed % 2))} - {"buffers"}
    shop = random_shop(seed, *features, jobs=(4, 4, 20)[seed % 3])
    shop = replace(shop, rules=replace(shop.rules, overtime=seed % 4))
    schedule = shoptwin.solve(shop, iterations=1, threads=1).schedules[0]
    script, planned = script_of(shop, schedule), shoptwin.replay(shop, schedule).trace
    limit = planned.continuous_work or script.compiled.work_limit
    calm = follow(script, {}, draws=Draws(), rest_limit=limit)
    assert (calm.start, calm.end, calm.overtime) == (planned.start, planned.end, 0)
    for number in range(10):
        draws = draw(script.compiled, Disturbances(0.5, 0.5, 10, 3, 10, 3), seed, number)
        trace = follow(script, {}, draws=draws, rest_limit=limit)
        breaches = [script.tasks[i] for each in trace.staminas.values() for i in each.breaches]
        assert trace.complete
        assert (trace.continuous_work > limit) == bool(breaches)
        assert not any(work.step.pausable for work in breaches)


def notes(shop, spans, path, **keywords):
    rows = (Op(each.id, 1, "M1", *span, "W1") for each, span in zip(shop.jobs, spans, strict=True))
    export_schedule(shop, schedule_of(*rows), path, **keywords)
    with path.open(encoding="utf-8-sig") as file:
        listed = [row for row in csv.DictReader(file) if row["List"] == "Workers" and row["Job"]]
    return [row.get("Note", "") for row in listed]


def test_a_workers_list_says_when_to_rest_unless_the_shift_ends_first(tmp_path):
    jobs, spans = [step(name, 20) for name in "ABC"], [(5, 25), (25, 45), (90, 110)]
    path = tmp_path / "lists.csv"
    limited = notes(day_shop(*jobs, max_continuous_work=50), spans, path)
    assert limited == ["rest by 00:55 at the latest"] * 2 + [""]
    assert notes(day_shop(*jobs), spans, path) == [""] * 3
    assert notes(day_shop(*jobs), spans, path, keep_rests=True)[0] == "rest by 00:45 at the latest"
