"""Files that a released version wrote. Every later version must open them: never edit them."""

import json
import shutil
from pathlib import Path

import pytest

import shoptwin
from shoptwin.formats.actuals import read_actuals, write_actuals
from shoptwin.formats.by_extension import read_layout, write_layout
from shoptwin.formats.mapping import mapping_of, write_mapping
from shoptwin.service import approvals, library
from shoptwin.service.quote_file import load_quote, write_quote
from shoptwin.service.workspace import Workspace
from shoptwin.shop.model import Machine, Option, Pin, Rules, Setup, Shift
from shoptwin.studies.risk_file import risk_from_dict
from shoptwin.studies.simulation.file import read_simulation
from shoptwin.studies.study_json import read_study

FIXTURES = Path(__file__).parent / "fixtures"
TABLES = FIXTURES / "tables-1"
# Made-up shops with the keys and columns that the other files lack.
EVERY_KEY = FIXTURES / "every-key-1"


def read_json(path):
    return json.loads(path.read_text(encoding="utf-8"))


def write_again(path, copy):
    """Read a JSON file by the format that it states, and write what was read."""
    shop = shoptwin.load(path.with_name("shop.json" if path.parent == EVERY_KEY else "shop-1.json"))
    match read_json(path)["format"].removeprefix("shoptwin-"):
        case "shop/1":
            shoptwin.save(shoptwin.load(path), copy)
        case "plan/1":
            shoptwin.save(shoptwin.load_plan(path), copy)
        case "schedule/1":
            shoptwin.save(shoptwin.load_schedule(path, shop), copy)
        case "fleet/1" | "whatif/1":
            shoptwin.save(read_study(path), copy)
        case "risk/1":
            shoptwin.save(risk_from_dict(read_json(path)), copy)
        case "simulation/1":
            shoptwin.save(read_simulation(path), copy)
        case "layout/1":
            write_layout(read_layout(path), copy)
        case "actuals/1":
            write_actuals(read_actuals(path, shop), shop, copy)
        case "mapping/1":
            write_mapping(mapping_of(file=path), copy)
        case "quote/1":
            write_quote(load_quote(Workspace(path.parent), path.name), copy)
        case "approval/1":
            workspace = Workspace(copy.parent)
            approvals.record(workspace, *approvals.history(Workspace(path.parent)).decisions)
            shutil.copy(workspace.path(*workspace.files("approval")), copy)


def values_by_place(data, place=()):
    if not isinstance(data, dict | list):
        # Lot 1 goes without saying.
        return set() if (place[-1], data) == ("lot", 1) else {(place, data)}
    items = data.items() if isinstance(data, dict) else enumerate(data)
    return {pair for key, item in items for pair in values_by_place(item, (*place, key))}


@pytest.mark.parametrize(
    "path",
    sorted([*FIXTURES.glob("*.json"), *EVERY_KEY.glob("*.json")]),
    ids=lambda path: path.relative_to(FIXTURES).as_posix(),
)
def test_a_file_that_is_read_and_written_again_loses_no_value(path, tmp_path):
    write_again(path, tmp_path / "copy.json")
    stored, written = (values_by_place(read_json(each)) for each in (path, tmp_path / "copy.json"))
    assert stored - written == set()


def test_a_shop_of_version_1_keeps_its_meaning():
    shop = shoptwin.load(FIXTURES / "shop-1.json")
    assert shop.machines[0] == Machine("M1", "Säge", 1, ((40, 45),), (), 600, 20)
    assert shop.shifts == (Shift("early", (0, 1, 2), 360, 840, ((380, 390),)),)
    assert shop.jobs[0].operations[1].options == (Option("M2", 4), Option("M2", 3, "W2"))
    assert shop.setups == (Setup("B", 4, "A", "M1"), Setup("A", 1))
    assert shop.rules == Rules(10, 120, True, 0.5, 0.5)
    assert (shop.progress.at, shop.disturbances.agv_repair) == (5, 15)


def test_a_plan_and_a_schedule_of_version_1_still_run():
    plan = shoptwin.load_plan(FIXTURES / "plan-1.json")
    schedule = shoptwin.load_schedule(FIXTURES / "schedule-1.json", plan.shop)
    assert plan.recommended == schedule
    assert shoptwin.check(plan.shop, schedule) == ()
    run = shoptwin.replay(plan.shop, schedule)
    assert (run.feasible, run.makespan, run.continuous_work, run.tardiness) == (True, 44, 17, 14)


def test_a_plan_with_routes_charging_a_pin_and_a_promise_still_runs():
    plan = shoptwin.load_plan(FIXTURES / "plan-1-on-tracks.json")
    shop, schedule = plan.shop, plan.recommended
    assert (shop.battery.range, len(shop.agv_unavailable), len(schedule.charges)) == (17, 3, 2)
    assert (shop.progress.pins, plan.run.promises) == ((Pin("J1", 1, start=1),), {"J1": 500})
    assert shoptwin.check(shop, schedule) == ()
    assert shoptwin.replay(shop, schedule).makespan_with_traffic == 37.333333


