"""A planner's own export is read as it is meant, or gets a question that names the cell."""

import json
from datetime import datetime
from pathlib import Path

import pytest

import shoptwin
from shoptwin.formats.tables import read_table_shop
from tests.formats.tables.sheets import faults, folder, remarks, shop_in, times

CASES = Path(__file__).parents[2] / "cases" / "tables"


def loaded(path, **keywords):
    return shoptwin.load(path, **keywords)


def table(tmp_path, text):
    return folder(tmp_path, Routings=text) / "Routings.csv"


def machines(shop):
    return [[op.options[0].machine for op in job.operations] for job in shop.jobs]


@pytest.mark.parametrize(
    ("name", "makespan"),
    {
        "per-batch.csv": 110,
        "per-100.csv": 390,
        "rate.csv": 7,
        "base-quantity.csv": 150,
        "setup-and-run.csv": 40,
        "name-repeats.csv": 240,
        "sequence-zero.csv": 21,
        "bracket-lists.csv": 20,
        "head-count.csv": 10,
        "machine-count.csv": 10,
        "matrix.csv": 6,
        "classic.txt": 11,
        "no-step-column.csv": 7,
        "database-headers.csv": 5,
        "german.csv": 50,
        "chinese.csv": 7,
        "ten-point-zero.json": 20,
        "1904-duration.xlsx": 1530,
    }.items(),
)
def test_a_case_gives_its_makespan(name, makespan):
    assert shoptwin.solve(loaded(CASES / name), iterations=2).recommended.makespan == makespan


def test_the_cases_name_the_right_things():
    plate = loaded(CASES / "names-with-digits.csv")
    names = [op.name for job in plate.jobs for op in job.operations]
    assert names == ["Drill 12 mm", "Drill 8 mm", "Grind 0.5", "Grind 0.1"]
    shaft = loaded(CASES / "sequence-column.csv").jobs[0]
    assert [op.name for op in shaft.operations] == ["Saw", "Mill", "Deburr"]
    assert loaded(CASES / "rate.csv").time_unit == "h"
    assert loaded(CASES / "head-count.csv").workers == ()
    assert machines(loaded(CASES / "machine-count.csv")) == [["Saw"], ["Lathe"], ["Mill"]]
    assert 'row 2, column C (Machine): is "M1-M2" one' in faults(CASES / "machine-range.csv")
    assert "could be a clock time or the time since the start" in faults(CASES / "1904-due.xlsx")


def test_a_lone_table_takes_a_start_and_a_unit():
    path = CASES / "lone-table-with-dates.csv"
    assert "--start" in faults(path)
    shop = loaded(path, start="2026-11-20 06:00", time_unit="h")
    assert (shop.start, shop.jobs[0].due) == (datetime(2026, 11, 20, 6), 18)
    assert times(shop) == pytest.approx([2 / 60, 3 / 60])


@pytest.mark.parametrize(
    ("header", "cell", "minutes"),
    [
        ("Time (min per piece)", 3, 600),
        ("Run hours/1,000", 5, 60),
        ("sec_per_100_pcs", 30, 1),
        ("RunTimeMins", 2, 400),
        ("Time per dozen (min)", 6, 100),
        ("Cycle time (mm:ss)", "1:30", 300),
        ("Machine hours", 0.5, 6000),
        ("Time/lot (h)", 2, 120),
        ("Run time (batch)", 45, 45),
        ("Total time (min)", 70, 70),
        ("Minutes per order", 70, 70),
        ("Pieces per hour", 400, 30),
        ("Output/h", 400, 30),
        ("Speed (units/min)", 8, 25),
        ("UPH", 50, 240),
        ("Stueckzeit [min/100 Stk]", 10, 20),
        ("Leistung (Stk/Std)", 100, 120),
        ("Zeit pro Los (Std.)", 1, 60),
        ("Tiempo (minutos por lote)", 15, 15),
        ("Cadence (pièces/heure)", 600, 20),
        ("加工时间（秒/件）", 30, 100),
        ("单件工时(分钟)", 2, 400),
        ("每批时间(小时)", 2, 120),
    ],
)
def test_every_word_of_a_times_header_counts(tmp_path, header, cell, minutes):
    path = table(tmp_path, f'Job,Step,Machine,"{header}",Qty\nA,1,M1,{cell},200\n')
    (option,) = loaded(path, time_unit="min").jobs[0].operations[0].options
    assert 200 * option.time + option.fixed_time == pytest.approx(minutes)


