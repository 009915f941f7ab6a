"""A field is declared once, and its files, checks and feature follow."""

import os
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

from shoptwin.base.errors import InputError
from shoptwin.shop.features import FEATURES, refuse_unsupported
from shoptwin.shop.fields import declared, declared_within
from shoptwin.shop.model import Shop
from tests.support.shops import job, shop_of

ROOT = Path(__file__).parents[2]


def test_a_field_without_a_declaration_fails():
    @dataclass
    class Tool:
        count: int = 1

    with pytest.raises(TypeError, match=r"Tool\.count is not declared"):
        declared(Tool)


def test_every_field_names_a_feature_or_has_no_bearing_on_schedules():
    # Pins are part of the progress, whose fields are not declared.
    assert {field.feature for field in declared_within(Shop)} == {*FEATURES, None} - {"pins"}


def test_the_default_algorithm_does_not_recommend_itself():
    shop = shop_of(job("J", {"M1": 1}, release=2))
    with pytest.raises(InputError, match=r"modgwo, can\.$"):
        refuse_unsupported(shop, "exact", ())
    with pytest.raises(InputError, match=r"releases, which this shop uses\.$"):
        refuse_unsupported(shop, "modgwo", ())


def test_one_line_in_the_model_is_all_that_a_new_field_needs():
    """The cases run in a process of their own, as they load another model."""
    done = subprocess.run(
        [sys.executable, "-m", "tests.shop.added_fields"],
        cwd=ROOT,
        env=os.environ | {"PYTEST_ADDOPTS": ""},
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    assert " passed" in done.stdout
