import json
import math
import threading
from dataclasses import replace
from pathlib import Path
from statistics import NormalDist

import pytest

from shoptwin.base.errors import InputError, NoScheduleError
from shoptwin.formats.documents import read_json
from shoptwin.shop.model import Disturbances, Machine, Rules
from shoptwin.shop.schedule import Assignment as Op
from shoptwin.shop.schedule import Trip
from shoptwin.studies.risk import risk
from shoptwin.studies.risk_estimates import chance_of, spread_of
from shoptwin.studies.risk_file import risk_from_dict, risk_to_dict
from shoptwin.twin.replay import replay
from tests.support.shops import job, operation, random_features, random_shop, shop_of
from tests.twin.schedules import (
    crowded_shop,
    random_schedule,
    schedule_of,
    with_buffers,
    without_buffers,
)

ONE = shop_of(job("J1", {"M1": 100}, due=100))
ALONE = schedule_of(Op("J1", 1, "M1", 0, 100))
VARYING = Disturbances(processing_variation=0.3)
ROUGH = Disturbances(0.5, 0.5, 10, 3, 10, 3)


def covers(estimate, value):
    """Within 1.5 times the 95% interval, so that a sound estimate fails once in 300 seeds."""
    return abs(estimate.value - value) <= 1.5 * (estimate.high - estimate.low) / 2


@pytest.mark.parametrize("seed", range(15))
def test_without_variation_every_replication_equals_the_plan(seed):
    shop = without_buffers(random_shop(seed, *set(random_features(seed)) - {"work_limit"}))
    schedule = random_schedule(shop, seed)
    shop = with_buffers(shop, replay(shop, schedule).buffer_needed)
    study = risk(shop, schedule, runs=3, keep_rests=True)
    assert study.makespan.samples == (schedule.makespan,) * 3
    assert study.continuous_work.samples == (schedule.continuous_work,) * 3
    assert any("equals the plan" in note for note in study.notes)


def test_a_varying_time_has_the_lognormal_mean_percentiles_and_chance():
    study = risk(ONE, ALONE, runs=2000, disturbances=VARYING)
    sigma = math.sqrt(math.log(1 + 0.3**2))
    logs = NormalDist(math.log(100) - sigma**2 / 2, sigma)
    assert covers(study.makespan.mean, 100)
    assert covers(study.makespan.p50, math.exp(logs.inv_cdf(0.5)))
    assert covers(study.makespan.p90, math.exp(logs.inv_cdf(0.9)))
    assert covers(study.on_time["J1"], logs.cdf(math.log(100)))
    assert study.makespan.mean.high - study.makespan.mean.low == pytest.approx(2.63, rel=0.1)


def test_breakdowns_add_the_repair_time_for_each_mtbf_of_running():
    shop = replace(ONE, machines=(Machine("M1", mtbf=50),))
    usual = Disturbances(machine_mtbf=10**6, machine_repair=10)
    study = risk(shop, ALONE, runs=2000, disturbances=usual)
    assert covers(study.makespan.mean, 100 * (1 + 10 / 50))
    assert covers(study.on_time["J1"], math.exp(-100 / 50))


def test_agvs_vary_and_break_down_on_the_way():
    shop = shop_of(job("J1", {"M1": 1}), travel=60)
    schedule = schedule_of(Trip("J1", 1, "A1", "LU", "M1", 0, 60), Op("J1", 1, "M1", 61, 62))
    failing = risk(shop, schedule, runs=1000, disturbances=Disturbances(agv_mtbf=5, agv_repair=1))
    assert covers(failing.makespan.mean, 60 * (1 + 1 / 5) + 1)
    varying = risk(shop, schedule, runs=200, disturbances=Disturbances(travel_variation=0.2))
    # Planned starts hold, so luck can make the day longer but never shorter.
    assert min(varying.makespan.samples) == 62 < varying.makespan.p90.low


def test_two_plans_meet_the_same_bad_luck():
    shop = shop_of(job("J1", {"M1": 10}), job("J2", {"M1": 10}))
    plans = [
        schedule_of(Op(first, 1, "M1", 0, 10), Op(second, 1, "M1", 1, 11))
        for first, second in (("J1", "J2"), ("J2", "J1"))
    ]
    draws = Disturbances(0.2, machine_mtbf=10, machine_repair=2)
    one, other = (risk(shop, plan, runs=30, disturbances=draws).makespan.samples for plan in plans)
    assert one == other and len(set(one)) == 30
    assert risk(shop, plans[0], runs=30, disturbances=draws, seed=1).makespan.samples != one


