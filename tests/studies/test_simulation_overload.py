"""Whether a shop keeps up with a stream, and what holds it back."""

import pytest

import shoptwin
from benchmarks.simulation.shops import queue_shop
from shoptwin.shop.model import Machine, Tool
from shoptwin.studies.simulation.overload import keeps_up
from shoptwin.studies.simulation.result import Bottleneck
from shoptwin.twin.running.measures import Growth
from tests.support.shops import job, operation, shop_of

TWO_STEPS = job("A", {"M1": 10}, {"M2": 10})
WITH_DIE = job("A", operation({"M1": 10}, tool="die"), operation({"M2": 10}, tool="die"))
NO_ROOM = tuple(Machine(name, buffer=0) for name in ("M1", "M2"))
BOTH_WAYS = TWO_STEPS, job("B", {"M2": 10}, {"M1": 10})


@pytest.mark.parametrize(
    ("shop", "wip", "kind", "name"),
    [
        (shop_of(job("A", {"M1": 5}, {"M2": 20})), None, "machine", "M2"),
        (shop_of(TWO_STEPS, workers=1), None, "workers", "W1"),
        (shop_of(TWO_STEPS, travel=7), None, "AGVs", None),
        (shop_of(WITH_DIE, tools=(Tool("die", 1),)), None, "tool", "die"),
        (shop_of(TWO_STEPS), 1, "wip", None),
        (shop_of(*BOTH_WAYS, machines=NO_ROOM, travel=5, agvs=4), None, "buffers", None),
    ],
    ids=["machine", "workers", "AGVs", "tool", "wip", "buffers"],
)
def test_an_overloaded_shop_is_called_that_with_its_bottleneck(shop, wip, kind, name):
    found = shoptwin.simulate(shop, wip=wip, days=4, orders_per_day=120)
    assert found.keeps_up is False
    assert (found.bottleneck.kind, found.bottleneck.name) == (kind, name)
    assert found.figures["lead_time"].value is None
    assert found.figures["throughput"].value < 100
    assert shoptwin.simulate(shop, wip=wip, days=4, orders_per_day=25).keeps_up is True


def test_a_short_stream_just_over_the_limit_is_not_said_to_keep_up():
    shop = queue_shop(36, 36, 36, 468)
    said = [shoptwin.simulate(shop, days=10, orders_per_day=11, seed=n).keeps_up for n in range(30)]
    assert said.count(True) <= 1


@pytest.mark.parametrize(
    ("runs", "use", "verdict"),
    [
        ([Growth(100, 0, 0)], 0.9, None),
        ([Growth(10_000, 0, 0)], 0.9, True),
        ([Growth(0, 0, 0)], 0, None),
        # Each run grows by less than chance alone would bring, at a machine that is not full.
        ([Growth(50, 3, 3)] * 100, 0.85, None),
        ([Growth(50, 3, 3)] * 100, 1, False),
    ],
)
def test_a_verdict_needs_enough_orders_behind_it(runs, use, verdict):
    assert keeps_up(runs, Bottleneck("machine", "M", use)) is verdict


def test_a_short_stream_warms_up_for_more_than_a_quarter_of_its_days():
    def warm_up(days):
        return shoptwin.simulate(queue_shop(10), days=days, orders_per_day=8).settings.warm_up

    assert [warm_up(days) for days in (10, 40, 100)] == [10, 20, 25]


def test_a_warm_up_too_short_for_the_load_is_remarked():
    def is_remarked(orders):
        found = shoptwin.simulate(queue_shop(100), days=100, warm_up=2, orders_per_day=orders)
        return any("Try a warm-up of about" in note for note in found.notes)

    assert is_remarked(13) and not is_remarked(7)