@pytest.mark.parametrize(
    ("columns", "cells", "message"),
    [
        ("Time (min per side)", "3", 'what does "per side" mean for Time?'),
        ("Time (min per cycle)", "3", 'what does "per cycle" mean'),
        ("Time (%)", "3", 'what does "%" mean'),
        ("Time (h or min)", "3", "what does"),
        ("Time,Qty (000s)", "3,2", "mean for Quantity?"),
        ("Time,Setup per piece", "3,2", 'what does "per piece" mean for Set-up?'),
        ("Total time,Setup", "30,5", "does this total include the set-up?"),
        ("Time per 100,Base qty", "30,10", "says per 10 pieces, but the time is given per 100"),
        ("Time,Basis", "30,pallet", '"pallet" is none of'),
        ("Run (pcs/h)", "0", "a rate must be above 0"),
        ("Run time,Cycle time", "3,4", "could both be Time"),
        ("Rate", "3", 'Its headers are "Job", "Step", "Machine", "Rate". Say which is which'),
        ("Std hrs", "3", '--column "Time='),
    ],
)
def test_what_is_not_understood_is_asked(tmp_path, columns, cells, message):
    assert message in faults(table(tmp_path, f"Job,Step,Machine,{columns}\nA,1,M1,{cells}\n"))


def test_a_basis_can_change_from_row_to_row(tmp_path):
    rows = "A,1,M1,30,min,100,50\nA,2,M1,2,h,lot,50\nA,3,M1,60,pcs/h,,50\nA,4,M1,6,s/pc,,50"
    shop = shop_in(table(tmp_path, f"Job,Step,Machine,Time,Unit,Per,Qty\n{rows}"))
    options = [op.options[0] for op in shop.jobs[0].operations]
    assert [(o.time, o.fixed_time) for o in options] == [(0.3, 0), (0, 120), (1, 0), (0.1, 0)]


def test_a_total_yields_to_a_time_per_piece(tmp_path):
    path = table(tmp_path, "Job,Step,Machine,Total time,Run time,Qty\nA,1,M1,40,4,10")
    assert times(shop_in(path)) == [4]


EXPORTS = {
    "Odoo": "bom_id,sequence,name,workcenter_id,time_cycle_manual\n"
    "Table,20,Sand,Sander,3\nTable,10,Cut,Saw,2",
    "Odoo, from a bill of materials": "Product,Operations/Operation,Operations/Work Center,"
    "Operations/Sequence,Operations/Manual Duration\nTable,Cut,Saw,100,2\n,Sand,Sander,100,3",
    "ERPNext": "name,parent,idx,operation,workstation,time_in_mins,batch_size,fixed_time\n"
    "a1f,Table,2,Sand,Sander,30,10,0\nb27,Table,1,Cut,Saw,2,1,0",
    "ERPNext, from a bill of materials": "ID,Quantity,ID (Operations),Operation (Operations),"
    "Workstation (Operations),Operation Time (Operations)\n"
    "Table,5,a1f,Cut,Saw,2\n,,b27,Sand,Sander,3",
    "SAP": "MATNR,PLNNR,PLNFL,VORNR,ARBPL,LTXA1,BMSCH,VGW01,VGE01,VGW02,VGE02,VGW03,VGE03\n"
    "Table,5001,0,0010,Saw,Cut,100,0,MIN,200,MIN,9,MIN\n"
    "Table,5001,0,0020,Sander,Sand,20,0,MIN,1,H,9,H",
    "SAP, by labels": "Material,Operation/Activity,Work center,Operation short text,Base quantity,"
    "Setup,Unit,Machine,Unit,Labor,Unit\nTable,0010,Saw,Cut,1,0,H,2,MIN,5,H\n"
    "Table,0020,Sander,Sand,20,0,MIN,1,H,5,MIN",
    "Business Central": "Routing No.,Operation No.,Type,No.,Description,Setup Time,Run Time,"
    "Run Time Unit of Meas. Code,Lot Size\nTable,10,Work Center,Saw,Cut,0,2,MINUTES,50\n"
    "Table,20,Machine Center,Sander,Sand,0,0.05,HOURS,50",
    "Dynamics Supply Chain": "Route number,Oper. No.,Priority,Operation,Resource group,Run time,"
    "Process quantity\nTable,10,Primary,Cut,Saw,20,10\nTable,20,Primary,Sand,Sander,3,1",
}


