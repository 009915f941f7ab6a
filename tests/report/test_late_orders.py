from dataclasses import replace

import pytest

from shoptwin.reporting.content.late_orders import late_orders_table, late_reasons
from shoptwin.reporting.markup import NOTATION
from shoptwin.reporting.view import View
from shoptwin.shop.schedule import Assignment, Schedule
from tests.dashboard.plans import plan_of, random_plan, rest_plan
from tests.report.plans import random_view, two_days_plan
from tests.support.shops import job, operation, shop_of


def reasons(plan, pick=0):
    return {job: NOTATION.write(why) for job, why in late_reasons(View(plan, pick).run).items()}


def test_an_order_in_a_queue_names_the_machine_and_the_order_ahead():
    assert reasons(two_days_plan()) == {
        "J2": "It waits 5 h for machine M1 before step 1, behind J1. "
        "In open hours it is only 2 h late."
    }


def test_of_several_waits_the_longest_is_named():
    assert reasons(rest_plan(), 1) == {
        "J2": "It waits 1 h 15 min in all, longest (1 h) for worker W1 before step 1, behind J1."
    }


def test_an_order_that_cannot_be_on_time_says_so():
    outside = operation({}, outside=50)
    jobs = job("J1", {"M1": 10}, outside, due=30), job("J2", {"M2": 5}, release=20, due=20)
    rows = [("J1", 1, "M1", 0, 10), ("J1", 2, "(outside)", 10, 60), ("J2", 1, "M2", 20, 25)]
    plan = plan_of(shop_of(*jobs, time_unit="min"), Schedule(tuple(Assignment(*r) for r in rows)))
    assert reasons(plan) == {
        "J1": "It has 30 min from when it can begin, and its own steps take 1 h "
        "(50 min at a subcontractor).",
        "J2": "It is due before it can begin, at 20 min.",
    }


def test_an_assembly_names_its_component():
    shop = shop_of(job("part", {"M1": 8}), job("whole", {"M2": 1}, after=("part",), due=5))
    rows = Assignment("part", 1, "M1", 0, 8), Assignment("whole", 1, "M2", 8, 9)
    assert reasons(plan_of(shop, Schedule(rows))) == {
        "whole": "It is due before its component part is done, at 8."
    }


@pytest.mark.parametrize("seed", range(30))
def test_every_late_order_has_a_reason_and_the_latest_comes_first(seed):
    shop = random_view(seed, "workers").shop
    shop = replace(shop, jobs=tuple(replace(j, due=seed * n) for n, j in enumerate(shop.jobs)))
    view = View(random_plan(shop, seed), 0)
    rows = late_orders_table(view.run).rows
    assert [row[2].parts[0].time for row in rows] == sorted(view.late.values(), reverse=True)
    assert all(NOTATION.write(row[3]).startswith("It") for row in rows)
