import json
from pathlib import Path

import pytest

from tests.support.cli import run_cli
from tests.support.data import data_file

PLAN = Path(__file__).parents[1] / "fixtures" / "plan-1.json"
PUBLISHED = [f"{folder}{n}" for folder in ("deroussi/FJSPT", "mkt/Mk") for n in range(1, 11)]


def step(machine, time):
    return {"options": [{"machine": machine, "time": time}]}


def small_shop():
    return {
        "format": "shoptwin-shop/1",
        "machines": [{"id": "M1"}, {"id": "M2"}],
        "workers": [{"id": "W1", "machines": ["M1"]}, {"id": "W2", "machines": ["M1", "M2"]}],
        "agvs": 1,
        "layout": {
            "depot": "LU",
            "stations": ["LU", "M1", "M2"],
            "travel": [[0, 1, 1], [1, 0, 1], [1, 1, 0]],
        },
        "jobs": [
            {"id": "J1", "operations": [step("M1", 4), step("M2", 3)]},
            {"id": "J2", "operations": [step("M1", 2)]},
        ],
    }


def small_schedule():
    operations = [("J1", 1, "M1", "W1", 1, 5), ("J1", 2, "M2", "W2", 6, 9)]
    operations += [("J2", 1, "M1", "W1", 5, 7)]
    trips = [("J1", 1, "A1", "LU", "M1", 0, 1), ("J2", 1, "A1", "LU", "M1", 2, 3)]
    trips += [("J1", 2, "A1", "M1", "M2", 5, 6)]

    def rows(keys, values):
        return [dict(zip(keys.split(), row, strict=True)) for row in values]

    return {
        "makespan": 9,
        "operations": rows("job op machine worker start end", operations),
        "trips": rows("job op agv from to start end", trips),
    }


@pytest.fixture
def saved(tmp_path):
    def save(name, data):
        (tmp_path / name).write_text(data if isinstance(data, str) else json.dumps(data))
        return tmp_path / name

    return save


@pytest.mark.parametrize("command", ["check", "replay"])
@pytest.mark.parametrize("name", PUBLISHED)
def test_a_published_schedule_keeps_the_rules_and_its_makespan(command, name):
    schedule = data_file(f"published_schedules/{Path(name).name}.json")
    done = run_cli(command, schedule, "--shop", data_file(f"{name}.dat"), "--json")
    assert (done.code, done.json["feasible"], done.json["violations"]) == (0, True, [])
    assert done.json["makespan"] == json.loads(schedule.read_text())["makespan"]


TAMPERINGS = {
    "machine overlap": lambda s: s["operations"][2].update(start=4, end=6, worker="W2"),
    "wrong skill": lambda s: s["operations"][1].update(worker="W1", start=7, end=10),
    "early pick-up": lambda s: s["trips"][2].update(start=4, end=5),
    "empty leg": lambda s: s["trips"][1].update(start=1, end=2),
    "missing step": lambda s: s["operations"].pop(),
    "wrong objective": lambda s: s.update(makespan=8),
}


@pytest.mark.parametrize("command", ["check", "replay"])
@pytest.mark.parametrize("kind", TAMPERINGS)
def test_each_tampering_is_caught_and_named(saved, command, kind):
    schedule = small_schedule()
    TAMPERINGS[kind](schedule)
    arguments = command, saved("s.json", schedule), "--shop", saved("shop.json", small_shop())
    as_text, as_json = run_cli(*arguments), run_cli(*arguments, "--json")
    assert (as_text.code, as_json.code, as_json.json["feasible"]) == (1, 1, False)
    assert kind in as_text.out
    assert kind in [violation["kind"] for violation in as_json.json["violations"]]


def test_all_faults_of_a_shop_are_named_at_once(saved):
    shop = small_shop()
    shop["workers"].pop()
    shop["layout"]["travel"][1].pop()
    shop["jobs"][1]["operations"] += [{"options": []}, step("M1", -2)]
    shop["jobs"].append({"id": "J3", "operations": []})
    done = run_cli("check", saved("shop.json", shop))
    said = [
        "ragged",
        "step 2 of job J2 has no machine",
        "negative",
        "J3 is empty",
        "nobody can run M2",
    ]
    assert (done.code, done.out) == (2, "")
    for words, line in zip(said, done.err.splitlines(), strict=True):
        assert words in line
        assert "shop.json" in line


