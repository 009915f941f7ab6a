"""What each rule chooses, in cases worked out by hand."""

from dataclasses import replace

import pytest

import shoptwin
from shoptwin.shop.model import (
    AgvAbsence,
    Battery,
    Machine,
    Option,
    Pin,
    Progress,
    Rules,
    Setup,
    Shift,
    Worker,
)
from shoptwin.shop.schedule import Assignment, Spell
from tests.support.shops import EVERY_DAY, MONDAY, job, operation, shop_of
from tests.twin.rules.runs import order_on, rows, sound, trips
from tests.twin.schedules import with_buffers

# X holds the machine while the others come. B has the least slack, by its second step.
QUEUE = shop_of(
    job("A", {"M1": 5}, release=3, due=50, family="red"),
    job("B", {"M1": 4}, {"M2": 40}, release=2, due=60, family="blue"),
    job("C", {"M1": 6}, release=1, due=70, family="red"),
    job("D", {"M1": 3}, release=4, due=80, family="green"),
    job("X", {"M1": 10}, family="green"),
    setups=(Setup("red", 2), Setup("blue", 3)),
)


@pytest.mark.parametrize(
    ("rule", "order"),
    [
        *{"fifo": "XCBAD", "spt": "XDBAC", "edd": "XABCD", "slack": "XBACD"}.items(),
        ("setup", "XDACB"),
        (None, "XABCD"),
        (lambda lot: -lot.time, "XCABD"),
    ],
)
def test_a_machine_takes_the_first_lot_by_its_rule(rule, order):
    assert order_on("M1", QUEUE, rule=rule) == order


def test_a_lot_that_arrives_in_the_instant_of_a_choice_takes_part_in_it():
    shop = shop_of(
        job("A", {"M1": 5}),
        job("B", {"M1": 9}, release=1),
        job("C", {"M2": 5}, {"M1": 1}),
        job("D", {"M1": 1}, release=5),
    )
    assert order_on("M1", shop, rule="spt") == "ACDB"


def test_machines_that_share_a_worker_go_by_the_rule_too():
    shop = shop_of(job("A", {"M1": 5}, due=30), job("B", {"M2": 5}, due=9), workers=1)
    assert [row.job for row in rows(shop)] == ["B", "A"]


def test_a_lot_waits_for_whichever_machine_of_a_group_is_free_first():
    jobs = job("A", {"M": 9}), job("B", {"M": 2}), job("C", {"M": 1})
    found = rows(shop_of(*jobs, machines=(Machine("M", count=2),)))
    placed = {row.job: (row.machine, row.start) for row in found}
    assert placed == {"A": ("M#1", 0), "B": ("M#2", 0), "C": ("M#2", 2)}


def test_a_users_rule_sees_the_lot_as_it_waits():
    seen = []
    shoptwin.simulate(QUEUE, rule=lambda lot: seen.append(lot) or 0)
    lot = next(each for each in seen if each.job.id == "B")
    assert (lot.now, lot.since, lot.release, lot.due, lot.op, lot.lot) == (10, 2, 2, 60, 1, 1)
    assert (lot.machine, lot.time, lot.setup, lot.work_left) == ("M1", 4, 3, 44)


@pytest.mark.parametrize("key", [None, float("nan"), (1, None)])
def test_a_rule_that_gives_no_number_is_refused(key):
    with pytest.raises(shoptwin.InputError, match="must give a number"):
        shoptwin.simulate(QUEUE, rule=lambda lot: key)


def test_an_error_in_a_users_rule_reaches_them():
    with pytest.raises(ZeroDivisionError):
        shoptwin.simulate(QUEUE, rule=lambda lot: 1 / 0)


@pytest.mark.parametrize(
    ("rule", "order"),
    [("nearest", "ABAC"), ("fifo", "ABCA"), ("edd", "ACBA"), (lambda lot: -lot.since, "ABAC")],
)
def test_an_agv_fetches_the_first_lot_by_its_rule(rule, order):
    # When the AGV has brought its second lot to M1, A waits there and the third at the depot.
    shop = shop_of(
        job("A", {"M1": 3}, {"M2": 1}, due=90),
        job("B", {"M1": 1}, release=1, due=80),
        job("C", {"M1": 1}, release=1, due=70),
        travel=5,
    )
    assert "".join(trip.job for trip in trips(shop, agv_rule=rule)) == order


def test_the_limit_on_orders_keeps_the_others_outside():
    shop = shop_of(*(job(name, {"M1": 2}, {"M2": 3}) for name in "ABC"))
    found = sound(shop, wip=1)
    assert found.finish == {"A": 5, "B": 10, "C": 15}
    figures = {name: found.figures[name].value for name in ("wip", "most_wip", "backlog")}
    assert figures == {"wip": 1, "most_wip": 1, "backlog": 1}


def test_an_assembly_does_not_keep_its_components_off_the_floor():
    shop = shop_of(job("A", {"M1": 1}, after=("B",), due=1), job("B", {"M1": 2}, due=9))
    assert sound(shop, wip=1).finish == {"A": 3, "B": 2}


def test_a_worker_rests_before_a_step_that_would_pass_the_limit():
    jobs = (job(name, {"M1": 40}) for name in "ABC")
    shop = shop_of(*jobs, workers=1, rules=Rules(min_rest=10, max_continuous_work=100))
    assert [row.start for row in rows(shop)] == [0, 40, 90]


def two_shifts(*jobs, **rules):
    shifts = Shift("early", EVERY_DAY, 0, 480), Shift("late", EVERY_DAY, 480, 960)
    workers = [Worker(shift.id, ("M1",), shifts=(shift.id,)) for shift in shifts]
    calendar = {"shifts": shifts, "start": MONDAY, "time_unit": "min"}
    return shop_of(*jobs, workers=workers, rules=Rules(**rules), **calendar)


