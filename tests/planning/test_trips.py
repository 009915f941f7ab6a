"""A schedule without trips gets a fair trial, and a verdict that claims no more than is known."""

import threading
from dataclasses import replace
from functools import cache

import pytest

import shoptwin
from shoptwin.formats.by_extension import read_schedule
from shoptwin.planning.actuals.planned import planned_actuals
from shoptwin.planning.replan import replan
from shoptwin.planning.trips.trial import trial_of
from shoptwin.shop.checker import check
from shoptwin.shop.model import AgvAbsence, Battery, Rules
from shoptwin.shop.plan import Plan
from shoptwin.shop.schedule import Assignment as Op
from shoptwin.shop.schedule import Charge, Schedule, planned_order
from shoptwin.twin import replay as twin
from tests.support.cli import run_cli
from tests.support.data import data_file
from tests.support.floors import floor_shop
from tests.support.shops import job, shop_of
from tests.twin.schedules import crowded_shop, random_schedule, schedule_of, shuffled, with_buffers

QUICK = {"iterations": 1, "threads": 1}
SEEDS = range(1000, 1040)
pytestmark = pytest.mark.filterwarnings("ignore::shoptwin.InputWarning")


@cache
def solved(seed):
    shop = floor_shop(seed, *["buffers"] * (seed % 3 == 0), jobs=5, tracks=seed % 2 == 0)
    return shop, shoptwin.solve(shop, seed=seed, **QUICK).recommended


def stripped(schedule):
    return replace(schedule, trips=(), charges=())


def share_as_planned(cases):
    """They all can run, so none may deadlock or be said not to."""
    kept = []
    for shop, schedule in cases:
        run = shoptwin.replay(shop, schedule)
        assert not run.deadlock and run.violations[:1] in ((), trial_of(shop, schedule).verdict)
        assert all(each.kind != "cannot run" for each in run.violations)
        if run.feasible:
            starts = [
                {(r.job, r.lot, r.op, r.start) for r in s.operations}
                for s in (schedule, run.schedule)
            ]
            assert starts[0] == starts[1] and not shoptwin.check(shop, schedule)
            assert {replace(stop, approach=None) for stop in schedule.charges} <= {
                *run.schedule.charges
            }
        kept.append(run.feasible)
    assert len(kept) >= 10
    return sum(kept) / len(kept)


def test_nine_in_ten_of_our_own_schedules_run_without_their_trips_and_stops():
    assert share_as_planned((shop, stripped(own)) for shop, own in map(solved, SEEDS)) >= 0.9


def test_stated_charging_stops_are_kept():
    cases = ((shop, replace(own, trips=())) for shop, own in map(solved, SEEDS) if own.charges)
    assert share_as_planned(cases) >= 0.9


