"""Use, in cases worked out by hand, and the same wherever it is shown."""

import json
from dataclasses import asdict, replace
from pathlib import Path

import pytest

from shoptwin.base.ticks import to_ticks
from shoptwin.reporting.content.agvs import agv_table
from shoptwin.reporting.content.capacity import Hours
from shoptwin.reporting.content.load import load_of
from shoptwin.reporting.content.machines import machine_figures
from shoptwin.reporting.content.study_columns import fleet_table
from shoptwin.reporting.figures.shares import agv_bars, use_bars
from shoptwin.reporting.markup import NOTATION
from shoptwin.reporting.view import View
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.model import AgvAbsence, Shift, Worker
from shoptwin.shop.schedule import Assignment, Charge, Schedule
from shoptwin.studies.outcome import outcome_of
from shoptwin.studies.study_json import read_study, study_from_dict, study_to_dict
from shoptwin.twin.events import Kind
from shoptwin.twin.replay import replay
from shoptwin.twin.use import BusyTimes, Use
from tests.dashboard.plans import plan_of
from tests.report.plans import charging_plan, random_view
from tests.support.shops import MONDAY, job, operation, random_shop, shop_of
from tests.twin.schedules import cut, on_random_tracks, random_schedule, without_buffers

DAY = to_ticks(24)


def day_shop(*jobs, **fields):
    """In hours. Its one worker is in from 0 to 8 on each weekday."""
    return shop_of(
        *jobs,
        workers=(Worker("W1", ("M1",), shifts=("Day",)),),
        shifts=(Shift("Day", (0, 1, 2, 3, 4), 480, 960),),
        time_unit="h",
        start=MONDAY.replace(hour=8),
        **fields,
    )


def busy_with(group, name, *phases):
    busy = BusyTimes()
    busy.add(group, name, [(kind, to_ticks(a), to_ticks(b)) for kind, a, b in phases])
    return busy


def night_mill():
    """Attended from 1 to 2, and alone until 11."""
    shop = day_shop(job("J1", operation({"M1": 10}, attended=1), due=11))
    return plan_of(shop, Schedule((Assignment("J1", 1, "M1", 1, 11, "W1"),)))


def test_a_mill_counts_in_the_shift_and_its_night_comes_on_top():
    view = View(night_mill(), 0)
    use = view.run.use
    assert (use.machines, use.machines_beyond) == ({"M1": 7 / 8}, {"M1": 3})
    assert (use.workers, use.workers_beyond) == ({"W1": 1 / 8}, {"W1": 0})
    assert "88% + 3 h" in use_bars(view.shop, use.machines, use.machines_beyond)
    assert NOTATION.write(machine_figures(view.run)[0].besides["Out of hours"]) == "+3 h"
    mill = view.capacity.loads[0]
    assert (mill.total, mill.beyond, mill.short) == (Hours(7, 8), 3, 0)
    assert asdict(load_of(view.shop).machines[0]) == {
        "machine": "M1",
        "work": 10,
        "open": 8,
        "unattended": 9,
    }


def test_what_is_left_of_a_running_step_counts_after_a_replan():
    plan = night_mill()
    use = replay(*cut(plan.shop, plan.recommended, 1.5)).use
    assert (use.machines, use.machines_beyond) == ({"M1": 1}, {"M1": 3})
    assert use.workers == {"W1": 0.5 / 6.5}


def test_a_machine_that_needs_nobody_counts_all_its_own_hours():
    compiled = compile_shop(day_shop(job("J1", operation({"M1": 12}, attended=0))))
    use = busy_with("machine", "M1", (Kind.PROCESS, 0, 12)).use(compiled, 0, DAY)
    assert (use.machines, use.machines_beyond) == ({"M1": 0.5}, {"M1": 0})


def test_repairs_and_overtime_are_apart_and_pauses_count_for_nothing():
    compiled = compile_shop(day_shop(job("J1", {"M1": 1})))
    phases = (Kind.SETUP, 0, 1), (Kind.REPAIR, 1, 3), (Kind.PAUSE, 3, 5), (Kind.PROCESS, 5, 9)
    machine = busy_with("machine", "M1", *phases).use(compiled, 0, DAY)
    assert (machine.machines, machine.machine_repairs) == ({"M1": 0.5}, {"M1": 0.25})
    worker = busy_with("worker", "W1", *phases).use(compiled, 0, DAY)
    assert (worker.workers, worker.workers_beyond) == ({"W1": 0.5}, {"W1": 1})


