"""Runs by rules against what is known: another simulator's trace, and queueing theory."""

from dataclasses import replace
from statistics import fmean

import numpy as np
import pytest

import shoptwin
from benchmarks.simulation.shops import MINUTES_A_DAY, queue_lead_time, queue_shop, ten_machine_shop
from benchmarks.simulation.trace import read_trace
from shoptwin.shop.model import Disturbances
from shoptwin.studies.simulation.intervals import figure_of
from tests.support.data import data_file
from tests.support.shops import job, shop_of


def test_every_finish_under_spt_equals_jasimas():
    trace = read_trace(data_file("dispatching"))
    found = shoptwin.simulate(ten_machine_shop(trace), rule="spt")
    assert len(trace) == 2575
    assert list(found.finish.values()) == [round(each.finish, 6) for each in trace]
    assert found.figures["late_orders"].value == 359
    assert found.figures["mean_tardiness"].value == pytest.approx(54.3737, abs=1e-4)


@pytest.mark.parametrize(
    ("times", "variation"),
    [((10,), 0), ((4, 6, 20), 0), ((10,), 0.6)],
    ids=["M/D/1", "M/G/1 by the book's times", "M/G/1 by variation"],
)
def test_a_single_queue_waits_as_pollaczek_and_khinchine_say(times, variation, tmp_path):
    shop = replace(queue_shop(*times), disturbances=Disturbances(processing_variation=variation))
    load, mean_square = 0.5, fmean(time**2 for time in times) * (1 + variation**2)
    rate = load * MINUTES_A_DAY / 10
    found = shoptwin.simulate(
        shop, days=60, warm_up=1, orders_per_day=rate, runs=4, threads=1, folder=tmp_path
    )
    truth, lead = queue_lead_time(load, 10, mean_square), found.figures["lead_time"]
    assert lead.low <= truth <= lead.high
    # The variation alone adds 36% to the wait.
    assert found.machines["M"]["wait"].value == pytest.approx(truth - 10, rel=0.1)
    assert found.machines["M"]["use"].value == pytest.approx(load, rel=0.03)
    assert found.keeps_up is True


@pytest.mark.parametrize("wip", [None, 3])
def test_littles_law_holds_for_the_shop_and_for_a_queue(wip):
    shop = shop_of(job("A", {"M1": 9}, {"M2": 5}), job("B", {"M2": 12}, {"M1": 4}), workers=2)
    found = shoptwin.simulate(shop, rule="spt", wip=wip, days=20, orders_per_day=110)
    figures = {name: each.value for name, each in found.figures.items()}
    rate, queue = figures["throughput"] / MINUTES_A_DAY, found.machines["M2"]
    assert figures["wip"] + figures["backlog"] == pytest.approx(rate * figures["lead_time"], 0.01)
    assert queue["queue"].value == pytest.approx(rate * queue["wait"].value, 0.01)
    assert (figures["backlog"] > 0) == bool(wip)


def test_intervals_cover_the_true_values_about_as_often_as_they_say(tmp_path):
    settings = {"days": 1, "warm_up": 1, "orders_per_day": 48, "runs": 4, "threads": 1}
    truths = {"lead_time": queue_lead_time(0.4, 12, 144), "throughput": 48, "wip": 16 / 30}
    covered = []
    for seed in range(40):
        figures = shoptwin.simulate(queue_shop(12), seed=seed, folder=tmp_path, **settings).figures
        covered += (figures[name].low <= x <= figures[name].high for name, x in truths.items())
    assert 0.88 <= fmean(covered) < 1


def test_an_interval_over_symmetric_runs_is_students():
    # The mean is 12 and its standard error 2/√3; with two degrees of freedom, t is 4.3027.
    found = figure_of([10, 12, None, 14])
    assert (found.value, found.low, found.high) == pytest.approx((12, 7.0317, 16.9683), abs=1e-4)


def test_intervals_allow_for_rare_bad_runs():
    # Student's own covers this mean in 88% of such samples.
    samples = np.random.default_rng(0).exponential(1, (1500, 5)).tolist()
    assert 0.9 < fmean(each.low <= 1 <= each.high for each in map(figure_of, samples)) < 0.97


def test_two_variants_meet_the_same_orders_and_the_same_variation():
    shop = replace(queue_shop(4, 6, 20), disturbances=Disturbances(processing_variation=0.5))
    settings = {"days": 3, "orders_per_day": 100, "runs": 1}
    fifo, spt = (shoptwin.simulate(shop, rule=rule, **settings) for rule in ("fifo", "spt"))
    other = shoptwin.simulate(shop, rule="fifo", seed=1, **settings)
    # A single machine is busy at the same times in whatever order it takes the same work.
    assert fifo.curves.use["M"] == pytest.approx(spt.curves.use["M"])
    assert fifo.curves.use["M"] != pytest.approx(other.curves.use["M"])
    assert spt.figures["lead_time"].value < fifo.figures["lead_time"].value


def test_results_do_not_depend_on_the_number_of_threads(tmp_path, monkeypatch):
    monkeypatch.setattr("shoptwin.studies.simulation.study._STEPS_A_CALL", 1)
    shop = replace(queue_shop(4, 6, 20), disturbances=Disturbances(processing_variation=0.5))
    one, two = (
        shoptwin.simulate(
            shop, days=2, orders_per_day=90, runs=4, threads=n, folder=tmp_path / str(n)
        )
        for n in (1, 2)
    )
    assert one == two
    assert one.figures["lead_time"].low < one.figures["lead_time"].high
