import threading
from dataclasses import replace

import pytest

import shoptwin
from shoptwin.base.errors import InputError
from shoptwin.formats.by_extension import read_shop
from shoptwin.shop.checker import check
from shoptwin.shop.model import Rules
from shoptwin.studies import searches
from shoptwin.studies.fleet import Fleet, FleetStudy, advice_of, fleet, recommend_fleet
from shoptwin.studies.searches import Budget
from shoptwin.studies.study_json import read_study, write_study
from tests.support.cli import run_cli
from tests.support.shops import job, random_features, random_shop, shop_of

# Three machines 10 away: one AGV delivers at 10, 30 and 50, two at 10, 10 and 30.
SHOP = shop_of(*(job(f"J{n}", {f"M{n}": 1}) for n in (1, 2, 3)), travel=10)


@pytest.fixture
def quick(tmp_path):
    return {"budget": Budget(iterations=2, seeds=2), "threads": 1, "folder": tmp_path / "runs"}


def test_each_size_is_planned_replayed_and_stored(quick, tmp_path):
    study = fleet(SHOP, range(1, 5), **quick)
    assert [each.makespan for each in study.fleets] == [51, 31, 11, 11]
    assert (study.recommended, study.complete) == (3, True)
    one = study.fleets[0]
    assert (one.empty_share, one.agv_use, one.by_seed, one.spread) == (0.4, 0.9804, (51, 51), 0)
    write_study(study, tmp_path / "fleet.json")
    assert read_study(tmp_path / "fleet.json") == study


def test_the_seeder_plant_needs_three_agvs(quick):
    study = fleet(
        read_shop("seeder-plant"), range(2, 6), **quick | {"budget": Budget(iterations=40, seeds=1)}
    )
    assert [each.makespan for each in study.fleets] == [660, 585, 585, 585]
    assert study.recommended == 3


def test_the_makespan_never_rises_even_if_the_search_does_worse_with_more_agvs(quick, monkeypatch):
    def worse_with_more(shop, **settings):
        late = tuple(replace(each, release=50 * shop.agvs) for each in shop.jobs)
        return solve(replace(shop, jobs=late), **settings)

    solve = searches.solve
    monkeypatch.setattr(searches, "solve", worse_with_more)
    study = fleet(SHOP, [1, 2, 3], **quick)
    assert [each.by_seed[0] for each in study.fleets] == [101, 131, 161]
    assert [each.makespan for each in study.fleets] == [101, 101, 101]


@pytest.mark.parametrize("seed", range(8))
def test_random_shops_keep_their_rules_at_every_size(quick, seed):
    shop = random_shop(seed, "layout", "work_limit", *random_features(seed))
    fleets = fleet(shop, [1, 2, 3], **quick | {"budget": Budget(iterations=2, seeds=1)}).fleets
    assert fleets[0].makespan >= fleets[1].makespan >= fleets[2].makespan
    for each in fleets:
        assert check(replace(shop, agvs=each.agvs), each.plan.recommended) == ()


@pytest.mark.parametrize(
    ("tolerance", "target", "size", "words"),
    [
        (0.02, None, 3, "2 AGVs would take 8 longer"),
        (0.019, None, 4, "A larger fleet than those tried"),
        (0.02, 110, 2, "meets the target of 110"),
        (0.02, 99, None, "The best is 100, with 4 AGVs"),
    ],
)
def test_the_smallest_fleet_that_will_do_is_recommended(tolerance, target, size, words):
    fleets = tuple(Fleet(agvs=n, makespan=m) for n, m in enumerate([None, 110, 102, 100], start=1))
    assert recommend_fleet(SHOP, fleets, tolerance, target) == size
    assert words in advice_of(SHOP, FleetStudy(fleets, size, "", tolerance, target, Budget(), True))


def test_the_tolerance_is_in_open_hours_and_late_orders_count():
    week = shoptwin.load("seeder-week")
    # 4,400 is 1,655 open minutes in: 2% of that is 33, though 2% of the clock is 88.
    ends = [(1, 4480, 0), (2, 4440, 0), (3, 4430, 1), (4, 4425, 0), (5, 4400, 0)]
    fleets = [Fleet(agvs=n, makespan=end, late_orders=late) for n, end, late in ends]
    assert recommend_fleet(week, fleets, 0.02, None) == 4


def test_a_night_between_two_fleets_is_no_loss_of_open_hours():
    fleets = [Fleet(agvs=1, makespan=4325), Fleet(agvs=2, makespan=3445)]
    assert recommend_fleet(shoptwin.load("seeder-week"), fleets, 0.02, None) == 1


def test_a_stopped_study_resumes_to_the_same_result_and_never_with_other_settings(quick):
    stop, seen = threading.Event(), []

    def stop_midway(status):
        if status.done >= 3:
            stop.set()

    assert not fleet(SHOP, [1, 2], **quick, report=stop_midway, stop=stop).complete
    resumed = fleet(SHOP, [1, 2], **quick, report=seen.append)
    assert 3 <= seen[-1].reused < seen[-1].total == 8
    anew = fleet(SHOP, [1, 2], **quick, fresh=True)
    assert [f.plan.schedules for f in resumed.fleets] == [f.plan.schedules for f in anew.fleets]
    longer = {"budget": Budget(iterations=6, seeds=2)}
    for shop, other in ((replace(SHOP, rules=Rules(load_time=1)), {}), (SHOP, longer)):
        fleet(shop, [1, 2], **quick | other, report=seen.append)
        assert seen[-1].reused == 0


def test_bad_settings_are_named_all_at_once():
    with pytest.raises(InputError) as raised:
        fleet(shop_of(job("J1", {"M1": 1})), [0], tolerance=2, budget=Budget(-1, seeds=0))
    assert len(raised.value.faults) == 5


def test_the_command_prints_fleets_and_a_recommendation(tmp_path):
    command = ["fleet", "toy", "--iterations", 2, "--threads", 1, "--folder", tmp_path]
    result = run_cli(*command, "--agvs", "1-2,4", "--json", "--out", tmp_path / "fleet.json")
    assert [each["agvs"] for each in result.json["fleets"]] == [1, 2, 4]
    assert result.json["recommended"] == read_study(tmp_path / "fleet.json").recommended
    again = run_cli(*command, "--agvs", "1-2,4")
    assert "\n * 2 " in again.out and "* Use 2 AGVs" in again.out
    assert "Reused 18 saved runs" in again.err
    assert run_cli(*command, "--agvs", "1", "--target", "1").code == 1
    assert [run_cli(*command, "--agvs", sizes).code for sizes in ("0-2", "3-1", "x", "")] == [2] * 4
