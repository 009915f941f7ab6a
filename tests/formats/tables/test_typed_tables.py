"""Tables as people save and type them give the clean shop, or a message with the cell."""

from datetime import date

import pytest

from shoptwin.shop.model import Job, Machine, Operation, Option, Setup, Shift, Shop, Worker
from tests.formats.tables.sheets import (
    DATED,
    HEAD,
    ROUTINGS,
    faults,
    folder,
    remarks,
    shop_in,
    times,
)

CLEAN = HEAD + "007,1,M5,80\n007,1,M6,65\n007,2,M1,2.5\nNA,1,M1,90\n"
SHOP = Shop(
    (Machine("M1"), Machine("M5"), Machine("M6")),
    (
        Job(
            "007",
            (Operation((Option("M5", 80), Option("M6", 65))), Operation((Option("M1", 2.5),))),
        ),
        Job("NA", (Operation((Option("M1", 90),)),)),
    ),
)
SAME = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16 with tabs": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal comma": CLEAN.replace("2.5", '"2,5"'),
    "sep line": "sep=|\n" + CLEAN.replace(",", "|"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "title and empty rows": "Routings, week 4\n\n,,,\n" + CLEAN.replace("\n", "\n\n"),
    "empty first column": "".join(f",{line}\n" for line in CLEAN.splitlines()),
    "repeated header": CLEAN.replace("NA", HEAD + "NA"),
    "blank means ditto": HEAD + "007,1,M5,80\n,,M6,65\n,2,M1,2.5\nNA,1,M1,90\n",
    "ditto marks": HEAD + "007,1,M5,80\n〃,〃,M6,65\n〃,2,M1,2.5\nNA,1,M1,90\n",
    "case and spaces": CLEAN.replace(HEAD, " JOB , step ,MACHINE\xa0,tIme\n").replace(
        "M1,9", " m1 , 9"
    ),
    "synonyms": CLEAN.replace(HEAD, "Order No.,Op_Seq,Work Centre,Processing time\n"),
    "part and operation": CLEAN.replace(HEAD, "Part,Operation,Resource,Time/pc\n"),
    "snake case": CLEAN.replace(HEAD, "job_id,operation_id,machine_id,processing_time\n"),
    "choices in one row": HEAD + "007,O11,M5/M6,80/65\n007,O12,M1,2.5\nNA,O21,M1,90\n",
    "steps by tens, out of order": HEAD
    + "007,100,M1,2.5\n007,20,M5,80\nNA,1,M1,90\n007,020,M6,65\n",
    "hours and minutes": CLEAN.replace("90", "1:30").replace("2.5", "0:02:30"),
    "spelled units": CLEAN.replace("90", "1 h 30 min").replace("2.5", "150s"),
    "guarded id": CLEAN.replace("007", '="007"'),
    "total row": CLEAN + "Total,,,237.5\n",
}


@pytest.mark.parametrize("text", SAME.values(), ids=SAME)
def test_a_table_reads_like_the_clean_one(tmp_path, text):
    assert shop_in(folder(tmp_path, Routings=text) / "Routings.csv") == SHOP


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Größe", "cp1252"),
        ("Fräse", "cp1252"),
        ("Éléments", "cp1252"),
        ("铣削", "gbk"),
        ("轴A", "gbk"),
        ("车削铣钻孔磨热处理喷漆装配检验", "gbk"),
        ("선반가공밀링드릴연삭열처리도장", "cp949"),
    ],
)
def test_a_legacy_encoding_is_recognised_and_told(tmp_path, name, encoding):
    path = folder(tmp_path, Routings=f"{HEAD}{name},1,M1,3\n".encode(encoding))
    assert shop_in(path).jobs[0].id == name
    assert f'"{name}" looks wrong' in remarks(path)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "the file is empty"),
        (HEAD, "has no rows under its header"),
        (HEAD + "J1,1,M\0,3", "row 2: holds a NUL byte"),
        (HEAD.encode() + "Fräse".encode() + b"\xe4,1,M1,3", "row 2: the text is"),
        ("Job,Step,Machine,Tiem\nJ1,1,M1,3", 'row 1: has no column Time. Is it "Tiem"?'),
        ("Job,Step,Machine,Time,Lot size\nJ1,1,M1,3,50", "there is no column Quantity"),
    ],
)
def test_a_damaged_file_is_named(tmp_path, content, message):
    assert message in faults(folder(tmp_path, Routings=content))