@pytest.mark.parametrize("command", ["check", "solve"])
@pytest.mark.parametrize(
    ("text", "said"),
    [
        (json.dumps(small_shop())[:200], "cut off"),
        (json.dumps(small_shop() | {"format": "shoptwin-shop/2"}), "newer"),
    ],
    ids=["cut off", "newer"],
)
def test_an_unreadable_file_gives_exit_2_and_one_json_object(saved, command, text, said):
    done = run_cli(command, saved("shop.json", text), "--json")
    assert done.code == 2
    assert said in done.json["faults"][0]["cause"]


def test_a_zero_time_is_accepted_with_a_warning(saved):
    shop = small_shop()
    shop["jobs"][1]["operations"] = [step("M1", 0)]
    done = run_cli("check", saved("shop.json", shop), "--json")
    assert (done.code, done.json["valid"]) == (0, True)
    assert "Warning" in done.err and "zero time" in done.err


def test_check_points_out_shortcuts_until_they_are_taken():
    found = run_cli("check", "seeder-plant", "--json").json["shortcuts"]
    assert len(found) == 94
    assert {"from": "M10", "to": "M1", "time": 100, "shortest": 40} in found
    assert "--shortest-routes" in run_cli("check", "seeder-plant").out
    assert run_cli("check", "seeder-plant", "--shortest-routes", "--json").json["shortcuts"] == []


@pytest.mark.parametrize("command", ["check", "replay"])
def test_without_trips_the_twin_dispatches_and_says_so(saved, command):
    schedule = small_schedule() | {"trips": []}
    shop = saved("shop.json", small_shop())
    done = run_cli(command, saved("s.json", schedule), "--shop", shop)
    assert done.code == 0
    assert "twin dispatched the AGVs" in done.out
    schedule["operations"][0].update(start=0, end=4)
    assert run_cli(command, saved("s.json", schedule), "--shop", shop).code == 1


@pytest.mark.parametrize("command", ["check", "replay"])
@pytest.mark.parametrize("name", ["lists.xlsx", "lists.csv"])
def test_an_exported_table_is_checked_like_its_plan(tmp_path, command, name):
    assert run_cli("export", PLAN, "--out", tmp_path / name).code == 0
    done = run_cli(command, tmp_path / name, "--shop", PLAN, "--json")
    assert (done.code, done.json["makespan"]) == (0, 44)
    assert "--shop" in run_cli(command, tmp_path / name).err


def test_a_plan_can_be_held_to_other_rules():
    longer_rest = run_cli("check", PLAN, "--min-rest", 11, "--json")
    assert (longer_rest.code, longer_rest.json["continuous_work"]) == (0, 37)
    stricter = run_cli("check", PLAN, "--max-continuous-work", 3, "--json")
    assert stricter.code == 1
    assert {violation["kind"] for violation in stricter.json["violations"]} == {"work limit"}


def test_every_schedule_of_a_plan_is_checked_and_pick_counts_from_1(saved):
    schedules = [small_schedule(), small_schedule() | {"makespan": 1}]
    plan = saved("plan.json", {"shop": small_shop(), "schedules": schedules})
    assert [v["pick"] for v in run_cli("check", plan, "--json").json["violations"]] == [2]
    for command in "check", "replay":
        assert [run_cli(command, plan, "--pick", k).code for k in range(4)] == [2, 0, 1, 2]


def test_replay_shows_dates_lateness_and_min_rest():
    shown = run_cli("replay", PLAN).out
    for words in "done Mon 2026-05-11 06:44", "14 min late", "22 min to spare", "min_rest 10 min":
        assert words in shown


def test_replaying_a_shop_says_what_is_needed():
    done = run_cli("replay", "toy")
    assert (done.code, "a plan is needed" in done.err) == (2, True)
