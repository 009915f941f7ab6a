"""The page Simulate, and plans made by rules on the other pages."""

import json
import re
from dataclasses import replace

import shoptwin
from shoptwin.reporting import summary
from shoptwin.reporting.content.simulation import doubts, headline
from shoptwin.reporting.markup import written
from shoptwin.reporting.view import View
from shoptwin.studies.simulation.result import Figure
from tests.dashboard.plans import ODD_NAMES, odd_plan, rest_plan
from tests.dashboard.test_pages import Visitor, folder  # noqa: F401


def at_simulate(shop, path):
    shoptwin.save(shop, path / "shop.json")
    visitor = Visitor()
    visitor.open("Simulate")
    return visitor


def test_an_example_runs_by_rules_and_opens_as_a_plan(tmp_path):
    visitor = Visitor()
    assert "There is no shop yet" in visitor.open("Simulate")
    visitor.press("Take toy")
    visitor.widget("number_input", "Number of AGVs").set_value(1)
    assert "Made by rules" in visitor.press("Run the simulation")
    plan = shoptwin.load_plan(tmp_path / "plans" / "toy-by-fifo.json")
    assert (plan.run.algorithm, plan.shop.agvs) == ("rules", 1)
    assert "Mean lead time" in visitor.open("Simulate")
    assert "1 AGV by nearest" in visitor.widget("selectbox", "Simulation shown").options[0]


def test_a_stream_is_shown_with_its_curves_beside_an_earlier_one(tmp_path):
    shop = rest_plan().shop
    shoptwin.save(shoptwin.simulate(shop, days=10, orders_per_day=4), tmp_path / "calm.json")
    shoptwin.save(shoptwin.simulate(shoptwin.load("toy")), tmp_path / "other shop.json")
    visitor = at_simulate(shop, tmp_path)
    assert "keeps up with 4 orders" in visitor.text
    visitor.app.get("button_group")[0].set_value("A stream of orders")
    visitor.run()
    visitor.widget("number_input", "Working days").set_value(10)
    visitor.widget("number_input", "Days of warm-up").set_value(3)
    visitor.widget("number_input", "Or orders").set_value(50)
    text = visitor.press("Run the simulation")
    assert "cannot keep up with 50 orders" in text and "All simulations of this shop" in text
    assert [each[:27] for each in visitor.widget("selectbox", "Simulation shown").options] == [
        "2. 10 days (+3) at 50 a day",
        "1. 10 days (+3) at 4 a day ",
    ]
    charts = [json.loads(chart.proto.spec) for chart in visitor.app.get("plotly_chart")]
    assert len(charts) == 6
    assert {(s["x0"], s["x1"]) for chart in charts for s in chart["layout"]["shapes"]} == {(-3, 0)}


def test_names_stay_text_and_a_damaged_file_hides_nothing(tmp_path):
    shop = odd_plan().shop
    shoptwin.save(shoptwin.simulate(shop, days=2, orders_per_day=30), tmp_path / "odd.json")
    (tmp_path / "damaged.json").write_text('{"format": "shoptwin-simulation/1"}')
    visitor = at_simulate(shop, tmp_path)
    assert all(name in visitor.text for name in ODD_NAMES)
    assert "damaged.json" in visitor.text
    assert not any("<b>M1" in chart.proto.spec for chart in visitor.app.get("plotly_chart"))


def test_runs_that_cannot_tell_say_so_and_full_resources_are_named():
    found = shoptwin.simulate(rest_plan().shop, days=2, orders_per_day=4)
    unsure = replace(found, keeps_up=None)
    assert "cannot tell whether the shop keeps up with 4 orders" in written(headline(unsure))
    assert "may still be growing" in doubts(unsure)[0]
    full = replace(found, keeps_up=False, workers={"W1": {"use": Figure(0.99)}})
    assert "next limit: 1 worker." in doubts(full)[0]


def test_a_plan_by_rules_claims_no_search():
    shop = replace(rest_plan().shop, objective="makespan")
    late = replace(shop, jobs=tuple(replace(job, due=10) for job in shop.jobs))
    view = View(shoptwin.simulate(late).plan, 0)
    text = summary.search_line(view) + summary.warnings(view)
    assert "Rules do not plan ahead" in text
    assert not re.search("(The|This) search", text)