@pytest.mark.parametrize(("name", "makespan"), [("plan.json", 121.4), ("replanned.json", 166)])
def test_a_plan_with_every_rule_still_runs_to_its_times(name, makespan):
    plan = shoptwin.load_plan(EVERY_KEY / name)
    assert shoptwin.check(plan.shop, plan.recommended) == ()
    run = shoptwin.replay(plan.shop, plan.recommended)
    assert (run.feasible, run.makespan_with_traffic) == (True, makespan)


def test_an_approval_still_belongs_to_its_schedule():
    plan = shoptwin.load_plan(EVERY_KEY / "replanned.json")
    fingerprint = library.fingerprint(plan.shop, plan.recommended)
    assert approvals.history(Workspace(EVERY_KEY)).approval(fingerprint).by == "Planning"


def test_a_mapping_of_version_1_still_reads_its_export():
    shop = shoptwin.load(EVERY_KEY / "export", mapping=EVERY_KEY / "mapping.json")
    (job,) = shop.jobs
    assert (job.id, job.quantity, shop.time_unit) == ("A", 300, "min")
    # 2 and 3 hours for 100 pieces.
    steps = [(step.id, *step.options) for step in job.operations]
    assert steps == [("10", Option("Saw", 1.2)), ("20", Option("Mill", 1.8))]


def test_a_quote_of_version_1_keeps_its_dates():
    found = load_quote(Workspace(FIXTURES), "quote-1.json")
    assert (found.earliest.date, found.rushed.date, found.payers[0].job) == (120, 60, "J1")


def test_a_layout_of_version_1_keeps_its_times():
    assert read_layout(FIXTURES / "layout-1.json").travel == ((0, 3, 7.5), (3, 0, 4.5), (5, 8, 0))


@pytest.mark.parametrize("name", ["workbook.xlsx", "csv"])
def test_a_shop_in_tables_keeps_its_meaning(name):
    assert shoptwin.load(TABLES / name) == shoptwin.load(TABLES / "plan.json")


@pytest.mark.parametrize("name", ["dispatch.xlsx", "dispatch.csv"])
def test_dispatch_lists_read_back_exactly(name):
    plan = shoptwin.load_plan(TABLES / "plan.json")
    schedule = shoptwin.load_schedule(TABLES / name, plan.shop)
    assert set(schedule.operations) == set(plan.recommended.operations)
    assert set(schedule.trips) == set(plan.recommended.trips)


@pytest.mark.parametrize("name", ["actuals.xlsx", "actuals.csv"])
def test_actuals_in_a_table_give_the_progress_that_they_gave(name):
    plan, later = (shoptwin.load_plan(TABLES / each) for each in ("plan.json", "replanned.json"))
    found = shoptwin.replan(plan, TABLES / name, at=later.shop.progress.at, iterations=1)
    assert found.plan.shop == later.shop
    assert shoptwin.check(later.shop, later.recommended) == ()


@pytest.mark.parametrize("name", ["workbook.xlsx", "csv"])
def test_tables_with_every_column_give_the_shop_that_they_were_written_from(name, tmp_path):
    # As files, since shops that differ only in the ids of their steps are equal.
    shoptwin.save(shoptwin.load(EVERY_KEY / name), tmp_path / "shop.json")
    stored = values_by_place(read_json(EVERY_KEY / "shop.json"))
    assert stored - values_by_place(read_json(tmp_path / "shop.json")) == set()


def test_dispatch_lists_keep_their_handovers_routes_and_charging_stops():
    plan = shoptwin.load_plan(EVERY_KEY / "plan.json")
    with_waits = shoptwin.load_schedule(EVERY_KEY / "schedule.json", plan.shop)
    for name, written in (("dispatch.xlsx", plan.recommended), ("dispatch.csv", with_waits)):
        read = shoptwin.load_schedule(EVERY_KEY / name, plan.shop)
        for rows in ("operations", "trips", "charges"):
            assert set(getattr(read, rows)) == set(getattr(written, rows)) != set()


@pytest.mark.parametrize("name", ["actuals.json", "actuals.xlsx", "actuals.csv"])
def test_scrap_rework_pins_and_batteries_in_actuals_give_the_progress_that_they_gave(name):
    plan, later = (shoptwin.load_plan(EVERY_KEY / each) for each in ("plan.json", "replanned.json"))
    found = shoptwin.replan(plan, EVERY_KEY / name, at=later.shop.progress.at, iterations=1)
    assert found.plan.shop == later.shop


@pytest.mark.parametrize(
    ("name", "workers", "agvs"),
    [("plain.fjs", 0, 0), ("workers.fjs", 2, 0), ("transport.dat", 0, 2)],
)
def test_the_benchmark_formats_open(name, workers, agvs):
    shop = shoptwin.load(FIXTURES / name)
    assert (len(shop.jobs), len(shop.workers), shop.agvs) == (2, workers, agvs)
