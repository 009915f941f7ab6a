"""The shortcuts of the kernels against the same thing worked out from scratch."""

import math

import numpy as np
import pytest

from benchmarks.generate import generate_shop
from shoptwin.optimizer.jit import kernel
from shoptwin.optimizer.modgwo.encoding.problem import FAR, Encoding
from shoptwin.optimizer.modgwo.encoding.translation import to_schedule
from shoptwin.optimizer.modgwo.kernels.arrays import LATEST
from shoptwin.optimizer.modgwo.kernels.genes import keep, touch
from shoptwin.optimizer.modgwo.kernels.paths import smooth_makespan
from shoptwin.optimizer.modgwo.leaders import follow
from shoptwin.optimizer.modgwo.methods.aim import aim_at
from shoptwin.optimizer.modgwo.opening import Openings
from shoptwin.optimizer.modgwo.wolf import Wolf
from shoptwin.shop.checker import check
from tests.support.shops import random_features, random_shop


def hot_wolf(shop, seed, cap=FAR):
    encoding = Encoding(shop)
    instance, first = Openings(encoding, False, np.random.default_rng(seed)).first_solution(
        cap, 1000, 0
    )
    wolf = Wolf(encoding.problem, encoding.floor)
    wolf.seed(seed)
    aim_at(wolf, instance, cap)
    wolf.take(first.vectors)
    wolf.sharpen(min(2 / instance.mean_duration, 100 / max(1, first.score.makespan)))
    wolf.aim["heat"] = instance.heat_unit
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
    features = set(random_features(seed)) - {"buffers"} if seed % 4 else random_features(seed)
    shop = random_shop(seed, *features, jobs=40) if seed > 5 else generate_shop(90, 6, 4, 2, seed)
    _, wolf = hot_wolf(shop, seed, cap=80)
    assert len(wolf.genes.order) > 1 << wolf.problem.sizes["exact_stride"][0]
    wolf.anneal(3 * 10**6)
    assert wolf.score == wolf.solution().score


def test_the_sums_of_paths_fit_a_float_on_thousands_of_steps():
    _, wolf = hot_wolf(generate_shop(8000, 10, 8, 0, seed=1), seed=1)
    wolf.sharpen(1000 / wolf.best.scores["makespan"][LATEST])
    wolf.anneal(0)
    spans = [(0, 0), (1234, 2345), (4000, 4001), (7990, 7999)]
    values = [smooth_makespan_at(wolf.problem, wolf.genes, wolf.rows, wolf.aims, *s) for s in spans]
    assert math.isfinite(values[0]) and values == pytest.approx([values[0]] * 4)


def test_short_calls_sweep_the_whole_order_in_turn():
    _, wolf = hot_wolf(generate_shop(2000, 10, 0, 0, seed=1), seed=1)
    before = wolf.genes.tasks["option"][wolf.genes.order[-200:]], wolf.genes.order[-200:].copy()
    for _ in range(60):
        wolf.anneal(200_000)
    assert (wolf.genes.tasks["option"][before[1]] != before[0]).any()


@pytest.mark.parametrize("seed", range(6))
def test_the_workers_that_the_decoder_picked_give_the_same_times_as_genes(seed):
    shop = generate_shop(60, 8, 5, seed % 2 * 2, seed=seed)
    encoding, wolf = hot_wolf(shop, seed)
    wolf.aim["exact"], wolf.aim["picks_workers"], wolf.aim["smooth_share"] = True, True, 0
    wolf.anneal(3 * 10**6)
    found, solution = wolf.score, wolf.solution()
    assert solution.score <= found
    assert check(shop, to_schedule(encoding, solution)) == ()


@pytest.mark.parametrize("seed", range(12))
def test_a_mix_of_wolves_is_a_sound_schedule(seed):
    shop, wolves = generate_shop(40, 5, 3, 2, seed=seed), []
    for number in range(4):
        encoding, wolf = hot_wolf(shop, number)
        wolf.anneal(10**6)
        wolves.append(wolf.solution())
    wolf.take(follow(wolf.problem, wolves[0], wolves[1:], seed % 2, np.random.default_rng(seed)))
    assert check(shop, to_schedule(encoding, wolf.solution())) == ()
