"""Small shops with known answers, from a file through solve, check and replay."""

import json
import re
import signal
import subprocess
import sys
from dataclasses import replace

import pytest

import shoptwin
from shoptwin.shop.model import Machine, Rules, Setup, Shift, Worker
from tests.support.cli import run_cli
from tests.support.shops import EVERY_DAY, MONDAY, job, operation, shop_of

QUICK = ("--iterations", 20, "--threads", 1)
DATED = {"start": MONDAY, "time_unit": "min"}
EARLY, LATE = Shift("early", EVERY_DAY, 360, 840), Shift("late", EVERY_DAY, 840, 1320)
RESTING = shop_of(job("J", {"M1": 60}, {"M1": 60}), workers=1, rules=Rules(min_rest=15))


@pytest.fixture
def files(tmp_path):
    return tmp_path / "shop.json", tmp_path / "plan.json"


@pytest.fixture
def solved(files):
    def solve(shop, *flags):
        shoptwin.save(shop, files[0])
        done = run_cli("solve", files[0], "--out", files[1], "--json", *QUICK, *flags)
        assert done.code == 0, done.err
        assert run_cli("check", files[1]).code == 0
        for point in done.json["front"]:
            run = run_cli("replay", files[1], "--pick", point["pick"], "--json").json
            assert run["feasible"]
            assert all(run[name] == point[name] for name in ("makespan", "continuous_work"))
        assert not any("Left out" in note for note in done.json["run"]["notes"])
        return shoptwin.load_plan(files[1])

    return solve


def open_420_a_day(step):
    machines, shifts = (Machine("M1", shifts=("day",)),), (Shift("day", EVERY_DAY, 0, 420),)
    return shop_of(job("J", step), machines=machines, shifts=shifts, **DATED)


def ten_pieces(lot):
    return shop_of(job("J", {"M1": 1}, {"M2": 1}, quantity=10, transfer_lot=lot))


def two_families(machine, time):
    return job("A", {machine: time}, family="A"), job("B", {machine: time}, family="B")


MAKESPANS = {
    "one AGV drives back empty": (shop_of(job("A", {"M1": 1}), job("B", {"M1": 1}), travel=5), 16),
    "the cheaper set-up order": (
        shop_of(*two_families("M1", 3), setups=(Setup("B", 2, "A"), Setup("A", 9, "B"))),
        8,
    ),
    "a job elsewhere saves no set-up": (
        shop_of(
            *two_families("M2", 1),
            job("C", {"M1": 1}, family="C"),
            setups=(Setup("B", 5, "A"), Setup("A", 5, "B")),
        ),
        7,
    ),
    "a step pauses overnight": (open_420_a_day({"M1": 480}), 1500),
    "one lot": (ten_pieces(None), 20),
    "lots of 5": (ten_pieces(5), 15),
    "lots of 4": (ten_pieces(4), 14),
    "loading and the way back": (
        shop_of(job("J", {"M1": 1}, release=2), travel=5, rules=Rules(1, None, True, 1, 0.5)),
        16,
    ),
}


@pytest.mark.parametrize("case", MAKESPANS)
def test_a_small_shop_gets_its_known_makespan(solved, case):
    shop, makespan = MAKESPANS[case]
    assert solved(shop).fastest().makespan == makespan


def test_two_steps_in_a_row_on_one_machine_need_no_trip(solved):
    schedule = solved(shop_of(job("J", {"M1": 1}, {"M1": 1}), travel=5)).fastest()
    assert (schedule.makespan, len(schedule.trips)) == (7, 1)


@pytest.mark.parametrize("order", [1, -1])
def test_a_step_goes_to_the_machine_that_is_open_when_its_worker_is_in(solved, order):
    machines = (Machine("M1", shifts=("early",)), Machine("M2", shifts=("late",)))[::order]
    workers = [Worker("W1", ("M1", "M2")[::order], shifts=("late",))]
    step = {machine.id: 30 for machine in machines}
    shop = shop_of(
        job("J", step), machines=machines, workers=workers, shifts=(EARLY, LATE), **DATED
    )
    (row,) = solved(shop).fastest().operations
    assert (row.machine, row.start) == ("M2", 840)


def test_an_always_open_calendar_gives_the_same_plan_as_none(solved):
    shop = shoptwin.load("toy")
    on_shift = {
        group: tuple(replace(resource, shifts=("all",)) for resource in getattr(shop, group))
        for group in ("machines", "workers")
    }
    always = replace(shop, shifts=(Shift("all", EVERY_DAY, 0, 1440),), **on_shift, **DATED)
    assert solved(always).schedules == solved(shop).schedules


