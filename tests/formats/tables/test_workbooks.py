"""What only a workbook can hold: formulas, errors, merged cells, formats, hidden parts."""

import zipfile
from datetime import date, datetime, time, timedelta

import pytest
import xlsxwriter

from shoptwin.formats.tables.files import xlsx_read
from tests.formats.tables.sheets import faults, remarks, shop_in, times, workbook

HEAD = ["Job", "Step", "Machine", "Time"]
ONE = [HEAD, ["J1", 1, "M1", 3]]


def test_merged_cells_hold_for_all_their_rows(tmp_path):
    def merge(book):
        for cells in ("A1:D1", "A3:A4", "C3:C4"):
            book.active.merge_cells(cells)

    rows = [["Plant"], HEAD, ["J1", 1, "M1", 3], [None, 2, None, 4]]
    shop = shop_in(workbook(tmp_path, merge, Sheet1=rows))
    assert [step.options[0].machine for step in shop.jobs[0].operations] == ["M1", "M1"]


@pytest.mark.parametrize(
    ("cell", "minutes"),
    [(time(1, 30), 90), (timedelta(hours=25, minutes=30), 1530), (0.1 + 0.2, 0.3)],
)
def test_what_a_spreadsheet_makes_of_a_duration_is_read(tmp_path, cell, minutes):
    assert times(shop_in(workbook(tmp_path, Routings=[HEAD, ["J1", 1, "M1", cell]]))) == [minutes]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (
            ["J1", 1, "M1/M2", date(2026, 3, 4)],
            'column D (Time): "2026-03-04" is a date, not a number',
        ),
        (["J1", 1, "M1", "=1+2"], "column D (Time): holds a formula whose result was never saved"),
        (["J1", 1, "M1", "#DIV/0!"], "column D (Time): shows the error #DIV/0!"),
        (["#REF!", 2, "M1", 3], "column A (Job): shows the error #REF!"),
        (
            [date(2026, 1, 2), 1, "M1", 3],
            "column A (Job): the spreadsheet turned this into the date",
        ),
        ([12345678901234567890, 1, "M1", 3], "column A (Job): the spreadsheet kept only 15 digits"),
        (["J2", 1, "M1", True], 'column D (Time): "True" is not a number'),
    ],
)
def test_a_cell_that_a_spreadsheet_spoilt_is_named(tmp_path, row, message):
    path = workbook(tmp_path, Routings=[*ONE, row])
    assert f"plant.xlsx, sheet Routings, row 3, {message}" in faults(path)


def test_a_formula_counts_by_its_saved_result_but_not_by_a_placeholder(tmp_path):
    def written(result):
        with xlsxwriter.Workbook(tmp_path / "f.xlsx") as book:
            sheet = book.add_worksheet()
            sheet.write_row(0, 0, HEAD)
            sheet.write_row(1, 0, ["J1", 1, "M1"])
            sheet.write_formula(1, 3, "=1+2", None, result)
        return tmp_path / "f.xlsx"

    assert times(shop_in(written(3))) == [3]
    assert "never saved" in faults(written(0))


def test_an_error_in_an_unused_column_does_no_harm(tmp_path):
    assert times(shop_in(workbook(tmp_path, S=[[*HEAD, "Cost"], [*ONE[1], "#N/A"]]))) == [3]


def test_numbers_as_ids_read_as_they_are_shown(tmp_path):
    def pad(book):
        book.active["A2"].number_format = "000"

    shop = shop_in(workbook(tmp_path, pad, Routings=[HEAD, [7, 1, 10, 3]]))
    assert (shop.jobs[0].id, shop.machines[0].id) == ("007", "10")


def test_dates_and_clock_times_in_cells_are_read(tmp_path):
    path = workbook(
        tmp_path,
        Routings=ONE,
        Orders=[["Job", "Release", "Due"], ["J1", date(2026, 11, 3), datetime(2026, 11, 3, 8)]],
        Shifts=[["Shift", "Days", "Start", "End"], ["Late", "Mon", time(16), timedelta(days=1)]],
        Settings=[["Start", datetime(2026, 11, 2, 6)], ["Processing variation", "10%"]],
    )
    shop = shop_in(path)
    assert (shop.jobs[0].release, shop.jobs[0].due) == (1080, 1560)
    assert (shop.shifts[0].start, shop.shifts[0].end) == (960, 1440)
    assert shop.disturbances.processing_variation == 0.1


def test_a_cell_is_read_as_its_format_shows_it(tmp_path):
    def clock_format(book):
        book["Shifts"]["D2"].number_format = "h:mm"

    path = workbook(
        tmp_path,
        clock_format,
        Routings=[*ONE, ["J2", 1, "M1", 3]],
        Orders=[["Job", "Due"], ["J1", date(2026, 11, 3)], ["J2", datetime(2026, 11, 3)]],
        Shifts=[["Shift", "Days", "Start", "End"], ["Late", "Mon", 16, 1]],
        Settings=[["Start", date(2026, 11, 2)]],
    )
    shop = shop_in(path)
    assert [job.due for job in shop.jobs] == [2880, 1440]
    assert "shows 00:00, which is the start of that day" in remarks(path)
    assert (shop.shifts[0].start, shop.shifts[0].end) == (960, 1440)


def test_hidden_sheets_and_rows_are_read_and_told(tmp_path):
    def hide(book):
        book["Skills"].sheet_state = "hidden"
        book["Routings"].row_dimensions[2].hidden = True

    path = workbook(tmp_path, hide, Routings=ONE, Skills=[["Worker", "Machines"], ["W1", "M1"]])
    assert len(shop_in(path).workers) == 1
    assert "sheet Skills: the sheet is hidden" in remarks(path)
    assert "hidden rows are read too: 2" in remarks(path)


def test_a_stray_far_cell_is_refused_before_the_sheet_is_built(tmp_path):
    path = workbook(tmp_path, lambda book: book.active.cell(1_000_000, 16_000, "x"), Routings=ONE)
    assert "reaches row 1,000,000 and column WQJ" in faults(path)


def test_the_unpacked_size_is_capped(tmp_path, monkeypatch):
    monkeypatch.setattr(xlsx_read, "MAX_UNPACKED_BYTES", 2**20)
    path = workbook(tmp_path, Routings=ONE)
    with zipfile.ZipFile(path, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/media/photo.bmp", bytes(3 * 2**20))
    assert "unpacks to 3 MB; the limit is 1 MB" in faults(path)


def test_a_cut_off_or_old_workbook_is_named(tmp_path):
    path = workbook(tmp_path, Routings=ONE)
    path.write_bytes(path.read_bytes()[:900])
    assert "is damaged, cut off or not an .xlsx workbook" in faults(path)
    path.write_bytes(b"\xd0\xcf\x11\xe0" + bytes(100))
    assert "is an old .xls workbook or has a password" in faults(path)
