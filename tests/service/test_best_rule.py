"""What a plan gains over dispatching rules."""

import threading
from dataclasses import replace

import pytest

import shoptwin
from benchmarks.generate import generate_shop
from shoptwin.base.errors import NoScheduleError
from shoptwin.base.remarks import UNHEARD
from shoptwin.cli.inputs import load_plan
from shoptwin.formats.plan_json import plan_from_dict, plan_to_dict
from shoptwin.planning import best_rule as rules
from shoptwin.planning import solve as planning
from shoptwin.planning.pinning import repin
from shoptwin.reporting.content.gain import gain_sentence
from shoptwin.reporting.markup import written
from shoptwin.reporting.plan_page import report_html
from shoptwin.reporting.view import View
from shoptwin.shop.model import Pin, Setup
from tests.support.cli import run_cli
from tests.support.shops import job, shop_of

# No rule keeps the machine free for the urgent order. Each makes A from 0 to 10, and B until 12.
SHOP = shop_of(
    job("A", {"M": 10}, due=20), job("B", {"M": 2}, release=1, due=3), workers=1, time_unit="min"
)
SETTINGS = {"objective": "tardiness", "iterations": 2, "threads": 1}


@pytest.fixture(scope="module")
def plan():
    return shoptwin.solve(SHOP, **SETTINGS)


def said(plan, schedule=None):
    return written(gain_sentence(plan, schedule or plan.schedules[0]))


def with_rule(plan, **figures):
    return replace(plan, run=replace(plan.run, best_rule=replace(plan.run.best_rule, **figures)))


def test_the_sentence_compares_the_schedule_with_the_best_rule(plan):
    assert said(plan) == (
        "Against the best of 4 dispatching rules (earliest due date first), this schedule is "
        "better in late orders (0 against 1), total lateness (0 min against 9 min) and mean lead "
        "time (7 min 30 s against 10 min 30 s), and level in longest work without a rest (12 min)."
    )


def test_the_sentence_follows_the_picked_schedule(plan):
    gentlest = plan.gentlest()
    assert gentlest.continuous_work == 10
    assert "longest work without a rest (10 min against 12 min)" in said(plan, gentlest)


def test_a_better_rule_and_rules_left_untried_are_said(plan):
    text = said(with_rule(plan, tried=2, late_orders=0, tardiness=0, makespan=12))
    assert "there was time for 2 of 4" in text
    assert "worse in finish (13 min against 12 min)" in text


@pytest.mark.parametrize("objective", ["makespan", "tardiness"])
def test_the_best_rule_is_the_best_that_simulate_gives_in_the_objective(objective):
    shop = generate_shop(30, 3, 2, 1, seed=3)
    shop = replace(shop, jobs=tuple(replace(j, due=150 * n) for n, j in enumerate(shop.jobs[::-1])))
    plan = planning.solve(shop, objective=objective, iterations=1, threads=1)
    ample = replace(plan, run=replace(plan.run, iterations=1000))
    best = rules.best_rule(ample, 0, threading.Event())
    runs = {
        (rule, agvs): shoptwin.simulate(shop, rule=rule, agv_rule=agvs)
        for rule, agvs in rules.rules_that_differ(shop)
    }
    values = {getattr(run.plan.recommended, objective) for run in runs.values()}
    assert best.tried == best.rules == 12 and len(values) > 1
    assert getattr(best, objective) == min(values)
    figures = runs[best.rule, best.agv_rule].figures
    for name in ("lead_time", "late_orders", "continuous_work", "makespan"):
        assert getattr(best, name) == figures[name].value


def test_only_rules_that_differ_on_the_shop_count():
    shop = shop_of(job("A", {"M": 1}, family="a"))
    assert rules.rules_that_differ(shop) == [("fifo", None), ("spt", None)]
    assert ("setup", None) in rules.rules_that_differ(replace(shop, setups=(Setup("a", 1),)))


def test_the_rules_change_no_schedule_and_repeat(plan):
    assert plan.schedules == planning.solve(SHOP, **SETTINGS).schedules
    assert plan.run.best_rule == shoptwin.solve(SHOP, **SETTINGS).run.best_rule


def test_a_large_shop_meets_as_many_rules_as_its_budget_allows(plan):
    large = replace(plan, shop=generate_shop(300, 6, 4, 2, seed=1))
    assert rules.best_rule(large, 0, threading.Event()).tried == 1
    assert rules.seconds_to_leave(large.shop, 0.1) == 0
    assert 0 < rules.seconds_to_leave(large.shop, 2) <= 0.2
    hurried = replace(large, run=replace(plan.run, iterations=None, time_limit=0.1))
    assert rules.best_rule(hurried, 0, threading.Event()) is None


def test_a_stopped_search_runs_no_rules(plan):
    stop = threading.Event()
    stop.set()
    assert rules.best_rule(plan, 0, stop) is None


def test_a_standstill_of_the_rules_does_not_fail_the_search(plan, monkeypatch):
    def stand_still(*_, **__):
        raise NoScheduleError("standstill")

    monkeypatch.setattr(rules, "run_book", stand_still)
    found = shoptwin.solve(SHOP, **SETTINGS)
    assert found.schedules == plan.schedules
    assert gain_sentence(found, found.recommended) is None


def test_the_figures_are_stored_and_a_plan_without_them_is_as_before(plan):
    data = plan_to_dict(plan)
    assert plan_from_dict(data) == plan
    del data["run"]["best_rule"]
    assert plan_to_dict(plan_from_dict(data)) == data


def test_a_changed_plan_drops_the_figures(plan, tmp_path):
    quick = {"iterations": 1, "threads": 1}
    shoptwin.save(plan, path := tmp_path / "plan.json")
    changed = [
        shoptwin.replan(plan, {}, at=1, **quick).plan,
        repin(plan, [Pin("A", 1, start=5)], **quick).plan,
        shoptwin.quote(plan, like="A", **quick).earliest.plan,
        load_plan(path, remarks=UNHEARD, min_rest=7),
    ]
    assert [each.run.best_rule for each in changed] == [None] * 4
    assert load_plan(path, remarks=UNHEARD).run.best_rule == plan.run.best_rule


def test_the_command_and_the_report_show_the_sentence(plan, tmp_path):
    shoptwin.save(SHOP, path := tmp_path / "shop.json")
    command = "solve", path, "--objective", "tardiness", "--iterations", 2
    assert "recommended schedule is better in late orders (0 against 1)" in run_cli(*command).out
    data = run_cli(*command, "--json").json
    assert "late orders (0 against 1)" in data["against_rules"]
    assert (data["run"]["best_rule"]["lead_time"], data["front"][0]["lead_time"]) == (10.5, 7.5)
    assert said(plan).encode() in report_html(View(plan, 0))