def test_another_alphabet_in_a_legacy_encoding_is_refused(tmp_path):
    path = folder(tmp_path, Routings=f"{HEAD}Фреза,1,M1,3\n".encode("cp1251"))
    assert "row 2: the text is not UTF-8" in faults(path)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ('J1,1,M1,"1,000"', 'row 2, column D (Time): "1,000" could be 1000 or a decimal'),
        ("J1,1,M1,2,5", "row 2: has 5 cells, but the header has 4"),
        ("J1,1,M1,3/4", 'column D (Time): "3/4" gives 2 times for 1 machine'),
        ("J1,1,M1/M2,1/2/3", "gives 3 times for 2 machines"),
        ('J1,1,"M1,M2","80,65"', "could be one time or two"),
        ("J1,1,M1/M2,03-Apr", "is a date, not a number"),
        ("J1,1,M1,#N/A", "column D (Time): shows the error #N/A"),
        ("J1,1,M1,nan", "is not a number"),
        ("J1,1,M1,1e999", "is not a usable number"),
        ("J1,1,M1,", "row 2, column D (Time): is empty"),
        ("J1,1,M1,3\nJ1,2,,3", "row 3, column C (Machine): is empty"),
        (",1,M1,3", "row 2, column A (Job): is empty"),
        ("J1,1,M1,-3", "row 2, column D (Time): the time of step 1 of job J1 on M1 is negative"),
        ("J1,1,M1,3\nJ1,1,M1,4", "row 3: step 1 of job J1 lists M1 more than once"),
        (
            "J1,1,M1,3\n,2,M1,3\n,1,M2,3",
            "row 4, column A (Job): is empty, but job J1 has its step 1",
        ),
        ("1.23457E+11,1,M1,3", "a spreadsheet shortened this id"),
        ('J1,1,M1,3\n"J2,1,M1,3\nJ3,1,M1,3', "row 3: a quotation mark"),
    ],
)
def test_a_doubtful_row_is_named(tmp_path, rows, message):
    assert message in faults(folder(tmp_path, Routings=HEAD + rows))


@pytest.mark.parametrize(
    ("delimiter", "cells", "expected"),
    [
        (";", ["1,250", "2,5"], [1.25, 2.5]),
        (";", ["1.250", "2,5"], [1250, 2.5]),
        (";", ["1.250,5", "1 250"], [1250.5, 1250]),
        (",", ['"1,250"', "2.5"], [1250, 2.5]),
        (",", ["1.250", "2"], [1.25, 2]),
    ],
)
def test_the_other_numbers_decide_what_a_separator_means(tmp_path, delimiter, cells, expected):
    rows = "".join(f"J1,{n},M1,".replace(",", delimiter) + f"{c}\n" for n, c in enumerate(cells))
    text = HEAD.replace(",", delimiter) + rows
    assert times(shop_in(folder(tmp_path, Routings=text))) == expected


@pytest.mark.parametrize("title", ["Time (h)", "time_hours", "Hours", "Time\n-,-,-,[h]"])
def test_a_unit_in_the_header_is_converted_to_the_shops(tmp_path, title):
    text = f"Job,Step,Machine,{title}\nJ1,1,M1,1.5\n"
    assert times(shop_in(folder(tmp_path, Routings=text, Settings=DATED))) == [90]
    alone = shop_in(folder(tmp_path, Routings=text))
    assert (alone.time_unit, times(alone)) == ("h", [1.5])


def test_a_column_of_units_holds_row_by_row(tmp_path):
    routings = "Job,Step,Machine,Time,Unit\nJ1,1,M1,3,h\nJ1,2,M1,3,min"
    settings = "Key,Value,Unit\ntime_unit,min,\nmin_rest,0.25,hours"
    shop = shop_in(folder(tmp_path, Routings=routings, Settings=settings))
    assert (times(shop), shop.rules.min_rest) == ([180, 3], 15)


def test_a_buffer_may_be_called_unlimited(tmp_path):
    shop = shop_in(folder(tmp_path, Machines="Machine,Buffer\nM1,Unlimited\nM2,0"))
    assert [machine.buffer for machine in shop.machines] == [None, 0]


def test_a_colon_is_ambiguous_in_a_shop_of_seconds(tmp_path):
    path = folder(tmp_path, Routings=HEAD + "J1,1,M1,1:30", Settings="Time unit,seconds")
    assert "could be hours and minutes, or minutes and seconds" in faults(path)


def test_extra_columns_and_sheets_are_listed_as_unused(tmp_path):
    path = folder(tmp_path, Orders="Job,Customer,Quantiy\nJ1,A,2\nJ2,B,3", Prices="a,b")
    assert 'unused columns: "Customer", "Quantiy". Did you mean "Quantity"?' in remarks(path)
    assert 'unused sheets: "Prices"' in remarks(path)
    assert "Travel" in remarks(path).partition("would be read too:")[2]


