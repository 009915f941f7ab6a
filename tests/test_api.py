import inspect

import pytest

import shoptwin
from shoptwin.shop.files.schedule_json import schedule_to_dict
from shoptwin.shop.files.shop_json import shop_to_dict
from tests.test_stored_formats import FIXTURES


def test_the_public_names_are_these_and_all_are_documented():
    assert set(shoptwin.__all__) == {
        *("load", "load_plan", "load_schedule", "save", "solve", "check", "replay", "explain"),
        *("report", "risk", "fleet", "whatif", "replan", "experiment"),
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
