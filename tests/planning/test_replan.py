import random
from dataclasses import replace

import pytest

import shoptwin
from shoptwin.base.errors import InputError, NoScheduleError
from shoptwin.formats.by_extension import read_plan, write_plan
from shoptwin.planning.actuals.apply import apply_actuals
from shoptwin.planning.actuals.planned import planned_actuals
from shoptwin.planning.actuals.remainder import remainder
from shoptwin.planning.replan import replan
from shoptwin.planning.solve import solve
from shoptwin.shop.actuals import KINDS, Actuals, Event
from shoptwin.shop.checker import check
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.model import Job, Operation, Option, Rules
from shoptwin.shop.objectives import measured
from shoptwin.shop.plan import Plan, RunInfo
from shoptwin.shop.schedule import Assignment, Schedule
from shoptwin.twin.replay import replay
from tests.support.cli import run_cli
from tests.support.shops import job, random_features, random_shop, shop_of

QUICK = {"iterations": 2, "threads": 1}


def plan_of(shop, *rows):
    return Plan(shop, (measured(shop, Schedule(rows)),), RunInfo(objective="makespan"))


def rows_of(result):
    return {(r.job, r.machine, r.start, r.end) for r in result.plan.recommended.operations}


def test_a_breakdown_moves_what_it_must_and_lists_it():
    shop = shop_of(job("J1", {"M1": 10, "M2": 10}), job("J2", {"M3": 2}, release=3))
    plan = plan_of(shop, Assignment("J1", 1, "M1", 2, 12), Assignment("J2", 1, "M3", 3, 5))
    result = replan(plan, Actuals((Event("down", machine="M1", end=99),)), at=2, **QUICK)
    assert [(m.job, m.changes, m.after.machine) for m in result.moves] == [
        ("J1", ("machine",), "M2")
    ]
    assert result.kept == 1


@pytest.mark.parametrize("away", [Event("down", machine="M1"), Event("absent", worker="W1")])
def test_an_absence_without_an_end_is_planned_around_until_an_end_is_reported(away):
    steps = (Operation((Option("M1", 1, "W1"), Option("M2", 50, "W2"))),)
    shop = shop_of(Job("J1", steps, release=5), workers=2)
    plan = Plan(shop, (Schedule((Assignment("J1", 1, "M1", 5, 6, "W1"),)),), RunInfo())
    out = replan(plan, Actuals((away,)), at=2, **QUICK)
    assert [each.makespan for each in out.plan.schedules] == [55]
    assert "until further notice" in out.plan.run.notes[0]
    back = replan(out.plan, Actuals((replace(away, end=4),)), at=3, **QUICK)
    assert rows_of(back) == {("J1", "M1", 5, 6)}


def test_an_absence_without_an_end_holds_in_later_replans(tmp_path):
    shop = shop_of(job("J1", {"M1": 1, "M2": 50}, release=9))
    plan = plan_of(shop, Assignment("J1", 1, "M1", 9, 10))
    for at, events in ((1, (Event("down", machine="M1"),)), (2, ())):
        shoptwin.save(replan(plan, Actuals(events), at=at, **QUICK).plan, tmp_path / "plan.json")
        plan = shoptwin.load_plan(tmp_path / "plan.json")
        assert plan.recommended.makespan == 59 and "further notice: M1" in plan.run.notes[0]
    with pytest.raises(InputError, match="J1 step 1 cannot be done without machine M1"):
        replan(plan, Actuals((Event("down", machine="M2"),)), at=3, **QUICK)
    back = replan(plan, Actuals((Event("down", machine="M1", end=4),)), at=3, **QUICK).plan
    assert (back.recommended.makespan, back.shop.progress.open_end) == (10, None)
    assert "further notice" not in " ".join(back.run.notes)


def test_work_that_an_absence_without_an_end_strands_is_named():
    shop = shop_of(job("J1", {"M1": 10, "M2": 10}), job("J2", {"M1": 2}))
    plan = plan_of(shop, Assignment("J1", 1, "M1", 0, 10), Assignment("J2", 1, "M1", 10, 12))
    actuals = Actuals((Event("running", "J1", op=1), Event("down", machine="M1")))
    with pytest.raises(InputError) as refusal:
        replan(plan, actuals, at=5, **QUICK)
    assert 'J1 step 1 is running. Report it as "stopped"' in str(refusal.value)
    assert "J2 step 1 cannot be done without machine M1" in str(refusal.value)


def test_among_equal_schedules_the_old_order_stays():
    shop = shop_of(*(job(f"J{n}", {"M1": 5}) for n in range(6)), job("K", {"M2": 1}))
    rows = [
        Assignment(f"J{n}", 1, "M1", 5 * i, 5 * i + 5) for i, n in enumerate([3, 0, 5, 1, 4, 2])
    ]
    plan = plan_of(shop, *rows, Assignment("K", 1, "M2", 0, 1))
    events = Event("done", "K", op=1), Event("running", "J3", op=1), Event("order", "R", like="K")
    result = replan(plan, Actuals(events), at=2, **QUICK)
    assert [(move.job, move.changes) for move in result.moves] == [("R", ("new",))]


