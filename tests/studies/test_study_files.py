"""Files written by the first release, which every later one must open."""

import json
from pathlib import Path

import pytest

from shoptwin.base.errors import InputError
from shoptwin.formats.actuals import read_actuals
from shoptwin.planning.actuals.apply import apply_actuals
from shoptwin.studies.study_json import read_study, study_from_dict

FIXTURES = Path(__file__).parents[1] / "fixtures"


def test_a_stored_fleet_study_opens():
    study = read_study(FIXTURES / "fleet-1.json")
    assert [each.plan.recommended.makespan for each in study.fleets] == [16, 8]
    assert study.recommended == 2


def test_a_stored_what_if_study_opens():
    study = read_study(FIXTURES / "whatif-1.json")
    assert [(each.name, each.difference) for each in study.changes] == [
        ("Two", -8),
        ("absent W1", None),
    ]


def test_stored_actuals_open_and_apply():
    plan = read_study(FIXTURES / "fleet-1.json").fleets[0].plan
    actuals = read_actuals(FIXTURES / "actuals-1.json", plan.shop)
    left = apply_actuals(plan.shop, plan.recommended, actuals, 7).pieces_left
    assert left == {"J1": 1, "J2": 1, "R1": 3, "R2": 1}


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"format": "shoptwin-fleet/2"}, "newer"),
        ({"format": "shoptwin-plan/1"}, "neither a fleet study"),
        ({"recommended": "two"}, "must be a whole number"),
    ],
)
def test_a_study_file_that_cannot_be_read_is_named(change, cause):
    data = json.loads((FIXTURES / "fleet-1.json").read_text()) | change
    with pytest.raises(InputError, match=cause):
        study_from_dict(data, "study.json")
