import json
import pickle
from dataclasses import replace

import pytest

from shoptwin.formats.by_extension import read_schedule, read_shop
from shoptwin.shop.model import Machine, Progress, Rules, Setup, Worker
from shoptwin.shop.schedule import Assignment as Op
from shoptwin.shop.schedule import Trip
from shoptwin.twin.events import Kind
from shoptwin.twin.replay import replay
from tests.support.data import data_file
from tests.support.shops import job, operation, shop_of
from tests.twin.schedules import schedule_of, spans, times

TWO_JOBS = shop_of(job("J1", {"M1": 1}), job("J2", {"M1": 1}), travel=5)
TWO_TRIPS = (
    Trip("J1", 1, "A1", "LU", "M1", 0, 5),
    Op("J1", 1, "M1", 5, 6),
    Trip("J2", 1, "A1", "LU", "M1", 10, 15),
    Op("J2", 1, "M1", 15, 16),
)


def kinds(run):
    return [violation.kind for violation in run.violations]


def test_one_agv_and_two_jobs_give_this_whole_log():
    run = replay(TWO_JOBS, schedule_of(*TWO_TRIPS))
    assert (run.feasible, run.makespan, run.first_slip, run.notes) == (True, 16, None, ())
    assert [(e.kind, e.start, e.end, e.job, e.origin, e.destination) for e in run.events] == [
        (Kind.LOADED, 0, 5, "J1", "LU", "M1"),
        (Kind.LANE, 0, 5, "J1", "LU", "M1"),
        (Kind.PROCESS, 5, 6, "J1", None, None),
        (Kind.EMPTY, 5, 10, "J2", "M1", "LU"),
        (Kind.LANE, 5, 10, "J2", "M1", "LU"),
        (Kind.LOADED, 10, 15, "J2", "LU", "M1"),
        (Kind.LANE, 10, 15, "J2", "LU", "M1"),
        (Kind.PROCESS, 15, 16, "J2", None, None),
    ]
    assert run.empty_share == pytest.approx(1 / 3)
    assert (run.use.machines, run.use.agvs) == ({"M1": 2 / 16}, {"A1": 15 / 16})
    assert (run.makespan_with_traffic, run.traffic_delay) == (None, None)


def test_a_run_can_be_sent_to_another_process():
    run = replay(TWO_JOBS, schedule_of(*TWO_TRIPS))
    assert pickle.loads(pickle.dumps(run)) == run


def test_two_steps_on_one_machine_need_no_trip():
    shop = shop_of(job("J1", {"M1": 1}, {"M1": 2}), travel=5)
    rows = (*TWO_TRIPS[:2], Op("J1", 2, "M1", 6, 8))
    assert replay(shop, schedule_of(*rows)).feasible
    extra = Trip("J1", 2, "A1", "M1", "M1", 6, 6)
    assert kinds(replay(shop, schedule_of(*rows, extra))) == ["extra trip"]


def test_a_forgotten_empty_leg_slips_first_and_its_knock_on_is_only_counted():
    rushed = (Trip("J2", 1, "A1", "LU", "M1", 5, 10), Op("J2", 1, "M1", 10, 11))
    run = replay(TWO_JOBS, schedule_of(*TWO_TRIPS[:2], *rushed))
    assert (run.feasible, run.makespan, kinds(run)) == (False, 16, ["empty leg"])
    assert (run.first_slip.job, run.first_slip.resource, run.first_slip.time) == ("J2", "A1", 5)
    assert run.notes == ("The slips made 1 more row start late.",)
    assert times(run.schedule) == times(schedule_of(*TWO_TRIPS))


@pytest.mark.parametrize(
    ("rows", "kind", "makespan"),
    [
        (TWO_TRIPS[:3], "missing step", 16),
        ((*TWO_TRIPS[:2], TWO_TRIPS[3]), "missing trip", 16),
        ((*TWO_TRIPS, TWO_TRIPS[3]), "duplicate", 16),
        ((*TWO_TRIPS, Op("J9", 1, "M1", 20, 21)), "unknown step", 16),
        ((*TWO_TRIPS[:3], Op("J2", 1, "M9", 15, 16)), "wrong machine", 16),
        ((*TWO_TRIPS[:3], Op("J2", 1, "M1", 15, 15.5)), "wrong duration", 16),
        ((*TWO_TRIPS[:3], Op("J2", 1, "M1", 17, 30)), "wrong duration", 18),
        ((*TWO_TRIPS[:3], Op("J2", 1, "M1", 14, 15)), "step order", 16),
        ((*TWO_TRIPS, Op("J2", 1, "M1", float("nan"), 1)), "wrong duration", 16),
        ((replace(TWO_TRIPS[0], agv="A7"), *TWO_TRIPS[1:]), "unknown AGV", 16),
        ((replace(TWO_TRIPS[0], origin="M1"), *TWO_TRIPS[1:]), "wrong route", 16),
    ],
)
def test_a_faulty_row_is_named_and_the_real_work_is_still_done(rows, kind, makespan):
    run = replay(TWO_JOBS, schedule_of(*rows))
    assert (kinds(run), run.makespan) == ([kind], makespan)


