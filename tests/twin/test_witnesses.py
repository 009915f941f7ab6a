"""The search, the checker and the twin share no timing code, and must agree all the same."""

import random
from dataclasses import replace

import pytest

from shoptwin.optimizer.algorithms import run_algorithm
from shoptwin.optimizer.request import Request
from shoptwin.shop.checker import check
from shoptwin.shop.objectives import measured
from shoptwin.twin.replay import replay
from tests.support.shops import FEATURES, random_features, random_shop
from tests.twin.schedules import (
    crowded_shop,
    cut,
    on_random_tracks,
    random_schedule,
    shuffled,
    tampered,
    times,
    with_buffers,
)

MIXES = [
    *((name,) for name in FEATURES),
    FEATURES,
    tuple(name for name in FEATURES if name not in ("layout", "loading", "return_to_depot")),
    *map(random_features, range(40)),
]


def objectives(of):
    return of.makespan, of.continuous_work, of.tardiness


def agreed(shop, schedule, seed=0):
    """Whether the schedule is feasible, given that both witnesses say the same."""
    run, violations = replay(shop, shuffled(schedule, seed), traffic=False), check(shop, schedule)
    assert run.feasible == (not violations), (run.violations, violations)
    if run.feasible:
        assert times(run.schedule) == times(schedule)
        assert objectives(run) == objectives(measured(shop, schedule))
    return run.feasible


def searched(shop, seed):
    objective = "tardiness" if seed % 2 and any(job.due for job in shop.jobs) else "front"
    request = Request(objective=objective, iterations=3, seed=seed, threads=1)
    return run_algorithm("modgwo", shop, request).schedules


@pytest.mark.parametrize(("seed", "features"), list(enumerate(MIXES)))
def test_all_three_agree_on_what_the_search_finds_also_after_a_replan(seed, features):
    shop = random_shop(seed, *features)
    if shop.layout and seed % 4 == 0:
        shop = on_random_tracks(shop, seed)
    schedules = searched(shop, seed)
    assert schedules
    assert all(agreed(shop, schedule, seed) for schedule in schedules)
    under_way, rest = cut(
        shop, schedules[0], random.Random(seed).choice(schedules[0].operations).start
    )
    # Not always feasible: progress holds no empty legs, so one under way starts anew.
    agreed(under_way, rest)
    assert all(agreed(under_way, schedule, seed) for schedule in searched(under_way, seed))


def test_checker_and_twin_give_one_verdict_on_tampered_schedules():
    verdicts = []
    for seed in range(150):
        shop = random_shop(seed, *random_features(seed))
        schedule = random_schedule(shop, seed)
        verdicts += [agreed(shop, tampered(shop, schedule, 4 * seed + k), k) for k in range(4)]
    assert min(verdicts.count(True), verdicts.count(False)) > 50


@pytest.mark.parametrize("seed", [*range(60), 167, 758])
def test_the_buffer_sizes_reported_do_and_both_judge_smaller_ones_alike(seed):
    shop = crowded_shop(seed)
    schedule = random_schedule(shop, seed)
    needed = replay(shop, schedule).buffer_needed
    assert agreed(with_buffers(shop, needed), schedule)
    for machine, size in needed.items():
        agreed(with_buffers(shop, needed | {machine: max(0, size - 1)}), schedule)


@pytest.mark.parametrize("seed", range(40))
def test_row_order_never_matters_and_what_really_happens_is_a_sound_schedule(seed):
    shop = random_shop(
        seed, *(f for f in random_features(seed) if f not in ("buffers", "work_limit"))
    )
    faulty = tampered(shop, random_schedule(shop, seed), seed)
    for schedule in (faulty, replace(faulty, trips=())):
        run = replay(shop, schedule)
        assert replay(shop, shuffled(schedule, seed)) == run
        assert run.deadlock or not check(shop, run.schedule)
