"""The search's own disturbed runs against the twin's."""

from dataclasses import replace

import numpy as np
import pytest

import shoptwin
from benchmarks.generate import generate_shop
from shoptwin.base.ticks import TICKS_PER_UNIT
from shoptwin.optimizer.bounds import lower_bounds
from shoptwin.optimizer.modgwo.budget import Budget
from shoptwin.optimizer.modgwo.context import SearchContext
from shoptwin.optimizer.modgwo.encoding.problem import Encoding
from shoptwin.optimizer.modgwo.encoding.translation import to_schedule
from shoptwin.optimizer.modgwo.kernels.arrays import SCRATCH
from shoptwin.optimizer.modgwo.methods.aim import aim_at
from shoptwin.optimizer.modgwo.methods.draws import Draws
from shoptwin.optimizer.modgwo.wolf import Wolf
from shoptwin.optimizer.request import Request
from shoptwin.shop.model import Disturbances
from tests.support.floors import floor_shop
from tests.support.shops import random_features, random_shop

VARYING = Disturbances(processing_variation=0.2)
BREAKING = Disturbances(machine_mtbf=300, machine_repair=30)
pytestmark = pytest.mark.filterwarnings("ignore::shoptwin.InputWarning")


def makespans(shop, runs):
    """The greedy schedule, and its makespan in each of the search's runs."""
    encoding, request = Encoding(shop), Request(iterations=1, threads=1)
    context = SearchContext(encoding, request, Budget(request, 0, 0), lower_bounds(shop))
    instance, first = context.instance, context.first
    wolf, draws = Wolf(instance.problem, instance.floor), Draws(encoding, 0.9)
    aim_at(wolf, instance, first.cap)
    draws.make_room(wolf, runs)
    draws.redraw(wolf, np.random.default_rng(0))
    wolf.take(first.vectors)
    ends = wolf.disturbed.rows[SCRATCH, 1 : encoding.numbering.first_machine, :runs].max(axis=0)
    return to_schedule(encoding, first), ends * encoding.grain / TICKS_PER_UNIT


def mean_delays(shop, disturbances):
    """By which the makespan passes the plan's: in the search's runs, and in the twin's."""
    shop = replace(shop, disturbances=disturbances)
    schedule, ends = makespans(shop, 2000)
    twin = shoptwin.risk(shop, schedule, runs=300, threads=1).makespan.mean.value
    assert twin > 1.002 * schedule.makespan
    return ends.mean() - schedule.makespan, twin - schedule.makespan


@pytest.mark.parametrize("seed", range(50))
def test_without_disturbances_every_run_ends_when_the_twin_does(seed):
    shop = random_shop(seed, *random_features(seed), jobs=6)
    if seed >= 40:
        shop = floor_shop(seed, jobs=6, tracks=False)
    schedule, ends = makespans(shop, 2)
    assert ends.tolist() == [shoptwin.replay(shop, schedule).makespan] * 2


@pytest.mark.parametrize(
    ("workers", "agvs", "limit", "disturbances"),
    [
        (0, 0, None, VARYING),
        (0, 0, None, BREAKING),
        (3, 0, None, VARYING),
        (3, 0, 150, VARYING),
        (0, 1, None, VARYING),
    ],
)
def test_delays_pass_through_machines_workers_and_agvs_as_in_the_twin(
    workers, agvs, limit, disturbances
):
    shop = shoptwin.load(
        generate_shop(40, 5, workers, agvs, 1, spacing=8), max_continuous_work=limit
    )
    ours, twin = mean_delays(shop, disturbances)
    # Their draws differ, and the twin's mean has a standard error of about 5%.
    assert ours == pytest.approx(twin, rel=0.15)


@pytest.mark.parametrize("rule", ["setups", "attended", "outside", "assemblies", "waits"])
def test_so_they_do_under_the_rules_that_the_search_follows(rule):
    ours, twin = mean_delays(random_shop(1, rule, "workers", jobs=12), VARYING)
    assert ours == pytest.approx(twin, rel=0.15)


@pytest.mark.parametrize("rule", ["shifts", "handover", "work_limit", "buffers", "tools"])
def test_rules_that_the_search_only_estimates_hide_at_most_a_third_of_the_delay(rule):
    ours, twin = mean_delays(random_shop(1, rule, "workers", jobs=12), VARYING)
    assert 0.67 * twin <= ours <= 1.15 * twin


def test_so_do_the_empty_legs_that_it_takes_as_fixed():
    shop = generate_shop(40, 5, 0, 1, 1, spacing=8)
    ours, twin = mean_delays(shop, Disturbances(travel_variation=0.2))
    assert 0.67 * twin <= ours <= 1.15 * twin
