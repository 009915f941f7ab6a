"""Charging, planned traffic and promised dates in the figures and the report."""

from dataclasses import replace

from shoptwin.reporting import looks, summary
from shoptwin.reporting.figures.bars import bars_of
from shoptwin.reporting.figures.charge import charge_chart
from shoptwin.reporting.film import film
from shoptwin.reporting.markup import table_block
from shoptwin.reporting.plan_page import report_html
from shoptwin.reporting.view import View
from tests.dashboard.plans import plan_of, random_plan, rest_plan
from tests.report.plans import charging_plan
from tests.support.shops import random_shop
from tests.twin.schedules import on_random_tracks


def test_charging_and_absence_are_drawn_on_the_agv_and_not_on_the_order():
    view = View(charging_plan(), 0)
    assert view.run.feasible
    drawn = {(bar.look, bar.start, bar.end) for bar in bars_of(view, "agv")}
    assert {(looks.CHARGING, 10, 20), (looks.OUT_OF_SERVICE, 30, 40)} <= drawn
    assert {bar.look for bar in bars_of(view, "order")} == {looks.LOADED, looks.PROCESSING}


def test_the_chart_the_film_and_the_report_follow_the_charge():
    view = View(charging_plan(), 0)
    (line,) = charge_chart(view).data
    assert {(0, 1), (10, 0.5), (20, 0.75), (25, 0.5)} <= set(zip(line.x, line.y, strict=True))
    played = film(view)
    assert (10, 0.5) in played["agvs"][0]["charge"]
    assert [station["chargers"] for station in played["stations"]] == [1, 0]
    assert [10, 20, "charging"] in [state[:3] for state in played["agvs"][0]["states"]]
    assert b"Lowest charge" in report_html(view)


def test_planned_traffic_is_not_repeated_as_a_figure_of_its_own():
    shop = on_random_tracks(random_shop(1, "layout", jobs=5), 1)
    view = View(plan_of(shop, View(random_plan(shop), 0).real_run.schedule), 0)
    assert view.run.with_traffic
    assert b"ith traffic" not in report_html(view).partition(b"</main>")[0]


def promised(pick, **run):
    plan = rest_plan()
    view = View(replace(plan, run=replace(plan.run, promises={"J1": 60, "J2": 130}, **run)), pick)
    tiles = {tile.label: (tile.value, tile.note) for tile in summary.key_tiles(view)}
    return tiles, table_block(summary.orders_table(view)), summary.promises_hint(view)


def test_promises_are_shown_with_the_schedule_that_they_belong_to():
    tiles, orders, _ = promised(1, confidence=0.9)
    assert tiles["Last promise, 90% sure"] == (
        "Mon 11 May 08:10",
        "1 order promised after the due date",
    )
    assert "Promise (90%)" in orders
    _, orders, said = promised(0, confidence=0.9)
    assert "Promise" not in orders and "belong to schedule 2" in said


def test_earlier_promises_are_counted_against_every_schedule():
    assert [promised(pick)[0]["Promises kept"][0] for pick in (0, 1)] == ["2 of 2", "1 of 2"]
