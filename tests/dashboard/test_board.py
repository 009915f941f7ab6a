"""The server's side of the planning board."""

import json
from dataclasses import replace

import pytest

from shoptwin.base.errors import InputError, NoScheduleError
from shoptwin.dashboard.board.desk import Desk
from shoptwin.dashboard.board.drawing import drawing_of
from shoptwin.dashboard.board.folds import folds_of
from shoptwin.dashboard.board.reasons import reasons_for
from shoptwin.dashboard.board.request import Command, request_from
from shoptwin.dashboard.board.status import status_of
from shoptwin.dashboard.board.tasks import TaskKey
from shoptwin.dashboard.board.unsaved import UnsavedChanges
from shoptwin.formats.actuals import actuals_from_rows
from shoptwin.planning.replan import replan
from shoptwin.reporting.view import View
from shoptwin.shop import validate
from shoptwin.shop.model import Battery, Pin
from shoptwin.shop.schedule import Assignment, Charge, Schedule, Trip
from shoptwin.twin import replay
from tests.dashboard.board_plans import DAY, day_shift_plan
from tests.dashboard.plans import plan_of, random_plan, rest_plan
from tests.support.shops import FEATURES, job, random_shop, shop_of

FIRST = TaskKey("J1", 1, 1)


def drawn(plan, **options):
    return json.loads(drawing_of(View(plan, 0), **options).content)


def bars_in(data, role, row):
    bars = data["bars"]
    return [
        (data["looks"][look]["label"], start, end)
        for look, start, end, own in zip(
            bars["look"], bars["start"], bars["end"], bars[role], strict=True
        )
        if own == row
    ]


def reasons(plan, key, pick=0, **options):
    return [reason.text for reason in reasons_for(View(plan, pick).run, key, **options)]


class Planner:
    def __init__(self):
        self.desk, self.view, self.saved = Desk(), View(day_shift_plan(), 0), []
        self.unsaved = self.desk.open(("plan.json", (0, 0), 0), self.view)
        self.sent = 0

    def send(self, kind, **details):
        self.sent += 1
        shown = {"source": self.desk.source, "changes": len(self.unsaved.repairs)}
        details = {"id": str(self.sent)} | shown | details
        self.desk.carry_out(Command(kind=kind, **details), self.unsaved, self.save)
        return status_of(self.desk, self.unsaved, drawing_of(self.unsaved.view), None, None)

    def save(self, plan):
        self.saved.append(plan)
        return "new"


def test_nights_and_weekends_fold_but_short_closures_do_not():
    shop = day_shift_plan().shop
    shop = replace(shop, shifts=(replace(shop.shifts[0], breaks=((600, 630),)),))
    nights = [(day * DAY + 480, (day + 1) * DAY) for day in range(4)]
    assert folds_of(shop, (), 7 * DAY + 60) == [*nights, (4 * DAY + 480, 7 * DAY)]


def test_a_step_may_run_into_a_fold_but_is_never_hidden_by_one():
    rows = (Assignment("J1", 1, "M1", 470, 600), Assignment("J2", 1, "M2", 700, 760))
    assert folds_of(day_shift_plan().shop, rows, DAY) == [(480, 700), (760, DAY)]


def test_a_step_lists_the_machines_and_workers_that_can_do_it():
    data = drawn(day_shift_plan())
    number = drawing_of(View(day_shift_plan(), 0)).number_of[FIRST]
    assert data["abilities"][data["tasks"]["ability"][number]] == [[0, [0, 1]], [1, [1]]]
    assert bars_in(data, "machine", 2) == [("Processing", 60, 120), ("Processing", DAY, DAY + 60)]


def test_charging_is_drawn_on_the_agvs_row_with_its_charge():
    shop = shop_of(job("J1", {"M1": 1}), job("J2", {"M1": 1}), travel=5)
    shop = replace(shop, battery=Battery(20, 40, ((shop.layout.depot, 1),)))
    depot = shop.layout.depot
    schedule = Schedule(
        (Assignment("J1", 1, "M1", 5, 6), Assignment("J2", 1, "M1", 35, 36)),
        (Trip("J1", 1, "A1", depot, "M1", 0, 5), Trip("J2", 1, "A1", depot, "M1", 30, 35)),
        charges=(Charge("A1", depot, 10, 30),),
    )
    data = drawn(plan_of(shop, schedule))
    assert ("Charging", 10, 30) in bars_in(data, "agv", 0)
    charge = data["resources"]["agv"][0]["charge"]
    assert [10, 0.5] in charge and [30, 1] in charge and charge[-1] == [35, 0.75]


@pytest.mark.parametrize("seed", range(12))
def test_every_task_of_a_random_shop_has_a_bar_and_a_reason(seed):
    plan = random_plan(random_shop(seed, *(f for f in FEATURES if f != "buffers")), seed)
    drawing = drawing_of(View(plan, 0))
    data, schedule = json.loads(drawing.content), plan.schedules[0]
    assert len(drawing.number_of) == len(schedule.operations) + len(schedule.trips) > 0
    for key, number in drawing.number_of.items():
        lasts = data["tasks"]["end"][number] > data["tasks"]["start"][number]
        assert number in data["bars"]["task"] or not lasts
        said = reasons_for(drawing.run, key)
        assert len(said) > 1 and all(r.task is None or r.task in drawing.number_of for r in said)


