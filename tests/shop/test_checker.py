import random
from dataclasses import replace

import pytest

from shoptwin.shop.checker import check
from shoptwin.shop.model import EmptyLeg, Machine, Operation, Option, Progress, Rules, Setup, Worker
from shoptwin.shop.schedule import Assignment, Schedule, Trip
from tests.support.shops import job, operation, shop_of

SHOP = shop_of(
    job("J1", {"M1": 4}, {"M2": 3}),
    job("J2", {"M1": 2}),
    workers=[Worker("W1", ("M1",)), Worker("W2", ("M1", "M2")), Worker("W3", ("M2",))],
    travel=1,
)
GOOD = Schedule(
    (
        Assignment("J1", 1, "M1", 1, 5, "W1"),
        Assignment("J1", 2, "M2", 6, 9, "W2"),
        Assignment("J2", 1, "M1", 5, 7, "W1"),
    ),
    (
        Trip("J1", 1, "A1", "LU", "M1", 0, 1),
        Trip("J2", 1, "A1", "LU", "M1", 2, 3),
        Trip("J1", 2, "A1", "M1", "M2", 5, 6),
    ),
)


def kinds(shop, *rows):
    operations = tuple(row for row in rows if isinstance(row, Assignment))
    trips = tuple(row for row in rows if isinstance(row, Trip))
    return [violation.kind for violation in check(shop, Schedule(operations, trips))]


def tampered(part, index, **changes):
    """GOOD with one row changed, or dropped if there are no changes."""
    rows = list(getattr(GOOD, part))
    rows[index : index + 1] = [replace(rows[index], **changes)] if changes else []
    return replace(GOOD, **{part: tuple(rows)})


def test_a_sound_schedule_has_no_violations():
    assert check(SHOP, replace(GOOD, makespan=9, continuous_work=6)) == ()


@pytest.mark.parametrize(
    ("schedule", "kind", "job_id", "resource", "time"),
    [
        (tampered("operations", 2, start=4, end=6, worker="W2"), "machine overlap", "J2", "M1", 4),
        (tampered("operations", 2, worker="W2"), "worker overlap", "J1", "W2", 6),
        (tampered("operations", 0, worker="W3"), "wrong skill", "J1", "W3", 1),
        (tampered("operations", 0, worker="W9"), "unknown worker", "J1", "W9", 1),
        (tampered("operations", 0, worker=None), "missing worker", "J1", "M1", 1),
        (tampered("operations", 1, end=8), "wrong duration", "J1", "M2", 6),
        (tampered("operations", 1, end=10), "wrong duration", "J1", "M2", 6),
        (tampered("operations", 1, end=2), "wrong duration", "J1", "M2", 6),
        (tampered("operations", 1, start=5, end=8), "early start", "J1", "M2", 5),
        (tampered("operations", 1, setup=1), "wrong set-up", "J1", "M2", 6),
        (tampered("operations", 2), "missing step", "J2", None, 3),
        (tampered("trips", 2, start=4, end=5), "early pick-up", "J1", "A1", 4),
        (tampered("trips", 1, start=1, end=2), "empty leg", "J2", "A1", 1),
        (tampered("trips", 1, start=0.5, end=1.5), "AGV overlap", "J2", "A1", 0.5),
        (tampered("trips", 1, end=2.5), "wrong duration", "J2", "A1", 2),
        (tampered("trips", 1, agv="A2"), "unknown AGV", "J2", "A2", 2),
        (tampered("trips", 1, destination="M2"), "wrong route", "J2", "A1", 2),
        (tampered("trips", 1, destination="dock"), "wrong route", "J2", "A1", 2),
        (tampered("trips", 2), "missing trip", "J1", "M2", 5),
        (replace(GOOD, trips=GOOD.trips + GOOD.trips[:1]), "duplicate", "J1", "A1", 0),
        (replace(GOOD, makespan=8), "wrong objective", None, None, None),
        (replace(GOOD, continuous_work=4), "wrong objective", None, None, None),
        (replace(GOOD, tardiness=4), "wrong objective", None, None, None),
    ],
)
def test_each_fault_is_named_with_job_resource_and_time(schedule, kind, job_id, resource, time):
    found = [(v.kind, v.job, v.resource, v.time) for v in check(SHOP, schedule)]
    assert found == [(kind, job_id, resource, time)]


