from dataclasses import replace

import pytest

from shoptwin.base.errors import InputError
from shoptwin.base.remarks import Remarks
from shoptwin.planning.actuals.apply import apply_actuals
from shoptwin.shop.actuals import Actuals, Event
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.model import EmptyLeg
from shoptwin.shop.schedule import Assignment, Schedule, Trip
from tests.support.shops import job, operation, shop_of

# Two jobs cross two machines; each trip takes 5.
SHOP = shop_of(
    job("J1", {"M1": 1, "M2": 2}, {"M2": 1}, quantity=10),
    job("J2", {"M1": 20}),
    workers=2,
    travel=5,
)
SCHEDULE = Schedule(
    (
        Assignment("J1", 1, "M1", 5, 15, "W1"),
        Assignment("J2", 1, "M1", 15, 35, "W1"),
        Assignment("J1", 2, "M2", 20, 30, "W2"),
    ),
    (
        Trip("J1", 1, "A1", "LU", "M1", 0, 5),
        Trip("J2", 1, "A1", "LU", "M1", 10, 15),
        Trip("J1", 2, "A1", "M1", "M2", 15, 20),
    ),
)
NOTHING = Schedule(())


def after(at, *events, shop=SHOP, schedule=SCHEDULE, **options):
    return apply_actuals(shop, schedule, Actuals(events), at, **options).shop


def step(kind, name, op, **details):
    return Event(kind, name, op=op, **details)


def spans(shop):
    return [(row.job, row.op, row.start, row.end) for row in shop.progress.operations]


def test_a_count_of_finished_pieces_is_news_of_the_order():
    shop = shop_of(job("J1", {"M1": 1}, quantity=34))
    schedule = Schedule((Assignment("J1", 1, "M1", 0, 34),))
    remarks = Remarks()
    left = after(
        14, Event("finished", "J1", pieces=14), shop=shop, schedule=schedule, remarks=remarks
    )
    assert remarks.said == []
    assert [lot.quantity for lot in compile_shop(left).start.lots] == [20]


def test_a_running_step_implies_the_earlier_steps_and_trips_as_planned():
    shop = after(22, step("running", "J1", 2), step("running", "J2", 1))
    assert (shop.progress.operations, shop.progress.trips) == (SCHEDULE.operations, SCHEDULE.trips)
    start = compile_shop(shop).start
    assert start.agv_station == {"A1": "M2"}
    assert start.last_stretch["W1"] == (5_000_000, 35_000_000)


def test_planned_times_give_way_to_reported_ones():
    shop = after(20, step("running", "J1", 2, start=14))
    assert spans(shop) == [("J1", 1, 0, 9), ("J1", 2, 14, 24)]


def test_a_step_done_on_another_machine_had_its_lot_brought_there():
    shop = after(30, step("done", "J1", 1, machine="M2"))
    lot = compile_shop(shop).start.lots[0]
    assert (lot.station, lot.next_op, shop.progress.trips[0].destination) == ("M2", 2, "M2")


def test_a_trip_under_way_holds_its_lot_and_its_agv():
    start = compile_shop(after(17, step("moved", "J1", 2))).start
    assert (start.lots[0].station, start.lots[0].ready) == ("M2", 20_000_000)
    assert start.agv_free == {"A1": 20_000_000}


def test_work_done_on_a_machine_comes_before_the_work_running_there():
    shop = after(40, step("running", "J1", 1), step("done", "J2", 1))
    assert spans(shop) == [("J2", 1, 15, 35), ("J1", 1, 35, 45)]


@pytest.mark.parametrize(
    ("details", "others", "end"),
    [
        ({}, [], 15),
        ({"end": 18}, [], 18),
        ({"pieces": 2}, [], 18),
        ({"start": 8}, [], 18),
        ({}, [Event("down", machine="M1", end=40)], 45),
        ({}, [Event("absent", worker="W1", start=12, end=14)], 17),
    ],
)
def test_the_end_of_a_running_step(details, others, end):
    assert spans(after(10, step("running", "J1", 1, **details), *others))[0][3] == end


