"""Shops that can be read and replayed, but are too large to search."""

import pytest

import shoptwin
from shoptwin.planning.pinning import repin
from shoptwin.planning.replan import replan
from shoptwin.shop.actuals import Actuals
from shoptwin.shop.limits import MAX_SEARCHED_OPERATIONS
from shoptwin.shop.schedule import Assignment, Schedule
from shoptwin.shop.validation.size import refuse_too_large_to_search
from tests.dashboard.plans import plan_of
from tests.support.shops import job, shop_of

TOO_MANY = MAX_SEARCHED_OPERATIONS + 1


def book(operations, **more):
    return shop_of(job("J", {"M1": 1}, quantity=operations, transfer_lot=1), **more)


def plan_for(shop):
    rows = tuple(Assignment("J", 1, "M1", n, n + 1, lot=n + 1) for n in range(TOO_MANY))
    return plan_of(shop, Schedule(rows))


def test_a_plan_beyond_the_search_is_stored_checked_and_replayed(tmp_path):
    shoptwin.save(plan_for(book(TOO_MANY)), tmp_path / "plan.json")
    plan = shoptwin.load_plan(tmp_path / "plan.json")
    assert shoptwin.check(plan.shop, plan.recommended) == ()
    assert shoptwin.replay(plan.shop, plan.recommended).makespan == TOO_MANY


@pytest.mark.parametrize(
    "search",
    [
        shoptwin.solve,
        lambda shop: shoptwin.fleet(shop, [1, 2]),
        lambda shop: shoptwin.whatif(shop, ["agvs 2"]),
        lambda shop: shoptwin.whatif(book(1), {"Larger": shop}),
        lambda shop: shoptwin.experiment([shop]),
    ],
)
def test_a_search_refuses_it_and_points_to_simulate(search):
    refuse_too_large_to_search(book(MAX_SEARCHED_OPERATIONS))
    with pytest.raises(shoptwin.InputError, match=r"20,001 operations.*20,000.*shoptwin simulate"):
        search(book(TOO_MANY, travel=1))


@pytest.mark.parametrize(
    "repair",
    [
        lambda plan: replan(plan, Actuals(), at=0),
        lambda plan: repin(plan, []),
        lambda plan: shoptwin.quote(plan, "J", pieces=1),
    ],
)
def test_so_does_a_repair(repair):
    with pytest.raises(shoptwin.InputError, match=r"a search takes up to 20,000"):
        repair(plan_for(book(TOO_MANY)))
