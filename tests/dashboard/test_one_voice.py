"""The command line and the pages show the same. Under an hour, both write times alike."""

import html
import re
from dataclasses import replace

import pytest

from shoptwin.formats.by_extension import read_plan, write_plan
from shoptwin.reporting.plan_page import report_html
from shoptwin.reporting.summary import moves_table
from shoptwin.reporting.view import View
from shoptwin.service.library import fingerprint
from shoptwin.shop.schedule import Assignment, Schedule
from tests.dashboard.plans import plan_of
from tests.dashboard.test_pages import folder, visit  # noqa: F401
from tests.support.cli import run_cli
from tests.support.shops import job, shop_of

pytestmark = pytest.mark.usefixtures("folder")
QUICK = "--iterations", 2, "--threads", 1
SHOP = shop_of(
    job("J1", {"M1": 10}, due=30),
    job("J2", {"M1": 10}, due=15),
    workers=1,
    time_unit="min",
    name="pair",
)
ROWS = Assignment("J1", 1, "M1", 0, 10, "W1"), Assignment("J2", 1, "M1", 12, 22, "W1")
PLAN = plan_of(SHOP, Schedule(ROWS))
CARRIED = shop_of(*SHOP.jobs, workers=1, travel=2, time_unit="min")


def words(text):
    """Without the tags, rules and marks that are each front's own."""
    text = html.unescape(re.sub(r"<[^>]*>", " ", text)).replace("(recommended)", "")
    return " ".join(word for word in text.split() if word.strip("-–*·"))


@pytest.mark.parametrize(
    ("stop_reason", "ending"),
    [("time limit", "ran to its time limit."), ("interrupted", "was stopped early.")],
)
def test_the_summary_the_stop_reason_the_gap_and_the_orders(
    stop_reason, ending, tmp_path, monkeypatch
):
    search = {"algorithm": "modgwo", "seconds": 1, "lower_bounds": {"makespan": 20}}
    plan = plan_of(SHOP, Schedule(ROWS), stop_reason=stop_reason, **search)
    monkeypatch.setattr("shoptwin.planning.solve.solve", lambda *_, **__: plan)
    visitor = visit(tmp_path, plan)
    for shown in (
        run_cli("solve", tmp_path / "plan.json").out,
        visitor.text,
        report_html(View(plan, 0)).decode().partition("<body")[2],
    ):
        for said in (
            "2 orders 2 operations 1 machine 1 worker",
            f"The search (modgwo seed 0 1.0 s) {ending}",
            "Best makespan 22 min lower bound 20 min gap 9.1%.",
            "Order Pieces Finish Due Result J2 1 22 min 15 min 7 min late "
            "J1 1 10 min 30 min On time 20 min to spare",
        ):
            assert said in words(shown).replace(",", "")
    assert "By 9.1% at most" in visitor.text


def test_the_moves(tmp_path):
    write_plan(PLAN, tmp_path / "plan.json")
    command = "replan", tmp_path / "plan.json", tmp_path / "actuals.csv", "--at", 40
    (tmp_path / "actuals.csv").write_text("Event,Job,Step,Start,End\ndone,J1,1,0,10\n")
    printed = words(run_cli(*command, *QUICK, "--out", tmp_path / "new.json").out)
    new = read_plan(tmp_path / "new.json")
    page = words(moves_table(new.shop, PLAN.recommended, new.recommended))
    for said in (
        "1 of 1 step moved.",
        "Step What changed Before After J2 step 1 Later 12 min, M1, W1 40 min, M1, W1",
    ):
        assert said in printed and said in page


def test_the_risk_table(tmp_path):
    plan = plan_of(replace(SHOP, jobs=(SHOP.jobs[0], job("J2", {"M1": 10}))), Schedule(ROWS))
    visitor = visit(tmp_path, plan)
    saved = tmp_path / f"risk-{fingerprint(plan.shop, plan.recommended)}.json"
    out = run_cli("risk", tmp_path / "plan.json", "--runs", 20, "--out", saved).out
    table = (
        "Order Half the time done by Nine in ten done by Due Chance of being on time "
        "J1 10 min 10 min 30 min 100% (84% to 100%) J2 22 min 22 min"
    )
    assert table in words(out) and table in words(visitor.open("Risk"))


@pytest.mark.parametrize(
    ("command", "arguments", "tab", "said"),
    [
        ("fleet", ["--agvs", "1-2"], "How many AGVs?", "Use 1 AGV: all is done after 22 min"),
        ("fleet", ["--agvs", "1", "--target", 5], "How many AGVs?", "No fleet meets the target"),
        ("whatif", ["add-worker W1", "absent W1"], "Other changes", "no schedule"),
    ],
)
def test_the_study_columns_and_the_fleet_advice(command, arguments, tab, said, tmp_path):
    plan = replace(PLAN, shop=CARRIED)
    visitor = visit(tmp_path, plan)
    saved = tmp_path / f"{command}-{fingerprint(CARRIED)}.json"
    flags = *QUICK, "--seeds", 2, "--folder", tmp_path / "runs", "--out", saved
    out = run_cli(command, tmp_path / "plan.json", *arguments, *flags).out
    page = words(visitor.open("What if", tab))
    _, table, below = out.split("\n\n")
    assert "Makespan Longest stretch Total lateness" in words(table) and words(table) in page
    own = ("Longest stretch is", "The study is in")
    remarks = [words(line) for line in below.splitlines() if not line.startswith(own)]
    assert [remark for remark in remarks if remark not in page] == []
    assert said in out and "Spread is how much worse the worst seed was." in remarks
