import sys
import threading
from dataclasses import replace
from functools import cache

import pytest

from benchmarks.generate import generate_shop
from shoptwin.base.errors import InputError
from shoptwin.formats.by_extension import read_shop
from shoptwin.optimizer.bounds import lower_bounds
from shoptwin.optimizer.exact.search import search
from shoptwin.optimizer.front import non_dominated, point
from shoptwin.optimizer.request import Request
from shoptwin.planning.solve import solve
from shoptwin.shop.checker import check
from shoptwin.shop.model import Machine, Rules, Setup
from shoptwin.twin.replay import replay
from tests.support.shops import (
    FEATURES,
    ROUTING_FEATURES,
    job,
    random_features,
    random_shop,
    shop_of,
)

pytest.importorskip("ortools")

from shoptwin.optimizer.exact.proof import Proof
from shoptwin.optimizer.exact.solver import Solver

# Decimals make proofs slow; one case below has them.
LEFT_OUT = ("calendars", "shifts", "unpausable", "buffers", "decimals")
LEFT_OUT += tuple(name for name in ROUTING_FEATURES if name not in ("step_ids", "fixed_times"))
SEEDS = range(24)


def prove(shop, objective="front"):
    """The solver alone, with no schedule from the search to lean on."""
    proof = Proof(shop, objective, [])
    proof.extend(Solver(Request(objective, iterations=1000, threads=1), 0, lambda done: None))
    assert proof.complete
    for schedule in proof.found:
        assert check(shop, schedule) == ()
        assert replay(shop, schedule).feasible
    assert [point(s, objective) for s in non_dominated(proof.found, objective)] == proof.points
    return proof


A, B = job("A", {"M1": 3}, family="A"), job("B", {"M1": 3}, family="B")
HOURS = job("J1", {"M1": 60}), job("J2", {"M1": 60})


@pytest.mark.parametrize(
    ("shop", "front"),
    [
        (shop_of(job("J1", {"M1": 1}), job("J2", {"M1": 1}), travel=5), [(16, 0)]),
        (shop_of(job("J1", {"M1": 1}, {"M1": 0.25}), travel=5), [(6.25, 0)]),
        (shop_of(A, travel=5, rules=Rules(return_to_depot=True, load_time=1)), [(15, 0)]),
        (shop_of(A, B, setups=(Setup("B", 2, "A"), Setup("A", 9, "B"))), [(8, 0)]),
        # A job without a family in between does not wipe the set-up.
        (
            shop_of(A, B, job("C", {"M1": 1}), setups=(Setup("B", 2, "A"), Setup("A", 9, "B"))),
            [(9, 0)],
        ),
        (shop_of(job("J1", {"M1": 1}, {"M2": 1}, quantity=10, transfer_lot=4)), [(14, 0)]),
        (shop_of(*HOURS, workers=1, rules=Rules(15)), [(120, 120), (135, 60)]),
        (shop_of(*HOURS, workers=1, rules=Rules(15, max_continuous_work=119)), [(135, 60)]),
    ],
)
def test_fronts_worked_out_by_hand(shop, front):
    assert prove(shop).points == front


def test_a_gap_shorter_than_min_rest_counts_as_work():
    steps = job("J1", {"M1": 3}, {"M2": 3})
    assert prove(shop_of(steps, workers=1, travel=2, rules=Rules(3))).points == [(10, 8), (11, 3)]


@cache
def tiny(seed):
    features = random_features(seed, [name for name in FEATURES if name not in LEFT_OUT])
    shop = random_shop(seed, *features, jobs=2 if "lots" in features else 3)
    dated = any(each.due is not None for each in shop.jobs)
    return prove(shop, "tardiness" if dated else "front")


@pytest.mark.parametrize("seed", SEEDS)
def test_the_default_search_finds_the_exact_front_and_nothing_beyond_it(seed):
    proof = tiny(seed)
    plan = solve(proof.shop, objective=proof.objective, iterations=40, threads=1)
    front = non_dominated(plan.schedules, proof.objective)
    assert [proof.point(schedule) for schedule in front] == proof.points


@pytest.mark.parametrize("seed", SEEDS)
def test_lower_bounds_never_exceed_the_optimum(seed):
    proof = tiny(seed)
    optima = proof.lower_bounds()
    if proof.objective == "tardiness":
        optima |= prove(proof.shop, "makespan").lower_bounds()
    bounds = lower_bounds(proof.shop)
    assert bounds.keys() == optima.keys()
    assert all(bounds[name] <= optima[name] for name in bounds)


def test_the_seeder_plants_front_is_proved_to_be_one_point():
    plan = solve(read_shop("seeder-plant"), algorithm="exact", iterations=300, threads=1)
    assert [point(schedule, "front") for schedule in plan.schedules] == [(585, 150)]
    assert plan.run.stop_reason == "optimal"
    assert plan.run.lower_bounds == {"makespan": 585, "continuous_work": 150}
    assert "Proved: the whole front is 1 point: (585, 150)." in plan.run.notes


def test_an_unfinished_proof_says_so_and_keeps_the_schedules():
    shop = generate_shop(30, 4, 3, 2, 1)
    result = search(shop, Request(iterations=1, threads=1))
    assert result.stop_reason == "iterations"
    assert result.notes[-1].startswith("Not proved")
    assert result.lower_bounds["makespan"] < result.schedules[0].makespan


def test_a_stop_ends_the_solver():
    stop, seen = threading.Event(), []

    def report(done):
        seen.append(done)
        if len(seen) == 6:
            stop.set()

    solver = Solver(Request(threads=1, stop=stop), 0, report)
    proof = Proof(generate_shop(40, 4, 3, 2, 1), "front", [])
    proof.extend(solver)
    assert (proof.complete, solver.stop_reason) == (False, "interrupted")


def test_a_work_limit_that_cannot_be_kept_is_proved_so():
    shop = shop_of(A, B, workers=1, setups=(Setup("B", 2, "A"), Setup("A", 2, "B")))
    proof = prove(replace(shop, rules=Rules(max_continuous_work=4)))
    assert proof.notes() == ("Proved: no schedule keeps to the work limit.",)


def test_what_the_model_lacks_is_refused_by_name(monkeypatch):
    closed = shop_of(A, machines=(Machine("M1", buffer=1, unavailable=((1, 2),)),))
    with pytest.raises(InputError, match="cannot handle calendars, buffers"):
        search(closed, Request())
    with pytest.raises(InputError, match="up to 300 operations"):
        search(shop_of(replace(A, quantity=301, transfer_lot=1)), Request())
    monkeypatch.setitem(sys.modules, "ortools", None)
    with pytest.raises(InputError, match=r"shoptwin\[exact\]"):
        search(shop_of(A), Request())
