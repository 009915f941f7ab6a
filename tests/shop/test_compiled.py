"""All three witnesses read the compiled shop, so its values here are worked out by hand."""

import pickle
from dataclasses import replace

from shoptwin.base.ticks import to_ticks as ticks
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.model import Machine, Operation, Option, Progress, Rules, Setup, Worker
from shoptwin.shop.schedule import Assignment, Spell
from tests.support.shops import job, shop_of


def test_each_lot_has_its_own_chain_of_steps():
    order = job("A", {"M1": 2}, {"M1": 1, "M2": 0.5}, quantity=5, transfer_lot=3)
    steps = compile_shop(shop_of(order, job("B", {"M2": 7}))).steps
    assert [(step.key, step.predecessors, dict(step.pairs())) for step in steps] == [
        (("A", 1, 1), (), {("M1", None): ticks(6)}),
        (("A", 1, 2), (0,), {("M1", None): ticks(3), ("M2", None): ticks(1.5)}),
        (("A", 2, 1), (), {("M1", None): ticks(4)}),
        (("A", 2, 2), (2,), {("M1", None): ticks(2), ("M2", None): ticks(1)}),
        (("B", 1, 1), (), {("M2", None): ticks(7)}),
    ]


def test_a_workers_own_time_wins_and_a_machine_that_nobody_runs_is_no_choice():
    options = (Option("M1", 5), Option("M1", 3, "W2"), Option("M2", 99))
    crew = [Worker(name, ("M1",)) for name in ("W1", "W2", "W3")]
    (step,) = compile_shop(shop_of(job("A", Operation(options)), workers=crew)).steps
    assert list(step.pairs()) == [
        (("M1", "W1"), ticks(5)),
        (("M1", "W2"), ticks(3)),
        (("M1", "W3"), ticks(5)),
    ]
    assert (step.processing("M1", "W2"), step.slowest) == (ticks(3), ticks(5))
    assert step.processing("M2", "W1") is step.processing("M1", None) is None


def test_only_what_is_left_of_a_replanned_shop_is_a_step():
    order = job("A", {"M1": 1}, {"M2": 2}, {"M1": 3}, quantity=10)
    done = (Assignment("A", 1, "M1", 0, 10, "W1"), Assignment("A", 2, "M2", 10, 18, "W1", pieces=4))
    compiled = compile_shop(shop_of(order, workers=1, progress=Progress(15, done)))
    assert [(s.op, s.pieces, s.slowest, s.predecessors) for s in compiled.steps] == [
        (2, 6, ticks(12), ()),
        (3, 10, ticks(30), (0,)),
    ]
    start = compiled.start
    assert compiled.route(start.lots[0]) == compiled.steps
    assert (start.finish, start.longest_stretch) == ({"A": ticks(18)}, ticks(18))


def test_a_trip_takes_its_drive_and_handling_and_staying_takes_nothing():
    rules = Rules(load_time=1, unload_time=0.5, return_to_depot=True)
    compiled = compile_shop(shop_of(job("A", {"M1": 1}), travel=[[0, 4], [6, 0]], rules=rules))
    assert (compiled.trip("LU", "M1"), compiled.trip("M1", "LU")) == (ticks(5.5), ticks(7.5))
    assert (compiled.trip("M1", "M1"), compiled.home(compiled.start.lots[0])) == (0, "LU")
    walking = compile_shop(shop_of(job("A", {"M1": 1}, {"M2": 1}), rules=rules))
    assert (walking.trip("M1", "M2"), walking.home(walking.start.lots[0])) == (0, None)


def test_tardiness_adds_up_only_the_late_orders():
    jobs = job("A", {"M1": 1}, due=5), job("B", {"M1": 1}, due=9), job("C", {"M1": 1})
    compiled, finish = compile_shop(shop_of(*jobs)), {"A": ticks(8), "B": ticks(7), "C": ticks(99)}
    assert compiled.lateness(finish) == {"A": ticks(3), "B": ticks(-2)}
    assert compiled.tardiness(finish) == ticks(3)
    assert compile_shop(shop_of(jobs[2])).tardiness(finish) is None


def test_the_grain_divides_what_starts_depend_on_and_the_finer_one_the_objectives_too():
    shop = shop_of(job("A", {"M1": 60}, release=120, due=100), workers=1, rules=Rules(min_rest=50))
    assert (compile_shop(shop).grain, compile_shop(shop).objective_grain) == (ticks(60), ticks(10))
    limited = replace(shop, rules=Rules(min_rest=30, max_continuous_work=90))
    closed = replace(shop, machines=(Machine("M1", unavailable=((0, 45),)),))
    assert (compile_shop(limited).grain, compile_shop(closed).grain) == (ticks(30), ticks(15))


def test_the_horizon_is_every_step_at_its_slowest_with_all_that_can_come_between():
    order = job("A", {"M1": 2, "M2": 5}, {"M1": 1}, release=7, quantity=2, family="F")
    rules = Rules(min_rest=3, load_time=1)
    shop = shop_of(order, workers=1, travel=4, setups=(Setup("F", 6),), rules=rules)
    assert compile_shop(shop).horizon == ticks(7 + 10 + 2 + 2 * (4 + 4 + 1 + 6 + 3))


def test_a_shop_is_compiled_once_and_travels_without_its_steps():
    shop = shop_of(job("A", {"M1": 1}, quantity=500, transfer_lot=1))
    bare = len(pickle.dumps(shop))
    assert compile_shop(shop).steps is compile_shop(shop).steps
    assert compile_shop(replace(shop, name="other")).shop.name == "other"
    assert len(pickle.dumps(shop)) < bare + 200
    copy = pickle.loads(pickle.dumps(shop))
    assert compile_shop(copy).shop is copy


def test_a_row_has_a_spell_for_its_worker():
    assert Assignment("A", 1, "M1", 2, 5, "W1").spells == (Spell("W1", 2, 5),)
    assert Assignment("A", 1, "M1", 2, 5).spells == ()
