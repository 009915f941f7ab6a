"""What floors report, and the replans that are right for it."""

import warnings
from pathlib import Path

import pytest

import shoptwin
from shoptwin.shop.display import moment

HERE = Path(__file__).parent
QUICK = {"iterations": 4, "threads": 1}
HEADER = "Event,Job,Step,Machine,Worker,Start,End,Pieces"


def plan_of(shop):
    with warnings.catch_warnings(action="ignore"):
        return shoptwin.solve(shoptwin.load(HERE / "shops" / shop), **QUICK)


def replanned(plan, actuals, at):
    """The result, the clock time at which it ends, and all that was said."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = shoptwin.replan(plan, actuals, at=f"2027-01-11 {at}", **QUICK)
    new = result.plan
    assert shoptwin.check(new.shop, new.recommended) == ()
    said = " ".join([*(str(warning.message) for warning in caught), *new.run.notes])
    return result, moment(new.shop, new.recommended.makespan)[-5:], said


def case(actuals, shop, at):
    return replanned(plan_of(shop), HERE / "actuals" / f"{actuals}.csv", at)


@pytest.fixture
def table(tmp_path):
    def write(*rows):
        text = "\n".join([HEADER, *rows]).replace("@", "2027-01-11 ")
        (tmp_path / "actuals.csv").write_text(text)
        return tmp_path / "actuals.csv"

    return write


@pytest.mark.parametrize(
    ("actuals", "shop", "at", "done", "says"),
    [
        ("step-2-done", "steps-2-3-4", "09:00", "11:30", ""),
        ("step-10-done", "three-steps", "08:00", "09:00", ""),
        ("scrap", "three-steps", "07:00", "08:24", "3 of 10 pieces are missing, lost at step 10"),
        ("overdue-rush-order", "three-steps", "07:00", "09:30", ""),
        ("began-early", "three-steps", "07:00", "09:00", ""),
        ("down-since-friday", "three-steps", "06:00", "11:00", ""),
        ("waiting-with-place", "two-machines", "06:00", "06:30", 'report it as "pinned"'),
        ("agv-down", "two-agvs", "06:00", "06:25", ""),
    ],
)
def test_the_replan_ends_when_it_should(actuals, shop, at, done, says):
    _, end, said = case(actuals, shop, at)
    assert end == done
    assert says in said


def test_a_piece_too_many_completes_the_order_with_a_warning():
    result, _, said = case("one-too-many", "three-steps", "10:00")
    assert (result.pieces_left, result.plan.recommended.operations) == ({"A": 0}, ())
    assert "11 pieces finished, but only 10 are ordered" in said


def test_a_cancelled_order_is_gone_however_often_that_is_reported():
    result, _, _ = case("cancelled", "two-orders", "06:00")
    again, _, _ = replanned(result.plan, HERE / "actuals/cancelled.csv", "06:00")
    for each in (result, again):
        assert (list(each.plan.shop.job_by_id), each.pieces_left) == (["A"], {"A": 10})


def test_work_on_a_cancelled_order_stops_and_stays_in_the_history(table):
    actuals = table("running,B,10,Saw,W1,@06:00,,", "cancelled,B,,,,,,", "waiting,A,10,,,,,")
    result, _, _ = replanned(plan_of("two-orders"), actuals, "06:20")
    (past,) = result.plan.shop.progress.operations
    assert (past.job, past.end) == ("B", 20)
    assert {row.job for row in result.plan.recommended.operations} == {"A"}
    assert result.plan.fastest().operations[0].start == 20


def test_overtime_counts_as_work_and_its_breach_is_reported(table, tmp_path):
    result, _, said = case("overtime", "work-limit", "13:30")
    assert result.plan.recommended.continuous_work == 600
    assert "480 min is already broken: W1 works 600 min" in said
    shoptwin.save(result.plan, tmp_path / "plan.json")
    later, _, _ = replanned(shoptwin.load_plan(tmp_path / "plan.json"), table(), "15:00")
    assert later.plan.recommended.continuous_work == 600


def test_a_night_within_a_step_is_no_overtime(table):
    actuals = table("running,A,1,Mill,W1,@06:00,2027-01-12 08:00,")
    result, _, said = replanned(plan_of("work-limit"), actuals, "13:30")
    assert (result.plan.shop.progress.overtime, "broken" in said) == ((), False)


def test_a_table_that_counts_steps_from_1_is_still_read_so(table):
    _, end, said = replanned(
        plan_of("steps-2-3-4"), table("done,A,1,,,,,", "done,A,2,,,,,"), "09:00"
    )
    assert (end, "counted from 1" in said) == ("09:30", True)


def test_an_unknown_step_is_refused_with_the_known_ones(table):
    with pytest.raises(shoptwin.InputError, match="no step 15: its steps are 10, 20, 30"):
        replanned(plan_of("three-steps"), table("done,A,15,,,,,"), "07:00")


def test_scrap_adds_up_over_steps_and_replans(table):
    first = "done,A,10,,,@06:00,@07:00,7"
    result, _, _ = replanned(plan_of("three-steps"), table(first), "07:00")
    for rows in ([first], []):
        later, end, said = replanned(result.plan, table(*rows, "done,A,20,,,,@08:00,5"), "08:00")
        assert (end, later.pieces_left) == ("08:30", {"A": 5})
        assert "5 of 10 pieces are missing, lost at step 10, 20" in said


@pytest.mark.parametrize(("pieces", "done"), [("", "10:00"), ("3", "09:18")])
def test_a_step_to_do_again_is_planned_again(table, pieces, done):
    rows = ["done,A,20,,,@07:00,@08:00,", f"rework,A,20,,,,,{pieces}"]
    result, end, _ = replanned(plan_of("three-steps"), table(*rows), "08:00")
    assert end == done
    # The same table again changes nothing, and one that is added to goes on from there.
    same, end, _ = replanned(result.plan, table(*rows), "08:00")
    assert (end, same.plan.shop) == (done, result.plan.shop)
    later, end, _ = replanned(result.plan, table(*rows, "done,A,20,,,@08:00,@09:10,"), "09:10")
    assert end == "10:10"
    assert [row.op for row in later.plan.shop.progress.operations] == [1, 2, 2]


def test_a_step_reported_twice_in_a_row_was_done_twice(table):
    actuals = table("done,A,10,,,@06:00,@07:00,", "running,A,10,,,@07:10,,")
    result, end, _ = replanned(plan_of("three-steps"), actuals, "07:30")
    assert end == "10:10"
    assert replanned(result.plan, actuals, "07:40")[1] == "10:10"


def test_only_what_is_done_can_be_done_again(table):
    with pytest.raises(shoptwin.InputError, match=r"row 2: A step 20 cannot .* not done yet"):
        replanned(plan_of("three-steps"), table("rework,A,20,,,,,"), "06:00")


def test_the_same_row_as_a_pin_is_kept(table):
    result, end, _ = replanned(plan_of("two-machines"), table("pinned,A,1,M2,,@10:00,,"), "06:00")
    assert (result.plan.recommended.operations[0].machine, end) == ("M2", "11:00")


def test_an_agv_that_is_down_until_further_notice_gets_no_trip(tmp_path):
    (tmp_path / "down.csv").write_text("Event,AGV\ndown,A1\n")
    result, end, said = replanned(plan_of("two-agvs"), tmp_path / "down.csv", "06:00")
    assert ({trip.agv for trip in result.plan.recommended.trips}, end) == ({"A2"}, "06:25")
    assert "until further notice: A1" in said
    (tmp_path / "down.csv").write_text("Event,AGV\ndown,A2\n")
    with pytest.raises(shoptwin.InputError, match="no AGV is left"):
        replanned(result.plan, tmp_path / "down.csv", "06:00")
