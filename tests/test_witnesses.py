"""The checker and the twin share no code, so they are held to each other on disturbed schedules."""

import random
from dataclasses import replace

import pytest

from shoptwin.shop.checker import check
from shoptwin.shop.schedule import Schedule
from shoptwin.twin.replay import replay
from shoptwin.twin.studies.planning import solve
from tests.support.shops import random_features, random_shop


def nudged(shop, schedule, chance):
    """One row moved a little, or handed to another worker or AGV."""
    rows = [list(schedule.operations), list(schedule.trips)]
    part = chance.choice([part for part in rows if part])
    i = chance.randrange(len(part))
    field, others = ("worker", [*shop.worker_by_id]) if part is rows[0] else ("agv", shop.agv_ids)
    if others and chance.random() < 0.3:
        part[i] = replace(part[i], **{field: chance.choice(others)})
    else:
        shift = chance.choice((-3, -1, -0.5, 0.5, 1, 3))
        part[i] = replace(part[i], start=round(part[i].start + shift, 6))
        part[i] = replace(part[i], end=round(part[i].end + shift, 6))
    return Schedule(*map(tuple, rows))


def squeezed(shop, chance):
    machines = tuple(replace(m, buffer=chance.choice((0, 0, 1, 2, None))) for m in shop.machines)
    return replace(shop, machines=machines)


@pytest.mark.parametrize("seed", range(40))
def test_the_checker_and_the_twin_give_the_same_verdict(seed):
    shop, chance = random_shop(seed, *random_features(seed)), random.Random(seed)
    plan = solve(shop, iterations=2, seed=seed, threads=1)
    assert not any("Left out" in note for note in plan.run.notes)
    cases = [(shop, nudged(shop, plan.recommended, chance)) for _ in range(10)]
    cases += [(squeezed(shop, chance), plan.recommended) for _ in range(5)]
    for variant, schedule in cases:
        found, run = check(variant, schedule), replay(variant, schedule)
        assert bool(found) == bool(run.violations), (found, run.violations)
