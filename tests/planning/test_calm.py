"""Replans that change little, pins, the frozen period, and quotes."""

import json
from dataclasses import replace

import pytest

import shoptwin
from shoptwin.cli.printing.terminal import NOTATION
from shoptwin.planning.actuals.planned import planned_actuals
from shoptwin.planning.calm import Repair, comparison
from shoptwin.planning.pinning import repin
from shoptwin.planning.replan import replan
from shoptwin.reporting.content.moves import cost_sentence
from shoptwin.shop.actuals import Event
from shoptwin.shop.model import Machine, Pin
from shoptwin.shop.objectives import finish_times, lateness
from tests.support.cli import run_cli
from tests.support.shops import job, shop_of

QUICK = {"iterations": 4, "threads": 1}
pytestmark = pytest.mark.filterwarnings("ignore::shoptwin.InputWarning")


def after(plan, *events, at=0, **settings):
    return shoptwin.replan(plan, {"events": list(events)}, at=at, **QUICK, **settings)


def row_of(result, name, op=1):
    return next(r for r in result.plan.recommended.operations if (r.job, r.op) == (name, op))


def two_machines(due=None):
    """A takes 100 on M1, and would take 101 on M2. The plan's length is 1,000."""
    shop = shop_of(job("A", {"M1": 100, "M2": 101}, {"M3": 900}, due=due))
    return shoptwin.solve(shop, **QUICK)


@pytest.fixture(scope="module")
def week():
    return shoptwin.solve(shoptwin.load("seeder-week"), iterations=30, threads=2)


@pytest.mark.parametrize(
    ("down", "due", "machine"), [(15, None, "M1"), (30, None, "M2"), (15, 1010, "M2")]
)
def test_a_step_changes_machine_only_for_two_percent_or_a_late_order(down, due, machine):
    result = after(two_machines(due), {"event": "down", "machine": "M1", "end": down})
    assert row_of(result, "A").machine == machine
    assert result.full.makespan == 1001 and result.full in result.plan.schedules
    said = " ".join(result.plan.run.notes)
    assert ("saves 14, 1.4% of the open hours left" in said) == (machine == "M1")
    assert ("saves 1 late order" in said) == (due is not None)


@pytest.mark.parametrize(("down", "real"), [(14, False), (15, True)])
def test_a_shift_of_under_a_quarter_of_an_hour_is_no_real_change(down, real):
    result = after(two_machines(), {"event": "down", "machine": "M1", "end": down})
    assert [(move.changes, move.real) for move in result.moves] == [(("later",), real)] * 2


def test_a_short_breakdown_of_an_idle_machine_changes_few_steps(week):
    at = next(
        row.start for row in week.recommended.operations if row.machine == "M4" and row.start > 60
    )
    actuals = planned_actuals(week.shop, week.recommended, at)
    actuals = replace(
        actuals, events=(*actuals.events, Event("down", machine="M4", start=at, end=at + 20))
    )
    result = replan(week, actuals, at=at, iterations=10, threads=2)
    assert result.moves
    assert sum(move.reassigned for move in result.moves) <= 0.05 * len(
        result.plan.recommended.operations
    )


def test_a_pin_where_a_step_is_leaves_every_step_where_it_is(week):
    row = week.recommended.operations[100]
    result = repin(week, [Pin(row.job, row.op, row.lot, row.machine, start=row.start)], **QUICK)
    assert (result.moves, result.plan.recommended) == ((), week.recommended)


def test_a_step_dragged_to_the_next_day_stays_there_and_its_cost_is_told(week):
    row = next(row for row in week.recommended.operations if row.job == "P101" and row.op == 3)
    result = repin(week, [Pin(row.job, row.op, row.lot, start=3000)], iterations=8, threads=2)
    assert (
        next(
            m for m in result.moves if (m.job, m.op, m.lot) == (row.job, row.op, row.lot)
        ).after.start
        == 3000
    )
    assert "P101 is now " in NOTATION.write(cost_sentence(result))
    assert repin(result.plan, [], **QUICK).plan.shop == week.shop


