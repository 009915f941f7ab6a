"""Pages that meet a damaged file, an impossible time or a failed save still offer a way on."""

from dataclasses import replace
from datetime import datetime

import pytest

from shoptwin.base.errors import InputError
from shoptwin.dashboard.app.common.session import Choice
from shoptwin.dashboard.grids import from_text, in_their_places
from shoptwin.formats.by_extension import read_shop, write_plan, write_shop
from shoptwin.formats.tables import shop_from_sheets
from shoptwin.service.library import fingerprint
from shoptwin.shop.model import Pin, Progress
from tests.dashboard.plans import random_plan, rest_plan
from tests.dashboard.test_pages import Visitor, folder, visit  # noqa: F401
from tests.support.shops import MONDAY, job, shop_of

pytestmark = pytest.mark.usefixtures("folder")
SHOP = shop_of(job("J1", {"M1": 60}), travel=2, time_unit="min", start=MONDAY, time_zone="CET")
PLAN = random_plan(SHOP)


def test_a_damaged_study_is_named_above_the_form_for_a_new_one(tmp_path):
    visitor = visit(tmp_path, PLAN)
    for page, kind, key in (
        ("Risk", "risk", fingerprint(SHOP, PLAN.recommended)),
        ("What if", "fleet", fingerprint(SHOP)),
    ):
        (tmp_path / f"{kind}-{key}.json").write_text(f'{{"format": "shoptwin-{kind}/1", "runs')
        text = visitor.open(page)
        assert f"This study cannot be opened. {kind}-{key}.json" in text
        assert visitor.widget("button", f"Run the {kind} study")


def test_a_time_that_the_clocks_skip_can_be_corrected(tmp_path):
    visitor = visit(tmp_path, PLAN)
    for page, field, button in (
        ("Quote", "It cannot begin before", "Find a date"),
        ("What if", "Or be done by", "Run the fleet study"),
    ):
        visitor.open(page)
        visitor.widget("datetime_input", field).set_value(datetime(2027, 3, 28, 2, 30))
        assert "skip 2027-03-28 02:30" in visitor.press(button)
        assert visitor.widget("button", button)


def test_the_shop_of_a_pinned_plan_is_edited_without_its_pins(tmp_path):
    pinned = replace(SHOP, progress=Progress(at=0, pins=(Pin("J1", 1, machine="M1"),)))
    visitor = visit(tmp_path, replace(PLAN, shop=pinned))
    assert "Tables hold no pins" in visitor.open("Data", "Edit the tables")
    assert "ready to plan" in visitor.press("Check and save")
    saved = read_shop(tmp_path / "shops" / "plan.json")
    assert (saved.jobs, saved.progress) == (SHOP.jobs, None)


def test_a_fault_names_the_row_number_that_the_editor_shows():
    grid = [["Job", "Machine", "Time"], ["A", "M1", 1], ["B", "M1", 2], ["C", "M1", 3]]
    edited = [("A", "M1", "1"), ("C", "M1", "soon"), ("D", "M1", "late")]
    rows = in_their_places(3, [2, 4, float("nan")], edited)
    with pytest.raises(InputError, match=r"(?s)row 4.*soon.*row 5.*late"):
        shop_from_sheets({"Routings": from_text(grid, rows)}, "shop")


def test_without_workers_the_front_is_the_earliest_finish(tmp_path):
    write_shop(shop_of(job("J1", {"M1": 5}, due=9), objective="front"), tmp_path / "shop.json")
    visitor = Visitor()
    visitor.open("Data")
    assert visitor.widget("selectbox", "Goal").value == "makespan"


def test_no_answers_are_kept_for_a_shop_that_could_not_be_saved(tmp_path):
    (tmp_path / "shops").touch()
    visitor = Visitor()
    visitor.open("Data")
    visitor.set("file_uploader", "A workbook", [("a.csv", b"Job,Machine,Time\nA,M1,3", "text/csv")])
    visitor.set("selectbox", "Times without a unit", "h")
    assert "could not be saved" in visitor.press("Save the shop")
    assert not (tmp_path / "mappings").exists()


def test_plans_in_different_time_zones_are_not_compared(tmp_path):
    plan = rest_plan()
    abroad = replace(plan, shop=replace(plan.shop, time_zone="Asia/Tokyo"))
    write_plan(abroad, tmp_path / "plan-abroad.json")
    visitor = visit(tmp_path, plan, plan="plan.json")
    assert "count time differently" in visitor.open("What if", "Two plans side by side")


def test_work_that_is_followed_twice_is_listed_once():
    chosen = Choice()
    chosen.follow("a")
    chosen.follow("a")
    assert chosen.activities == ["a"]