def test_a_worker_keeps_the_stretch_they_are_in():
    rules = Rules(min_rest=15, max_continuous_work=100)
    shop = shop_of(job("J1", {"M1": 60}), job("J2", {"M1": 60}), workers=1, rules=rules)
    rows = Assignment("J1", 1, "M1", 0, 60, "W1"), Assignment("J2", 1, "M1", 75, 135, "W1")
    done = Event("done", "J1", op=1, start=10, end=70)
    assert rows_of(replan(plan_of(shop, *rows), Actuals((done,)), at=72, **QUICK)) == {
        ("J2", "M1", 85, 145)
    }


def test_of_34_ordered_and_14_done_20_are_planned_however_often(tmp_path):
    plan = solve(shop_of(job("J1", {"M1": 1}, quantity=34)), **QUICK)
    for at in (20, 21, 30):
        result = replan(plan, Actuals((Event("finished", "J1", pieces=14),)), at=at, **QUICK)
        assert (rows_of(result), result.pieces_left) == ({("J1", "M1", at, at + 20)}, {"J1": 20})
        write_plan(result.plan, tmp_path / "plan.json")
        plan = read_plan(tmp_path / "plan.json")


def test_with_all_work_done_the_new_plan_is_empty():
    plan = solve(random_shop(1, "layout", "workers", "return_to_depot"), **QUICK)
    end = plan.recommended.makespan
    result = replan(plan, planned_actuals(plan.shop, plan.recommended, end), at=end, **QUICK)
    assert (result.plan.recommended.operations, result.plan.recommended.makespan) == ((), end)
    assert set(result.pieces_left.values()) == {0}


def random_plan(seed):
    return solve(random_shop(seed, *random_features(seed)), seed=seed, **QUICK)


def random_time(chance, plan):
    """Often the very moment at which something starts or ends."""
    schedule, begins = plan.recommended, plan.shop.progress.at if plan.shop.progress else 0
    moments = [t for row in schedule.operations + schedule.trips for t in (row.start, row.end)]
    return max(begins, chance.choice(moments or [0]) + chance.choice([0, 0, -0.5, 1.25]))


@pytest.mark.parametrize("seed", range(40))
def test_a_floor_that_followed_the_plan_can_go_on_with_it(seed):
    chance, plan = random.Random(seed), random_plan(seed)
    first = plan.recommended
    for _ in range(3):
        shop, schedule, at = plan.shop, plan.recommended, round(random_time(chance, plan), 6)
        shop = apply_actuals(shop, schedule, planned_actuals(shop, schedule, at), at).shop
        rest = remainder(shop, schedule)
        if reliefs := reliefs_with_work_before(shop, rest):
            # They are held until they have taken over, so that work has to move.
            faults = {(fault.kind, fault.resource) for fault in check(shop, rest)}
            assert faults == {("worker overlap", worker) for worker in reliefs}
            actuals = planned_actuals(plan.shop, schedule, at)
            new = replan(plan, actuals, at=at, **QUICK).plan
            assert check(new.shop, new.recommended) == ()
            return
        assert check(shop, rest) == ()
        assert replay(shop, rest).makespan == first.makespan
        rows = shop.progress.operations + rest.operations + shop.progress.trips + rest.trips
        assert unranked(rows) == unranked(first.operations + first.trips)
        plan = Plan(shop, (rest,))


def reliefs_with_work_before(shop, rest):
    """The workers who are to take a running step over, and have other work planned until then."""
    return {
        relief.worker
        for running in shop.progress.operations
        for relief in running.spells[1:]
        for row in rest.operations
        for spell in row.spells
        if spell.worker == relief.worker and spell.start < relief.start
    }


def unranked(rows):
    return sorted(repr(replace(row, rank=0)) for row in rows)


def mishaps(chance, plan, at, number):
    """The plan's own actuals with steps broken off, resources away and a rush order."""
    shop, events = plan.shop, []
    gone = chance.choice(shop.machines + shop.workers).id
    for event in planned_actuals(shop, plan.recommended, at).events:
        hit = gone in (shop.group_of.get(event.machine), event.worker) or chance.random() < 0.3
        if event.event == "running" and hit:
            event = replace(event, event="stopped", pieces=made(shop, event))
        events.append(event)
    away = {"machine": gone} if gone in shop.machine_by_id else {"worker": gone}
    events.append(Event("down" if "machine" in away else "absent", **away, start=at, end=at + 9))
    events.append(Event("order", f"R{number}", like=chance.choice(shop.jobs).id))
    return Actuals(tuple(events))


def made(shop, event):
    """One piece of two, or else none."""
    order = shop.job_by_id[event.job]
    return int(order.quantity > 1 and order.transfer_lot != 1 and event.lot == 1)


