"""Checking and correcting how an upload is read, and keeping the answers."""

from datetime import datetime

import pytest

import shoptwin
from shoptwin.dashboard.transfer import Upload
from shoptwin.formats.tables.reading.advice import column_flag, targets_in, without_flags
from shoptwin.formats.tables.review.answers import column_is, sheet_is, start_is, time_is, unit_is
from shoptwin.formats.tables.review.columns import BASES, targets_of
from shoptwin.formats.tables.review.questions import open_points
from shoptwin.formats.tables.shops import specs
from shoptwin.service.workspace import Workspace
from tests.dashboard.uploads import review_of


@pytest.fixture
def workspace(tmp_path):
    return Workspace.open(tmp_path / "workspace")


@pytest.fixture
def uploaded(workspace):
    def review(**tables):
        return review_of(workspace, [Upload(f"{n}.csv", t.encode()) for n, t in tables.items()])

    return review


def reply(review, label, choice):
    (question,) = (q for q in open_points(review.trial).questions if q.label == label)
    review.answer(question.answers[choice])


def targets(review, sheet="a"):
    return [column.target for column in review.trial.sheet(sheet).columns]


def first_option(review):
    return review.trial.shop.jobs[0].operations[0].options[0]


def test_unknown_headers_are_found_under_a_title_and_asked_about(uploaded):
    review = uploaded(a="Order,,\nTicket,Cell,Norm\nP1,Saw,30\nP2,Saw,60\n")
    columns = [(c.name, c.account.samples) for c in review.trial.sheets[0].columns]
    assert columns == [("Ticket", ("P1", "P2")), ("Cell", ("Saw",)), ("Norm", ("30", "60"))]
    points = open_points(review.trial)
    assert not points.faults
    # All three as first shown, like a planner who is quicker than the page.
    for question, choice in zip(
        points.questions, ["A (Ticket)", "B (Cell)", "C (Norm)"], strict=True
    ):
        review.answer(question.answers[choice])
    assert review.load.hours == 1.5
    review.answer(unit_is("h"))
    assert review.load.hours == 90


@pytest.mark.parametrize(
    ("headers", "rows", "text", "answers"),
    [
        (
            "Time (min per side)",
            ["3", "4"],
            'C (Time (min per side)): what does "per side" mean for Time?',
            ["Time (min per piece)", "Ignore"],
        ),
        (
            "Time,Prio.",
            ["3,1", "4,2"],
            "D (Prio.): which end is urgent?",
            ["Priority (low first)", "Priority (high first)"],
        ),
        (
            "Time,Time",
            ["3,1", "4,2"],
            "D (Time): this and column C (Time) could both be Time.",
            ["Time", "Ignore"],
        ),
        (
            "Total time,Set-up",
            ["3,1", "4,2"],
            "C (Total time): does this total include the set-up?",
            ["Time (total)"],
        ),
        ("Time,Pos", ["3,20", "4,10"], "D (Pos): does this number the steps?", ["Step", "Ignore"]),
    ],
)
def test_each_question_offers_its_answers_and_the_first_settles_it(
    uploaded, headers, rows, text, answers
):
    jobs = "AB" if "Prio" in headers else "AA"
    review = uploaded(a=f"Job,Machine,{headers}\n{jobs[0]},M1,{rows[0]}\n{jobs[1]},M2,{rows[1]}\n")
    (question,) = open_points(review.trial).questions
    assert (question.text, list(question.answers)) == (f"Column {text}", answers)
    review.answer(question.answers[answers[0]])
    assert review.trial.shop and "--" not in "".join(review.remarks)


@pytest.mark.parametrize("header", ["Norm", 'No. "1"?', "it's $5. Or=6"])
def test_a_flag_is_taken_out_of_a_message_whatever_the_header(header):
    low, high = column_flag("Low", header), column_flag("High (1.5)", header)
    message = f"which end? For one add {low}, or else {high}."
    assert (without_flags(message), targets_in(message)) == ("which end?", ["Low", "High (1.5)"])
    assert without_flags(f"is odd. Use words, or add {low}.") == "is odd. Use words."


def test_dates_ask_once_for_the_start_and_other_faults_stay(uploaded):
    review = uploaded(a="Job,Machine,Time,Due\nA,M1,3,2027-01-12\nB,M1,soon,2027-01-13\n")
    points = open_points(review.trial)
    assert points.needs_start
    assert [fault.place for fault in points.faults] == ["a.csv, row 3, column C (Time)"]
    review.answer(start_is(datetime(2027, 1, 11)))
    assert not open_points(review.trial).needs_start


@pytest.mark.parametrize("spec", [specs.ROUTINGS, specs.ORDERS], ids=lambda spec: spec.title)
def test_a_column_shows_whatever_was_chosen_for_it(uploaded, spec):
    review = uploaded(Routings="Job,Machine,Time,X\nA,M1,3,2\n", Orders="Job,Y\nA,2\n")
    column = "X" if spec is specs.ROUTINGS else "Y"
    for target in targets_of(spec):
        review.answer(column_is(spec.title, column, target))
        assert targets(review, spec.title)[-1] == target