@pytest.mark.parametrize("text", EXPORTS.values(), ids=EXPORTS)
def test_an_erp_systems_export_is_read(tmp_path, text):
    shop = loaded(table(tmp_path, text), time_unit="min")
    (job,) = shop.jobs
    assert (job.id, job.quantity, machines(shop)) == ("Table", 1, [["Saw", "Sander"]])
    assert ([op.name for op in job.operations], times(shop)) == (["Cut", "Sand"], [2, 3])


def test_columns_that_bear_on_the_plan_are_set_apart(tmp_path):
    head = "Job,Step,Machine,Time,Customer,Move time,Scrap %,Setup cost,Queue time,Weight (kg)"
    said = remarks(table(tmp_path, f"{head}\nA,1,M1,3,Acme,5,2,40,0,2.5"))
    assert "column F (Move time): is not read, so the plan ignores the time to move lots" in said
    assert "column G (Scrap %): is not read, so the plan ignores scrap" in said
    assert 'unused columns: "Customer", "Setup cost", "Queue time", "Weight (kg)".' in said
    assert "Step name" not in said


def test_a_head_count_and_a_capacity_in_hours_name_nothing(tmp_path):
    assert "ignores how many people" in remarks(CASES / "head-count.csv")
    path = folder(tmp_path, Machines="Machine,Capacity\nM1,480\nM2,960")
    assert [machine.count for machine in shop_in(path).machines] == [1, 1]
    counted = loaded(CASES / "machine-count.csv", columns={"Machine count": "Machines"})
    assert {m.id: m.count for m in counted.machines} == {"Lathe": 1, "Mill": 3, "Saw": 1}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Job,Step,Work center,Machine,Time\nA,1,Saw,1,3\nA,2,Mill,1,3", "could both be Machine"),
        ("Job,Op,Task,Machine,Time\nA,1,2,M1,3\nA,2,1,M2,3", "could both be Step"),
        ("Job,Pos,Machine,Time\nA,20,M1,3\nA,10,M2,3", "does this number the steps?"),
        ("Job,Step,Machine,Time\nA,12 mm drill,M1,3\nA,8 mm drill,M2,3", "order of their rows"),
        (
            "Job,Step,Machine,Time\nA,1,Saw + Mill,3\nB,1,Saw,3\nC,1,Mill,3",
            "one machine or several",
        ),
        ("Job,Step,Mach,Std hrs\nA,1,4,3\nA,2,5,3", "has no column Machine"),
    ],
)
def test_values_that_leave_a_doubt_raise_a_question(tmp_path, text, message):
    assert message in faults(table(tmp_path, text))


def prioritised(tmp_path, header, *cells):
    rows = "".join(f"J{n},1,M1,3,{cell}\n" for n, cell in enumerate(cells))
    return table(tmp_path, f"Job,Step,Machine,Time,{header}\n{rows}")


def weights(shop):
    return [job.weight for job in shop.jobs]


def test_a_priority_in_words_is_a_weight_and_in_numbers_a_question(tmp_path):
    worded = prioritised(tmp_path, "Priority", "Low", "", "High", "URGENT")
    assert weights(shop_in(worded)) == [1, 2, 4, 8]
    numbered = prioritised(tmp_path, "Prio", 1, 5, 3)
    assert '--column "Priority (low first)=Prio"' in faults(numbered)
    assert weights(loaded(numbered, columns={"Priority (low first)": "Prio"})) == [3, 1, 2]
    assert weights(loaded(numbered, columns={"Priority (high first)": "Prio"})) == [1, 3, 2]
    assert weights(loaded(numbered, columns={"Ignore": "Prio"})) == [1, 1, 1]
    assert weights(shop_in(prioritised(tmp_path, "Priority (1 = highest)", 1, 5))) == [2, 1]
    assert '"soonish" does not fit' in faults(prioritised(tmp_path, "Priority", "high", "soonish"))