@pytest.mark.parametrize("changes", [{"job": "J9"}, {"op": 0}, {"op": 7}, {"lot": 2}])
def test_a_row_for_work_the_shop_lacks_is_unknown(changes):
    found = {v.kind for v in check(SHOP, tampered("operations", 2, **changes))}
    assert found == {"unknown step", "missing step"}


def test_the_order_of_rows_changes_nothing():
    schedule = tampered("operations", 2, start=4, end=6)
    operations, trips = list(schedule.operations), list(schedule.trips)
    for seed in range(5):
        random.Random(seed).shuffle(operations)
        random.Random(seed).shuffle(trips)
        assert check(SHOP, Schedule(tuple(operations), tuple(trips))) == check(SHOP, schedule)


def test_a_long_step_overlaps_every_step_inside_it():
    shop = shop_of(job("A", {"M1": 10}), job("B", {"M1": 1}), job("C", {"M1": 1}))
    rows = [Assignment(*row) for row in (("A", 1, "M1", 0, 10), ("B", 1, "M1", 1, 2))]
    assert kinds(shop, *rows, Assignment("C", 1, "M1", 5, 6)) == ["machine overlap"] * 2


@pytest.mark.parametrize(("at", "found"), [(0, []), (2, ["machine overlap"]), (4, [])])
def test_a_zero_time_step_may_touch_another_but_not_lie_inside(at, found):
    shop = shop_of(job("A", {"M1": 4}), job("Z", {"M1": 0}))
    assert kinds(shop, Assignment("A", 1, "M1", 0, 4), Assignment("Z", 1, "M1", at, at)) == found


def test_ranks_against_the_order_of_steps_are_a_deadlock():
    shop = shop_of(job("J", {"M1": 0}, {"M1": 0}))
    first, second = Assignment("J", 1, "M1", 0, 0), Assignment("J", 2, "M1", 0, 0, rank=1)
    assert kinds(shop, first, second) == []
    assert kinds(shop, replace(first, rank=2), second) == ["deadlock"]


def test_decimals_add_up_exactly():
    shop = shop_of(job("J", {"M1": 0.1}, {"M1": 0.2}))
    rows = Assignment("J", 1, "M1", 0, 0.1), Assignment("J", 2, "M1", 0.1, 0.1 + 0.2)
    assert check(shop, Schedule(rows, makespan=0.3)) == ()


def test_a_workers_own_time_wins_and_shuts_out_those_without_one():
    step = Operation((Option("M1", 3, "W1"), Option("M2", 5), Option("M2", 4, "W1")))
    shop = shop_of(job("J", step), workers=2)
    assert kinds(shop, Assignment("J", 1, "M2", 0, 4, "W1")) == []
    assert kinds(shop, Assignment("J", 1, "M2", 0, 5, "W2")) == []
    assert kinds(shop, Assignment("J", 1, "M1", 0, 3, "W2")) == ["wrong skill"]
    assert kinds(shop, Assignment("J", 1, "M3", 0, 3, "W2")) == ["wrong machine"]


@pytest.mark.parametrize(
    ("start", "end", "pausable", "found"),
    [
        (0, 15, True, []),
        (0, 5, True, ["wrong duration"]),
        (0, 15, False, ["paused"]),
        (13, 18, False, []),
        (8, 18, True, ["closed"]),
    ],
)
def test_work_pauses_while_its_machine_is_away(start, end, pausable, found):
    machines = (Machine("M1", unavailable=((3, 13),)),)
    shop = shop_of(job("J", operation({"M1": 5}, pausable=pausable)), machines=machines)
    assert kinds(shop, Assignment("J", 1, "M1", start, end)) == found


def test_a_step_ends_with_its_last_open_moment():
    shop = shop_of(job("J", {"M1": 3}), machines=(Machine("M1", unavailable=((3, 13),)),))
    assert kinds(shop, Assignment("J", 1, "M1", 0, 3)) == []
    assert kinds(shop, Assignment("J", 1, "M1", 0, 13)) == ["wrong duration"]


