import inspect
import json
from dataclasses import replace

import numpy as np
import pytest

import shoptwin
from shoptwin.formats.schedule_json import schedule_to_dict
from shoptwin.formats.shop_json import shop_to_dict
from shoptwin.studies.study_json import read_study
from tests.support.shops import job, shop_of
from tests.test_stored_formats import FIXTURES


def test_the_public_names_are_these_and_all_are_documented():
    assert set(shoptwin.__all__) == {
        *("load", "load_plan", "load_schedule", "save", "solve", "check", "replay", "explain"),
        *("report", "risk", "fleet", "whatif", "replan", "quote", "experiment", "simulate"),
        *("Shop", "Plan", "Schedule", "InputError", "InputWarning", "NoScheduleError"),
    }
    assert all(getattr(shoptwin, name).__doc__ for name in shoptwin.__all__)


@pytest.mark.parametrize("name", [name for name in shoptwin.__all__ if name.islower()])
def test_optional_arguments_are_keyword_only(name):
    parameters = inspect.signature(getattr(shoptwin, name)).parameters.values()
    assert all(p.kind is p.KEYWORD_ONLY for p in parameters if p.default is not p.empty)


def test_a_shop_and_a_schedule_load_from_plain_data():
    plan = shoptwin.load_plan(FIXTURES / "plan-1.json")
    assert shoptwin.load(shop_to_dict(plan.shop)) == plan.shop
    assert shoptwin.load(plan.shop, agvs=5).agvs == 5
    assert shoptwin.load_schedule(schedule_to_dict(plan.recommended), plan.shop) == plan.recommended


def test_a_schedule_is_saved_as_dispatch_lists_with_its_shop(tmp_path):
    plan, path = shoptwin.load_plan(FIXTURES / "plan-1.json"), tmp_path / "lists.xlsx"
    with pytest.raises(shoptwin.InputError, match="pass shop="):
        shoptwin.save(plan.recommended, path)
    with pytest.raises(shoptwin.InputError, match="one of its schedules"):
        shoptwin.save(plan, path)
    shoptwin.save(plan.recommended, path, shop=plan.shop)
    assert shoptwin.replay(plan.shop, shoptwin.load_schedule(path, plan.shop)).makespan == 44


@pytest.fixture
def plan():
    return shoptwin.load_plan(FIXTURES / "plan-1.json")


def test_an_argument_of_the_wrong_kind_is_named(plan):
    with pytest.raises(TypeError, match=r"shop must be a Shop, such as shoptwin\.load"):
        shoptwin.solve("toy")
    for function in (shoptwin.check, shoptwin.replay, shoptwin.risk):
        with pytest.raises(TypeError, match=r"schedule must be a Schedule.*not a Plan"):
            function(plan.shop, plan)
    with pytest.raises(TypeError, match=r"what shoptwin\.replay gives, not a Schedule"):
        shoptwin.explain(plan.shop, plan.recommended)


@pytest.mark.parametrize("name", [name for name in shoptwin.__all__ if name.islower()])
def test_every_argument_names_a_value_of_the_wrong_kind(name, plan):
    function = getattr(shoptwin, name)
    parameters = inspect.signature(function).parameters
    sound = {"shop": plan.shop, "plan": plan, "schedule": plan.recommended, "what": plan}
    sound |= {"agvs": [1], "at": 0, "run": shoptwin.replay(plan.shop, plan.recommended)}
    needed = {n: sound.get(n, "x.json") for n, p in parameters.items() if p.default is p.empty}
    for wrong in parameters:
        with pytest.raises(TypeError, match=rf"^({wrong} must be|save takes) .*, not a complex"):
            function(**needed | {wrong: 1j})


def test_numbers_of_numpy_will_do_but_not_a_text(plan):
    with pytest.raises(TypeError, match=r"^time_limit must be a number, not a str\.$"):
        shoptwin.solve(plan.shop, time_limit="10")
    found = shoptwin.solve(plan.shop, iterations=np.int64(1), time_limit=np.float32(60), threads=1)
    assert found.run.stop_reason != "time limit"


def test_a_schedule_is_chosen_by_itself_and_not_by_a_number(tmp_path):
    shop, budget = shop_of(job("J", {"M1": 1, "M2": 3})), {"iterations": 2, "threads": 1}
    rows = [{"machine": "M1", "end": 1}, {"machine": "M2", "end": 3}]
    data = [{"operations": [{"job": "J", "op": 1, "start": 0, **row}]} for row in rows]
    plan = shoptwin.Plan(shop, tuple(shoptwin.load_schedule(each, shop) for each in data))
    other = plan.schedules[1]
    assert shoptwin.replan(plan, {"events": []}, at=0, **budget).before.makespan == 1
    assert (
        shoptwin.replan(plan, {"events": []}, at=0, schedule=other, **budget).before.makespan == 3
    )
    with pytest.raises(shoptwin.InputError, match="not one of the plan's"):
        shoptwin.report(plan, tmp_path / "a.html", schedule=replace(other, operations=()))


def test_risk_takes_disturbances_as_plain_data_and_its_study_is_saved(plan, tmp_path):
    given, shares = {"processing_variation": 0.25}, []
    study = shoptwin.risk(
        plan.shop, plan.recommended, runs=5, disturbances=given, progress=shares.append
    )
    assert study.disturbances == replace(plan.shop.disturbances, **given)
    assert shares[-1] == 1
    shoptwin.save(study, tmp_path / "risk.json")
    assert json.loads((tmp_path / "risk.json").read_text())["runs"] == 5
    with pytest.raises(shoptwin.InputError, match='Did you mean "agv_mtbf"'):
        shoptwin.risk(plan.shop, plan.recommended, disturbances={"agv_mtfb": 9})


def test_a_study_tells_its_progress_as_a_share(tmp_path):
    shares = []
    budget = {"iterations": 2, "seeds": 1, "threads": 1, "folder": tmp_path}
    study = shoptwin.fleet(shoptwin.load("toy"), [2], target="99", progress=shares.append, **budget)
    assert (study.recommended, study.target) == (2, 99)
    assert shares == sorted(shares) and shares[-1] == 1
    shoptwin.save(study, tmp_path / "fleet.json")
    assert read_study(tmp_path / "fleet.json").advice == study.advice