def test_a_step_longer_than_the_limit_starts_so_late_that_the_night_splits_it():
    (row,) = rows(two_shifts(job("A", {"M1": 300}), max_continuous_work=200))
    assert (row.worker, row.start, row.end) == ("early", 280, 1540)


@pytest.mark.parametrize("pausable", [True, False])
def test_the_next_shift_takes_a_step_over(pausable):
    (row,) = rows(two_shifts(job("A", operation({"M1": 600}, pausable=pausable)), handover=True))
    assert row.spells == (Spell("early", 0, 480), Spell("late", 480, 600))


def test_a_step_that_must_wait_for_its_window_is_not_overtaken_for_ever():
    long = job("L", operation({"M1": 400}, pausable=False), release=200, due=300)
    others = (job(name, {"M1": 250}, release=200, due=9000) for name in "ABC")
    # A ends before the late shift comes, and B would not.
    assert [(r.job, r.start) for r in rows(two_shifts(long, *others))[:2]] == [
        ("A", 200),
        ("L", 480),
    ]


@pytest.mark.parametrize("travel", [None, 1])
def test_lots_that_cross_do_not_block_each_other(travel):
    shop = shop_of(job("A", {"M1": 5}, {"M2": 5}), job("B", {"M2": 5}, {"M1": 5}), travel=travel)
    found = rows(with_buffers(shop, {"M1": 0, "M2": 0}))
    assert [row.job for row in found] == ["A", "A", "B", "B"]


def test_lots_overtake_each_other_in_a_limited_buffer():
    jobs = (job(name, {"M1": 1}, {"M2": time}) for name, time in zip("ABC", (9, 5, 2), strict=True))
    shop = with_buffers(shop_of(*jobs), {"M1": 0, "M2": 2})
    assert order_on("M2", shop, rule=lambda lot: lot.time if lot.op == 2 else 0) == "ACB"


def left_on_machines(*jobs, buffer, **fields):
    """Each job has had its first step, and lies at that machine."""
    past = (
        Assignment(j.id, 1, j.operations[0].options[0].machine, n, n + 1)
        for n, j in enumerate(jobs)
    )
    shop = shop_of(*jobs, progress=Progress(10, tuple(past)), **fields)
    return with_buffers(shop, dict.fromkeys(shop.machine_by_id, 0) | buffer)


def test_a_floor_on_which_no_lot_could_leave_alone_is_untangled():
    # B must wait at M3 while A passes M2, and only then go on.
    shop = left_on_machines(
        job("A", {"M1": 1}, {"M2": 1}), job("B", {"M2": 1}, {"M3": 1}, {"M1": 1}), buffer={}
    )
    assert sound(shop).finish == {"A": 11, "B": 12}


def test_a_floor_that_is_deadlocked_already_is_called_that():
    shop = left_on_machines(
        job("A", {"M1": 1}, {"M2": 1}), job("B", {"M2": 1}, {"M1": 1}), buffer={}
    )
    with pytest.raises(
        shoptwin.NoScheduleError, match=r"2 orders left. A cannot get from M1 to M2"
    ):
        shoptwin.simulate(shop)


def test_an_idle_agv_charges_and_is_ready_when_it_is_needed():
    jobs = (job(f"J{n}", {"M1": 1}, release=at) for n, at in enumerate((0, 200, 211)))
    battery = Battery(20, 40, (("LU", 1),))
    shop = shop_of(*jobs, travel=5, battery=battery, rules=Rules(return_to_depot=True))
    found = sound(shop)
    assert found.makespan == 222
    assert [(each.start, each.end) for each in found.plan.recommended.charges] == [(11, 31)]


def test_a_lot_is_not_taken_where_no_battery_could_take_it_on():
    travel = [[0, 1, 2, 3], [1, 0, 9, 9], [2, 9, 0, 1], [3, 9, 1, 0]]
    shop = shop_of(job("A", {"M1": 1, "M2": 5}, {"M3": 1}), travel=travel)
    found = rows(replace(shop, battery=Battery(6, 1, (("LU", 1),))))
    assert [row.machine for row in found] == ["M2", "M3"]


def test_an_agv_takes_no_trip_that_would_run_into_its_absence():
    shop = shop_of(job("A", {"M1": 1}), travel=5, agv_unavailable=(AgvAbsence("A1", 3, 20),))
    assert [trip.start for trip in trips(shop)] == [20]


def test_a_machine_is_kept_clear_for_a_pinned_start():
    jobs = job("A", {"M1": 10}), job("B", {"M1": 4}), job("C", {"M2": 3}, {"M1": 1})
    shop = shop_of(*jobs, progress=Progress(0, pins=(Pin("C", 2, start=6),)))
    assert [(r.job, r.start) for r in rows(shop) if r.machine == "M1"] == [
        ("B", 0),
        ("C", 6),
        ("A", 7),
    ]


def test_a_pinned_start_that_the_rules_miss_is_named_and_unpinned():
    jobs = job("A", {"M1": 10}), job("B", {"M1": 1}, {"M2": 1}, release=1)
    found = sound(shop_of(*jobs, progress=Progress(0, pins=(Pin("B", 2, 1, "M2", start=2),))))
    assert "start 1 step later than pinned: B step 2." in found.notes[0]
    assert found.plan.shop.progress.pins == (Pin("B", 2, 1, "M2"),)


def test_copies_of_one_order_share_no_set_up():
    step = replace(operation({"M1": 1}), options=(Option("M1", 1, setup=9),))
    found = shoptwin.simulate(shop_of(job("A", step)), days=30, orders_per_day=72)
    assert found.use.machines["M1"] == pytest.approx(0.5, abs=0.03)
