import csv

import pytest

from shoptwin.formats.by_extension import read_shop
from shoptwin.optimizer.bounds import lower_bounds
from shoptwin.shop.model import Job, Machine, Operation, Option, Setup
from tests.support.data import data_file
from tests.support.shops import job, shop_of

THREE = [job(f"J{n}", {"M1": 4, "M2": 4}) for n in range(3)]


@pytest.mark.parametrize(
    ("shop", "makespan"),
    [
        (shop_of(job("J1", {"M1": 3}, {"M2": 4}), travel=5), 17),
        (shop_of(*THREE), 8),
        (shop_of(*THREE, workers=1), 12),
        (shop_of(*THREE, travel=10), 30),
        (shop_of(job("J1", {"M1": 6}), machines=(Machine("M1", unavailable=((2, 9),)),)), 13),
        (shop_of(job("J1", {"M1": 1}), machines=(Machine("M1", unavailable=((0, 3000),)),)), 3001),
    ],
    ids=[
        "chain with travel",
        "machine load",
        "worker load",
        "AGV load",
        "closed hours",
        "long shut",
    ],
)
def test_each_kind_of_bound(shop, makespan):
    assert lower_bounds(shop)["makespan"] == makespan


def test_a_job_that_cannot_be_on_time_bounds_the_tardiness():
    shop = shop_of(job("J1", {"M1": 5}, release=2, due=4), job("J2", {"M1": 1}, due=9))
    assert lower_bounds(shop)["tardiness"] == 3


@pytest.mark.parametrize("folder", ["bilge_ulusoy", "deroussi", "mkt", "brandimarte", "workers"])
def test_no_bound_passes_a_known_value(folder):
    listing = data_file(f"{folder}/best_known.csv")
    for row in csv.DictReader(listing.read_text().splitlines()):
        (path,) = listing.parent.glob(f"{row['instance']}.*")
        assert 0 < lower_bounds(read_shop(path))["makespan"] <= float(row["value"])


def test_a_feature_that_the_bounds_do_not_list_leaves_nothing_claimed(monkeypatch):
    shop = shop_of(job("A", {"M1": 5}, due=1), workers=1)
    assert lower_bounds(shop) == {"makespan": 5, "continuous_work": 5, "tardiness": 4}
    monkeypatch.setattr("shoptwin.optimizer.bounds.features_of", lambda _: ("workers", "magic"))
    assert lower_bounds(shop) == {"makespan": 0, "continuous_work": 0, "tardiness": 0}


def test_each_family_costs_a_set_up_on_machines_that_its_steps_cannot_share():
    jobs = [job(f"J{n}", {"M1": 5}, {"M2": 5, "M3": 5}, family="AB"[n % 2]) for n in range(4)]
    shop = shop_of(*jobs, workers=1, setups=(Setup("A", 20), Setup("B", 30), Setup("B", 7, "A")))
    assert lower_bounds(shop)["makespan"] == 8 * 5 + 2 * (20 + 7)


def test_the_lots_of_an_order_need_their_set_up_once():
    step = Operation((Option("M1", 3, setup=15),))
    assert lower_bounds(shop_of(Job("A", (step,), quantity=8, transfer_lot=4)))["makespan"] == 39
