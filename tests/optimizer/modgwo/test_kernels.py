"""The shortcuts of the kernels against the same thing worked out from scratch."""

import math

import numpy as np
import pytest

from shoptwin.optimizer.jit import kernel
from shoptwin.optimizer.modgwo.encoding import FAR, Encoding
from shoptwin.optimizer.modgwo.hunt import aim_at
from shoptwin.optimizer.modgwo.kernels.arrays import LATEST
from shoptwin.optimizer.modgwo.kernels.genes import keep, touch
from shoptwin.optimizer.modgwo.kernels.paths import smooth_makespan
from shoptwin.optimizer.modgwo.leaders import follow
from shoptwin.optimizer.modgwo.opening import Openings
from shoptwin.optimizer.modgwo.translation import to_schedule
from shoptwin.optimizer.modgwo.wolf import Wolf
from shoptwin.shop.checker import check
from shoptwin.shop.generate import generate_shop
from tests.support.shops import random_features, random_shop

pytestmark = pytest.mark.kernels


def hot_wolf(shop, seed, cap=FAR):
    encoding = Encoding(shop)
    scales, first = Openings(encoding, False, np.random.default_rng(seed)).first_solution(
        cap, 1000, 0
    )
    wolf = Wolf(encoding.problem)
    wolf.seed(seed)
    aim_at(wolf, scales, cap)
    wolf.take(first.vectors)
    wolf.sharpen(min(2 / scales.mean_duration, 100 / max(1, first.score.makespan)))
    wolf.aim["heat"] = scales.heat_unit
    return encoding, wolf


@kernel
def smooth_makespan_at(shop, genes, rows, aims, low, high):
    touch(genes, low, high)
    value = smooth_makespan(shop, genes, rows, aims[0])[0]
    keep(genes)
    return value


@pytest.mark.parametrize(("workers", "agvs"), [(0, 0), (4, 0), (0, 2), (4, 3)])
def test_the_smooth_makespan_is_the_same_at_every_cut_and_just_above_the_true_one(workers, agvs):
    _, wolf = hot_wolf(generate_shop(70, 6, workers, agvs, seed=1), seed=1)
    wolf.anneal(10**6)
    sharpness = 500 / wolf.best.scores["makespan"][LATEST]
    wolf.sharpen(sharpness)
    wolf.anneal(0)
    count, random = len(wolf.genes.order), np.random.default_rng(0)
    windows = np.sort(random.integers(count, size=(30, 2))).tolist()
    excess = [
        smooth_makespan_at(wolf.problem, wolf.genes, wolf.rows, wolf.aims, *w) for w in windows
    ]
    assert excess == pytest.approx([excess[0]] * 30)
    # At most three ways lead into each task.
    assert 0 <= excess[0] <= count * math.log(3) / sharpness


@pytest.mark.parametrize("seed", range(40))
def test_a_score_from_saved_rows_equals_a_whole_decode(seed):
    shop = (
        random_shop(seed, *random_features(seed)) if seed > 5 else generate_shop(90, 6, 4, 2, seed)
    )
    _, wolf = hot_wolf(shop, seed, cap=80)
    wolf.anneal(3 * 10**6)
    assert wolf.score == wolf.solution().score


@pytest.mark.parametrize("seed", range(12))
def test_a_mix_of_wolves_is_a_sound_schedule(seed):
    shop, wolves = generate_shop(40, 5, 3, 2, seed=seed), []
    for number in range(4):
        encoding, wolf = hot_wolf(shop, number)
        wolf.anneal(10**6)
        wolves.append(wolf.solution())
    wolf.take(follow(wolf.problem, wolves[0], wolves[1:], np.random.default_rng(seed)))
    assert check(shop, to_schedule(encoding, wolf.solution())) == ()