def test_a_start_is_explained_by_the_lot_and_by_what_held_it_up():
    plan = day_shift_plan()
    assert reasons(plan, TaskKey("J1", 1, 2)) == [
        "J1 step 1 ends at Mon 11 May 07:00.",
        "It starts right then.",
    ]
    assert reasons(plan, TaskKey("J3", 1, 1)) == [
        "The order is released at Mon 11 May 16:00.",
        "It waits 14 h for the working hours of W1.",
    ]
    assert reasons(rest_plan(), TaskKey("J2", 1, 1), pick=1)[1:] == [
        "W1 is busy with J1 step 1 until Mon 11 May 07:00.",
        "W1 rests for 15 min.",
    ]


def test_a_planned_wait_is_put_down_to_the_pin_if_there_is_one():
    shop = shop_of(job("J1", {"M1": 5}), time_unit="min")
    plan = plan_of(shop, Schedule((Assignment("J1", 1, "M1", 20, 25),)))
    assert "20 min" in reasons(plan, FIRST)[1]
    assert reasons(plan, FIRST, pinned=True)[1:] == ["It is pinned to 20 min."]


def test_changes_add_up_are_undone_one_by_one_and_are_saved_only_when_kept():
    planner = Planner()
    planner.send("pin", step=FIRST, start="2026-05-11T08:00")
    status = planner.send("pin", step=TaskKey("J2", 1, 1), worker="W2")
    assert (status["changes"], len(status["pins"])) == (2, 2)
    assert "All 2 changes together: J1 is now 2 h late" in status["note"]["lines"][1]
    assert planner.send("undo")["changes"] == 1 and not planner.saved
    assert planner.send("keep")["changes"] == 0
    # A second run of the page may still have the old plan open before the new one.
    for name in ("plan.json", "plans/new.json"):
        planner.desk.open((name, (0, 0), 0), planner.view)
    assert planner.desk.note.lines[0].startswith("Kept as the plan")
    (kept,) = planner.saved
    assert kept.shop.progress.pins == (Pin("J1", 1, start=120),)
    assert View(kept, kept.run.recommended_index).run.feasible
    assert planner.unsaved.view is planner.view and planner.view.plan == day_shift_plan()


def test_a_command_that_arrives_twice_is_carried_out_once_and_changes_wait_for_their_plan():
    planner = Planner()
    for _ in range(2):
        status = planner.send("pin", id="same", changes=0, step=FIRST, machine="M1")
    assert (status["changes"], status["note"]["tone"]) == (1, "draft")
    assert not planner.desk.open(("other.json", (0, 0), 0), planner.view).repairs
    assert planner.desk.open(("plan.json", (0, 0), 0), planner.view).repairs


@pytest.mark.parametrize(
    ("kind", "details", "cause"),
    [
        ("pin", {"step": FIRST, "machine": "M3"}, "M3"),
        ("pin", {"step": TaskKey("J9", 1, 1), "start": 0}, "J9"),
        ("pin", {"step": FIRST, "start": "soon"}, '"soon" is not a time'),
        ("pin", {"step": FIRST}, "needs a machine, a worker or a start"),
        ("pin", {"start": 0}, "No step was named"),
        ("unpin", {"step": FIRST}, "not pinned"),
        ("pin", {"step": FIRST, "start": 60, "source": "other"}, "that was open before"),
        ("undo", {}, "no change to undo"),
        ("keep", {}, "no change to keep"),
        ("keep", {"changes": 2}, "no longer had the changes"),
    ],
)
def test_a_command_that_cannot_be_carried_out_says_why_and_changes_nothing(kind, details, cause):
    planner = Planner()
    status = planner.send(kind, **details)
    assert status["note"]["tone"] == "bad" and cause in " ".join(status["note"]["lines"])
    assert (status["changes"], status["pins"], planner.saved) == (0, [], [])


def test_a_pin_on_a_machine_that_is_out_until_further_notice_says_so():
    plan = day_shift_plan()
    down = actuals_from_rows([["Event", "Machine", "Start"], ["down", "M1", 0]], plan.shop)
    plan = replan(plan, down, at=0, iterations=2, threads=1).plan
    unsaved = UnsavedChanges(View(plan, plan.run.recommended_index))
    with pytest.raises(NoScheduleError, match="wait for M1, out until further notice"):
        unsaved.pin(Pin("J1", 1, 1, machine="M1"))


def test_an_unreadable_request_is_refused():
    with pytest.raises(InputError, match="Reload the page"):
        request_from({"command": {"kind": "explode"}})


def test_a_drag_validates_the_shop_once_and_replays_no_schedule_twice(monkeypatch):
    unsaved, validated, replayed = Planner().unsaved, [], []
    examine, script_of = validate._examine, replay.script_of
    monkeypatch.setattr(validate, "_examine", lambda shop: validated.append(shop) or examine(shop))
    monkeypatch.setattr(
        replay, "script_of", lambda shop, rows: replayed.append(rows) or script_of(shop, rows)
    )
    for change in (lambda: unsaved.pin(Pin("J1", 1, 1, start=DAY)), lambda: unsaved.unpin(FIRST)):
        del validated[:], replayed[:]
        change()
        drawing_of(unsaved.view)
        assert unsaved.view.run.feasible
        assert validated == [unsaved.view.shop]
        assert replayed.count(unsaved.view.schedule) == 1
        assert len(set(replayed)) == len(replayed)