def test_planned_rests_are_taken_in_full_and_what_cannot_pause_may_pass_the_limit():
    jobs = job("J1", operation({"M1": 60}, pausable=False)), job("J2", {"M1": 1})
    shop = shop_of(*jobs, workers=1, rules=Rules(min_rest=15, max_continuous_work=60))
    schedule = schedule_of(Op("J1", 1, "M1", 0, 60, "W1"), Op("J2", 1, "M1", 75, 76, "W1"))
    study = risk(shop, schedule, runs=500, disturbances=VARYING)
    assert study.breaches == {"J1 step 1": study.over_limit}
    pairs = zip(study.makespan.samples, study.continuous_work.samples, strict=True)
    assert all(makespan > longest + 15 for makespan, longest in pairs)
    assert covers(study.over_limit, 1 - NormalDist().cdf(math.sqrt(math.log(1.09)) / 2))


def test_calendars_hold():
    shop = replace(ONE, machines=(Machine("M1", unavailable=((100, 1000),)),))
    samples = risk(shop, ALONE, runs=100, disturbances=VARYING).makespan.samples
    assert {end > 1000 for end in samples} == {True, False}
    assert not any(100 < end <= 1000 for end in samples)


@pytest.mark.parametrize("seed", range(25))
def test_delays_never_deadlock_tight_buffers(seed):
    shop = crowded_shop(seed)
    schedule = random_schedule(shop, seed)
    shop = with_buffers(shop, replay(shop, schedule).buffer_needed)
    assert risk(shop, schedule, runs=10, disturbances=ROUGH).runs == 10


def test_the_result_does_not_depend_on_the_processes(monkeypatch):
    monkeypatch.setattr("shoptwin.studies.risk._STEPS_A_CALL", 10)
    alone, shared = (risk(ONE, ALONE, runs=35, disturbances=ROUGH, threads=n) for n in (1, 2))
    assert alone == shared and len(set(alone.makespan.samples)) == 35


def test_a_stop_keeps_the_replications_made(monkeypatch):
    monkeypatch.setattr("shoptwin.studies.risk._STEPS_A_CALL", 10)
    stop = threading.Event()
    study = risk(ONE, ALONE, runs=40_000, stop=stop, report=lambda done: done and stop.set())
    assert 0 < study.runs < 40_000 and any("Stopped after" in note for note in study.notes)


def test_an_infeasible_schedule_is_said_to_be_and_a_deadlock_refused():
    study = risk(ONE, schedule_of(Op("J1", 1, "M1", 0, 5)), runs=1)
    assert (study.feasible, study.planned_makespan) == (False, 100)
    backwards = schedule_of(Op("J1", 2, "M1", 0, 1), Op("J1", 1, "M1", 1, 2))
    with pytest.raises(NoScheduleError, match="deadlocks"):
        risk(shop_of(job("J1", {"M1": 1}, {"M1": 1})), backwards)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"runs": 0}, "runs must be"),
        ({"seed": -1}, "seed must be"),
        ({"threads": 0}, "threads must be"),
        ({"disturbances": Disturbances(10)}, "0.1 is 10%"),
        ({"disturbances": Disturbances(math.nan)}, "processing_variation"),
        ({"disturbances": Disturbances(machine_mtbf=5)}, "needs machine_repair"),
        ({"disturbances": Disturbances(machine_mtbf=1e-5, machine_repair=1)}, "time unit"),
    ],
)
def test_bad_settings_are_named(settings, cause):
    with pytest.raises(InputError, match=cause):
        risk(ONE, ALONE, **settings)


def test_a_study_survives_its_file():
    study = risk(ONE, ALONE, runs=20, disturbances=ROUGH)
    assert risk_from_dict(json.loads(json.dumps(risk_to_dict(study)))) == study


def test_a_study_stored_by_the_first_release_still_opens():
    study = risk_from_dict(read_json(Path(__file__).parents[1] / "fixtures" / "risk-1.json"))
    assert (study.runs, study.planned_makespan, study.disturbances) == (5, 100, VARYING)
    assert study.makespan.p90.value == max(study.makespan.samples)


def test_intervals_match_the_textbook():
    wilson = chance_of(0, 100)
    assert (wilson.low, wilson.high) == (0, pytest.approx(0.037, abs=1e-4))
    median = spread_of([n * 10**6 for n in range(1, 101)]).p50
    assert (median.value, median.low, median.high) == (50, 40, 61)
