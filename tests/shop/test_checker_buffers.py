import pytest

from shoptwin.shop.checker import check
from shoptwin.shop.model import Machine
from shoptwin.shop.schedule import Assignment, Schedule, Trip
from tests.support.shops import job, shop_of

SWAPPING = job("A", {"M1": 2}, {"M2": 2}), job("B", {"M2": 2}, {"M1": 2})


def machines(*buffers):
    return tuple(Machine(f"M{n}", buffer=size) for n, size in enumerate(buffers, start=1))


def full(shop, operations, trips=()):
    schedule = Schedule(
        tuple(Assignment(*row) for row in operations), tuple(Trip(*row) for row in trips)
    )
    violations = check(shop, schedule)
    assert {violation.kind for violation in violations} <= {"buffer"}
    return [(v.job, v.resource, v.time) for v in violations]


@pytest.mark.parametrize(("size", "found"), [(0, [("B", "M1", 3)]), (1, [])])
def test_a_delivery_needs_a_place_while_the_machine_is_busy(size, found):
    shop = shop_of(job("A", {"M1": 9}), job("B", {"M1": 1}), machines=machines(size), travel=1)
    operations = [("A", 1, "M1", 1, 10), ("B", 1, "M1", 10, 11)]
    trips = [("A", 1, "A1", "LU", "M1", 0, 1), ("B", 1, "A1", "LU", "M1", 2, 3)]
    assert full(shop, operations, trips) == found


def test_only_the_next_job_may_go_straight_onto_an_empty_machine():
    shop = shop_of(job("A", {"M1": 1}), job("B", {"M1": 1}), machines=machines(0), travel=1)
    operations = [("B", 1, "M1", 3, 4), ("A", 1, "M1", 4, 5)]
    trips = [("A", 1, "A1", "LU", "M1", 0, 1), ("B", 1, "A1", "LU", "M1", 2, 3)]
    assert full(shop, operations, trips)[0] == ("A", "M1", 1)


@pytest.mark.parametrize(("size", "stuck"), [(0, True), (1, False)])
def test_one_agv_cannot_unload_where_it_has_yet_to_pick_up(size, stuck):
    shop = shop_of(*SWAPPING, machines=machines(0, size), travel=1)
    operations = [("A", 1, "M1", 1, 3), ("B", 1, "M2", 3, 5), ("A", 2, "M2", 5, 7)]
    trips = [("A", 1, "A1", "LU", "M1", 0, 1), ("B", 1, "A1", "LU", "M2", 2, 3)]
    trips += [("A", 2, "A1", "M1", "M2", 4, 5), ("B", 2, "A1", "M2", "M1", 5, 6)]
    assert bool(full(shop, [*operations, ("B", 2, "M1", 6, 8)], trips)) == stuck


@pytest.mark.parametrize(("first", "second"), [("X", "Y"), ("Y", "X")])
def test_agvs_that_arrive_together_unload_in_the_order_that_works(first, second):
    jobs = job("P", {"M1": 1}, {"M2": 1}), job("X", {"M1": 1}), job("Y", {"M1": 1})
    shop = shop_of(*jobs, machines=machines(1, None), travel=1, agvs=2)
    operations = [("P", 1, "M1", 1, 2), ("P", 2, "M2", 4, 5)]
    operations += [("X", 1, "M1", 3, 4), ("Y", 1, "M1", 4, 5)]
    trips = [("P", 1, "A1", "LU", "M1", 0, 1), ("P", 2, "A1", "M1", "M2", 3, 4)]
    trips += [(first, 1, "A1", "LU", "M1", 2, 3), (second, 1, "A2", "LU", "M1", 2, 3)]
    assert full(shop, operations, trips) == []


@pytest.mark.parametrize(("size", "stuck"), [(0, True), (1, False)])
def test_without_a_layout_a_swap_through_full_machines_is_stuck(size, stuck):
    shop = shop_of(*SWAPPING, machines=machines(0, size))
    rows = [("A", 1, "M1", 0, 2), ("B", 1, "M2", 0, 2), ("A", 2, "M2", 2, 4), ("B", 2, "M1", 2, 4)]
    assert bool(full(shop, rows)) == stuck


@pytest.mark.parametrize(
    ("buffers", "start", "found"),
    [((0, 0), 1, [("C", "M1", 1)]), ((0, 0), 5, []), ((1, 0), 1, []), ((0, 1), 1, [])],
)
def test_without_a_layout_a_finished_job_blocks_its_machine(buffers, start, found):
    jobs = job("A", {"M2": 5}), job("B", {"M1": 1}, {"M2": 1}), job("C", {"M1": 1})
    rows = [("A", 1, "M2", 0, 5), ("B", 1, "M1", 0, 1), ("B", 2, "M2", 5, 6)]
    shop = shop_of(*jobs, machines=machines(*buffers))
    assert full(shop, [*rows, ("C", 1, "M1", start, start + 1)]) == found