def test_a_step_running_at_the_last_replan_goes_on_and_feels_a_later_breakdown():
    first = after(10, step("running", "J1", 1))
    down = Event("down", machine="M1", start=12, end=30)
    assert spans(after(20, down, shop=first, schedule=NOTHING)) == [("J1", 1, 5, 33)]
    assert spans(after(20, shop=first, schedule=NOTHING)) == [("J1", 1, 5, 15)]


def test_an_overdue_step_and_unreported_work_are_remarked_on():
    remarks = Remarks()
    assert spans(after(18, step("running", "J1", 1), remarks=remarks)) == [("J1", 1, 5, 18)]
    overdue, silent = remarks.said
    assert "J1 step 1 should have ended" in overdue
    assert "1 lot should have got further by now, such as J2 step 1" in silent


def test_a_later_report_corrects_a_machines_return():
    shop = after(5, Event("down", machine="M1", end=100))
    shop = after(20, Event("down", machine="M1", end=30), shop=shop)
    assert shop.machine_by_id["M1"].unavailable == ((5, 30),)


def test_a_rush_order_is_added_once_and_a_due_date_can_change():
    events = Event("order", "R1", like="J1", pieces=3, due=50), Event("order", "J2", due=40)
    shop = after(9, *events, shop=after(4, *events))
    assert shop.jobs[1:] == (
        replace(SHOP.jobs[1], due=40),
        replace(SHOP.jobs[0], id="R1", quantity=3, due=50, release=4),
    )


@pytest.mark.parametrize("lot", [None, 10, 4])
@pytest.mark.parametrize("how", ["finished", "stopped", "running", "both"])
def test_of_34_ordered_and_14_done_20_are_left_however_often_it_is_said(how, lot):
    shop = shop_of(job("J1", {"M1": 1}, {"M2": 1}, quantity=34, transfer_lot=lot))
    whole, part = divmod(14, lot or 34)
    by_step = [step("done", "J1", 2, lot=n + 1) for n in range(whole)]
    kind = "running" if how == "running" else "stopped"
    by_step.append(step(kind, "J1", 2, lot=whole + 1, pieces=part))
    total = [Event("finished", "J1", pieces=14)]
    events = {"finished": total, "both": by_step + total}.get(how, by_step)
    for at, said in ((100, events), (100, events), (101, []), (101, total), (101, events)):
        situation = apply_actuals(shop, NOTHING, Actuals(tuple(said)), at)
        shop = situation.shop
        assert situation.pieces_left == {"J1": 20}
        to_plan = sum(
            each.pieces(2) for each in compile_shop(shop).start.lots if 2 in each.remaining
        )
        assert to_plan == 20 - ((lot or 34) - part if how == "running" else 0)


def test_counts_rise_from_one_replan_to_the_next():
    shop = shop_of(job("J1", {"M1": 1}, {"M2": 1}, quantity=34))
    left = []
    for at, event in enumerate(
        [
            step("stopped", "J1", 1, pieces=20),
            Event("finished", "J1", pieces=14),
            step("stopped", "J1", 1, pieces=30),
            step("stopped", "J1", 2, pieces=19),
            Event("finished", "J1", pieces=33),
        ]
    ):
        shop = after(100 * at + 100, event, shop=shop, schedule=NOTHING)
        (lot,) = compile_shop(shop).start.lots
        left.append([lot.pieces(op) for op in lot.remaining])
    assert left == [[14, 34], [14, 20], [4, 20], [15], [1]]


