"""The planning board as a planner uses it, in a real Chromium."""

from pathlib import Path
from typing import NamedTuple

import pytest

from shoptwin.formats.by_extension import read_plan, write_plan
from shoptwin.shop.model import Pin
from tests.dashboard.board_plans import day_shift_plan
from tests.dashboard.board_steps import (
    board_note,
    board_panel,
    board_ready,
    drag_step,
    hold_step,
    keep_changes,
    listed_pins,
    pin_by_form,
    press_on_board,
    row_labels,
    select_step,
    selected_box,
)
from tests.dashboard.browsing import chromium, expect, new_tab, program, server
from tests.dashboard.plans import ODD_NAMES, odd_plan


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