@pytest.mark.parametrize(
    ("basis", "hours"), list(zip(BASES, [200, 20, 2, 0.2, 4, 4, 12.5], strict=True)), ids=str
)
def test_a_unit_and_a_basis_add_up_and_change_the_hours(uploaded, basis, hours):
    review = uploaded(a="Job,Machine,Time (min per 5),Quantity\nA,M1,4,50\n")
    review.answer(time_is("a", "Time (min per 5)", "Time", unit="h"))
    assert review.load.hours == 40
    review.answer(time_is("a", "Time (min per 5)", "Time", basis=basis))
    assert review.load.hours == hours


def test_a_correction_takes_the_place_of_the_column_that_was_read(uploaded):
    review = uploaded(a="Job,Machine,Time,X,Y\nA,M1,1,2,3\n")
    for column, time in (("X", 2), ("Y", 3), ("Time", 1)):
        review.answer(column_is("a", column, "Time"))
        assert first_option(review).time == time and targets(review).count("Time") == 1


def test_machines_are_added_to_a_matrix_one_by_one(uploaded):
    review = uploaded(a="Job,Step,Saw,Mill\nA,1,3,4\n")
    for column in ("Saw", "Mill"):
        review.answer(column_is("a", column, "Matrix"))
    assert [machine.id for machine in review.trial.shop.machines] == ["Mill", "Saw"]


STEPS, ORDERS = "Job,Nr,Machine,Time\nA,20,M1,60\nA,10,M2,60\n", "Nr,Qty\nA,{}\n"


def test_sheets_and_a_header_that_means_two_things_are_answered_for_next_week(
    uploaded, workspace, tmp_path
):
    review = uploaded(week2=STEPS.replace("Job", "Ticket"), orders2=ORDERS.format(3))
    reply(review, "Sheet for Routings", "week2")
    reply(review, "Column for Job", "A (Ticket)")
    reply(review, "Sheet for Orders", "Orders")
    review.answer(column_is("week2", "Nr", "Step"))
    review.answer(column_is("orders2", "Nr", "Job"))
    assert (review.load.hours, first_option(review).machine) == (6, "M2")
    saved = review.keep_answers()

    later = uploaded(week3=STEPS.replace("Job", "Ticket"), orders3=ORDERS.format(4))
    assert (later.answers, later.absent, later.load.hours) == (saved, [], 8)
    assert later.keep_answers() is None
    later.answer(sheet_is("orders3", "Ignore"))
    assert later.load.hours == 2

    folder = tmp_path / "export"
    folder.mkdir()
    (folder / "week2.csv").write_text(STEPS.replace("Job", "Ticket"))
    with pytest.raises(shoptwin.InputError, match='is for a sheet "orders2"'):
        shoptwin.load(folder, mapping=workspace.path(saved))
    (folder / "orders2.csv").write_text(ORDERS.format(3))
    assert shoptwin.load(folder, mapping=workspace.path(saved)).jobs == review.trial.shop.jobs


def test_saved_answers_are_not_put_on_another_kind_of_export_unasked(uploaded):
    review = uploaded(a="Job,Machine,Norm,Queue\nA,M1,2,1\n")
    review.answer(time_is("a", "Norm", "Time", unit="h"))
    review.answer(column_is("a", "Queue", "Ignore"))
    saved = review.keep_answers()
    other = uploaded(a="Job,Machine,Norm,Colour\nA,M1,2,red\n")
    assert (other.answers, other.trial.shop) == (None, None)
    other.use(saved)
    assert (other.load.hours, other.absent) == (2, ['column "Queue"'])
    other.use(None)
    assert other.trial.shop is None


def test_damaged_answers_are_named_and_the_upload_is_still_read(uploaded, workspace):
    (workspace.root / "cut.json").write_text('{"format": "shoptwin-mapping/1", "columns": 3}')
    review = uploaded(a=STEPS)
    assert any('The saved answers "cut" cannot be used' in remark for remark in review.remarks)
    assert review.trial.sheets[0].rows == 2


def test_an_export_with_starts_and_ends_is_read_with_a_remark(uploaded):
    review = uploaded(a="Job,Step,Machine,Time,Start,End\nA,1,M1,60,0,60\n")
    assert review.load.hours == 1 and "like a schedule" in review.remarks[0]


def test_saved_answers_fit_the_files_as_they_are_named_outside(uploaded, workspace, tmp_path):
    tables = {"my steps": "Job,Step,Machine,Time\nA,1,M1,3\n", "my wishes": "Job,Quantity\nA,4\n"}
    review = uploaded(**tables)
    review.answer(sheet_is("my-steps", "Routings"))
    review.answer(sheet_is("my-wishes", "Orders"))
    (tmp_path / "export").mkdir()
    for name, table in tables.items():
        (tmp_path / "export" / f"{name}.csv").write_text(table)
    shop = shoptwin.load(tmp_path / "export", mapping=workspace.path(review.keep_answers()))
    assert shop.jobs == review.trial.shop.jobs and shop.jobs[0].quantity == 4


def test_a_cell_that_reads_like_a_flag_is_a_fault_and_no_question(uploaded):
    points = open_points(uploaded(a="Job,Machine,Time,Qty\nA,M1,3,--start x\n").trial)
    assert not points.needs_start and "--start x" in points.faults[0].cause
