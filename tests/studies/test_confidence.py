import json
import random
from dataclasses import replace

import pytest

import shoptwin
from shoptwin.base.ticks import to_ticks
from shoptwin.shop.model import Disturbances
from shoptwin.studies.confidence import promised
from shoptwin.studies.risk import replications
from shoptwin.studies.study_json import read_study
from tests.support.cli import run_cli
from tests.support.floors import floor_shop
from tests.support.shops import job, shop_of

QUICK = {"iterations": 8, "threads": 1}
VARYING = replace(shoptwin.load("toy"), disturbances=Disturbances(0.2, 0.2))


def test_promises_hold_about_as_often_as_said_on_fresh_runs_and_are_saved(tmp_path):
    plan = shoptwin.solve(VARYING, confidence=0.8, **QUICK)
    runs = replications(VARYING, plan.recommended, 600, 5, 1)
    assert set(plan.run.promises) == set(VARYING.job_by_id)
    for name, date in plan.run.promises.items():
        assert 0.77 < sum(run.finish[name] <= to_ticks(date) for run in runs) / 600 < 0.92
    shoptwin.save(plan, tmp_path / "plan.json")
    assert shoptwin.load_plan(tmp_path / "plan.json") == plan


def test_the_search_gives_up_planned_time_for_a_machine_that_does_not_break():
    shop = shop_of(job("A", {"M1": 100, "M2": 104}))
    shop = replace(
        shop, machines=(replace(shop.machines[0], mtbf=100, repair=50), shop.machines[1])
    )
    plan = shoptwin.solve(shop, confidence=0.9, **QUICK)
    assert (plan.fastest().makespan, plan.recommended.makespan, plan.run.promises) == (
        100,
        104,
        {"A": 104},
    )


@pytest.mark.filterwarnings("ignore::shoptwin.InputWarning")
@pytest.mark.parametrize("seed", range(5))
def test_any_shop_gets_a_sound_schedule_and_a_promise_for_each_order(seed):
    shop = replace(
        floor_shop(seed, jobs=30 if seed == 1 else 4),
        disturbances=Disturbances(0.2, 0.2, 80, 5, 60, 3),
    )
    plan = shoptwin.solve(shop, confidence=0.5, iterations=2, threads=1)
    assert shoptwin.replay(shop, plan.recommended).feasible
    assert not any("faulty" in note for note in plan.run.notes)
    assert set(plan.run.promises) == set(shop.job_by_id)


def test_a_date_is_too_early_in_about_one_sample_of_ten():
    chance = random.Random(0)
    dates = [promised([chance.randrange(1000) for _ in range(400)], 0.9) for _ in range(300)]
    assert 0.04 < sum(date < 899 for date in dates) / 300 < 0.16


def test_a_replan_keeps_the_promises_and_names_those_that_it_breaks():
    plan = shoptwin.solve(VARYING, confidence=0.5, **QUICK)
    events = [
        {"event": "down", "machine": machine, "end": 100} for machine in VARYING.machine_by_id
    ]
    run = shoptwin.replan(plan, {"events": events}, at=0, **QUICK).plan.run
    assert (run.promises, run.confidence) == (plan.run.promises, None)
    assert "after the date that was promised: J1" in run.notes[0]


def test_the_command_prints_them_and_refuses_what_makes_no_sense(tmp_path):
    shoptwin.save(VARYING, tmp_path / "shop.json")
    call = ("solve", tmp_path / "shop.json", "--iterations", 2, "--threads", 1, "--confidence")
    assert "Promise (50%)" in run_cli(*call, "50%").out
    assert json.loads(run_cli(*call, 0.5, "--json").out)["run"]["confidence"] == 0.5
    assert "from 50 to 99" in run_cli(*call, 100).err
    assert "no disturbances" in run_cli("solve", "toy", "--confidence", 90).err


def test_a_fleet_study_can_go_by_it_and_says_what_one_agv_out_costs(tmp_path):
    settings = {"iterations": 2, "seeds": 1, "threads": 1, "folder": tmp_path / "runs"}
    study = shoptwin.fleet(VARYING, [2], confidence=0.5, **settings)
    (two,), one = study.fleets, study.one_out
    assert (study.recommended, one.agvs) == (2, 1)
    assert two.makespan < two.sure_makespan < one.sure_makespan
    assert "1 AGV would take" in study.advice
    shoptwin.save(study, tmp_path / "fleet.json")
    assert read_study(tmp_path / "fleet.json") == study