def test_the_set_up_follows_the_machines_order():
    jobs = job("A", {"M1": 3}, family="A"), job("B", {"M1": 3}, family="B")
    shop = shop_of(*jobs, setups=(Setup("B", 2, "A"), Setup("A", 9, "B")))
    assert kinds(shop, Assignment("A", 1, "M1", 0, 3), Assignment("B", 1, "M1", 3, 8)) == []
    swapped = Assignment("B", 1, "M1", 0, 3), Assignment("A", 1, "M1", 3, 8)
    assert kinds(shop, *swapped) == ["wrong duration"]


def test_each_lot_takes_its_own_pieces_time_after_the_release():
    shop = shop_of(job("J", {"M1": 2}, quantity=3, transfer_lot=2, release=1))
    last = Assignment("J", 1, "M1", 5, 7, lot=2)
    assert kinds(shop, Assignment("J", 1, "M1", 1, 5), last) == []
    assert kinds(shop, Assignment("J", 1, "M1", 0, 4), last) == ["before release"]
    assert kinds(shop, last) == ["missing step"]


@pytest.mark.parametrize(("gap", "found"), [(14, ["work limit"]), (15, [])])
def test_only_a_gap_of_min_rest_ends_a_stretch(gap, found):
    shop = shop_of(job("J", {"M1": 60}, {"M1": 60}), workers=1, rules=Rules(15, 100))
    second = Assignment("J", 2, "M1", 60 + gap, 120 + gap, "W1")
    assert kinds(shop, Assignment("J", 1, "M1", 0, 60, "W1"), second) == found


def test_trips_include_loading_and_the_way_back():
    rules = Rules(return_to_depot=True, load_time=1, unload_time=0.5)
    shop = shop_of(job("J", {"M1": 1}), travel=2, rules=rules)
    there = Trip("J", 1, "A1", "LU", "M1", 0, 3.5), Assignment("J", 1, "M1", 3.5, 4.5)
    back = Trip("J", 2, "A1", "M1", "LU", 4.5, 8)
    assert kinds(shop, *there, back) == []
    assert kinds(shop, *there) == ["missing trip"]
    assert kinds(replace(shop, rules=replace(rules, return_to_depot=False)), *there, back) == [
        "extra trip"
    ]


def test_a_job_that_stays_at_its_machine_needs_no_trip():
    shop = shop_of(job("J", {"M1": 1}, {"M1": 1}), travel=0)
    rows = [Assignment("J", op, "M1", op, op + 1) for op in (1, 2)]
    first, idle = Trip("J", 1, "A1", "LU", "M1", 0, 0), Trip("J", 2, "A1", "M1", "M1", 2, 2)
    assert kinds(shop, first, *rows) == []
    assert kinds(shop, first, idle, *rows) == ["extra trip"]


def test_an_agv_that_has_set_off_empty_goes_on_from_the_end_of_that_leg():
    past = Progress(1, empty_legs=(EmptyLeg("A1", "M1", 3),))
    shop = shop_of(job("J", {"M1": 1}), travel=5, progress=past)
    step = Assignment("J", 1, "M1", 13, 14)
    assert kinds(shop, Trip("J", 1, "A1", "LU", "M1", 8, 13), step) == []
    assert kinds(shop, Trip("J", 1, "A1", "LU", "M1", 7, 12), step) == ["empty leg"]


def test_running_work_holds_its_machine_its_worker_and_the_stretch():
    running = Assignment("A", 1, "M1", 0, 8, "W1")
    shop = shop_of(
        job("A", {"M1": 8}),
        job("B", {"M1": 3}),
        workers=1,
        rules=Rules(2, 10),
        progress=Progress(5, (running,)),
    )

    def at(start):
        return kinds(shop, Assignment("B", 1, "M1", start, start + 3, "W1"))

    assert at(10) == []
    assert at(8) == ["work limit"]
    assert at(6) == ["machine overlap", "worker overlap"]
    assert "early start" in at(4)
    assert "unknown step" in kinds(shop, running)