@pytest.mark.parametrize(
    "head", ["Job,Operation,Operation Name", "Order,Op,Operation", "Job,Operation No,Operation"]
)
def test_a_steps_number_and_name_are_told_apart(tmp_path, head):
    path = folder(tmp_path, Routings=f"{head},Machine,Time\nJ,20,Mill,M1,1\nJ,10,Saw,M1,1")
    assert [step.name for step in shop_in(path).jobs[0].operations] == ["Saw", "Mill"]


def test_two_columns_for_one_thing_are_refused_if_they_differ(tmp_path):
    text = "Job,Step,Machine,Time,time\nJ1,1,M1,3,"
    assert "could both be Time" in faults(folder(tmp_path, Routings=text + "4"))
    assert times(shop_in(folder(tmp_path, Routings=text + "3"))) == [3]


@pytest.mark.parametrize("name", ["Skils", "Skills (2)"])
def test_a_misspelt_sheet_is_not_passed_over(tmp_path, name):
    assert "Call it Skills" in faults(folder(tmp_path, **{name: "Worker,Machines\nW1,M1 M2"}))


def test_all_faults_come_at_once(tmp_path):
    path = folder(
        tmp_path,
        Routings=HEAD + "J1,1,M12,3\nJ1,2,M7,4\nJ2,1,M11,soon\nJ2,2,M11,-1",
        Machines="Machine\nM7\nM11",
        Skills="Worker,Machines\nW1,M11",
    )
    assert faults(path).replace(f"{path}", "").replace("\\", "/").splitlines() == [
        '/Routings.csv, row 2, column C (Machine): machine "M12" is not on sheet Machines. '
        'Did you mean "M11"?',
        '/Routings.csv, row 4, column D (Time): "soon" is not a number.',
        "/Routings.csv, row 5, column D (Time): "
        "the time of step 2 of job J2 on M11 is negative (-1).",
        "/Skills.csv: nobody can run M7, which job J1 needs for step 2.",
    ]


@pytest.mark.parametrize(
    "skills",
    [
        'Worker,Machines\nW1,"M1, M2"\nW2,M2',
        'Worker Number,The Set of Machines Operated by Workers\nW1,"{M1, M2}"\nW2,{M2}',
        "Operator,Machine\nW1,M1\n,m2\nW2,M2",
        "Name,Can run\nW1,all\nW2,M2",
        "Worker,M1,M2\nW1,x,✓\nW2,,yes",
        "Skill matrix\n,M1,M2\nW1,1,1\nW2,0,1",
        "Machine,W1,W2\nM1,x,-\nM2,x,x",
        "Machine,Workers\nM1,W1\nM2,W1/W2",
    ],
)
def test_skills_read_as_a_list_or_a_matrix(tmp_path, skills):
    expected = (Worker("W1", ("M1", "M2")), Worker("W2", ("M2",)))
    assert shop_in(folder(tmp_path, Skills=skills)).workers == expected


def test_a_tick_that_is_neither_yes_nor_no_is_named(tmp_path):
    path = folder(tmp_path, Skills="Worker,M1,M2\nW1,x,learning")
    assert 'row 2, column C (M2): "learning" is neither yes nor no' in faults(path)


@pytest.mark.parametrize(
    "travel",
    [
        "From/To,LU,M1,M2\nLU,0,1,2\nM1,1,0,3\nM2,2,3,0",
        "Driving times\n\n,LU,M1,M2\nm2,2,3,-\nLU,-,1,2\nM1,1,,3",
        ",LU,M1,M2\nLU,,1,2\nM1,,,3\nM2,,,",
        "From,To,Time\nLU,M1,1\n,M2,2\nM1,M2,3",
    ],
)
def test_travel_reads_as_a_matrix_or_a_list(tmp_path, travel):
    layout = shop_in(folder(tmp_path, Travel=travel, Settings="AGVs,1")).layout
    assert (layout.depot, layout.travel) == ("LU", ((0, 1, 2), (1, 0, 3), (2, 3, 0)))


def test_a_gap_in_the_travel_matrix_is_named(tmp_path):
    path = folder(tmp_path, Travel=",LU,M1,M2\nLU,0,1,2\nM1,1,0,\nM2,2,3,0", Settings="AGVs,1")
    assert "row 3, column D (M2): the travel time from M1 to M2 is missing" in faults(path)


def test_settings_can_name_a_built_in_layout(tmp_path):
    shop = shop_in(folder(tmp_path, Settings="agvs,2\nlayout,bilge-ulusoy-1"))
    assert shop.layout.travel[1] == (12, 0, 6, 8, 10)


def test_an_unknown_setting_is_refused_with_a_hint(tmp_path):
    assert 'Did you mean "Min rest"?' in faults(folder(tmp_path, Settings="Min rset,10"))


