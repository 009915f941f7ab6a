"""The methods that only some shops take, and the choice among them."""

import random
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

import shoptwin
from benchmarks.quality.planted import planted_shop
from shoptwin.optimizer.bounds import lower_bounds
from shoptwin.optimizer.modgwo.budget import Budget, Pace
from shoptwin.optimizer.modgwo.context import SearchContext
from shoptwin.optimizer.modgwo.encoding.features import DECODED, SUPPORTED
from shoptwin.optimizer.modgwo.encoding.problem import FAR, Encoding
from shoptwin.optimizer.modgwo.encoding.translation import to_schedule, to_vectors
from shoptwin.optimizer.modgwo.methods.aim import aim_at
from shoptwin.optimizer.modgwo.methods.annealing import Annealing
from shoptwin.optimizer.modgwo.methods.capacity import Capacity
from shoptwin.optimizer.modgwo.methods.method import Hunt, HuntResult
from shoptwin.optimizer.modgwo.methods.picking import TabuThenPicking
from shoptwin.optimizer.modgwo.methods.rough import RoughPlanning
from shoptwin.optimizer.modgwo.methods.rough_plan import RoughPlan, RoughWeights
from shoptwin.optimizer.modgwo.methods.tabu import TabuSearch
from shoptwin.optimizer.modgwo.methods.tabu_walk import TabuWalk
from shoptwin.optimizer.modgwo.opening import Openings
from shoptwin.optimizer.modgwo.repair.gap_filling import GapFilling
from shoptwin.optimizer.modgwo.search import search
from shoptwin.optimizer.modgwo.selector import METHODS, Selector
from shoptwin.optimizer.modgwo.wolf import Wolf
from shoptwin.optimizer.request import Request
from shoptwin.shop.checker import check
from shoptwin.shop.features import FEATURES
from shoptwin.shop.model import Setup, Worker
from shoptwin.shop.objectives import lateness, measured
from shoptwin.shop.schedule import Assignment, Schedule
from tests.support.shops import job, random_features, random_shop, shop_of


def opened(shop, tardiness):
    encoding = Encoding(shop)
    cap = (encoding.compiled.work_limit or FAR * encoding.grain) // encoding.grain
    least = encoding.grains(lower_bounds(shop)["makespan"])
    openings = Openings(encoding, tardiness, np.random.default_rng(0))
    return encoding, *openings.first_solution(cap, least, 0)


def hunted(method, instance, start, cap, iterations, warmth=1, seed=0):
    hunt, pace = (
        Hunt(method, start, cap, warmth, seed),
        Pace(Budget(Request(iterations=iterations), 1, 0), 1),
    )
    return method.run(Wolf(instance.problem, instance.floor), instance, hunt, pace).solution


def context_of(shop, objective="makespan", without=()):
    request = Request(objective, iterations=1, threads=1)
    return SearchContext(
        Encoding(shop), request, Budget(request, 0, 0), lower_bounds(shop), without
    )


def method_names(*arguments, **settings):
    return {method.name for method in Selector(context_of(*arguments, **settings)).methods}


def test_each_kind_of_shop_gets_the_methods_for_it():
    fixed, flexible = (classic(random.Random(1), 8, 5, 5, choices) for choices in (1, 2))
    crew = tuple(Worker(f"W{n}", tuple(fixed.machine_by_id)) for n in range(3))
    assert method_names(fixed) == {"tabu"}
    assert method_names(flexible) == {"annealing", "tabu"}
    assert method_names(flexible, "tardiness") == {"annealing", "annealing then tabu"}
    assert method_names(replace(fixed, workers=crew)) == {"annealing", "tabu then picking"}
    assert method_names(random_shop(1, "setups", "workers")) == {"annealing"}
    assert method_names(fixed, without={"tabu"}) == {"annealing"}


def test_a_new_rule_turns_every_fast_path_off():
    assert set(FEATURES) == SUPPORTED
    instance = context_of(classic(random.Random(1), 8, 5, 5)).instance
    with_rule = replace(instance, features=instance.features | {"a new rule"})
    assert instance.paths_suffice and TabuSearch.suits(instance)
    assert not (with_rule.paths_suffice or with_rule.paths_guide)
    for method in (*METHODS, RoughPlanning, GapFilling):
        assert method.supports <= DECODED
        assert not method.suits(with_rule)


