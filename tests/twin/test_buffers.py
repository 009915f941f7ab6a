from dataclasses import replace

from shoptwin.shop.checker import check
from shoptwin.shop.schedule import Assignment as Op
from shoptwin.shop.schedule import Trip
from shoptwin.twin.events import Kind
from shoptwin.twin.replay import replay
from tests.support.shops import job, shop_of
from tests.twin.schedules import schedule_of, spans, with_buffers

SWAP = job("J1", {"M1": 5}, {"M2": 1}), job("J2", {"M2": 1}, {"M1": 1})
CROSSING = schedule_of(
    Trip("J1", 1, "A1", "LU", "M1", 0, 1),
    Op("J1", 1, "M1", 1, 6),
    Trip("J2", 1, "A1", "LU", "M2", 2, 3),
    Op("J2", 1, "M2", 3, 4),
    Trip("J1", 2, "A1", "M1", "M2", 6, 7),
    Op("J1", 2, "M2", 7, 8),
    Trip("J2", 2, "A1", "M2", "M1", 7, 8),
    Op("J2", 2, "M1", 8, 9),
)


def test_a_swap_without_buffers_is_a_deadlock_named_as_its_cycle():
    run = replay(with_buffers(shop_of(*SWAP, travel=1), {"M1": 0, "M2": 0}), CROSSING)
    assert (run.makespan, run.violations[0].kind, run.deadlock.time) == (None, "deadlock", 7)
    assert run.deadlock.cycle == (
        "the trip of J1 from M1 to M2 waits on A1 for room at M2, held by J2",
        "the trip of J2 from M2 to M1 waits for A1, "
        "which must first finish the trip of J1 from M1 to M2",
    )
    assert run.buffer_needed == {"M1": 0, "M2": 1}


def test_the_size_reported_lets_the_swap_run():
    assert replay(with_buffers(shop_of(*SWAP, travel=1), {"M1": 0, "M2": 1}), CROSSING).feasible


def test_a_swap_in_one_instant_is_a_deadlock_without_a_layout_too():
    rows = Op("J1", 1, "M1", 0, 5), Op("J2", 1, "M2", 4, 5)
    crossing = schedule_of(*rows, Op("J1", 2, "M2", 5, 6), Op("J2", 2, "M1", 5, 6))
    run = replay(with_buffers(shop_of(*SWAP), {"M1": 0, "M2": 0}), crossing)
    assert sorted(run.deadlock.cycle) == [
        "J1 step 2 waits for room at M2, held by J2",
        "J2 step 2 waits for room at M1, held by J1",
    ]


def test_a_loaded_agv_waits_until_the_machine_is_empty():
    shop = shop_of(job("J1", {"M1": 10}), job("J2", {"M1": 1}), travel=1)
    schedule = schedule_of(
        Trip("J1", 1, "A1", "LU", "M1", 0, 1),
        Op("J1", 1, "M1", 1, 11),
        Trip("J2", 1, "A1", "LU", "M1", 2, 3),
        Op("J2", 1, "M1", 11, 12),
    )
    run = replay(with_buffers(shop, {"M1": 0}), schedule)
    assert (run.first_slip.kind, run.makespan, spans(run, Kind.FULL)) == ("buffer", 12, [(3, 11)])
    roomy = replay(shop, schedule)
    assert (roomy.peak_buffers, roomy.buffer_levels) == ({"M1": 1}, {"M1": ((3, 1), (11, 0))})


def test_a_finished_job_blocks_its_machine_until_there_is_room():
    jobs = job("J1", {"M2": 9}), job("J2", {"M1": 1}, {"M2": 1}), job("J3", {"M1": 1})
    rows = Op("J1", 1, "M2", 0, 9), Op("J2", 1, "M1", 0, 1), Op("J2", 2, "M2", 9, 10)
    shop = with_buffers(shop_of(*jobs), {"M1": 0, "M2": 0})
    run = replay(shop, schedule_of(*rows, Op("J3", 1, "M1", 1, 2)))
    assert (run.first_slip.kind, run.finish["J3"]) == ("buffer", 10)
    assert spans(run, Kind.BLOCKED, machine="M1", job="J2") == [(1, 9)]
    assert run.peak_buffers == {"M1": 0, "M2": 0}


def test_of_two_agvs_that_arrive_together_the_one_that_makes_room_goes_first():
    jobs = job("J1", {"M1": 1}, {"M2": 1}), job("J2", {"M1": 1}), job("J3", {"M1": 1})
    shop = with_buffers(replace(shop_of(*jobs, travel=1), agvs=2), {"M1": 1, "M2": 1})
    schedule = schedule_of(
        Trip("J1", 1, "A1", "LU", "M1", 0, 1),
        Op("J1", 1, "M1", 1, 2),
        Trip("J2", 1, "A1", "LU", "M1", 2, 3),
        Trip("J3", 1, "A2", "LU", "M1", 2, 3),
        Trip("J1", 2, "A2", "M1", "M2", 3, 4),
        Op("J2", 1, "M1", 3, 4),
        Op("J3", 1, "M1", 4, 5),
        Op("J1", 2, "M2", 4, 5),
    )
    assert replay(shop, schedule).feasible and not check(shop, schedule)


def test_the_twins_own_dispatch_clears_a_machine_before_the_next_delivery():
    jobs = job("J1", {"M1": 1}, {"M2": 1}), job("J2", {"M1": 1})
    shop = with_buffers(shop_of(*jobs, travel=1), {"M1": 0, "M2": 0})
    rows = Op("J1", 1, "M1", 1, 2), Op("J2", 1, "M1", 5, 6), Op("J1", 2, "M2", 9, 10)
    run = replay(shop, schedule_of(*rows))
    assert run.feasible and not check(shop, run.schedule)