OWN = "Auftr,Pos,Platz,Std hrs,Stk\nA,10,Saw,2,300\n"
COLUMNS = {"Job": "Auftr", "Step": "Pos", "Machine": "Platz", "Quantity": "Stk"}


def test_a_mapping_names_columns_and_keeps_their_units(tmp_path):
    path = table(tmp_path, OWN)
    shop = loaded(path, columns=COLUMNS | {"Time": "std HRS"})
    assert (shop.time_unit, times(shop), shop.jobs[0].quantity) == ("h", [2], 300)
    assert times(loaded(path, columns=COLUMNS | {"Time per 100": "Std hrs"})) == [0.02]


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"Tiem": "Std hrs"}, 'no column "Tiem". Did you mean "Time"?'),
        ({"Time": "Std hrs", "Due": "Wanted"}, 'has the header "Wanted". The headers are "Auftr"'),
        ({"Time": "Std hrs", "Set-up": "Std hrs"}, "is mapped to both"),
    ],
)
def test_a_mapping_that_does_not_fit_is_refused(tmp_path, columns, message):
    with pytest.raises(shoptwin.InputError, match=message.replace("?", r"\?")):
        loaded(table(tmp_path, OWN), columns=COLUMNS | columns)


def test_a_mapping_is_not_ignored_for_other_files():
    with pytest.raises(shoptwin.InputError, match="is no workbook or CSV file"):
        shoptwin.load("toy", time_unit="h")


def test_a_saved_mapping_of_version_1_opens(tmp_path):
    saved = {"format": "shoptwin-mapping/1", "columns": COLUMNS | {"Time": "Std hrs"}}
    (tmp_path / "ours.json").write_text(json.dumps(saved | {"time_unit": "min"}))
    assert times(loaded(table(tmp_path, OWN), mapping=tmp_path / "ours.json")) == [120]


def test_the_classic_format_needs_no_extension_and_a_table_may_end_in_txt(tmp_path):
    (tmp_path / "ft").write_text("# made up\n2 2\n1 4 2 3\n2 5 1 1\n")
    assert machines(loaded(tmp_path / "ft")) == [["M1", "M2"], ["M2", "M1"]]
    (tmp_path / "export.txt").write_text("Job\tStep\tMachine\tTime\nA\t1\tSaw\t3", "utf-16")
    assert times(loaded(tmp_path / "export.txt")) == [3]
    (tmp_path / "odd.txt").write_text("1 2\n\n0 4 1\n")
    with pytest.raises(shoptwin.InputError, match="line 3: has 3 numbers"):
        shoptwin.load(tmp_path / "odd.txt")


def test_oversized_lists_are_refused_before_an_option_is_made(tmp_path, monkeypatch):
    monkeypatch.delattr("shoptwin.formats.tables.shops.routings.Option")
    lists = ",".join("/".join(f"{kind}{n}" for n in range(400)) for kind in "MW")
    rows = "".join(f"J{n},1,{lists},3\n" for n in range(100))
    assert "2,000,000 choices" in faults(table(tmp_path, f"Job,Step,Machine,Worker,Time\n{rows}"))


def test_a_long_file_is_refused_by_its_first_rows(tmp_path, monkeypatch):
    monkeypatch.setattr("shoptwin.formats.tables.shops.routing_table.MAX_OPERATIONS", 2_000)
    rows = "".join(f"Order-{n},1,Machine-1,3\n" for n in range(120_000))
    path = table(tmp_path, f'Job,Step,Machine,Time\n{rows}"never closed')
    with pytest.raises(shoptwin.InputError, match="2,001 operations or more"):
        read_table_shop(path)
