"""Repairs keep an old plan's handovers, and let late steps wait for gaps."""

import random
from dataclasses import replace

import pytest

import shoptwin
from shoptwin.optimizer.bounds import lower_bounds
from shoptwin.optimizer.modgwo.budget import Budget, Pace
from shoptwin.optimizer.modgwo.context import SearchContext
from shoptwin.optimizer.modgwo.encoding.problem import Encoding
from shoptwin.optimizer.modgwo.encoding.translation import to_schedule
from shoptwin.optimizer.modgwo.methods.method import Hunt
from shoptwin.optimizer.modgwo.repair.gap_filling import GapFilling
from shoptwin.optimizer.modgwo.repair.goals import Goals
from shoptwin.optimizer.modgwo.repair.stage import RepairStage
from shoptwin.optimizer.modgwo.search import repaired
from shoptwin.optimizer.modgwo.wolf import Wolf
from shoptwin.optimizer.request import Request
from shoptwin.planning.moves import moves
from shoptwin.planning.pinning import repin
from shoptwin.shop.model import Machine, Pin, Worker
from shoptwin.shop.objectives import lateness
from shoptwin.shop.schedule import Assignment, Schedule
from tests.support.floors import floor_shop
from tests.support.shops import job, random_features, random_shop, shop_of

pytestmark = pytest.mark.filterwarnings("ignore::shoptwin.InputWarning")


@pytest.fixture(scope="module")
def two_shifts():
    return shoptwin.solve(shoptwin.load("machine-shop"), iterations=8, threads=2)


def test_a_plan_with_a_hundred_handovers_is_repeated_as_it_is(two_shifts):
    schedule = two_shifts.recommended
    assert sum(len(row.spells) > 1 for row in schedule.operations) > 50
    again, _ = repaired(two_shifts.shop, schedule, schedule.continuous_work)
    assert moves(schedule, again) == ()


@pytest.mark.parametrize("seed", range(15))
def test_so_are_the_handovers_of_random_shops(seed):
    shop = random_shop(seed, "workers", "calendars", "handover", jobs=8)
    schedule = shoptwin.solve(shop, iterations=1, threads=1).recommended
    assert moves(schedule, repaired(shop, schedule, schedule.continuous_work)[0]) == ()


def test_a_step_put_off_to_the_next_shift_makes_few_orders_late(two_shifts):
    shop, before = two_shifts.shop, two_shifts.recommended
    row = next(r for r in before.operations if r.worker == "E2" and 1700 < r.start < 1920)
    after = repin(two_shifts, [Pin(row.job, row.op, row.lot, start=1930)], iterations=40).plan
    moved = next(r for r in after.recommended.operations if (r.job, r.op) == (row.job, row.op))
    late = [sum(t > 0 for t in lateness(shop, s).values()) for s in (before, after.recommended)]
    assert (moved.start, moved.worker[0]) == (1930, "L")
    # Shifting all that follows makes over half of them late.
    assert late[1] <= late[0] + 0.15 * len(shop.jobs)


def test_a_step_that_moves_away_leaves_its_machine_to_another():
    """A's worker and B's machine are away. Once A has gone to M2, M1 is free, and M4 is not."""
    away = ((0, 100),)
    shop = shop_of(
        job("A", {"M1": 10, "M2": 10}),
        job("B", {"M3": 10, "M1": 10, "M4": 10}),
        job("C", {"M4": 3}),
        machines=(Machine("M1"), Machine("M2"), Machine("M3", unavailable=away), Machine("M4")),
        workers=(
            Worker("W1", ("M1",), unavailable=away),
            Worker("W2", ("M2",)),
            Worker("W3", ("M1", "M3", "M4")),
            Worker("W4", ("M4",)),
        ),
    )
    rows = [("A", "M1", 10, "W1"), ("B", "M3", 10, "W3"), ("C", "M4", 3, "W4")]
    old = Schedule(tuple(Assignment(j, 1, machine, 0, end, w) for j, machine, end, w in rows))
    encoding, request = Encoding(shop), Request(iterations=1, threads=1, starts=(old,))
    stage = RepairStage(SearchContext(encoding, request, Budget(request, 0, 0), lower_bounds(shop)))
    moved = to_schedule(encoding, min(stage.found, key=lambda each: each.score))
    assert {row.job: row.machine for row in moved.operations} == {"A": "M2", "B": "M1", "C": "M4"}


def gaps_filled(seed):
    """A random shop whose first machine goes down, and its repair before and after the hunt."""
    features = [each for each in random_features(seed) if each != "buffers"]
    shop = floor_shop(seed, jobs=8) if seed % 3 == 0 else random_shop(seed, *features, jobs=8)
    old = shoptwin.solve(shop, iterations=1, threads=1).recommended
    chance = random.Random(seed)
    start = chance.choice(old.operations).start
    down = (*shop.machines[0].unavailable, (start, start + chance.randint(3, 30)))
    shop = replace(shop, machines=(replace(shop.machines[0], unavailable=down), *shop.machines[1:]))
    encoding, request = Encoding(shop), Request(iterations=1, threads=1, starts=(old,))
    budget = Budget(request, 0, 0)
    stage = RepairStage(SearchContext(encoding, request, budget, lower_bounds(shop)))
    instance, shifted, method = stage.instance, stage.found[0], GapFilling(Goals())
    if not method.suits(instance):
        return None
    hunt, wolf = (
        Hunt(method, shifted.vectors, shifted.cap, 0, seed),
        Wolf(instance.problem, instance.floor),
    )
    return encoding, shifted, method.run(wolf, instance, hunt, Pace(budget, 1)).solution


def test_waiting_for_gaps_gives_schedules_that_keep_the_rules():
    sound = changed = 0
    for seed in range(30):
        if (repair := gaps_filled(seed)) is None:
            continue
        encoding, shifted, filled = repair
        assert sorted(filled.vectors.order) == list(range(len(encoding.problem.facts))), seed
        assert filled.score.faults <= shifted.score.faults, seed
        if filled.score.is_sound:
            assert shoptwin.check(encoding.shop, to_schedule(encoding, filled)) == (), seed
            sound += 1
            changed += (filled.timings["start"] != shifted.timings["start"]).any()
    # Or a score that always said "broken", or a hunt that did nothing, would pass.
    assert sound >= 24
    assert changed >= 10