def test_trips_begin_from_the_state_of_a_replanned_shop():
    def replanned(shop, own):
        at = sorted(row.start for row in own.operations)[len(own.operations) // 3] + 0.5
        plan = replan(Plan(shop, (own,)), planned_actuals(shop, own, at), at=at, **QUICK).plan
        return plan.shop, stripped(plan.recommended)

    assert share_as_planned(replanned(*solved(seed)) for seed in SEEDS[:10]) >= 0.9


def test_orders_that_can_be_run_never_deadlock_whatever_their_times():
    for shop, own in map(solved, SEEDS):
        rows = enumerate(sorted(own.operations, key=planned_order))
        at_once = (replace(row, start=0, end=0, rank=k, stated_spells=None) for k, row in rows)
        assert not twin.replay(shop, Schedule(tuple(at_once)), traffic=False).deadlock


def test_the_dispatcher_only_deadlocks_where_every_order_of_trips_does():
    deadlocks = []
    for seed in range(560, 660):
        if (shop := crowded_shop(seed)).layout:
            shop = with_buffers(shop, dict.fromkeys(shop.machine_by_id, seed // 2 % 2))
            schedule = stripped(random_schedule(shop, seed))
            deadlocks.append(bool(twin.replay(shop, schedule).deadlock))
            if deadlocks[-1]:
                assert shoptwin.check(shop, schedule)[0].kind == "cannot run"
    assert min(deadlocks.count(True), deadlocks.count(False)) > 10


def swapping(agvs):
    jobs = job("J1", {"M1": 1}, {"M2": 1}), job("J2", {"M2": 1}, {"M1": 1})
    shop = with_buffers(shop_of(*jobs, travel=1, agvs=agvs), {"M1": 0, "M2": 0})
    first = Op("J1", 1, "M1", 5, 6), Op("J2", 1, "M2", 5, 6)
    return shop, schedule_of(*first, Op("J1", 2, "M2", 20, 21), Op("J2", 2, "M1", 20, 21))


def test_two_agvs_swap_the_lots_of_full_machines():
    run = shoptwin.replay(*swapping(agvs=2))
    assert run.feasible and not check(run.shop, run.schedule)


def one_step_each(*starts, **fields):
    jobs = (job(f"J{n}", {f"M{n}": 1}) for n in range(len(starts)))
    rows = (Op(f"J{n}", 1, f"M{n}", start, start + 1) for n, start in enumerate(starts))
    return shop_of(*jobs, travel=5, **fields), schedule_of(*rows)


OVERLAP = schedule_of(Op("A", 1, "M", 20, 22), Op("B", 1, "M", 21, 23))


@pytest.mark.parametrize(
    ("case", "proof"),
    [
        (
            one_step_each(4),
            "The trip of J0 from LU to M0 cannot start before 0 and takes 5, but J0 step 1 is "
            "planned to start at 4.",
        ),
        (one_step_each(9, 9), "That takes 10 without any empty leg, but the fleet of 1 has only 9"),
        (one_step_each(9, agv_unavailable=(AgvAbsence("A1", 0, 6),)), "has only 3 in that time"),
        (one_step_each(14, 14), "No AGV can make two of these 2 trips in time"),
        (swapping(agvs=1), "every order of the trips ends in a deadlock"),
        (
            (shop_of(job("A", {"M": 2}), job("B", {"M": 2}), travel=1), OVERLAP),
            "Whatever the trips, this fault remains: B step 1",
        ),
    ],
)
def test_a_schedule_that_cannot_run_gets_a_proof(case, proof):
    first = shoptwin.check(*case)[0]
    assert first.kind == "cannot run" and proof in first.message
    assert shoptwin.replay(*case).violations[0] == first


def test_a_minute_more_is_enough():
    assert shoptwin.replay(*one_step_each(15, 14)).feasible


@pytest.mark.parametrize("command", ["check", "replay"])
def test_without_a_proof_the_verdict_says_how_far_our_best_slips(command, tmp_path):
    # Between the two trips the AGV must charge for 5, which no proof counts.
    shop, schedule = one_step_each(5, 17, battery=Battery(15, 15, (("LU", 1),)))
    shoptwin.save(shop, tmp_path / "shop.json")
    shoptwin.save(schedule, tmp_path / "schedule.json")
    arguments = command, tmp_path / "schedule.json", "--shop", tmp_path / "shop.json"
    done, first = run_cli(*arguments), run_cli(*arguments, "--json").json["violations"][0]
    assert (done.code, first["kind"]) == (1, "no trips found")
    assert first["message"].endswith("The best that we found delay 1 step, by up to 3.")
    assert "with the trips that we found" in done.out and "infeasible" not in done.out


@pytest.mark.parametrize("command", ["replay", "why", "report"])
def test_figures_from_our_own_trips_are_not_called_real(command, tmp_path):
    shop, schedule = one_step_each(4)
    shoptwin.save(shoptwin.Plan(shop, (schedule,)), tmp_path / "plan.json")
    page = tmp_path / "page.html"
    done = run_cli(command, tmp_path / "plan.json", *(("--out", page) * (command == "report")))
    said = page.read_text() if command == "report" else done.out + done.err
    assert "it runs with the best trips that we found" in said and "really runs" not in said


def test_the_makespan_of_a_schedule_without_its_trips_back_is_no_fault():
    shop, schedule = one_step_each(5, rules=Rules(return_to_depot=True))
    stated = replace(schedule, makespan=6)
    assert not shoptwin.check(shop, stated) and shoptwin.replay(shop, stated).makespan == 11


def test_a_stated_stop_that_is_not_possible_is_still_named():
    shop, schedule = one_step_each(5)
    run = shoptwin.replay(shop, replace(schedule, charges=(Charge("A1", "LU", 0, 1),)))
    assert [each.kind for each in run.violations] == ["cannot run", "charger"]


def test_rows_may_come_in_lists():
    shop, schedule = one_step_each(5)
    assert not shoptwin.check(shop, Schedule(list(schedule.operations), charges=[]))


def published(name):
    shop = shoptwin.load(data_file(f"mkt/{name}.dat"))
    return shop, stripped(read_schedule(data_file(f"published_schedules/{name}.json"), shop))


def test_the_search_finds_the_same_trips_whatever_the_order_of_the_rows():
    (shop, schedule), (again, _) = published("Mk5"), published("Mk5")
    run = shoptwin.replay(shop, schedule)
    assert run.feasible and not twin.replay(shop, schedule).feasible
    assert run.schedule == shoptwin.replay(again, shuffled(schedule, 1)).schedule


def test_a_stopped_search_says_so_and_is_not_kept():
    (shop, schedule), stop = published("Mk5"), threading.Event()
    stop.set()
    stopped = trial_of(shop, schedule, stop)
    assert stopped.verdict[0].kind == "no trips found" and "stopped early" in stopped.notes[-1]
    assert not trial_of(shop, schedule).verdict


def test_no_search_is_said_to_be_stopped_where_none_was_needed():
    stop = threading.Event()
    stop.set()
    assert trial_of(*one_step_each(5), stop).notes == trial_of(*one_step_each(5)).notes


def test_a_plant_whose_agvs_are_its_bottleneck_has_no_late_order():
    shop = shoptwin.load(data_file("agv_bound/gear-plant.json"))
    schedule = stripped(read_schedule(data_file("agv_bound/gear-plant.schedule.json"), shop))
    run = shoptwin.replay(shop, schedule, traffic=False)
    assert (run.feasible, run.tardiness) == (True, 0)
    assert run.makespan == pytest.approx(2333, rel=0.005)
