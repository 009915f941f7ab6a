import math
import signal
import threading
from dataclasses import replace

import pytest

from shoptwin.base.errors import InputError, NoScheduleError
from shoptwin.optimizer.request import Result
from shoptwin.planning import vetting
from shoptwin.planning.solve import solve
from shoptwin.shop.model import Machine, Rules
from shoptwin.shop.schedule import Assignment, Schedule
from tests.support.shops import job, shop_of

SHOP = shop_of(job("J", {"M1": 60}, {"M1": 60}), workers=1, rules=Rules(min_rest=15))


def with_gap(gap, **stated):
    rows = (
        Assignment("J", 1, "M1", 0, 60, "W1"),
        Assignment("J", 2, "M1", 60 + gap, 120 + gap, "W1"),
    )
    return Schedule(rows, **stated)


def offering(*schedules, **fields):
    return lambda shop, request: Result(schedules, "iterations", 0, **fields)


def points(plan):
    return [(schedule.makespan, schedule.continuous_work) for schedule in plan.schedules]


def test_the_plan_is_the_measured_front_with_its_bounds():
    search = offering(with_gap(15), with_gap(14), with_gap(0), with_gap(20))
    plan = solve(SHOP, algorithm=search, seed=4)
    assert points(plan) == [(120, 120), (135, 60)]
    assert plan.run.lower_bounds == {"makespan": 120, "continuous_work": 60}
    assert (plan.run.seed, plan.run.notes) == (4, ())


@pytest.mark.parametrize("faulty", [with_gap(-30), with_gap(0, makespan=120, continuous_work=9)])
def test_a_faulty_schedule_is_never_offered_and_hides_no_sound_one(faulty):
    plan = solve(SHOP, algorithm=offering(faulty, with_gap(0)))
    assert points(plan) == [(120, 120)]
    assert plan.run.notes[0].startswith("Left out as faulty: 1 schedule.")


def test_with_only_faulty_schedules_there_is_no_plan():
    with pytest.raises(NoScheduleError, match="before step 1 ends"):
        solve(SHOP, algorithm=offering(with_gap(-30)))


def test_when_nothing_fits_the_buffer_is_named_with_a_size_that_would_do():
    jobs = job("A", {"M1": 2}, {"M2": 2}), job("B", {"M2": 2}, {"M1": 2})
    shop = shop_of(*jobs, machines=(Machine("M1", buffer=0), Machine("M2", "Lathe", buffer=0)))
    rows = [("A", 1, "M1", 0, 2), ("B", 1, "M2", 0, 2), ("A", 2, "M2", 2, 4), ("B", 2, "M1", 2, 4)]
    crossing = offering(Schedule(tuple(Assignment(*row) for row in rows)))
    with pytest.raises(NoScheduleError, match=r"do: a buffer of 1 instead of 0 at M2 \(Lathe\)\."):
        solve(shop, algorithm=crossing)
    roomy = replace(shop, machines=(shop.machines[0], Machine("M2", buffer=1)))
    assert solve(roomy, algorithm=crossing).recommended.makespan == 4


def test_ctrl_c_asks_the_search_to_stop_and_keeps_its_front():
    def interrupted(shop, request):
        signal.raise_signal(signal.SIGINT)
        return Result((with_gap(0),) if request.stop.is_set() else (), "interrupted", 0)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        plan = solve(SHOP, algorithm=interrupted)
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    assert (points(plan), plan.run.stop_reason) == ([(120, 120)], "interrupted")


def test_after_a_stop_what_there_is_no_time_to_replay_is_left_out_openly(monkeypatch):
    monkeypatch.setattr(vetting, "_SECONDS_AFTER_STOP", -1)
    stop = threading.Event()
    stop.set()
    plan = solve(SHOP, algorithm=offering(with_gap(0), with_gap(15)), stop=stop)
    assert points(plan) == [(120, 120)]
    assert "lack of time" in plan.run.notes[0]


def test_a_large_shop_keeps_part_of_its_time_limit_for_replaying():
    limits = []

    def search(shop, request):
        limits.append((request.time_limit, request.most_schedules))
        return Result((), "time limit", 0)

    for shop in SHOP, shop_of(job("J", {"M1": 1}, quantity=5000, transfer_lot=1), workers=1):
        with pytest.raises(NoScheduleError):
            solve(shop, algorithm=search, time_limit=60)
    assert [most for _, most in limits] == [30, 7]
    assert 55 < limits[0][0] <= 60 and 45 < limits[1][0] <= 52.5


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"algorithm": "modgow"}, 'Did you mean "modgwo"'),
        ({"objective": "make-span"}, 'Did you mean "makespan"'),
        ({"objective": "tardiness"}, "needs due dates"),
        ({"time_limit": 0}, "time limit"),
        ({"time_limit": math.nan}, "time limit"),
        ({"iterations": 0}, "iterations"),
        ({"iterations": 2.5}, "iterations"),
        ({"seed": -1}, "seed"),
        ({"threads": 0}, "threads"),
        ({"threads": 10**6}, "threads"),
    ],
)
def test_a_bad_setting_is_refused(settings, said):
    with pytest.raises(InputError, match=said):
        solve(SHOP, **settings)