def test_an_empty_schedule_is_infeasible_yet_shows_the_work():
    run = replay(TWO_JOBS, schedule_of())
    assert (kinds(run), run.makespan) == (["missing step"] * 2, 16)


def test_a_stated_objective_is_never_trusted():
    run = replay(TWO_JOBS, schedule_of(*TWO_TRIPS, makespan=15))
    assert (kinds(run), run.makespan) == (["wrong objective"], 16)


def test_a_worker_without_the_skill_is_replaced():
    workers = (Worker("W1", ("M1",)), Worker("W2", ("M2",)))
    shop = shop_of(job("J1", {"M1": 3, "M2": 1}), workers=workers)
    run = replay(shop, schedule_of(Op("J1", 1, "M1", 0, 3, "W2")))
    assert kinds(run) == ["wrong skill"]
    assert run.schedule.operations == (Op("J1", 1, "M1", 0, 3, "W1"),)


def test_overlapping_rows_run_in_their_planned_order():
    shop = shop_of(job("J1", {"M1": 4}), job("J2", {"M2": 4}), workers=1)
    run = replay(shop, schedule_of(Op("J2", 1, "M2", 1, 5, "W1"), Op("J1", 1, "M1", 0, 4, "W1")))
    assert (kinds(run), run.finish) == (["worker overlap"], {"J1": 4, "J2": 8})


def test_orders_that_wait_for_each_other_are_a_deadlock_and_no_makespan():
    shop = shop_of(job("J1", {"M1": 1}, {"M2": 1}), job("J2", {"M2": 1}, {"M1": 1}))
    seconds = (Op("J1", 2, "M2", 0, 1), Op("J2", 2, "M1", 0, 1))
    run = replay(shop, schedule_of(*seconds, Op("J1", 1, "M1", 1, 2), Op("J2", 1, "M2", 1, 2)))
    assert (run.feasible, run.makespan, run.continuous_work, run.finish) == (False, None, None, {})
    assert run.deadlock.cycle == (
        "J1 step 2 must come after J1 step 1",
        "J1 step 1 waits for M1, which must first do J2 step 2",
        "J2 step 2 must come after J2 step 1",
        "J2 step 1 waits for M2, which must first do J1 step 2",
    )


def test_work_pauses_while_closed_and_a_long_pause_is_a_rest():
    machines = (Machine("M1", unavailable=((420, 1440),)),)
    shop = shop_of(job("J1", {"M1": 480}), machines=machines, workers=1)
    run = replay(shop, schedule_of(Op("J1", 1, "M1", 0, 1500, "W1")))
    assert (run.feasible, run.makespan, run.continuous_work) == (True, 1500, 420)
    assert spans(run, Kind.PAUSE) == spans(run, Kind.REST) == [(420, 1440)]
    assert run.use.machines == {"M1": 1}


def test_a_machine_is_not_idle_while_nobody_who_can_run_it_is_in():
    crew = (
        Worker("W1", ("M1",), unavailable=((4, 20),)),
        Worker("W2", ("M1",), unavailable=((0, 16),)),
    )
    shop = shop_of(job("J1", {"M1": 6}), workers=crew)
    run = replay(shop, schedule_of(Op("J1", 1, "M1", 0, 22, "W1")))
    assert (run.use.machines, run.use.workers) == ({"M1": 6 / 10}, {"W1": 1, "W2": 0})


def test_a_step_that_cannot_pause_waits_for_a_window_that_holds_it():
    machines = (Machine("M1", unavailable=((3, 10),)),)
    shop = shop_of(job("J1", operation({"M1": 5}, pausable=False)), machines=machines)
    run = replay(shop, schedule_of(Op("J1", 1, "M1", 0, 12)))
    assert (kinds(run), spans(run, Kind.PROCESS)) == (["closed"], [(10, 15)])


def test_set_ups_follow_the_order_on_the_machine_and_count_as_work():
    jobs = job("J1", {"M1": 3}, family="A"), job("J2", {"M1": 3}, family="B")
    shop = shop_of(*jobs, workers=1, setups=(Setup("B", 2, "A"), Setup("A", 9, "B")))
    run = replay(shop, schedule_of(Op("J1", 1, "M1", 0, 3, "W1"), Op("J2", 1, "M1", 3, 8, "W1")))
    assert (run.feasible, run.continuous_work, spans(run, Kind.SETUP)) == (True, 8, [(3, 5)])
    run = replay(shop, schedule_of(Op("J2", 1, "M1", 0, 3, "W1"), Op("J1", 1, "M1", 3, 8, "W1")))
    assert run.makespan == 15


