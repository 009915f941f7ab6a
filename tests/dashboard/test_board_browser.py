"""The planning board as a planner uses it, in a real Chromium."""

from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import pytest

from shoptwin.formats.by_extension import read_plan, write_plan
from shoptwin.shop.model import Pin
from shoptwin.shop.schedule import Assignment, Schedule
from tests.dashboard.board_plans import day_shift_plan
from tests.dashboard.board_steps import (
    answer_with,
    board_note,
    board_panel,
    board_ready,
    drag_step,
    hold_step,
    keep_changes,
    listed_pins,
    open_board_alone,
    pin_by_form,
    press_on_board,
    row_labels,
    select_step,
    selected_box,
)
from tests.dashboard.browsing import chromium, expect, new_tab, program, server
from tests.dashboard.plans import ODD_NAMES, odd_plan, plan_of
from tests.support.shops import job, shop_of


@pytest.fixture(scope="module")
def page():
    """One tab for all, as loading the app is slow. No script may break or reach outside."""
    program("chromium")
    with chromium() as browser:
        faults = []
        page = new_tab(browser, faults)
        page.on("pageerror", lambda error: faults.append(str(error)))
        yield page
    assert faults == []


@pytest.fixture
def alone(page):
    tab = page.context.new_page()
    faults = []
    tab.on("pageerror", lambda error: faults.append(str(error)))
    open_board_alone(tab)
    yield tab
    tab.close()
    assert faults == []


class Site(NamedTuple):
    folder: Path
    address: str

    def open_board(self, page, plan):
        if page.url != (wanted := f"{self.address}/schedule?plan={plan}"):
            page.goto(wanted)
        board_ready(page)


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("board")
    write_plan(odd_plan(), folder / "odd.json")
    write_plan(day_shift_plan(), folder / "week.json")
    with server(folder) as address:
        yield Site(folder, address)


def test_a_drag_that_cannot_hold_is_refused_with_its_reason(page, site):
    site.open_board(page, "week.json")
    hold_step(page, "J1", "J1 step 1", row="M3")
    expect(page.locator(".board .labels .accepts")).to_have_text(["M1", "M2"])
    page.mouse.up()
    expect(board_note(page)).to_have_text("M3 cannot do J1 step 1. Nothing has changed.")
    # Its row accepts the second step at any time, but the first has to be done before it.
    refusal = drag_step(page, "J1", "J1 step 2", lengths=-0.75)
    assert "cannot hold" in refusal and "J1 step 2" in refusal
    expect(page.get_by_role("button", name="Undo")).to_be_hidden()
    expect(board_panel(page)).to_contain_text("Mon 11 May 07:00 to 08:00")


def test_a_drag_is_costed_undone_redone_kept_and_unpinned(page, site):
    before = (site.folder / "week.json").read_bytes()
    site.open_board(page, "week.json")
    cost = drag_step(page, "J1", "J1 step 1", lengths=2)
    assert cost.startswith("J1 is now 2 h late;") and "Not saved yet" in cost
    expect(board_panel(page)).to_contain_text("It is pinned to Mon 11 May 08:00.")
    press_on_board(page, "Undo")
    expect(board_panel(page)).to_contain_text("Mon 11 May 06:00 to 07:00")
    expect(page.get_by_role("button", name="Keep as a new plan")).to_be_hidden()
    cost = drag_step(page, "J1", "J1 step 1", row="M2", lengths=3)
    assert cost.startswith("J1 is now 3 h late;")
    assert not (site.folder / "plans").exists()
    assert keep_changes(page) == "week-pinned"
    assert (site.folder / "week.json").read_bytes() == before
    kept = read_plan(site.folder / "plans" / "week-pinned.json")
    assert kept.shop.progress.pins == (Pin("J1", 1, machine="M2", start=180),)

    assert listed_pins(page) == ["J1 step 1: M2, Mon 11 May 09:00"]
    press_on_board(page, "Unpin")
    expect(board_note(page)).to_contain_text("Not saved yet")
    expect(page.locator(".board .pins")).to_be_hidden()
    page.keyboard.press("Control+z")
    expect(page.locator(".board .pins")).to_have_text("1 pin")


