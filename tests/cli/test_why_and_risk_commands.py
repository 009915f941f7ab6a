from dataclasses import replace

import pytest

from shoptwin.formats.by_extension import write_plan
from shoptwin.formats.documents import read_json
from shoptwin.shop.model import Disturbances, Rules
from shoptwin.shop.plan import Plan
from shoptwin.studies.risk_file import risk_from_dict
from tests.support.cli import run_cli
from tests.support.shops import MONDAY, job, shop_of
from tests.twin.schedules import on_tracks, random_schedule

RULES = Rules(max_continuous_work=3, return_to_depot=True)
PAIR = shop_of(job("J1", {"M1": 1}, due=5), job("J2", {"M1": 1}), workers=1, rules=RULES)
SHOP = replace(
    on_tracks(PAIR, [("a", "b", 10, True)], {"LU": "a", "M1": "b"}, agvs=2),
    start=MONDAY,
    time_unit="min",
    disturbances=Disturbances(0.1, 0.2),
)


@pytest.fixture
def plan(tmp_path):
    write_plan(Plan(SHOP, (random_schedule(SHOP, 1),)), tmp_path / "plan.json")
    return tmp_path / "plan.json"


def test_why_gives_parts_that_add_up_with_and_without_traffic(plan):
    free, driven = (run_cli("why", plan, "--json", *flag).json for flag in ((), ("--traffic",)))
    assert sum(free["parts"].values()) == free["makespan"] < free["makespan_with_traffic"]
    assert sum(driven["parts"].values()) == free["makespan_with_traffic"]
    assert list(free["late"]) == ["J1"]


def test_why_prints_the_bottleneck_the_chain_and_late_orders(plan):
    outcome = run_cli("why", plan)
    assert outcome.code == 0
    for text in ("with traffic at Mon", "The bottleneck is", "return of J", "Late orders"):
        assert text in outcome.out
    assert run_cli("why", plan, "--job", "J2").out.startswith("J2 is done at")


def test_risk_flags_override_the_shop_and_the_study_is_saved(plan, tmp_path):
    flags = "--runs", 20, "--processing-variation", 0.5, "--out", tmp_path / "risk.json"
    printed = run_cli("risk", plan, *flags, "--json").json
    saved = risk_from_dict(read_json(tmp_path / "risk.json"))
    assert saved.disturbances == Disturbances(0.5, 0.2) and len(saved.makespan.samples) == 20
    assert printed["makespan"]["p90"]["value"] == saved.makespan.p90.value


def test_risk_prints_percentiles_orders_and_the_work_limit(plan):
    out = run_cli("risk", plan, "--runs", 20).out
    for text in (
        "with traffic",
        "P90",
        "95% interval",
        "longer than 3 min",
        "J1",
        " 0% (0% to 16%)",
    ):
        assert text in out


@pytest.mark.parametrize("command", [("why",), ("risk", "--runs", 2)])
def test_an_infeasible_schedule_exits_with_1(plan, command):
    outcome = run_cli(command[0], plan, *command[1:], "--agvs", 1)
    assert outcome.code == 1 and "infeasible" in outcome.err