def test_a_pin_lasts_through_replans_until_it_is_lifted():
    pinned = after(
        two_machines(), {"event": "pinned", "job": "A", "op": 1, "machine": "M2", "start": 50}
    )
    again = after(pinned.plan, at=10)
    assert [(row_of(each, "A").machine, row_of(each, "A").start) for each in (pinned, again)] == [
        ("M2", 50)
    ] * 2
    lifted = after(again.plan, {"event": "unpinned", "job": "A"}, at=10)
    assert (lifted.plan.shop.progress.pins, row_of(lifted, "A").start) == ((), 10)
    begun = after(again.plan, {"event": "running", "job": "A", "op": 1}, at=60)
    assert begun.plan.shop.progress.pins == ()


def test_a_schedule_that_breaks_a_pin_fails_both_witnesses():
    plan = two_machines()
    shop = after(plan, {"event": "pinned", "job": "A", "op": 1, "machine": "M2"}).plan.shop
    assert [each.kind for each in shoptwin.check(shop, plan.recommended)] == ["pin"]
    assert [each.kind for each in shoptwin.replay(shop, plan.recommended).violations] == ["pin"]


PINNABLE = shop_of(
    job("A", {"M1": 10}, {"M2": 10}),
    job("B", {"M1": 10}),
    job("C", {"M1": 10}, {"M3": 10}),
    machines=(Machine("M1"), Machine("M2", unavailable=((50, 60),)), Machine("M3")),
)


@pytest.mark.parametrize(
    ("pins", "says"),
    [
        ([Pin("A", 1, machine="M2")], "A step 1 cannot hold: by the routings and skills"),
        ([Pin("A", 2, start=55)], "M2 is closed at 55, until 60"),
        ([Pin("A", 2, start=9)], "cannot be ready for it before 10"),
        ([Pin("A", 1, start=-1)], "-1 is before 0"),
        ([Pin("A", 1, start=0), Pin("B", 1, start=5)], "A step 1 is pinned to M1 until 10"),
        ([Pin("A", 2, start=10), Pin("C", 2, start=10)], "earliest start found is 20"),
        ([Pin("Z", 1, start=10)], "Z step 1 is not a step that is left"),
    ],
)
def test_a_pin_that_cannot_hold_is_named_with_its_reason(pins, says):
    with pytest.raises((shoptwin.InputError, shoptwin.NoScheduleError), match=says):
        repin(shoptwin.solve(PINNABLE, **QUICK), pins, **QUICK)


def test_an_earlier_pin_that_a_breakdown_rules_out_must_be_lifted():
    pinned = after(
        two_machines(), {"event": "pinned", "job": "A", "op": 1, "machine": "M2", "start": 50}
    )
    with pytest.raises(
        shoptwin.InputError, match=r'an earlier replan: .* M2 is closed .* "unpinned"'
    ):
        after(pinned.plan, {"event": "down", "machine": "M2", "end": 70})


def test_frozen_steps_stay_even_for_a_rush_order_and_those_that_cannot_are_named():
    shop = shop_of(
        job("A", {"M1": 60}), job("B", {"M1": 60}), job("C", {"M2": 60}), objective="tardiness"
    )
    plan = shoptwin.solve(shop, **QUICK)
    rush = {"event": "order", "job": "R", "like": "A", "due": 60}
    assert row_of(after(plan, rush, objective="tardiness"), "R").start == 0
    down = {"event": "down", "machine": "M2", "end": 5}
    result = after(plan, rush, down, objective="tardiness", freeze=30)
    assert row_of(result, "R").start == 60 and result.plan.shop.progress.pins == ()
    assert "could not keep their place: C step 1" in " ".join(result.plan.run.notes)