def test_the_keyboard_and_the_form_pin_too(page, site):
    site.open_board(page, "week.json")
    press_on_board(page, "Worker")
    page.get_by_role("application").focus()
    for key in ("ArrowRight", "Enter", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    assert listed_pins(page) == ["J1 step 1: W2"]
    pin_by_form(page, "J3", start="2026-05-12T09:30")
    assert listed_pins(page) == ["J1 step 1: W2", "J3 step 1: M3, Tue 12 May 09:30"]
    press_on_board(page, "Discard all")
    expect(page.locator(".board .pins")).to_be_hidden()

    # Unfolded, the night takes room from the same hours of work.
    select_step(page, "J1")
    press_on_board(page, "Whole plan")
    folded = selected_box(page)["width"]
    page.get_by_label("Fold closed hours").uncheck()
    assert selected_box(page)["width"] == pytest.approx(folded * 540 / 1500, rel=0.02)


def test_odd_names_appear_as_typed(page, site):
    site.open_board(page, "odd.json")
    expect(row_labels(page)).to_have_text(ODD_NAMES)
    name, other = ODD_NAMES[:2]
    box = select_step(page, name)
    expect(board_panel(page).locator("h3")).to_have_text(f"{name} step 1")
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
    expect(page.locator(".board .tip")).to_contain_text(f"{name} step 1")
    assert drag_step(page, name, row=other).startswith(f"{other} cannot do {name} step 1.")
    expect(page.locator(".board b, .board img, .board script")).to_have_count(0)
    page.get_by_label("Filter rows").fill("<b>, $5")
    expect(row_labels(page)).to_have_text([name, "$5-$6"])


def night_plan(start, end):
    """A step on the night whose hour from 02:00 comes twice. Times are hours from midnight."""
    shop = shop_of(
        job("J1", {"M1": end - start}),
        job("J2", {"M2": 30}),
        time_unit="h",
        start=datetime(2026, 10, 25),
        time_zone="Europe/Berlin",
    )
    rows = Assignment("J1", 1, "M1", start, end), Assignment("J2", 1, "M2", 0, 30)
    return plan_of(shop, Schedule(rows))


def press_keys(page, *keys):
    page.get_by_role("application").focus()
    for key in keys:
        page.keyboard.press(key)


def last_request(page):
    return page.evaluate("requests.at(-1)")


def test_a_third_of_an_hour_reads_as_twenty_minutes(alone):
    answer_with(alone, night_plan(0.333333, 1.333333))
    press_keys(alone, "ArrowRight")
    assert "Sun 25 Oct 00:20 to 01:20" in board_panel(alone).inner_text()


def test_a_step_can_be_moved_to_the_start_of_the_hour_that_comes_twice(alone):
    answer_with(alone, night_plan(3.25, 4))
    # With the whole plan in sight, a key moves the step by a quarter of an hour.
    press_keys(alone, "ArrowRight", "Enter", "ArrowLeft", "Enter")
    assert last_request(alone)["command"]["start"] == 3


def test_a_click_on_the_day_of_a_clock_change_shows_it_from_midnight(alone):
    answer_with(alone, night_plan(0, 0.5))
    press_keys(alone, "ArrowRight", "+", *["Shift+ArrowRight"] * 2)
    assert selected_box(alone) is None
    field = alone.locator(".field").bounding_box()
    alone.locator(".axis").click(position={"x": field["x"] + 20, "y": 10})
    box = selected_box(alone)
    assert box and box["x"] > field["x"]


def test_a_click_selects_the_step_under_it_though_an_answer_came_meanwhile(alone):
    plan = day_shift_plan()
    answer_with(alone, plan)
    press_keys(alone, "ArrowRight")
    box = selected_box(alone)
    alone.mouse.move(box["x"] + 5, box["y"] + 5)
    alone.mouse.down()
    # The steps get other numbers.
    rows = [
        replace(row, start=row.start + 1, end=row.end + 1) for row in plan.recommended.operations
    ]
    rows[2] = plan.recommended.operations[2]
    answer_with(alone, plan_of(plan.shop, Schedule(tuple(reversed(rows)))))
    alone.mouse.up()
    assert board_panel(alone).locator("h3").inner_text() == "J1 step 1"


def test_the_server_is_told_when_another_plan_lacks_the_selected_order(alone):
    answer_with(alone, day_shift_plan(), plan="week")
    press_keys(alone, "ArrowRight")
    assert last_request(alone)["order"] == "J1"
    answer_with(alone, odd_plan(), plan="odd")
    assert last_request(alone)["order"] is None


def test_a_reload_is_warned_of_until_the_board_itself_is_gone(alone):
    warns = "() => !dispatchEvent(new Event('beforeunload', { cancelable: true }))"
    for _ in range(3):
        answer_with(alone, day_shift_plan(), changes=1)
    # Streamlit cleans up after an answer that the next overtook, and after the last.
    alone.evaluate("cleanUps[1]()")
    assert alone.evaluate(warns)
    alone.evaluate("cleanUps[2]()")
    assert not alone.evaluate(warns)


@pytest.mark.parametrize(("keys", "undoes"), [("Control+Z", True), ("Meta+Shift+z", False)])
def test_undo_works_with_caps_lock_and_not_with_the_keys_for_redo(alone, keys, undoes):
    answer_with(alone, day_shift_plan(), changes=1)
    press_keys(alone, keys)
    assert alone.evaluate("requests.map((each) => each.command.kind)") == ["undo"] * undoes
