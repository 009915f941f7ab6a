"""The floor's drawing, in a real Chromium."""

from dataclasses import replace
from itertools import combinations
from math import dist

import pytest

from shoptwin.reporting.film import floor_page
from shoptwin.reporting.view import View
from shoptwin.shop.schedule import Assignment, Schedule
from tests.dashboard.browsing import expect
from tests.dashboard.plans import plan_of, random_plan
from tests.dashboard.test_browser import browser, page  # noqa: F401
from tests.support.shops import MONDAY, job, random_shop, shop_of
from tests.twin.schedules import on_random_tracks

# At fifty moments: the badges' centres, and by how much each text is narrower than its box.
MEASURE = """() => Array.from({ length: 50 }, (_, i) => {
    const slider = document.getElementById("time");
    slider.value = (slider.max * i) / 49;
    slider.oninput();
    const all = (selector) => [...document.querySelectorAll(selector)];
    const width = (node) => node.getBBox().width;
    return [
        all(".agv").map((agv) => [agv.getCTM().e, agv.getCTM().f]),
        all(".station > text").map((t) => width(t.parentNode.querySelector("rect")) - width(t)),
    ];
})"""


@pytest.mark.parametrize("on_tracks", [False, True])
def test_names_fit_their_boxes_and_no_agv_covers_another(page, on_tracks):  # noqa: F811
    shop = random_shop(4, "layout", "workers", jobs=8)
    machines = tuple(replace(machine, name="WIDE MMM " * 6) for machine in shop.machines)
    shop = replace(shop, machines=machines, agvs=14)
    plan = random_plan(on_random_tracks(shop, 4) if on_tracks else shop)
    page.set_content(floor_page(View(plan, 0)))
    expect(page.locator(".station > text", has_text="WIDE MMM").first).to_contain_text("…")
    for centres, spare in page.evaluate(MEASURE):
        assert len(centres) == plan.shop.agvs > 1
        assert min(dist(a, b) for a, b in combinations(centres, 2)) >= 24
        assert min(spare) > 0


def test_it_plays_under_a_translated_label_and_ends_on_the_right_minute(page):  # noqa: F811
    shop = shop_of(job("J1", {"M1": 0.333333}), time_unit="h", start=MONDAY.replace(hour=6))
    plan = plan_of(shop, Schedule((Assignment("J1", 1, "M1", 0, 0.333333),)))
    page.set_content(floor_page(View(plan, 0)))
    play = page.locator("#play")
    play.evaluate("(button) => (button.textContent = 'Abspielen')")
    play.click()
    assert play.inner_text() == "Pause"
    page.get_by_label("Time").press("End")
    expect(play).to_have_text("Play")
    assert page.locator("#clock").inner_text() == "Mon 11 May 06:20"
