from collections import Counter
from dataclasses import replace
from itertools import pairwise

import pytest

from shoptwin.base.ticks import to_time
from shoptwin.reporting import looks
from shoptwin.reporting.figures.bars import Bar, bars_of, rows_of
from shoptwin.reporting.figures.gantt import gantt
from shoptwin.reporting.figures.traffic import traffic_map
from shoptwin.reporting.film import film
from shoptwin.reporting.view import View
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.model import Worker
from tests.dashboard.plans import random_plan, rest_plan
from tests.report.plans import random_view
from tests.support.shops import job, shop_of


def test_bars_stand_at_their_dates_and_rests_are_told_apart():
    view = View(rest_plan(), 1)
    figure = gantt(view.shop, rows_of(view.shop, "worker"), bars_of(view, "worker"), view.period)
    assert [(bar.name, [t[11:16] for t in bar.base], list(bar.x)) for bar in figure.data] == [
        ("Rest", ["07:00"], [15 * 60_000]),
        ("Processing", ["06:00", "07:15"], [3_600_000] * 2),
    ]


def test_a_machine_is_closed_only_while_nobody_is_there_to_run_it():
    crew = [Worker("W1", ("M1",), unavailable=((2, 6),)), Worker("W2", ("M1",), "", ((4, 20),))]
    shop = shop_of(job("J1", {"M1": 1}), workers=crew)
    assert list(looks.closed_hours(shop, "machine", (0, 10))) == [("M1", 4, 6)]
    assert list(looks.closed_hours(shop, "worker", (0, 10))) == [("W1", 2, 6), ("W2", 4, 10)]


@pytest.mark.parametrize("seed", range(20))
def test_each_grouping_shows_all_the_processing_in_rows_that_exist(seed):
    view = random_view(seed, "workers")
    shop, work = view.shop, Counter()
    for row in view.schedule.operations:
        step = compile_shop(shop).step_by_key[row.job, row.lot, row.op]
        _, attended, alone = step.phases(0, step.processing(row.machine, row.worker))
        work[looks.OUTSIDE if step.outside else looks.PROCESSING] += to_time(attended)
        work[looks.UNATTENDED] += to_time(alone)
    for group in ("machine", "worker", "order"):
        bars = list(bars_of(view, group))
        assert {bar.row for bar in bars} <= rows_of(shop, group).keys()
        for look in [looks.PROCESSING] if group == "worker" else work:
            shown = sum(bar.end - bar.start for bar in bars if bar.look is look)
            assert shown == pytest.approx(work[look])


@pytest.mark.parametrize("seed", range(20))
def test_in_the_film_agvs_never_jump_and_each_thing_has_one_state_at_a_time(seed):
    view = random_view(seed, "layout")
    played = film(view)
    for agv in played["agvs"]:
        stops = [agv["home"], *(point for move in agv["moves"] for point in move[2:])]
        assert stops[:-1:2] == stops[1::2]
    for each in (*played["stations"], *played["agvs"], *played["workers"]):
        assert all(a[1] <= b[0] for a, b in pairwise(each["states"]))
        assert {state[2] for state in each["states"]} <= played["looks"].keys()
    assert played["pace"] > 0


def test_the_heat_map_counts_loaded_and_empty_drives():
    shop = shop_of(job("J1", {"M1": 1}), job("J2", {"M1": 1}), travel=5)
    run = View(random_plan(replace(shop, agvs=1)), 0).run
    assert [list(row) for row in traffic_map(run, shop.layout).data[0].z] == [[None, 2], [1, None]]


def test_thousands_of_bars_become_one_outline_with_a_point_to_hover_on_each():
    shop = rest_plan().shop
    bars = [Bar("W1", 2 * i, 2 * i + 1, looks.PROCESSING) for i in range(2000)]
    shape, points = gantt(shop, rows_of(shop, "worker"), bars, (0, 4000)).data
    assert (shape.name, shape.fill, len(shape.x)) == ("Processing", "toself", 4 * 2000 + 2)
    assert [t[11:19] for t in shape.x[5:9]] == ["06:02:00", "06:02:00", "06:02:48", "06:02:48"]
    assert list(shape.y[5:9]) == pytest.approx([-0.33, 0.33, 0.33, -0.33])
    assert (points.x[1][11:19], len(points.hovertext)) == ("06:02:30", 2000)
    assert "06:02 to" in points.hovertext[1]