def test_the_method_that_finds_better_schedules_gets_more_of_the_hunts():
    context = context_of(classic(random.Random(1), 8, 5, 5, choices=2))
    selector, first = Selector(context), context.first
    better = replace(first, score=first.score._replace(primary=first.score.primary - 1))

    def annealed():
        return sum(selector.draw() == Annealing() for _ in range(1000))

    before = annealed()
    for _ in range(10):
        selector.note_result(HuntResult(better, Annealing()), [first])
    assert annealed() > 2 * before > 0


@pytest.mark.parametrize("seed", range(60))
def test_a_dispatched_rough_plan_keeps_every_rule(seed):
    features = set(random_features(seed)) - {"buffers"}
    shop = random_shop(seed, *features, jobs=(3, 40)[seed % 2])
    encoding, instance, first = opened(shop, "due_dates" in features)
    method = RoughPlanning(Capacity(instance.problem))
    found = hunted(method, instance, first.vectors, first.cap, 4, seed=seed)
    schedule = to_schedule(encoding, found)
    assert (found.score.broken, check(shop, schedule)) == (0, ())
    assert schedule == measured(shop, schedule)


def test_a_rough_plan_keeps_its_lists_and_its_loads():
    encoding, instance, first = opened(planted_shop(2, 3, seed=1)[0], True)
    plan = RoughPlan(instance, Capacity(instance.problem), first, RoughWeights(), FAR, 0)
    empty = -plan._room.sum(axis=1)
    plan.anneal(0.3, 50)
    stops, count = plan.rough.stops, len(encoding.problem.facts)
    for pool, machine in enumerate(encoding.numbering.machines.values(), 1):
        listed = [count + machine]
        while (after := stops["after"][listed[-1]]) != len(stops) - 1:
            assert stops["before"][after] == listed[-1]
            listed.append(after)
        assert sorted(listed[1:]) == np.flatnonzero(stops["machine"][:count] == machine).tolist()
        assert (np.diff(stops["time"][listed]) >= 0).all()
        work = (stops["duration"] + stops["setup"])[listed].sum()
        assert plan.rough.loads["excess"][pool].sum() - empty[pool] == pytest.approx(work)


def test_a_month_of_two_shifts_with_agvs_ends_with_no_order_late():
    shop, planted = planted_shop(4, 8, seed=2)
    assert (check(shop, planted), measured(shop, planted).tardiness) == ((), 0)
    assert len(planted.operations) > 1200
    plan = shoptwin.solve(shop, objective="tardiness", iterations=400)
    assert plan.recommended.tardiness == 0