@pytest.mark.parametrize(("gap", "makespan", "longest"), [(15, 145, 70), (14, 134, 134)])
def test_a_planned_rest_is_taken_in_full_however_late_the_work_runs(gap, makespan, longest):
    jobs = job("J1", {"M1": 70}), job("J2", {"M1": 60})
    rows = Op("J1", 1, "M1", 0, 60, "W1"), Op("J2", 1, "M1", 60 + gap, 120 + gap, "W1")
    run = replay(shop_of(*jobs, workers=1, rules=Rules(min_rest=15)), schedule_of(*rows))
    assert (run.makespan, run.continuous_work) == (makespan, longest)


def test_lots_move_on_by_themselves_and_roll_up_to_the_order():
    order = job("J1", {"M1": 1}, {"M2": 1}, quantity=10, transfer_lot=5, release=2, due=15)
    rows = [
        Op("J1", op, f"M{op}", start, start + 5, lot=lot)
        for op, lot, start in ((1, 1, 2), (1, 2, 7), (2, 1, 7), (2, 2, 12))
    ]
    run = replay(shop_of(order), schedule_of(*rows))
    assert (run.feasible, run.finish, run.lateness, run.tardiness) == (
        True,
        {"J1": 17},
        {"J1": 2},
        2,
    )
    early = replay(shop_of(replace(order, release=3)), schedule_of(*rows))
    assert (kinds(early), early.makespan) == (["early start"], 18)


def test_loading_unloading_and_the_return_count():
    rules = Rules(load_time=1, unload_time=2, return_to_depot=True)
    shop = shop_of(job("J1", {"M1": 1}), travel=5, rules=rules)
    there, back = Trip("J1", 1, "A1", "LU", "M1", 0, 8), Trip("J1", 2, "A1", "M1", "LU", 9, 17)
    run = replay(shop, schedule_of(there, Op("J1", 1, "M1", 8, 9), back))
    assert (run.feasible, run.makespan) == (True, 17)
    assert (spans(run, Kind.LOAD), spans(run, Kind.UNLOAD)) == (
        [(0, 1), (9, 10)],
        [(6, 8), (15, 17)],
    )


def test_shortest_routes_pass_through_other_stations():
    shop = shop_of(job("J1", {"M1": 1, "M2": 1}), travel=((0, 1, 9), (1, 0, 2), (9, 2, 0)))
    shop = replace(shop, layout=replace(shop.layout, shortest_routes=True))
    run = replay(shop, schedule_of(Trip("J1", 1, "A1", "LU", "M2", 0, 3), Op("J1", 1, "M2", 3, 4)))
    lanes = [(e.origin, e.destination, e.end) for e in run.events if e.kind is Kind.LANE]
    assert (run.feasible, lanes) == (True, [("LU", "M1", 1), ("M1", "M2", 3)])


def test_progress_is_the_start_and_a_worker_keeps_their_stretch():
    running = Progress(at=4, operations=(Op("J1", 1, "M1", 0, 6, "W1"),))
    rules = Rules(max_continuous_work=8)
    shop = shop_of(job("J1", {"M1": 6}), job("J2", {"M2": 3}), workers=1, rules=rules)
    run = replay(replace(shop, progress=running), schedule_of(Op("J2", 1, "M2", 4, 7, "W1")))
    assert (kinds(run), run.stretches) == (["worker overlap", "work limit"], {"W1": ((0, 9),)})


def test_without_trips_the_twin_dispatches():
    run = replay(TWO_JOBS, schedule_of(*TWO_TRIPS[1::2]))
    assert run.feasible
    assert run.schedule.trips == TWO_TRIPS[::2]


def test_a_schedule_that_leaves_no_time_for_transport_slips():
    run = replay(TWO_JOBS, schedule_of(Op("J1", 1, "M1", 0, 1), Op("J2", 1, "M1", 1, 2)))
    assert (run.feasible, run.makespan, run.first_slip.job) == (False, 16, "J1")


@pytest.mark.parametrize("number", range(1, 11))
@pytest.mark.parametrize(("folder", "stem"), [("deroussi", "FJSPT"), ("mkt", "Mk")])
def test_published_schedules_replay_to_their_own_times(folder, stem, number):
    path = data_file(f"published_schedules/{stem}{number}.json")
    shop = read_shop(data_file(f"{folder}/{stem}{number}.dat"))
    schedule = read_schedule(path, shop)
    run = replay(shop, schedule)
    assert (run.feasible, run.makespan) == (True, json.loads(path.read_text())["makespan"])
    assert times(run.schedule) == times(schedule)
