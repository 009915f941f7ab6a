import shutil
import tempfile
from dataclasses import replace
from pathlib import Path

import pytest

import shoptwin
from shoptwin.base.atomic import write_atomic
from shoptwin.cli.targets import keep
from shoptwin.studies.fleet import fleet
from tests.support.cli import run_cli
from tests.test_stored_formats import FIXTURES


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for kind in ("shop", "plan", "fleet", "actuals"):
        shutil.copy(FIXTURES / f"{kind}-1.json", f"{kind}.json")


@pytest.mark.parametrize(
    ("command", "said"),
    [
        ("solve toy --out shop.json", "holds a shop"),
        ("export plan.json --out shop.json", "holds a shop"),
        ("risk plan.json --out fleet.json", "holds a fleet study"),
        ("fleet toy --out plan.json", "holds a plan"),
        ("whatif toy shortest-routes --out actuals.json", "holds actuals"),
        ("convert toy plan.json", "holds a plan"),
        ("replan plan.json actuals.json --at 5 --out plan.json", "also the input"),
    ],
)
def test_no_command_overwrites_an_input_or_another_kind_of_file(command, said):
    target = Path(command.split()[-1])
    before = target.read_bytes()
    done = run_cli(*command.split())
    assert (done.code, target.read_bytes()) == (2, before)
    assert said in done.err


def test_a_result_replaces_one_of_its_kind():
    assert run_cli("convert", "toy", "shop.json", "--json").json == {"out": "shop.json"}
    assert shoptwin.load("shop.json").name == "toy"


def test_dispatch_lists_are_replaced_only_when_named():
    assert run_cli("export", "plan.json").code == 0
    assert "may hold edits" in run_cli("export", "plan.json").err
    assert run_cli("export", "plan.json", "--out", "dispatch.xlsx").code == 0


@pytest.mark.parametrize(("command", "out"), [("export", "a.csv"), ("report", "a.html")])
def test_an_infeasible_schedule_is_written_with_exit_1(command, out):
    schedule = shoptwin.load_plan("plan.json").recommended
    first, *others = schedule.operations
    shoptwin.save(replace(schedule, operations=(replace(first, end=999), *others)), "bad.json")
    done = run_cli(command, "bad.json", "--shop", "plan.json", "--out", out, "--json")
    assert (done.code, done.json["feasible"], Path(out).exists()) == (1, False, True)


def test_a_result_is_rescued_if_its_folder_has_gone(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    with pytest.raises(shoptwin.InputError, match="cannot be written"):
        keep(Path("gone/result.json"), lambda path: write_atomic(path, "found"))
    (spare,) = tmp_path.glob("*/result.json")
    assert spare.read_text() == "found"
    assert str(spare) in capsys.readouterr().err


def test_a_file_of_the_wrong_kind_is_named_for_what_it_is():
    assert "holds a fleet study, but a plan" in run_cli("report", "fleet.json").err
    assert "is a shop, but a plan" in run_cli("replay", "shop.json", "--shop", "shop.json").err


def test_a_study_stopped_with_nothing_leaves_the_earlier_one(monkeypatch):
    def stopped_at_once(*arguments, stop, **keywords):
        stop.set()
        return fleet(*arguments, stop=stop, **keywords)

    monkeypatch.setattr("shoptwin.studies.fleet.fleet", stopped_at_once)
    before = Path("fleet.json").read_bytes()
    done = run_cli("fleet", "toy", "--threads", 1, "--folder", "runs", "--out", "fleet.json")
    assert (done.code, Path("fleet.json").read_bytes()) == (130, before)