def test_the_command_takes_a_freeze_in_words(week, tmp_path):
    shoptwin.save(week, tmp_path / "plan.json")
    (tmp_path / "a.csv").write_text("Event,Machine,End\ndown,M8,200\n")
    call = (
        "replan",
        tmp_path / "plan.json",
        tmp_path / "a.csv",
        "--at",
        0,
        "--iterations",
        2,
        "--json",
    )
    done = json.loads(run_cli(*call, "--freeze", "1 h").out)
    assert not [move for move in done["moves"] if move["before"]["start"] < 60]
    assert "Frozen as planned" in done["run"]["notes"][0] and done["full"] >= 1
    assert run_cli(*call, "--freeze", "soon").code == 2


def test_a_quote_waits_its_turn_or_says_who_pays():
    shop = shop_of(
        job("A", {"M1": 10}, due=10), job("B", {"M1": 10}, due=45), job("C", {"M1": 10}, due=20)
    )
    plan = shoptwin.solve(shop, objective="tardiness", **QUICK)
    quote = shoptwin.quote(plan, "A", name="New", **QUICK)
    assert (quote.earliest.date, quote.rushed.date) == (30, 10)
    assert max(lateness(quote.earliest.plan.shop, quote.earliest.plan.recommended).values()) <= 0
    assert sum(payer.after - payer.due for payer in quote.payers) == 20
    assert {payer.job for payer in quote.payers} <= {"A", "C"}
    for like, name, says in (("Z", None, 'no order "Z"'), ("A", "B", 'an order "B" already')):
        with pytest.raises(shoptwin.InputError, match=says):
            shoptwin.quote(plan, like, name=name, **QUICK)


def test_a_quote_on_tracks_keeps_the_rests_and_gives_plans_that_run(week):
    quote = shoptwin.quote(week, "P104", pieces=8, iterations=8, threads=2)
    assert quote.rushed.date <= quote.earliest.date
    for offer in (quote.earliest, quote.rushed):
        shop, schedule = offer.plan.shop, offer.plan.recommended
        assert shoptwin.replay(shop, schedule).feasible
        assert finish_times(shop, schedule)["P104-2"] == offer.date
        assert schedule.continuous_work <= week.recommended.continuous_work


def test_a_pin_cannot_wait_for_a_machine_that_is_out_until_further_notice():
    plan = after(two_machines(), {"event": "down", "machine": "M1", "start": 0}).plan
    with pytest.raises(shoptwin.NoScheduleError, match="wait for M1, out until further notice"):
        repin(plan, [Pin("A", 1, 1, "M1")], **QUICK)
    elsewhere = repin(plan, [Pin("A", 1, 1, "M2", start=5)], **QUICK)
    assert row_of(elsewhere, "A").start == 5
    assert "Out until further notice: M1." in elsewhere.plan.run.notes[0]


def test_an_order_that_is_cancelled_under_way_is_promised_no_more():
    shop = shop_of(job("A", {"M1": 10}, {"M2": 10}), job("B", {"M3": 10}))
    plan = shoptwin.solve(shop, **QUICK)
    plan = replace(plan, run=replace(plan.run, promises={"A": 25, "B": 15}))
    running = ({"event": "running", "job": name, "op": 1} for name in "AB")
    result = after(plan, *running, {"event": "cancelled", "job": "A"}, at=5)
    assert result.plan.run.promises == {"B": 15}


def test_a_repair_says_nothing_of_reassigning_unless_fewer_steps_would_do():
    plan = two_machines()
    least = Repair(plan.recommended, late=1, tardiness=0, hours=9, reassigned=0, real=1, moved=1)
    shifted = least._replace(late=0, real=2, moved=2)
    assert "would do" not in comparison(plan.shop, shifted, shifted, least, 1)
    reassigned = shifted._replace(reassigned=2)
    said = comparison(plan.shop, reassigned, reassigned, least, 1)
    assert "where 0 would do: that saves 1 late order" in said
