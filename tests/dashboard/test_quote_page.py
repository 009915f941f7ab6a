"""Quoting an order on its page."""

import pytest

from shoptwin.formats.by_extension import read_plan
from shoptwin.planning.quote import quote
from shoptwin.service.library import fingerprint
from shoptwin.service.quote_file import load_quote, write_quote
from shoptwin.service.workspace import Workspace
from shoptwin.shop.schedule import Assignment, Schedule
from tests.dashboard.plans import plan_of
from tests.dashboard.test_pages import deadlocked, folder, visit  # noqa: F401
from tests.support.shops import MONDAY, job, shop_of

pytestmark = pytest.mark.usefixtures("folder")
# One machine from 00:00. J1 has no time to spare, and J2 has five hours.
SHOP = shop_of(
    job("J1", {"M1": 60}, due=60), job("J2", {"M1": 30}, due=390), time_unit="min", start=MONDAY
)
PLAN = plan_of(
    SHOP, Schedule((Assignment("J1", 1, "M1", 0, 60), Assignment("J2", 1, "M1", 60, 90)))
)


def test_a_rush_order_is_taken_at_the_cost_shown(tmp_path):
    found = quote(PLAN, "J2", name="<b>N1</b>", pieces=2, iterations=2, threads=1)
    write_quote(found, tmp_path / f"quote-{fingerprint(SHOP, PLAN.recommended)}.json")
    visitor = visit(tmp_path, PLAN)
    assert "<b>N1</b> (2 like J2) can be done by Mon 11 May 02:00" in visitor.open("Quote")
    next(b for b in visitor.app.button if b.label == "Take it as a rush order").click()
    visitor.run()
    (taken,) = (read_plan(path) for path in (tmp_path / "plans").glob("*-with-*"))
    order = taken.shop.jobs[-1]
    assert (order.id, order.quantity, order.due) == ("<b>N1</b>", 2, 60)
    assert taken.recommended.tardiness == 60


def test_a_stored_quote_reads_as_it_was_made_and_a_damaged_one_is_named(tmp_path):
    found = quote(PLAN, "J2", iterations=2, threads=1)
    path = tmp_path / f"quote-{fingerprint(SHOP, PLAN.recommended)}.json"
    write_quote(found, path)
    assert load_quote(Workspace(tmp_path), path.name) == found
    visitor = visit(tmp_path, PLAN)
    assert "J2-2 (1 like J2) can be done by Mon 11 May 01:30" in visitor.open("Quote")
    path.write_text(path.read_text().replace('"pieces"', '"peaces"', 1))
    text = visitor.run()
    assert "This quote cannot be opened" in text and path.name in text


def test_no_date_is_quoted_from_a_schedule_that_does_not_run(tmp_path):
    visitor = visit(tmp_path, deadlocked())
    assert "no date can be quoted" in visitor.open("Quote")
    assert not visitor.app.button
