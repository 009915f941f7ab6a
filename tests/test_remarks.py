"""Every way in that reads a user's input says what it has to remark, and says it once."""

import warnings

import pytest

import shoptwin
from tests.support.cli import run_cli

TABLE = "Job,Step,Machine,Time,Colour\nA,1,M1,3,red\nB,1,M1,4,blue\n"
UNUSED, SILENT = 'unused columns: "Colour"', "should have got further by now"
JOB = {"id": "A", "operations": [{"options": [{"machine": "M1", "time": 3}]}]}
NAMED = {"name": "plant", "machines": [{"id": "M1"}], "jobs": [JOB]}
QUICK = {"iterations": 2, "threads": 1}
FLAGS = ("--iterations", 2, "--threads", 1)


@pytest.fixture(autouse=True)
def plan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "steps.csv").write_text(TABLE)
    (tmp_path / "actuals.json").write_text('{"events": []}')
    plan = shoptwin.solve(shoptwin.load("steps.csv"), **QUICK)
    shoptwin.save(plan, "plan.json")
    return plan


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda plan: shoptwin.load("steps.csv", min_rest=5), UNUSED),
        (lambda plan: shoptwin.replan(plan, "actuals.json", at=2, **QUICK), SILENT),
        (lambda plan: shoptwin.save(shoptwin.load(NAMED), "one.csv"), "no place for"),
        (
            lambda plan: shoptwin.whatif(
                plan.shop, ["shop steps.csv"], seeds=1, folder="runs", **QUICK
            ),
            UNUSED,
        ),
    ],
)
def test_a_public_function_warns_once_on_the_line_that_called_it(plan, call, said):
    with warnings.catch_warnings(record=True, action="always") as caught:
        call(plan)
    (warning,) = caught
    assert warning.category is shoptwin.InputWarning
    assert said in str(warning.message)
    assert (warning.filename, warning.lineno) == (__file__, call.__code__.co_firstlineno)


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        (("check", "steps.csv"), UNUSED),
        (("convert", "steps.csv", "shop.json"), UNUSED),
        (("solve", "steps.csv", *FLAGS), UNUSED),
        (("extend", "steps.csv"), UNUSED),
        (
            ("whatif", "steps.csv", "shop steps.csv", "--seeds", 1, "--folder", "runs", *FLAGS),
            UNUSED,
        ),
        (("replan", "plan.json", "actuals.json", "--at", 2, *FLAGS), SILENT),
        *(
            ((command, "plan.json", "--shop", "steps.csv"), UNUSED)
            for command in ("check", "replay", "why", "export", "report")
        ),
    ],
)
def test_a_command_shows_a_remark_once(arguments, said):
    outcome = run_cli(*arguments)
    assert outcome.code == 0
    (shown,) = (line for line in outcome.err.splitlines() if said in line)
    assert shown.startswith("Warning: ")
