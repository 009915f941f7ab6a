import pytest

from shoptwin.base.errors import InputError
from shoptwin.shop.display import moment, parse_moment, plain, step_label
from tests.support.shops import MONDAY, job, operation, shop_of

ORDER = job("J1", operation({"M1": 1}, name="Milling"), quantity=4, transfer_lot=2)
DATED = shop_of(ORDER, start=MONDAY, time_unit="min")


@pytest.mark.parametrize(
    ("shop", "time", "text"),
    [
        (shop_of(ORDER), 2.5, "2.5"),
        (shop_of(ORDER, time_unit="h"), 8, "8 h"),
        (DATED, 5180, "Thu 2026-05-14 14:20"),
        (DATED, 0.5, "Mon 2026-05-11 00:00:30"),
        (shop_of(ORDER, start=MONDAY, time_unit="h"), 0.333333, "Mon 2026-05-11 00:20"),
        (shop_of(ORDER, start=MONDAY, time_unit="d"), 10**9, "1000000000 d"),
    ],
)
def test_a_moment_can_be_typed_as_it_is_shown(shop, time, text):
    assert moment(shop, time) == text
    assert parse_moment(shop, text) == time


@pytest.mark.parametrize("text", ["", "soon", "nan", "1e99", "7/11/2026", "2026-13-01"])
def test_what_is_no_time_is_refused(text):
    with pytest.raises(InputError, match="is not a time"):
        parse_moment(DATED, text)


def test_a_date_needs_a_start_date():
    with pytest.raises(InputError, match="no start date"):
        parse_moment(shop_of(ORDER), "2026-05-14")


def test_a_step_is_named_with_its_lot():
    assert step_label(DATED, "J1", 1, 1) == "J1 lot 1 step 1 (Milling)"


def test_control_characters_are_spelled_out():
    assert plain("a\x1b[2J\n车床\u202e") == "a\\x1b[2J\\n车床\\u202e"


@pytest.mark.parametrize("text", ["2026-5-11 8:00", "2026-05-11T08:00", "Mon  2026-05-11  8:00:00"])
def test_a_date_may_be_typed_without_leading_zeros(text):
    assert parse_moment(DATED, text) == 480
