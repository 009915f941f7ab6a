"""Exports, and reading them back with or without edits."""

import csv
import random
import re
from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest

from shoptwin.base.errors import InputError
from shoptwin.formats.by_extension import write_plan, write_shop
from shoptwin.formats.tables import export_schedule, is_schedule_table, read_table_schedule
from shoptwin.planning.solve import solve
from shoptwin.shop.checker import check
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.model import Setup
from shoptwin.shop.objectives import measured
from shoptwin.shop.plan import Plan
from shoptwin.shop.schedule import Assignment, Schedule, Trip
from tests.formats.tables.sheets import with_remarks
from tests.support.cli import run_cli
from tests.support.shops import (
    ROUTING_FEATURES,
    job,
    operation,
    random_features,
    random_shop,
    shop_of,
)

TARGETS = ["plan.xlsx", "plan.csv", "folder"]
SHOP = shop_of(
    job("J1", {"M1": 10.5}, due=12),
    replace(job("J2", {"M1": 20, "M2": 30}, due=99), name="=SUM(A1)"),
    workers=2,
    travel=5,
    start=datetime(2026, 11, 2, 6),
    time_unit="min",
)
PLANNED = measured(
    SHOP,
    Schedule(
        (Assignment("J1", 1, "M1", 5, 15.5, "W1"), Assignment("J2", 1, "M1", 30, 50, "W1")),
        (Trip("J1", 1, "A1", "LU", "M1", 0, 5), Trip("J2", 1, "A1", "LU", "M1", 10, 15)),
    ),
)


def at(hour, minute, second=0):
    return datetime(2026, 11, 2, hour, minute, second)


def edited(tmp_path, change):
    path = tmp_path / "plan.xlsx"
    export_schedule(SHOP, PLANNED, path)
    book = openpyxl.load_workbook(path)
    change(book)
    book.save(path)
    return with_remarks(read_table_schedule, path, SHOP)


def put(sheet, row, **cells):
    titles = [cell.value for cell in sheet[1]]
    for title, value in cells.items():
        sheet.cell(row, titles.index(title) + 1).value = value


def any_schedule(shop, chance):
    """Rows at any times, since an export must hold a faulty schedule as well."""

    def span():
        start = chance.choice([0, 1080, chance.randrange(3 * 10**9) / 10**6])
        return start, round(start + chance.choice([0, 0.000001, 7, 1.333333]), 6)

    operations, trips = [], []
    for lot in compile_shop(shop).start.lots:
        for step in compile_shop(shop).route(lot):
            op, (machine, worker) = step.op, chance.choice([pair for pair, _ in step.pairs()])
            setup, rank = chance.choice([None, 0, 2.5]), chance.randrange(3)
            row = Assignment(lot.job.id, op, machine, *span(), worker, lot.number, setup, rank)
            operations.append(row)
            if shop.layout:
                trips.append(Trip(lot.job.id, op, "A1", "LU", machine, *span(), lot.number, rank))
    chance.shuffle(operations)
    return measured(shop, Schedule(tuple(operations), tuple(trips)))


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize("seed", range(16))
def test_an_export_reads_back_exactly(tmp_path, target, seed):
    shop = random_shop(seed, *random_features(seed), *(["shifts", "workers"] * (seed % 2)))
    schedule = any_schedule(shop, random.Random(seed))
    export_schedule(shop, schedule, tmp_path / target)
    assert is_schedule_table(tmp_path / target)
    assert with_remarks(read_table_schedule, tmp_path / target, shop) == (schedule, "")


@pytest.mark.parametrize("seed", range(12))
def test_an_export_with_spells_and_step_ids_reads_back_exactly(tmp_path, seed):
    shop = random_shop(seed, *ROUTING_FEATURES, *random_features(seed), jobs=8)
    schedule = solve(shop, iterations=1, threads=1).recommended
    assert any(row.stated_spells for row in schedule.operations)
    export_schedule(shop, schedule, tmp_path / TARGETS[seed % 3])
    assert with_remarks(read_table_schedule, tmp_path / TARGETS[seed % 3], shop) == (schedule, "")