def test_a_bad_decision_in_the_last_tenth_of_a_large_shop_is_repaired():
    """Each order is released, and due, around its own minutes. One is put off to the very end."""
    jobs = [
        job(f"J{n}", {f"M{n % 4 + 1}": 10}, release=n // 4 * 10, due=n // 4 * 10 + 10, family="A")
        for n in range(3000)
    ]
    shop = shop_of(*jobs, setups=(Setup("B", 5),))
    starts = [each.release for each in jobs]
    starts[2900] = 7500
    rows = (
        Assignment(each.id, 1, f"M{n % 4 + 1}", starts[n], starts[n] + 10)
        for n, each in enumerate(jobs)
    )
    flawed = measured(shop, Schedule(tuple(rows)))
    assert (check(shop, flawed), flawed.tardiness) == ((), 250)
    encoding, instance, first = opened(shop, True)
    method, start = RoughPlanning(Capacity(instance.problem)), to_vectors(encoding, flawed, first)
    found = hunted(method, instance, start, FAR, 200, warmth=0.3)
    assert max(lateness(shop, to_schedule(encoding, found)).values()) <= 0


def classic(rng, jobs, steps, machines, choices=1):
    """With steps of no time, releases, and lots that come back to a machine."""
    return shop_of(
        *(
            job(
                f"J{n}",
                *(
                    {
                        f"M{rng.randint(1, machines)}": rng.choice([0, *range(9)])
                        for _ in range(choices)
                    }
                    for _ in range(steps)
                ),
                release=rng.choice([0, 0, 7]),
                due=rng.randint(1, 6 * steps),
                weight=rng.randint(1, 4),
            )
            for n in range(jobs)
        )
    )


@pytest.mark.parametrize("seed", range(120))
def test_a_tabu_search_states_the_value_of_a_sound_schedule(seed):
    shop = classic(random.Random(seed), 9, 6, (3, 12)[seed % 5 == 0], choices=1 + seed % 3)
    tardiness = seed % 4 == 1
    encoding, instance, first = opened(shop, tardiness)
    walk = TabuWalk(encoding.problem, first.vectors, tardiness, seed, load_weight=seed % 2)
    wolf = Wolf(encoding.problem, encoding.floor)
    assert walk.best is first.vectors
    walk.walk(2 * 10**6)
    aim_at(wolf, instance, FAR)
    wolf.take(walk.best)
    assert walk.value == wolf.score.primary <= first.score.primary
    assert check(shop, to_schedule(encoding, wolf.solution())) == ()


def test_a_tabu_search_shares_the_work_among_machines():
    shop = shop_of(*(job(f"J{time}", {"M1": time, "M2": time}) for time in (2, 3, 4, 5, 7, 9)))
    encoding, _, first = opened(shop, False)
    crowded = replace(first.vectors, option=encoding.problem.facts["first_option"])
    walk = TabuWalk(encoding.problem, crowded, False, 0)
    walk.walk(10**5)
    assert walk.value == 15


@pytest.mark.parametrize("seed", range(20))
def test_workers_picked_after_a_tabu_search_keep_every_rule(seed):
    base = classic(random.Random(seed), 8, 5, 5, choices=1 + seed % 2)
    crew = tuple(Worker(f"W{n}", tuple(base.machine_by_id)) for n in range(3))
    rules = replace(base.rules, max_continuous_work=20 if seed % 3 else None)
    shop = replace(base, workers=crew, rules=rules)
    encoding, instance, first = opened(shop, seed % 4 == 3)
    assert TabuThenPicking.suits(instance)
    found = hunted(TabuThenPicking(), instance, first.vectors, first.cap, 2, seed=seed)
    schedule = to_schedule(encoding, found)
    assert (check(shop, schedule), schedule) == ((), measured(shop, schedule))


@pytest.mark.parametrize("seed", range(8))
def test_one_machine_gets_the_least_weighted_tardiness(seed):
    shop = classic(random.Random(seed), 7, 1, 1)

    def cost(jobs):
        now = total = 0
        for each in jobs:
            now = max(now, each.release) + each.operations[0].options[0].time
            total += each.weight * max(0, now - each.due)
        return total

    (found,) = search(shop, Request("tardiness", iterations=8, threads=1)).schedules
    assert found.weighted_tardiness == min(map(cost, permutations(shop.jobs)))


def test_fewer_late_orders_break_a_tie():
    shop = shop_of(job("A", {"M1": 4}, due=2), job("B", {"M1": 2}, due=4), job("C", {"M2": 1}))
    (found,) = search(shop, Request("tardiness", iterations=4, threads=1)).schedules
    assert (found.tardiness, lateness(shop, found)) == (4, {"A": 4, "B": -2})


def test_once_nothing_is_late_the_search_goes_on_to_the_makespan():
    base = classic(random.Random(1), 10, 6, 5)
    shop = replace(base, jobs=tuple(replace(each, due=10_000) for each in base.jobs))
    ends = [
        search(shop, Request(objective, iterations=30, threads=1)).schedules[0].makespan
        for objective in ("tardiness", "makespan")
    ]
    assert ends[0] <= 1.02 * ends[1]


def test_once_nothing_is_late_the_front_trades_the_makespan_against_rests():
    jobs = (job(f"J{n}", {"M1": 10}, due=1000) for n in range(4))
    shop = shop_of(*jobs, workers=(Worker("W1", ("M1",)),))
    plan = shoptwin.solve(shop, objective="tardiness", iterations=8)
    found = [(each.tardiness, each.makespan, each.continuous_work) for each in plan.schedules]
    assert found == [(0, 40, 40), (0, 41, 20), (0, 43, 10)]


def test_a_search_that_has_long_gained_nothing_stops():
    result = search(shoptwin.load("toy", agvs=1), Request(iterations=10**7))
    assert result.stop_reason == "no more gain"


@pytest.mark.parametrize("stopped", [False, True])
def test_a_large_search_ends_if_its_budget_is_gone_before_the_first_hunt(stopped):
    reports = []

    def report(status):
        if status.stage == "searching":
            reports.append(status)
            assert len(reports) < 50
            if stopped:
                request.stop.set()

    request = Request("tardiness", 60 if stopped else 0.001, threads=1, report=report)
    result = search(planted_shop(3, 3, seed=1)[0], request)
    assert result.stop_reason == ("interrupted" if stopped else "time limit")
    assert result.schedules