def test_an_agv_counts_in_the_open_hours_less_its_absence():
    shop = day_shop(job("J1", {"M1": 1}), travel=1, agv_unavailable=(AgvAbsence("A1", 26, 40),))
    use = busy_with(
        *("agv", "A1", (Kind.EMPTY, 0, 1), (Kind.LOAD, 1, 1.25), (Kind.LOADED, 1.25, 3.25)),
        *((Kind.FULL, 3.25, 4), (Kind.UNLOAD, 4, 4.25), (Kind.STANDING, 4.25, 4.75)),
        *((Kind.QUEUE, 4.75, 5), (Kind.CHARGE, 5, 12), (Kind.REPAIR, 24, 25)),
    ).use(compile_shop(shop), 0, 2 * DAY)
    parts = {"loaded": 0.2, "empty": 0.1, "handling": 0.05, "charging": 0.3, "waiting": 0.1}
    assert (use.agvs, use.agv_parts) == ({"A1": 0.75}, {"A1": parts})
    assert (use.agv_repairs, use.agvs_beyond) == ({"A1": 0.1}, {"A1": 4})
    assert Use(**json.loads(json.dumps(asdict(use)))) == use


def test_periods_clip_the_phases_and_a_closed_one_has_no_use():
    compiled = compile_shop(day_shop(job("J1", {"M1": 1})))
    busy = busy_with("machine", "M1", (Kind.PROCESS, 24, 26), (Kind.PROCESS, 3, 7))
    edges = [to_ticks(hour) for hour in (0, 4, 8, 24, 32)]
    assert busy.curves(compiled, edges)["machine"] == {"M1": [0.25, 0.75, None, 0.25]}
    assert busy.use(compiled, to_ticks(6), to_ticks(25)).machines == {"M1": 2 / 3}


def test_times_near_the_limit_add_up_exactly():
    compiled, late = compile_shop(shop_of(job("J1", {"M1": 1}))), 10**9 - 40_000
    phases = ((Kind.PROCESS, late + n, late + n + 1) for n in range(0, 40_000, 2))
    use = busy_with("machine", "M1", *phases).use(compiled, to_ticks(late), to_ticks(10**9))
    assert use.machines == {"M1": 0.5}


def test_charging_is_use_in_tables_bars_and_studies():
    plan = charging_plan()
    run = replay(plan.shop, plan.recommended)
    table = agv_table(run)
    assert table.header[1:5] == ["Use", "Loaded", "Empty", "Charging"]
    assert list(map(NOTATION.write, table.rows[0][1:5])) == ["96%", "38%", "19%", "38%"]
    assert "left:57.7%;width:38.5%" in agv_bars(plan.shop, run.use)
    outcome = outcome_of(plan, ())
    assert (outcome.agv_use, outcome.agv_parts["charging"]) == (0.9615, 0.3846)


def test_standing_at_a_charger_is_waiting_only_while_it_is_taken():
    plan = charging_plan()
    schedule = replace(
        plan.recommended, charges=(*plan.recommended.charges, Charge("A2", "LU", 22, 24))
    )
    run = replay(replace(plan.shop, agvs=2), schedule)
    assert run.use.agv_parts["A2"]["waiting"] == 10 / 26


def test_giving_way_is_waiting_and_no_driving():
    waited = 0
    for seed in range(6):
        shop = on_random_tracks(without_buffers(random_shop(seed, "layout", jobs=5)), seed)
        run = replay(shop, random_schedule(shop, seed)).with_traffic
        ticks = {
            kind: sum(e.until - e.since for e in run.events if e.kind is kind)
            for kind in (Kind.GIVE_WAY, Kind.LOADED, Kind.EMPTY)
        }
        counted = {kind: run.busy_times.total("agv", kind) for kind in ticks}
        assert counted[Kind.GIVE_WAY] == ticks[Kind.GIVE_WAY]
        assert sum(counted.values()) == ticks[Kind.LOADED] + ticks[Kind.EMPTY]
        waited += ticks[Kind.GIVE_WAY]
    assert waited


@pytest.mark.parametrize("seed", range(15))
def test_the_load_grid_agrees_with_the_use_and_no_work_is_lost(seed):
    view = random_view(seed, "workers", "shifts", "attended")
    shares = [each.use for each in machine_figures(view.run)] + [*view.run.use.workers.values()]
    loads = view.capacity.loads
    assert sorted(load.total.share or 0 for load in loads) == pytest.approx(sorted(shares))
    assert max(shares) <= 1
    work = (e for e in view.run.events if e.kind in (Kind.SETUP, Kind.PROCESS))
    assert sum(each.total.work + each.beyond for each in loads if each.role == "machine") == (
        pytest.approx(sum(event.end - event.start for event in work))
    )


def test_a_study_of_the_release_does_not_pass_its_figure_off_as_use():
    stored = read_study(Path(__file__).parents[1] / "fixtures" / "fleet-1.json")
    shop = charging_plan().shop
    for study in (stored, study_from_dict(study_to_dict(stored))):
        shown = fleet_table(shop, study)
        assert "AGVs on trips" in shown.table.header and "AGVs busy" not in shown.table.header
        assert "closed ones too" in shown.notes[-1]
