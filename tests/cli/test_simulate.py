"""The command `simulate`, and the files that it writes."""

import json
import signal
from dataclasses import replace
from pathlib import Path

import pytest

import shoptwin
from shoptwin.base.errors import InputError
from shoptwin.cli.printing.progress import Bar
from shoptwin.shop.model import Machine
from shoptwin.studies.simulation.file import read_simulation
from tests.support.cli import run_cli
from tests.support.shops import job, shop_of

FIXTURES = Path(__file__).parents[1] / "fixtures"
HERE = ("--threads", 1, "--folder", "runs")


@pytest.fixture(autouse=True)
def shop(tmp_path, monkeypatch):
    """One machine that needs an hour for a mean order, so 24 a day are its limit."""
    monkeypatch.chdir(tmp_path)
    jobs = job("J1", {"M1": 90}, due=100), job("J2", {"M1": 30}, due=110)
    made = shop_of(*jobs, machines=(Machine("M1", "Saw\x1b[2J"),), time_unit="min")
    shoptwin.save(made, "shop.json")
    return made


def simulate(*flags):
    return run_cli("simulate", "shop.json", *flags)


def test_one_run_of_the_book_gives_each_finish_and_an_ordinary_plan():
    found = simulate("--rule", "spt", "--out", "plan.json", "--json").json
    assert (found["makespan"], found["finish"]) == (120, {"J1": 120, "J2": 30})
    assert found["figures"]["lead_time"] == {"value": 75}
    assert found["figures"]["on_time"] == {"value": 0.5}
    assert run_cli("replay", "plan.json", "--json").json["finish"] == found["finish"]


def test_the_text_names_the_rule_the_result_and_the_busiest_machine():
    text = simulate().out
    assert "Machines go by edd (earliest due date first)." in text
    assert "all is done after 120 min, and 1 order is late." in text
    assert r"The busiest is machine M1 (Saw\x1b[2J), occupied for 100%" in text
    assert "\x1b" not in text


def test_a_replanned_plan_goes_on_from_its_state():
    path = FIXTURES / "every-key-1" / "replanned.json"
    assert "What is left of the order book" in run_cli("simulate", path, "--out", "plan.json").out
    plan = shoptwin.load_plan("plan.json")
    assert plan.shop.progress.operations == shoptwin.load(path).progress.operations
    assert shoptwin.check(plan.shop, plan.recommended) == ()


def test_several_runs_have_intervals_and_are_reused():
    flags = "--runs", 6, "--processing-variation", "20%", *HERE
    found = simulate(*flags, "--json").json
    lead_time = found["figures"]["lead_time"]
    assert lead_time["low"] < lead_time["value"] < lead_time["high"]
    assert "finish" not in found and found["settings"]["runs"] == 6
    again = simulate(*flags)
    assert "95% interval" in again.out and "--fresh" in again.err


def test_a_shop_that_cannot_keep_up_is_called_that_and_shows_no_lead_time():
    done = simulate("--days", 20, "--orders-per-day", 40)
    assert done.code == 0
    assert "cannot keep up with 40 orders a working day" in done.out
    assert "The bottleneck is machine M1" in done.out
    assert "Mean lead time" not in done.out and "Mean queue" not in done.out


def test_a_shop_with_room_keeps_up():
    text = simulate("--days", 20, "--orders-per-day", 8).out
    assert "keeps up with 8 orders a working day. An order takes" in text
    assert "90% of the orders within" in text and "Mean queue" in text


def test_a_demand_is_a_percentage_or_a_share():
    def rate(demand):
        found = simulate("--days", 2, "--demand", demand, "--json").json
        return found["settings"]["orders_per_day"]

    assert rate("120%") == rate("1.2") == pytest.approx(1.2 * rate("100%"))


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("--days 5 --demand 120", "add a percent sign, as in 120%"),
        ("--days 5 --demand 0%", '--demand "0%"'),
        ("--days 5 --demand nan", '--demand "nan"'),
        ("--demand 120%", "See --days."),
        ("--days 0", "See --days."),
        ("--days 5 --warm-up -1", "See --warm-up."),
        ("--days 5 --orders-per-day 0", "See --orders-per-day."),
        ("--days 5 --orders-per-day 2 --demand 90%", "See --orders-per-day and --demand."),
        ("--days 9000 --orders-per-day 9000", "See --days, --warm-up and --orders-per-day."),
        ("--rule sptt", 'Did you mean "spt"? See --rule.'),
        ("--agv-rule fifo", "See --agv-rule."),
        ("--wip 0", "See --wip."),
        ("--runs 0", "See --runs."),
        ("--machine-mtbf 50", "--machine-mtbf would do nothing. Add --runs."),
        ("--overtime 5", "--overtime would do nothing."),
        ("--runs 2 --machine-mtbf 50", "--machine-repair"),
        ("--runs 2 --processing-variation 20", "See --processing-variation."),
        ("--runs 2 --machine-mtbf 0.01 --machine-repair 1", "See --machine-mtbf"),
    ],
)
def test_every_fault_names_the_flag_to_change(flags, said):
    done = simulate(*flags.split())
    assert (done.code, done.out) == (2, "")
    assert said in done.err


def test_a_book_without_a_rate_asks_for_orders_per_day():
    assert "See --orders-per-day." in run_cli("simulate", "toy", "--days", 5).err


def test_a_result_replaces_only_one_of_its_kind():
    stream = "--days", 2, "--orders-per-day", 5
    assert simulate("--out", "plan.json").code == 0
    assert [simulate(*stream, "--out", "stream.json").code for _ in range(2)] == [0, 0]
    assert "holds a plan" in simulate(*stream, "--out", "plan.json").err
    assert "holds a simulation" in simulate("--out", "stream.json").err
    assert "is also the input" in simulate("--out", "shop.json").err


def test_ctrl_c_before_a_run_has_ended_writes_nothing(monkeypatch):
    monkeypatch.setattr(Bar, "update", lambda *_: signal.raise_signal(signal.SIGINT))
    done = simulate("--days", 2000, "--orders-per-day", 20, "--out", "stream.json")
    assert done.code == 130 and "stopped" in done.err
    assert not Path("stream.json").exists()


@pytest.mark.parametrize("settings", [{}, {"days": 3, "orders_per_day": 9, "runs": 2}])
def test_a_saved_simulation_reads_back_the_same(shop, settings):
    simulation = shoptwin.simulate(shop, **settings, folder="runs")
    shoptwin.save(simulation, "saved.json")
    read = read_simulation("saved.json")
    assert replace(read, plan=None) == replace(simulation, plan=None)
    assert (read.plan and read.plan.schedules) == (simulation.plan and simulation.plan.schedules)


@pytest.mark.parametrize(
    ("damage", "said"),
    [
        ({"format": "shoptwin-simulation/2"}, "Upgrade shoptwin"),
        ({"keeps_up": "yes"}, "must be true or false"),
        ({"machines": {}}, "not for the machines"),
    ],
)
def test_a_damaged_file_is_refused(damage, said):
    stored = json.loads((FIXTURES / "simulation-1.json").read_text(encoding="utf-8"))
    Path("damaged.json").write_text(json.dumps(stored | damage))
    with pytest.raises(InputError, match=said):
        read_simulation("damaged.json")
