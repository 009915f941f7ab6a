import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import shoptwin
from shoptwin.cli.main import COMMANDS
from shoptwin.cli.printing.progress import progress
from shoptwin.cli.printing.tables import print_table
from shoptwin.optimizer.request import Status
from shoptwin.reporting.content.cells import Table
from tests.support.cli import run_cli
from tests.support.shops import job, shop_of

PLAN = Path(__file__).parents[1] / "fixtures" / "plan-1.json"
LIST_MODULES = (
    "import sys; from shoptwin.cli.main import run; print(run(sys.argv[1:]), *sys.modules)"
)


def python(*arguments, **environment):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, env=os.environ | environment, check=True)


@pytest.mark.parametrize("arguments", [["--help"], ["check", "seeder-week"], ["check", PLAN]])
def test_help_and_check_load_neither_numba_nor_streamlit(arguments):
    code, *modules = python("-c", LIST_MODULES, *arguments).stdout.splitlines()[-1].split()
    assert code == b"0"
    assert not {b"numba", b"streamlit", b"plotly", b"pandas", b"ortools"} & set(modules)


def test_names_survive_a_terminal_that_lacks_their_letters(tmp_path):
    shoptwin.save(shop_of(job("J", {"M1": 1}), name="Säge 车间"), tmp_path / "shop.json")
    arguments = "-m", "shoptwin", "check", tmp_path / "shop.json"
    assert b"S\xe4ge \\u8f66\\u95f4" in python(*arguments, PYTHONIOENCODING="cp1252").stdout
    printed = python(*arguments, "--json", PYTHONIOENCODING="ascii").stdout
    assert json.loads(printed)["shop"] == "Säge 车间"


def test_names_cannot_act_on_the_terminal(tmp_path):
    name = "[bold]M1[/]\x1b[2J\nfake line"
    shoptwin.save(shop_of(job(name, {"M1": -1})), tmp_path / "shop.json")
    shown = run_cli("check", tmp_path / "shop.json").err
    assert "[bold]M1[/]\\x1b[2J\\nfake line" in shown
    assert len(shown.splitlines()) == 1


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_has_help(command):
    done = run_cli(command, "--help")
    assert (done.code, done.out.startswith(f"Usage: shoptwin {command}")) == (0, True)


def test_the_bare_command_lists_the_others_and_knows_its_version():
    assert all(command in run_cli().out for command in COMMANDS)
    assert run_cli("--version")[:2] == (0, f"shoptwin {shoptwin.__version__}\n")


@pytest.mark.parametrize(
    "arguments",
    [["solv"], ["solve"], ["solve", "toy", "--agvs", "many"], ["solve", "toy", "--fast"]],
)
def test_bad_usage_gives_exit_2_and_one_json_object(arguments):
    done = run_cli(*arguments, "--json")
    assert done.code == 2
    assert "--help" in done.json["error"]


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("absent/plan.json", "folder does not exist"),
        (".", "not a plain file"),
        ("plan.xlsx", "must end in .json"),
        ("shop.json", "also the input"),
    ],
)
def test_an_unusable_out_is_refused_before_the_search(tmp_path, name, said):
    shoptwin.save(shoptwin.load("toy"), tmp_path / "shop.json")
    done = run_cli("solve", tmp_path / "shop.json", "--out", tmp_path / name, "--algorithm", "none")
    assert done.code == 2
    assert said in done.err


def test_a_flag_can_lift_the_limit_that_makes_a_file_unworkable(tmp_path):
    shoptwin.save(shoptwin.load(shoptwin.load("toy"), max_continuous_work=2), tmp_path / "a.json")
    assert run_cli("check", tmp_path / "a.json").code == 2
    assert run_cli("check", tmp_path / "a.json", "--max-continuous-work", 9).code == 0


def test_tables_line_up_wide_letters_and_figures(capsys):
    print_table(Table(["Name", "Time"], [["车床", 2.5], ["M1", None]]))
    assert capsys.readouterr().out == "Name  Time\n----  ----\n车床   2.5\nM1       -\n"


@pytest.mark.parametrize("terminal", [False, True])
def test_progress_shows_compiling_and_the_best_so_far_on_stderr(capsys, monkeypatch, terminal):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    monkeypatch.setenv("TERM", "xterm")
    with progress("Searching") as bar:
        bar.report(Status("compiling"))
        bar.report(Status("searching", 0.5, ((585, 150), (600, 90))))
    shown = capsys.readouterr()
    assert shown.out == ""
    assert "Compiling" in shown.err
    assert "best so far 585, gentlest 90" in shown.err


def test_ctrl_c_before_any_schedule_gives_exit_130(monkeypatch):
    def stopped_at_once(shop, *, stop, **_):
        stop.set()
        raise shoptwin.NoScheduleError("Stopped.")

    monkeypatch.setattr("shoptwin.planning.solve.solve", stopped_at_once)
    assert run_cli("solve", "toy") == (130, "", "Stopped.\n")


def test_a_closed_pipe_does_not_change_the_exit_code():
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "shoptwin", "check", PLAN]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, check=False)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")