@pytest.mark.parametrize(
    "due",
    [
        "2026-11-03 14:30",
        "2026-11-03T14:30:00",
        "3.11.2026 14:30",
        "Tue 3 Nov 2026 2:30 PM",
        "1950",
    ],
)
def test_a_date_becomes_the_time_since_the_start(tmp_path, due):
    assert (
        shop_in(folder(tmp_path, Orders=f"Job,Due\nJ1,{due}", Settings=DATED)).jobs[0].due == 1950
    )


@pytest.mark.parametrize(
    ("due", "message"),
    [
        ("7/11/2026", 'row 2, column B (Due): "7/11/2026" could be 7 November or 11 July'),
        ("2026-02-30", "is not a date in the calendar"),
        ("14:30", "could be a clock time or the time since the start"),
        ("46333", "could be a date that has lost its format"),
        ("2026-11-03T14:30Z", "without a time zone"),
        ("Mon 2026-11-03", "that date is a Tuesday"),
    ],
)
def test_a_doubtful_date_is_named(tmp_path, due, message):
    assert message in faults(folder(tmp_path, Orders=f"Job,Due\nJ1,{due}", Settings=DATED))


@pytest.mark.parametrize("dues", [("3/11/2026", "13/11/2026"), ("11/3/2026", "11/13/2026")])
def test_one_clear_date_settles_the_others_and_a_due_day_lasts_to_its_end(tmp_path, dues):
    path = folder(tmp_path, Orders="Job,Due\nJ1,{}\nJ2,{}".format(*dues), Settings=DATED)
    assert [job.due for job in shop_in(path).jobs] == [2 * 1440 - 360, 12 * 1440 - 360]
    assert "read as the end of that day" in remarks(path)


def test_a_date_needs_a_start(tmp_path):
    assert "the shop has no start date" in faults(folder(tmp_path, Orders="Job,Due\nJ1,2026-11-03"))


def test_shifts_read_as_people_write_them(tmp_path):
    shifts = "Shift,Days,From,To,Breaks\nNight,Sun to Tue,10 pm,6:00,2:00–2:30\nAll,daily,0,24:00,-"
    shop = shop_in(folder(tmp_path, Shifts=shifts, Settings=DATED, Holidays="Date\n25.12.2026"))
    assert shop.shifts == (
        Shift("Night", (6, 0, 1), 1320, 360, ((120, 150),)),
        Shift("All", tuple(range(7)), 0, 1440),
    )
    assert shop.holidays == (date(2026, 12, 25),)


def test_orders_can_share_a_products_routing(tmp_path):
    shop = shop_in(folder(tmp_path, Orders="Order,Part,Qty\nA,J2,5\nB,j2,7"))
    assert [(job.id, job.quantity) for job in shop.jobs] == [("A", 5), ("B", 7)]
    assert times(shop) == [5, 5]


def test_an_order_listed_twice_or_without_steps_is_named(tmp_path):
    message = faults(folder(tmp_path, Orders="Job\nJ1\nJ2\nJ1\nJ3"))
    assert 'row 4, column A (Job): "J1" is in row 2 too' in message
    assert 'row 5, column A (Job): job "J3" has no steps' in message


def test_an_id_that_lost_its_zeros_is_found_again(tmp_path):
    path = folder(tmp_path, Routings=HEAD + "J1,1,7,3", Machines="Machine\n007")
    assert shop_in(path).jobs[0].operations[0].options[0].machine == "007"
    assert '"7" is taken for machine "007"' in remarks(path)


def test_set_ups_read_as_a_matrix(tmp_path):
    orders = "Job,Family\nJ1,A\nJ2,B"
    shop = shop_in(folder(tmp_path, Orders=orders, Setups=",a,B\nA,0,2\nB,9,0"))
    assert shop.setups == (Setup("B", 2, "A"), Setup("A", 9, "B"))


def test_a_blank_set_up_machine_is_any_unless_it_could_be_ditto(tmp_path):
    head = "Machine,From,To,Time\n"
    assert shop_in(folder(tmp_path, Setups=head + ",,A,2")).setups == (Setup("A", 2),)
    assert "could mean any, or as above" in faults(
        folder(tmp_path, Setups=head + "M1,A,B,2\n,B,A,9")
    )


def test_too_many_operations_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("shoptwin.formats.tables.shops.routing_table.MAX_OPERATIONS", 2_000)
    rows = "".join(f"J{n},1,M1,3\n" for n in range(2_001))
    assert "has 2,001 operations or more" in faults(folder(tmp_path, Routings=HEAD + rows))
    path = folder(tmp_path, Routings=ROUTINGS, Orders="Job,Qty,Transfer lot\nJ1,1000000,1")
    assert "the limit is 100,000" in faults(path)