@pytest.mark.parametrize("stamped", [True, False])
def test_a_list_that_counts_steps_from_1_is_read_so_for_a_shop_with_step_ids(tmp_path, stamped):
    steps = [operation({"M1": time}) for time in (1, 2, 3)]
    counted = shop_of(job("J", *steps))
    schedule = solve(counted, iterations=1, threads=1).recommended
    export_schedule(counted, schedule, tmp_path / "lists.csv")
    if not stamped:
        (tmp_path / "lists.csv").write_text("Job,Step,Machine,Start\nJ,1,M1,0\nJ,2,M1,1\nJ,3,M1,3")
    numbered = shop_of(job("J", *(replace(s, id=n) for s, n in zip(steps, "234", strict=True))))
    read, _ = with_remarks(read_table_schedule, tmp_path / "lists.csv", numbered)
    assert read.operations == schedule.operations


def test_the_lists_show_clock_times_rests_and_lateness(tmp_path):
    export_schedule(SHOP, PLANNED, tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    rows = {sheet.title: list(sheet.values)[1:] for sheet in book}
    assert [row[:4] for row in rows["Workers"]] == [
        ("W1", at(6, 5), at(6, 15, 30), "J1"),
        ("W1", at(6, 15, 30), at(6, 30), None),
        ("W1", at(6, 30), at(6, 50), "J2"),
    ]
    assert "Rest" in rows["Workers"][1]
    assert rows["AGVs"][1][:4] == ("A1", at(6, 10), at(6, 15), "J2")
    assert rows["Orders"][0][-3:] == (at(6, 15, 30), at(6, 12), 3.5)


def test_set_ups_are_shown_and_count_towards_an_end_left_blank(tmp_path):
    jobs = job("J1", {"M1": 3}, family="A"), job("J2", {"M1": 3}, family="B")
    shop = shop_of(*jobs, setups=(Setup("B", 2, "A"),))
    (tmp_path / "theirs.csv").write_text("Job,Step,Machine,Start\nJ2,1,M1,3\nJ1,1,M1,0")
    schedule = read_table_schedule(tmp_path / "theirs.csv", shop)
    assert [row.end for row in schedule.operations] == [8, 3]
    export_schedule(shop, schedule, tmp_path / "lists")
    rows = csv.DictReader((tmp_path / "lists" / "Machines.csv").read_text().splitlines())
    assert [row["Set-up"] for row in rows] == ["", "2"]


@pytest.mark.parametrize("name", ["=1+1", "+A", "-B", "@C", "x;=1"])
def test_formula_like_names_stay_text(tmp_path, name):
    shop = shop_of(job(name, {name: 1}))
    schedule = measured(shop, Schedule((Assignment(name, 1, name, 0, 1),)))
    for target in ("plan.xlsx", "plan.csv"):
        export_schedule(shop, schedule, tmp_path / target)
        assert read_table_schedule(tmp_path / target, shop) == schedule
    cell = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Machines"]["A2"]
    assert (cell.value, cell.data_type) == (name, "s")
    lines = (tmp_path / "plan.csv").read_text("utf-8-sig").splitlines()
    assert not any(cell.startswith(tuple("=+-@")) for row in csv.reader(lines) for cell in row)


@pytest.mark.parametrize(("sheet", "row"), [("Machines", 3), ("Workers", 4)])
def test_an_edit_on_either_list_counts(tmp_path, sheet, row):
    schedule, said = edited(
        tmp_path, lambda b: put(b[sheet], row, Worker="w2", Start=at(7, 0), End=None)
    )
    assert schedule.operations[1] == Assignment("J2", 1, "M1", 60, 80, "W2")
    assert not check(SHOP, schedule)
    assert said == ""


def test_an_edit_to_a_trip_counts(tmp_path):
    schedule, _ = edited(tmp_path, lambda book: put(book["AGVs"], 3, Start=at(6, 20), End=None))
    assert schedule.trips[1] == Trip("J2", 1, "A1", "LU", "M1", 20, 25)


def test_edits_that_disagree_are_both_named(tmp_path):
    def change(book):
        put(book["Machines"], 3, Start=at(7, 0))
        put(book["Workers"], 4, Start=at(8, 0))

    with pytest.raises(InputError, match=r"Workers, row 4, column B.*Machines, row 3, column B"):
        edited(tmp_path, change)


@pytest.mark.parametrize("sheet", ["Machines", "Workers"])
def test_a_row_deleted_from_one_list_only_is_named(tmp_path, sheet):
    with pytest.raises(InputError, match=f"J1 step 1 is here, but not on the list {sheet}"):
        edited(tmp_path, lambda book: book[sheet].delete_rows(2))


@pytest.mark.parametrize(
    ("change", "place"),
    [
        (lambda book: put(book["Workers"], 3, End=at(6, 45)), "sheet Workers, row 3"),
        (lambda book: book["Workers"].delete_rows(3), "lacks rests of W1"),
        (lambda book: put(book["Orders"], 2, Due=at(9, 0)), "sheet Orders, row 2, column F"),
        (lambda book: book["AGVs"].move_range("A2:K2", rows=2), "sheet AGVs, row 4"),
        (lambda book: book["Orders"].delete_rows(2), "lacks J1"),
        (lambda book: put(book["Machines"], 2, Pieces=4), "sheet Machines, row 2, column G"),
    ],
)
def test_an_edit_that_can_have_no_effect_is_told(tmp_path, change, place):
    schedule, said = edited(tmp_path, change)
    assert schedule == PLANNED
    assert place in said
    assert "has no effect" in said


def test_cells_moved_without_their_hidden_stamp_are_read_as_shown(tmp_path):
    def swap_stamps(book):
        sheet = book["Workers"]
        first, second = sheet["K2"].value, sheet["K4"].value
        put(sheet, 2, **{"As planned": second})
        put(sheet, 4, **{"As planned": first, "Start": at(6, 5)})

    schedule, _ = edited(tmp_path, swap_stamps)
    assert {row.job: row.start for row in schedule.operations} == {"J1": 5, "J2": 5}


def test_without_the_stamps_the_lists_must_agree(tmp_path):
    def change(book):
        for name in ("Machines", "Workers"):
            book[name].delete_cols(book[name].max_column)
        put(book["Workers"], 2, Machine="M2")

    with pytest.raises(InputError, match="Make them agree"):
        edited(tmp_path, change)


@pytest.mark.parametrize("pattern", [r"11/2/2026 \1", r"02/11/2026 \1"])
def test_a_csv_saved_again_by_a_spreadsheet_is_still_the_same_schedule(tmp_path, pattern):
    path = tmp_path / "plan.csv"
    export_schedule(SHOP, PLANNED, path)
    path.write_text(re.sub(r"2026-11-02 0(\d:\d\d)(:\d\d)?", pattern, path.read_text("utf-8-sig")))
    assert with_remarks(read_table_schedule, path, SHOP) == (PLANNED, "")


def test_another_tools_table_replays_with_dispatched_agvs(tmp_path):
    write_shop(SHOP, tmp_path / "shop.json")
    table = "Order;Operation;Resource;Operator;Begin;Finish\nj1;1;M1;W1;5;15,5\nJ2;1;M2;W2;20;\n"
    (tmp_path / "theirs.csv").write_text(table)
    outcome = run_cli("replay", tmp_path / "theirs.csv", "--shop", tmp_path / "shop.json", "--json")
    assert (outcome.code, outcome.json["makespan"]) == (0, 50)
    assert "dispatch" in outcome.out + outcome.err


def test_the_export_command_writes_lists_that_check_accepts(tmp_path):
    plan, out = tmp_path / "plan.json", tmp_path / "lists.xlsx"
    write_plan(Plan(SHOP, (PLANNED,)), plan)
    assert run_cli("export", plan, "--out", out, "--json").json["feasible"]
    assert run_cli("check", out, "--shop", plan).code == 0
    assert "holds a schedule, but a shop is needed" in run_cli("solve", out).err


@pytest.mark.parametrize("target", ["shop.xlsx", "folder"])
def test_an_export_never_overwrites_a_shop(tmp_path, target):
    write_shop(SHOP, tmp_path / target)
    assert not is_schedule_table(tmp_path / target)
    with pytest.raises(InputError, match="holds a shop"):
        export_schedule(SHOP, PLANNED, tmp_path / target)
