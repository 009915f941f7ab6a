"""Each rule of a real routing, on a shop small enough to work out by hand."""

import csv
from dataclasses import replace
from datetime import datetime

import pytest

import shoptwin
from shoptwin.planning.actuals.planned import planned_actuals
from shoptwin.planning.replan import replan
from shoptwin.shop.actuals import Actuals, Event
from shoptwin.shop.model import Machine, Operation, Option, Rules, Shift, Tool, Worker
from shoptwin.shop.schedule import Spell
from shoptwin.twin.holds import Part
from tests.support.shops import EVERY_DAY, ROUTING_FEATURES, job, operation, random_shop, shop_of

pytestmark = pytest.mark.filterwarnings("ignore::shoptwin.base.errors.InputWarning")
QUICK = {"iterations": 8, "threads": 1}
SHIFTS = (Shift("Early", EVERY_DAY, 360, 840), Shift("Late", EVERY_DAY, 840, 1320))
TWO_SHIFTS = {
    "workers": [Worker("W1", ("M1",), shifts=("Early",)), Worker("W2", ("M1",), shifts=("Late",))],
    "shifts": SHIFTS,
    "start": datetime(2027, 1, 11, 6),
    "time_unit": "min",
    "rules": Rules(handover=True),
}


def best(shop, **settings):
    return shoptwin.solve(shop, **QUICK, **settings).schedules[0]


def test_lots_that_follow_each_other_share_a_set_up():
    step = Operation((Option("M1", 3, setup=15),))
    assert best(shop_of(job("J", step, quantity=8, transfer_lot=4))).makespan == 39


def test_a_fixed_time_comes_with_each_lot():
    step = Operation((Option("M1", 3, fixed_time=10),))
    assert best(shop_of(job("J", step, quantity=8, transfer_lot=4))).makespan == 44


def test_one_worker_starts_two_machines():
    jobs = (job(m, operation({m: 60}, attended=5)) for m in ("M1", "M2"))
    schedule = best(shop_of(*jobs, workers=1))
    assert (schedule.makespan, schedule.continuous_work) == (65, 10)


def test_a_machine_runs_on_after_its_worker_has_left():
    settings = TWO_SHIFTS | {"workers": TWO_SHIFTS["workers"][:1]}
    shop = shop_of(job("J", operation({"M1": 600}, attended=20), release=420), **settings)
    (row,) = best(shop).operations
    assert (row.end, row.spells) == (17 * 60, (Spell("W1", 420, 440),))


def test_a_step_without_attended_time_needs_a_worker_only_to_set_up():
    step = Operation((Option("M1", 10, setup=5),), attended=0)
    first, second = best(shop_of(job("J", step, quantity=2, transfer_lot=1), workers=1)).operations
    assert (first.spells, second.worker, second.end) == ((Spell("W1", 0, 5),), None, 25)


@pytest.mark.parametrize(("travel", "makespan"), [(None, 115), (1, 118)])
def test_a_subcontractor_takes_any_number_at_once(travel, makespan):
    jobs = (job(name, {"M1": 5}, Operation(outside=100), {"M1": 5}) for name in "AB")
    assert best(shop_of(*jobs, travel=travel)).makespan == makespan


def test_a_drying_lot_holds_a_place_but_no_machine():
    jobs = [job(name, operation({"M1": 10}, wait=100)) for name in "AB"]
    assert best(shop_of(*jobs, machines=[Machine("M1", buffer=1)])).makespan == 120
    assert best(shop_of(*jobs, machines=[Machine("M1", buffer=0)])).makespan == 220


@pytest.mark.parametrize(("tools", "makespan"), [((), 30), ((Tool("T", 2),), 20)])
def test_no_more_steps_run_than_there_are_tools(tools, makespan):
    jobs = (job(name, operation({"M1": 10}, tool="T")) for name in "ABC")
    shop = shop_of(*jobs, machines=[Machine("M1", count=3)], tools=tools)
    assert best(shop).makespan == makespan


def test_a_circle_of_components_is_refused_by_name():
    jobs = (job(a, {"M1": 1}, after=(b,)) for a, b in ("AB", "BC", "CA"))
    with pytest.raises(shoptwin.InputError, match="A needs B, which needs C, which needs A"):
        best(shop_of(*jobs))


def test_with_a_layout_a_component_is_done_at_the_depot():
    shop = shop_of(job("Cart", {"M1": 3}, after=("Wheel",)), job("Wheel", {"M1": 5}), travel=2)
    assert best(shop).makespan == 2 + 5 + 2 + 2 + 3


def test_a_late_assembly_is_explained_by_the_component_that_held_it_up():
    cart = job("Cart", {"M3": 5}, after=("Frame", "Wheel"), due=20)
    shop = shop_of(cart, job("Frame", operation({"M1": 30}, wait=10)), job("Wheel", {"M2": 9}))
    why = shoptwin.explain(shop, shoptwin.replay(shop, best(shop))).late["Cart"]
    assert [(link.job, link.part, link.end) for link in why.chain] == [
        ("Frame", Part.PROCESSING, 30),
        ("Frame", Part.WAIT, 40),
        ("Cart", Part.PROCESSING, 45),
    ]