@pytest.mark.parametrize(
    ("events", "cause"),
    [
        ([step("don", "J1", 1)], "The events are done, running"),
        ([step("done", "J11", 1)], 'job "J11" is not in the plan. Did you mean "J1"'),
        ([step("done", "J1", 3)], "has no step 3"),
        ([step("done", "J1", 1, lot=2)], "has no lot 2"),
        ([step("stopped", "J1", 1)], "needs the number of pieces"),
        ([step("done", "J1", 1, due=3)], "has no use for the due"),
        ([step("done", "J1", 1, start=9, end=8)], "ends before it starts"),
        ([step("done", "J1", 1, end=26)], "after the time of the replan"),
        ([step("running", "J1", 1, end=24)], 'Is it "done"'),
        ([step("done", "J2", 1, machine="M2")], "cannot be done on M2"),
        ([step("done", "J1", 1), step("running", "J1", 1)], "reported twice"),
        ([step("running", "J1", 1), step("done", "J1", 2)], "while step 1 is running"),
        ([step("stopped", "J1", 1, pieces=3), step("done", "J1", 2)], "while step 1 is stopped"),
        ([step("waiting", "J1", 1), step("done", "J1", 2)], "reported as waiting"),
        ([step("done", "J1", 1, end=20), step("running", "J1", 2, start=19)], "before step 1 ends"),
        ([step("running", "J1", 1), step("running", "J2", 1)], "both hold machine M1"),
        ([step("running", "J1", 2, worker="W1"), step("running", "J2", 1)], "both hold worker W1"),
        ([step("moved", "J1", 1, end=27), step("moved", "J2", 1, end=28)], "both hold AGV A1"),
        (
            [step("moved", "J1", 1, machine="M2"), step("done", "J1", 1, machine="M1")],
            "moved to M2",
        ),
        (
            [step("done", "J1", 1, start=5, end=15), Event("down", machine="M1", start=9, end=50)],
            "while M1 is down",
        ),
        ([Event("down", end=30)], "needs the machine"),
        ([Event("absent", worker="W1", end=3)], "give its start"),
        ([Event("finished", "J1", pieces=4), step("done", "J1", 2)], "by its last step it has 10"),
        ([Event("finished", "J1", pieces=4), Event("finished", "J1", pieces=5)], "two counts"),
        ([Event("order", "R1")], "is a new order"),
        ([Event("order", "J2", like="J1")], "is taken by an order with another routing"),
    ],
)
def test_contradictory_actuals_are_named_with_their_place(events, cause):
    with pytest.raises(InputError, match=r"event \d: .*" + cause):
        after(25, *events)


def test_contradictions_with_the_last_replan_are_named_all_at_once():
    shop = after(25, step("stopped", "J1", 2, pieces=6), step("done", "J2", 1, end=24))
    events = (
        Event("order", "J1", pieces=12),
        step("stopped", "J1", 2, pieces=5),
        step("waiting", "J2", 1),
        Event("finished", "J1", pieces=2),
    )
    with pytest.raises(InputError) as raised:
        after(30, *events, shop=shop, schedule=NOTHING)
    assert [fault.place for fault in raised.value.faults] == [f"event {n}" for n in (1, 2, 3, 4)]
    with pytest.raises(InputError, match="begins at 25, so it cannot be replanned at 24"):
        after(24, shop=shop)


def test_an_unpausable_step_cannot_run_through_a_breakdown():
    shop = shop_of(job("J1", operation({"M1": 9}, pausable=False)))
    with pytest.raises(InputError, match="is not pausable"):
        events = step("running", "J1", 1, start=0), Event("down", machine="M1", end=20)
        after(5, *events, shop=shop, schedule=NOTHING)


def test_a_free_agv_is_on_its_way_to_its_next_pick_up_also_at_the_replan_after():
    shop = after(7, step("running", "J1", 1))
    assert shop.progress.empty_legs == (EmptyLeg("A1", "LU", 10),)
    assert after(8, shop=shop, schedule=NOTHING).progress.empty_legs == shop.progress.empty_legs
    assert after(12, step("moved", "J2", 1), shop=shop).progress.empty_legs == ()