@pytest.mark.parametrize("seed", [*range(20), 38])
def test_replans_after_mishaps_keep_the_past_and_pass_check_and_replay(seed):
    chance, plan = random.Random(seed), random_plan(seed)
    for number in range(3):
        at, old = round(random_time(chance, plan), 6), plan
        actuals = mishaps(chance, plan, at, number)
        try:
            plan = replan(plan, actuals, at=at, **QUICK).plan
        except NoScheduleError:
            # Lots left in full buffers can block each other for good.
            assert any(machine.buffer is not None for machine in plan.shop.machines)
            return
        for schedule in plan.schedules:
            assert check(plan.shop, schedule) == ()
            assert replay(plan.shop, schedule).makespan == schedule.makespan
            assert all(row.start >= at for row in schedule.operations + schedule.trips)
        done = [row for row in old.recommended.operations if row.start < row.end <= at]
        assert set(unranked(done)) <= set(unranked(plan.shop.progress.operations))
        assert apply_actuals(plan.shop, plan.recommended, actuals, at).shop == plan.shop


def test_a_pick_outside_the_plan_is_refused():
    with pytest.raises(InputError, match="no schedule at index 9"):
        replan(random_plan(0), Actuals(), at=0, pick=9)


def test_the_command_prefills_a_table_and_replans_from_it(tmp_path):
    plan, actuals, new = (tmp_path / name for name in ("plan.json", "actuals.csv", "new.json"))
    quick = ["--iterations", 3, "--threads", 1]
    run_cli("solve", "seeder-plant", "--out", plan, *quick)
    command = ["replan", plan, actuals, "--at", 200]
    assert "--prefill" in run_cli(*command).err
    assert [run_cli(*command, "--prefill").code for _ in range(2)] == [0, 2]
    with open(actuals, "a") as file:
        file.write("order,R1,,,,,,,,,J1,\n")
    result = run_cli(*command, *quick, "--out", new, "--json").json
    assert {"new"} == {c for m in result["moves"] if m["job"] == "R1" for c in m["changes"]}
    assert [run_cli(verb, new).code for verb in ("check", "replay")] == [0, 0]
    assert "What moved" in run_cli(*command, *quick).out


def wild_event(chance, shop, at):
    """A well-formed event that takes no notice of the plan or of other events."""
    order, kind = chance.choice(shop.jobs), chance.choice([*KINDS, "done", "done", "stopped"])
    start = round(chance.uniform(0, at), 1)
    values = {
        "job": order.id,
        "op": chance.randint(1, len(order.operations)),
        "lot": 1,
        "machine": chance.choice(shop.machines).id,
        "worker": chance.choice([worker.id for worker in shop.workers] or ["W1"]),
        "agv": "A1",
        "start": start,
        "end": start + chance.choice([0, 1, 30]),
        "pieces": chance.randint(0, int(order.quantity)),
        "like": order.id,
        "due": at,
        "charge": chance.random(),
    }
    needed, optional = (words.split() for words in KINDS[kind][:2])
    names = needed + [name for name in optional if name == "lot" or chance.random() < 0.2]
    return Event(kind, **{name: values[name] for name in names})


@pytest.mark.parametrize("seed", range(6))
def test_any_events_are_either_refused_or_give_a_sound_plan_with_no_piece_twice(seed):
    chance, accepted = random.Random(seed), 0
    features = [name for name in random_features(seed) if name != "buffers"]
    plan = solve(random_shop(seed, "lots", *features), **QUICK)
    for at in range(2, 50, 2):
        actuals = Actuals(tuple(wild_event(chance, plan.shop, at) for _ in range(2)))
        try:
            result = replan(plan, actuals, at=at, iterations=1, threads=1)
        except InputError:
            continue
        plan, accepted = result.plan, accepted + 1
        assert check(plan.shop, plan.recommended) == ()
        for order in plan.shop.jobs:
            lots = [lot for lot in compile_shop(plan.shop).start.lots if lot.job == order]
            last = len(order.operations)
            extra = -sum(min(0, s.pieces) for s in plan.shop.progress.scrap if s.job == order.id)
            planned = sum(lot.pieces(last) for lot in lots if last in lot.remaining)
            assert 0 <= planned <= result.pieces_left[order.id] <= order.quantity + extra
            assert all(lot.pieces(op) > 0 for lot in lots for op in lot.remaining)
    assert accepted


def test_a_worker_who_has_already_passed_the_limit_rests_and_goes_on():
    rules = Rules(min_rest=15, max_continuous_work=100)
    shop = shop_of(job("J1", {"M1": 60}), job("J2", {"M1": 60}), workers=1, rules=rules)
    rows = Assignment("J1", 1, "M1", 0, 60, "W1"), Assignment("J2", 1, "M1", 75, 135, "W1")
    overrun = Actuals((Event("running", "J1", op=1, start=0, end=130),))
    result = replan(plan_of(shop, *rows), overrun, at=110, **QUICK)
    assert rows_of(result) == {("J2", "M1", 145, 205)}


def test_an_order_that_is_counted_complete_leaves_nothing_to_plan(tmp_path):
    plan, actuals = tmp_path / "plan.json", tmp_path / "actuals.csv"
    shoptwin.save(shoptwin.solve(shop_of(job("J1", {"M1": 5})), iterations=1), plan)
    actuals.write_text("event,job,pieces\nfinished,J1,1\n")
    done = run_cli("replan", plan, actuals, "--at", 9, "--iterations", 1)
    assert done.code == 0 and "From 9: nothing is left to plan." in done.out
