"""Schedules from elsewhere that come without trips, and what each command makes of them."""

from pathlib import Path

import pytest

import shoptwin
from shoptwin.formats.by_extension import read_schedule
from shoptwin.planning.trips import trial
from tests.support.cli import run_cli

CASES = Path(__file__).parent / "twin"
DEADLOCK = (CASES / "deadlock.csv", "--shop", CASES / "deadlock.json")


@pytest.mark.parametrize(("name", "makespan"), [("deadlock", 60), ("charge", 222)])
@pytest.mark.parametrize("command", ["replay", "check", "why"])
def test_it_runs_as_planned(command, name, makespan):
    done = run_cli(command, CASES / f"{name}.csv", "--shop", CASES / f"{name}.json", "--json")
    assert (done.code, done.json["feasible"], done.json["makespan"]) == (0, True, makespan)


def test_a_risk_study_replays_the_same_trips():
    done = run_cli("risk", *DEADLOCK, "--runs", 3, "--json")
    assert (done.code, done.json["planned_makespan"]) == (0, 60)


@pytest.mark.parametrize(("command", "out"), [("export", "lists.json"), ("report", "page.html")])
def test_a_command_that_writes_a_file_looks_for_trips_once(command, out, tmp_path, monkeypatch):
    tried, calls = trial._tried, []
    monkeypatch.setattr(trial, "_tried", lambda *given: calls.append(given) or tried(*given))
    assert run_cli(command, *DEADLOCK, "--out", tmp_path / out).code == 0
    assert len(calls) == 1


def test_the_export_has_the_trips_of_the_replay(tmp_path):
    done = run_cli("export", *DEADLOCK, "--out", tmp_path / "lists.xlsx")
    shop = shoptwin.load(CASES / "deadlock.json")
    run = shoptwin.replay(shop, read_schedule(CASES / "deadlock.csv", shop))
    assert "the export has those that we found" in done.err
    assert set(read_schedule(tmp_path / "lists.xlsx", shop).trips) == set(run.schedule.trips)


def test_a_replan_in_which_all_went_to_plan_moves_nothing(tmp_path):
    replan = ("replan", DEADLOCK[0], tmp_path / "actuals.csv", *DEADLOCK[1:], "--at", 21)
    assert run_cli(*replan, "--prefill").code == 0
    done = run_cli(*replan, "--iterations", 1, "--freeze", 100, "--json")
    assert (done.code, done.json["moves"]) == (0, [])