def test_the_heavy_order_goes_first_and_the_shop_can_ask_for_that():
    jobs = job("A", {"M1": 4}, due=4), job("B", {"M1": 10}, due=10, weight=4)
    plan = shoptwin.solve(shop_of(*jobs, objective="tardiness"), **QUICK)
    schedule = plan.recommended
    assert (plan.run.objective, schedule.operations[0].job) == ("tardiness", "B")
    assert (schedule.weighted_tardiness, schedule.tardiness) == (10, 10)
    assert shoptwin.solve(plan.shop, objective="front", **QUICK).run.objective == "front"


def test_studies_take_the_shops_objective():
    jobs = job("A", {"M1": 4}, due=6), job("B", {"M2": 4}, due=6, weight=3)
    shop = shop_of(*jobs, travel=2, objective="tardiness")
    budget = {"seeds": 1, **QUICK}
    fleets = shoptwin.fleet(shop, [1, 2, 3], **budget)
    assert (fleets.recommended, fleets.fleets[0].weighted_tardiness) == (2, 4)
    assert shoptwin.whatif(shop, ["agvs 2"], **budget).changes[0].difference == -4


def test_a_step_changes_hands_and_both_lists_show_their_part(tmp_path):
    shop = shop_of(job("J", {"M1": 600}), **TWO_SHIFTS)
    schedule = best(shop)
    assert shoptwin.replay(shop, schedule).stretches == {"W1": ((0, 480),), "W2": ((480, 600),)}
    shoptwin.save(schedule, tmp_path / "lists", shop=shop)
    with (tmp_path / "lists/Workers.csv").open(encoding="utf-8-sig") as file:
        parts = [
            (r["Worker"], r["Start"][11:16], r["End"][11:16], r["Note"])
            for r in csv.DictReader(file)
        ]
    assert parts == [
        ("W1", "06:00", "14:00", "hand over to W2"),
        ("W2", "14:00", "16:00", "take over from W1"),
    ]
    assert shoptwin.load_schedule(tmp_path / "lists", shop) == schedule


def test_an_edit_of_the_second_part_on_the_workers_list_counts(tmp_path):
    crew = [*TWO_SHIFTS["workers"], Worker("W3", ("M1",), shifts=("Late",))]
    shop = shop_of(job("J", {"M1": 600}), **TWO_SHIFTS | {"workers": crew})
    shoptwin.save(best(shop), tmp_path / "lists", shop=shop)
    path = tmp_path / "lists/Workers.csv"
    path.write_bytes(path.read_bytes().replace(b"\nW2,", b"\nW3,"))
    edited = shoptwin.load_schedule(tmp_path / "lists", shop)
    assert edited.operations[0].spells == (Spell("W1", 0, 480), Spell("W3", 480, 600))
    assert shoptwin.check(shop, edited) == ()


def test_whoever_takes_over_works_at_their_own_pace():
    step = Operation((Option("M1", 600, "W1"), Option("M1", 900, "W2")))
    assert best(shop_of(job("J", step), **TWO_SHIFTS)).makespan == 480 + 180


def test_a_step_that_cannot_pause_changes_hands_without_a_gap():
    shop = shop_of(job("J", operation({"M1": 600}, pausable=False), release=400), **TWO_SHIFTS)
    assert best(shop).makespan == 1440 + 600


def test_a_handover_is_timed_to_keep_the_work_limit():
    rules = Rules(min_rest=10, max_continuous_work=300, handover=True)
    (row,) = best(shop_of(job("J", {"M1": 600}), **TWO_SHIFTS | {"rules": rules})).operations
    assert row.spells == (Spell("W1", 180, 480), Spell("W2", 480, 780))


def test_a_delayed_step_is_handed_over_in_a_risk_study_and_in_a_replan():
    shop = shop_of(job("J", {"M1": 470}), **TWO_SHIFTS)
    plan = shoptwin.solve(shop, **QUICK)
    varied = {"processing_variation": 0.1}
    study = shoptwin.risk(shop, plan.fastest(), runs=40, disturbances=varied, threads=1)
    assert 480 < max(study.makespan.samples) < 700
    late = Actuals((Event("running", "J", op=1, start=60),))
    (row,) = replan(plan, late, at=100, pick=0, **QUICK).plan.shop.progress.operations
    assert row.spells == (Spell("W1", 60, 480), Spell("W2", 480, 530))


@pytest.mark.parametrize("algorithm", ["exact", "nsga2"])
def test_other_algorithms_refuse_the_rules_by_name(algorithm):
    shop = shop_of(job("A", operation({"M1": 1}, wait=2)), job("B", {"M1": 1}, after=("A",)))
    with pytest.raises(shoptwin.InputError, match="cannot handle waits, assemblies,"):
        best(shop, algorithm=algorithm)


def test_large_shops_with_every_rule_are_planned_and_replanned():
    """Large enough that moves are scored from saved rows."""
    handovers = 0
    for seed in range(6):
        others = ("shifts", "lots", "setups", *(("layout",) if seed % 2 else ()))
        shop = random_shop(seed, *ROUTING_FEATURES, *others, jobs=60)
        plan = shoptwin.solve(replace(shop, objective="tardiness"), **QUICK)
        old = plan.recommended
        assert len(old.operations) > 128
        handovers += sum(len(row.spells[1:]) for row in old.operations)
        at = old.operations[60].start
        new = replan(plan, planned_actuals(plan.shop, old, at), at=at, **QUICK).plan
        assert not any("faulty" in note for note in (*plan.run.notes, *new.run.notes))
        assert new.schedules[0].weighted_tardiness <= old.weighted_tardiness
    assert handovers
