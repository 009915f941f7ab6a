"""Routings as planners write them, and the plans that are right for them."""

import shutil
import warnings
from pathlib import Path

import pytest

import shoptwin
from shoptwin.shop.display import moment

SHOPS = Path(__file__).parent / "shops"
pytestmark = pytest.mark.filterwarnings("ignore::shoptwin.base.errors.InputWarning")


def solved(path):
    return shoptwin.solve(shoptwin.load(path), iterations=8, threads=1)


def with_setting(name, line, tmp_path):
    folder = shutil.copytree(SHOPS / name, tmp_path / name)
    with (folder / "Settings.csv").open("a") as file:
        file.write(f"{line}\n")
    return folder


def finish(plan):
    return moment(plan.shop, plan.fastest().makespan)


@pytest.mark.parametrize(
    ("name", "done"),
    [
        ("forty-seconds", "Fri 2027-01-15 14:00"),
        ("minutes-in-hours", "Fri 2027-01-15 14:00"),
        ("setup-per-step.csv", "105"),
        ("setup-to-any", "130"),
        ("drying.csv", "290"),
        ("three-presses", "120"),
        ("shared-mould.csv", "120"),
        ("assembly", "90"),
        ("rotating-shift", "Tue 2027-01-12 13:00"),
        ("dated-shift", "Sat 2027-01-16 10:00"),
        ("released-last-week", "Mon 2027-01-11 07:00"),
        ("decimal-quantity.csv", "50"),
    ],
)
def test_the_plan_ends_when_it_should_also_once_saved_or_converted(name, done, tmp_path):
    plan = solved(SHOPS / name)
    assert finish(plan) == done
    assert not plan.fastest().tardiness
    shoptwin.save(plan, tmp_path / "plan.json")
    saved = shoptwin.load_plan(tmp_path / "plan.json")
    assert (saved.shop, shoptwin.check(saved.shop, saved.fastest())) == (plan.shop, ())
    shoptwin.save(plan.shop, tmp_path / "shop.xlsx")
    assert finish(solved(tmp_path / "shop.xlsx")) == done


@pytest.mark.parametrize(
    ("name", "hours"), [("long-step-three-shifts", 52), ("five-hour-steps", 29)]
)
def test_handover_saves_the_nights_and_a_plan_without_it_says_so(name, hours, tmp_path):
    plan = solved(SHOPS / name)
    assert plan.fastest().makespan == hours * 60
    (note,) = plan.run.notes
    assert "Handover is off" in note and "Tue 2027-01-12 02:00" in note
    plan = solved(with_setting(name, "Handover,yes", tmp_path))
    assert (plan.fastest().makespan, plan.run.notes) == (20 * 60, ())


def test_a_shift_follows_the_clock_change_and_a_duration_does_not(tmp_path):
    plan = solved(with_setting("clock-change", "Time zone,Europe/Berlin", tmp_path))
    assert (plan.fastest().makespan, finish(plan)) == (270, "Sun 2027-03-28 03:30")


def test_one_step_number_on_unlike_machines_is_said_to_be_a_choice():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        plan = solved(SHOPS / "same-step-number.csv")
    (warning,) = caught
    assert "Weld or Sew, not on both" in str(warning.message)
    assert "side by side" in str(warning.message)
    assert plan.fastest().makespan == 60