def test_a_rest_is_traded_against_the_makespan(solved):
    front = [(s.makespan, s.continuous_work) for s in solved(RESTING).schedules]
    assert front == [(120, 120), (135, 60)]
    assert solved(RESTING, "--max-continuous-work", 100).fastest().makespan == 135


def test_a_gap_just_short_of_min_rest_is_one_stretch(files):
    shoptwin.save(RESTING, files[0])
    rows = [
        {"job": "J", "op": op, "machine": "M1", "worker": "W1", "start": start, "end": start + 60}
        for op, start in ((1, 0), (2, 74))
    ]
    files[1].write_text(json.dumps({"operations": rows}))
    for command in "check", "replay":
        assert (
            run_cli(command, files[1], "--shop", files[0], "--json").json["continuous_work"] == 134
        )


@pytest.mark.parametrize(
    ("shop", "said"),
    [
        (open_420_a_day(operation({"M1": 480}, pausable=False)), "step 1 of job J is not pausable"),
        (
            shop_of(job("J", operation({"M1": 5}, name="Weld")), workers=1, rules=Rules(1, 4)),
            "step 1 (Weld) of job J takes at least 5",
        ),
    ],
)
def test_an_impossible_step_is_refused_by_name(files, shop, said):
    shoptwin.save(shop, files[0])
    done = run_cli("solve", files[0])
    assert done.code == 2
    assert said in done.err


def test_jobs_that_swap_machines_without_buffers_get_a_schedule_that_runs(solved):
    jobs = job("A", {"M1": 2}, {"M2": 2}), job("B", {"M2": 2}, {"M1": 2})
    machines = Machine("M1", buffer=0), Machine("M2", buffer=0)
    assert solved(shop_of(*jobs, machines=machines, travel=1)).fastest().makespan == 11


def test_the_tardiness_objective_puts_the_urgent_order_first(solved):
    shop = shop_of(job("A", {"M1": 1}, {"M2": 9}, due=30), job("B", {"M1": 5}, due=5))
    schedule = solved(shop, "--objective", "tardiness").schedules[0]
    assert (schedule.tardiness, schedule.makespan) == (0, 15)


def test_the_printed_front_has_all_that_a_choice_needs(files):
    shoptwin.save(replace(RESTING, jobs=(replace(RESTING.jobs[0], due=100),), **DATED), files[0])
    shown = run_cli("solve", files[0], *QUICK).out
    for words in "min_rest 15 min", "lower bound 120 min, gap 0.0%", "Mon 2026-05-11 02:15", "late":
        assert words in shown
    assert shown.count("* Recommended.") == shown.count("\n * ") == 1


def test_the_demo_shows_the_week_with_traffic_and_writes_its_report(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    done = run_cli("demo", "--iterations", 1, "--threads", 1)
    assert done.code == 0, done.err
    assert done.out.startswith("seeder-week") and len(done.out.splitlines()) <= 24
    assert all(words in done.out for words in ("no two AGVs meet", "charging stops", "Promise"))
    assert not re.search(r"\d{3}(\.\d+)? min", done.out)
    assert "seeder-week" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_report_writes_a_page_for_a_saved_plan(solved, files, tmp_path):
    solved(replace(RESTING, name="resting shop"))
    done = run_cli("report", files[1], "--pick", 2, "--out", tmp_path / "r.html", "--json")
    assert (done.code, done.json["pick"]) == (0, 2)
    assert "resting shop" in (tmp_path / "r.html").read_text(encoding="utf-8")


@pytest.mark.skipif(sys.platform == "win32", reason="Windows cannot send Ctrl-C to one process")
def test_ctrl_c_still_saves_the_front(files):
    command = [sys.executable, "-m", "shoptwin", "solve", "seeder-week", "--out", files[1]]
    with subprocess.Popen(
        [*command, "--time-limit", "8", "--threads", "1", "--json"],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        # A test run in the background would hand down an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        next(line for line in process.stderr if "best so far" in line)
        process.send_signal(signal.SIGINT)
        printed = json.load(process.stdout)
    assert (process.returncode, printed["run"]["stop_reason"]) == (0, "interrupted")
    assert run_cli("check", files[1]).code == 0
