"""The flags that read a planner's own table, and what `check` says of it."""

import json

import pytest

from shoptwin.cli.main import run

EXPORT = "Job,Step,Machine,Std hrs,Qty,Due,Queue\nA,10,Saw,2,300,2027-01-11,4\nA,20,Mill,3,300,,4\n"


@pytest.fixture
def export(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "week.csv").write_text(EXPORT)
    return ["week.csv", "--start", "2027-01-11 06:00"]


def test_a_refusal_shows_the_flag_and_a_saved_mapping_serves_again(export, capsys):
    assert run(["check", *export]) == 2
    assert '"Std hrs", "Qty", "Due", "Queue". Say which' in capsys.readouterr().err
    mapped = ["--column", "Time per 100=Std hrs", "--save-mapping", "erp.json"]
    assert run(["check", *export, *mapped]) == 0
    lines = [" ".join(line.split()) for line in capsys.readouterr().out.splitlines()]
    assert "D Std hrs Time, in h, per 100 pieces 2; 3" in lines
    assert "G Queue Not read: the plan ignores waits between steps 4" in lines
    assert {"Mill 9.00 18.0 50%", "Work in all: 15.0 h."} <= set(lines)
    assert run(["solve", *export, "--mapping", "erp.json", "--iterations", "1", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["front"][0]["makespan"] == 15


def test_check_counts_only_the_hours_in_which_someone_can_run_a_machine(tmp_path, capsys):
    shop = {
        "time_unit": "min",
        "start": "2027-01-11 06:00",
        "shifts": [{"id": "day", "days": ["Mon", "Tue"], "start": "06:00", "end": "14:00"}],
        "machines": [{"id": "M1", "count": 2}],
        "workers": [{"id": "W1", "machines": ["M1"], "shifts": ["day"]}],
        "jobs": [{"id": "A", "operations": [{"options": [{"machine": "M1", "time": 240}]}]}],
    }
    (tmp_path / "shop.json").write_text(json.dumps(shop))
    assert run(["check", str(tmp_path / "shop.json"), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["load"] == [
        {"machine": "M1", "work": 4, "open": 32, "unattended": 0}
    ]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--column", "Time"], 'must read like "Time=Std hrs"'),
        (["--start", "Monday"], "The start must be a local time"),
        (["--time-unit", "weeks"], "must be one of s, min, h, d"),
        (["--save-mapping", "erp.json"], "nothing to save"),
    ],
)
def test_a_bad_flag_is_named(export, capsys, flags, message):
    assert run(["check", export[0], *flags]) == 2
    assert message in capsys.readouterr().err
