from dataclasses import replace
from itertools import pairwise

import pytest

from shoptwin.base.errors import InputError, NoScheduleError
from shoptwin.base.ticks import to_ticks
from shoptwin.shop.model import Machine, Progress, Rules, Setup
from shoptwin.shop.schedule import Assignment as Op
from shoptwin.twin.holds import Part
from shoptwin.twin.replay import replay
from shoptwin.twin.why import explain
from tests.support.shops import job, random_features, random_shop, shop_of
from tests.twin.schedules import (
    cut,
    on_random_tracks,
    on_tracks,
    random_schedule,
    schedule_of,
    tampered,
    with_buffers,
    without_buffers,
)


def why(shop, *rows):
    return explain(shop, replay(shop, schedule_of(*rows)))


def test_a_busy_machine_is_named_as_the_bottleneck():
    shop = shop_of(job("J1", {"M1": 7}), job("J2", {"M1": 2}, {"M2": 1}), time_unit="min")
    found = why(shop, Op("J1", 1, "M1", 0, 7), Op("J2", 1, "M1", 7, 9), Op("J2", 2, "M2", 9, 10))
    assert found.parts == {Part.PROCESSING: 3, Part.MACHINE: 7}
    assert [(link.job, link.op) for link in found.chain] == [("J1", 1), ("J2", 1), ("J2", 2)]
    assert found.bottleneck == (
        "The bottleneck is machine M1: waiting for it takes 7 min, 70% of the time."
    )


def test_the_worker_and_their_rest_are_told_apart():
    shop = shop_of(job("J1", {"M1": 6}), job("J2", {"M2": 2}), workers=1, rules=Rules(min_rest=3))
    found = why(shop, Op("J1", 1, "M1", 0, 6, "W1"), Op("J2", 1, "M2", 10, 12, "W1"))
    assert found.parts == {Part.PROCESSING: 2, Part.WORKER: 6, Part.REST: 3, Part.PLAN: 1}


def test_release_shift_and_set_up_each_have_their_part():
    machines = (Machine("M1", unavailable=((0, 5), (8, 12))),)
    order = job("J1", {"M1": 4}, release=2, family="A")
    found = why(
        shop_of(order, machines=machines, setups=(Setup("A", 1),)), Op("J1", 1, "M1", 5, 14)
    )
    assert found.parts == {Part.PROCESSING: 4, Part.SETUP: 1, Part.SHIFT: 7, Part.RELEASE: 2}
    assert found.bottleneck.endswith(
        "a shift takes 7, 58% of the time after the release; within them it is the work itself."
    )


def test_other_trips_and_the_empty_leg_are_waiting_for_the_agv():
    shop = shop_of(job("J1", {"M1": 1}), job("J2", {"M1": 1}), travel=5)
    found = why(shop, Op("J1", 1, "M1", 5, 6), Op("J2", 1, "M1", 15, 16))
    assert found.parts == {Part.PROCESSING: 1, Part.TRAVEL: 5, Part.AGV: 10}
    assert [link.empty for link in found.chain] == [False, True, False, False]


def test_a_blocked_machine_is_waiting_for_a_buffer():
    jobs = job("J1", {"M2": 9}), job("J2", {"M1": 1}, {"M2": 1}), job("J3", {"M1": 3})
    rows = Op("J1", 1, "M2", 0, 9), Op("J2", 1, "M1", 0, 1), Op("J2", 2, "M2", 9, 10)
    shop = with_buffers(shop_of(*jobs), {"M1": 0, "M2": 0})
    found = why(shop, *rows, Op("J3", 1, "M1", 9, 12))
    assert found.parts == {Part.PROCESSING: 3, Part.MACHINE: 1, Part.BUFFER: 8}


def test_giving_way_is_traffic():
    pair = shop_of(job("J1", {"M1": 1}), job("J2", {"M1": 1}))
    shop = on_tracks(pair, [("a", "b", 10, True)], {"LU": "a", "M1": "b"}, agvs=2)
    run = replay(shop, schedule_of(Op("J1", 1, "M1", 10, 11), Op("J2", 1, "M1", 11, 12)))
    parts = explain(shop, run.with_traffic).parts
    assert parts == {Part.PROCESSING: 1, Part.TRAVEL: 10, Part.TRAFFIC: 10}


def test_each_late_order_has_its_own_reasons():
    shop = shop_of(job("J1", {"M1": 7}, due=7), job("J2", {"M1": 2}, due=8), job("J3", {"M2": 20}))
    found = why(shop, Op("J1", 1, "M1", 0, 7), Op("J2", 1, "M1", 7, 9), Op("J3", 1, "M2", 0, 20))
    assert {order: late.parts for order, late in found.late.items()} == {
        "J2": {Part.PROCESSING: 2, Part.MACHINE: 7}
    }


def test_work_that_is_all_under_way_has_no_bottleneck():
    shop = shop_of(job("J1", {"M1": 7}), progress=Progress(3, (Op("J1", 1, "M1", 0, 7),)))
    found = why(shop)
    assert found.parts == {Part.EARLIER: 7} and "no bottleneck" in found.bottleneck


def test_a_deadlock_an_unknown_job_and_another_shop_are_refused():
    shop = shop_of(job("J1", {"M1": 1}, {"M1": 1}))
    with pytest.raises(NoScheduleError, match="deadlocks"):
        why(shop, Op("J1", 2, "M1", 0, 1), Op("J1", 1, "M1", 1, 2))
    run = replay(shop, schedule_of())
    with pytest.raises(InputError, match='Did you mean "J1"'):
        explain(shop, run, job="j1")
    with pytest.raises(InputError, match="another shop"):
        explain(replace(shop, name="other"), run)


@pytest.mark.parametrize("seed", range(80))
def test_the_chain_has_no_gaps_and_the_parts_add_up_exactly(seed):
    shop = without_buffers(random_shop(seed, "due_dates", *random_features(seed)))
    shop = on_random_tracks(shop, seed) if seed % 3 == 0 else shop
    schedule = random_schedule(shop, seed)
    shop = with_buffers(shop, replay(shop, schedule).buffer_needed)
    if seed % 4 == 0:
        shop, schedule = cut(shop, schedule, schedule.makespan // 2)
    elif seed % 4 == 1 and not replay(shop, faulty := tampered(shop, schedule, seed)).deadlock:
        schedule = faulty
    run = replay(shop, schedule)
    run = run.with_traffic or run
    found = explain(shop, run)
    assert set(found.late) == {order for order, late in run.lateness.items() if late > 0}
    for reasons, end in [
        (found, run.makespan),
        *((found.late[j], run.finish[j]) for j in found.late),
    ]:
        assert sum(map(to_ticks, reasons.parts.values())) == to_ticks(end)
        assert all(a.end == b.start for a, b in pairwise(reasons.chain))
