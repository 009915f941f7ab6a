import pytest

from shoptwin.formats.by_extension import read_shop
from shoptwin.service.library import add_shop, derived_title, find_shop, nearest_relative
from shoptwin.service.workspace import Workspace, safe_stem


@pytest.mark.parametrize(
    ("name", "change", "title"),
    [
        ("plans/week-with-nights.json", "with Q1", "week-with-nights-with-Q1"),
        ("week-replanned-pinned-2.json", "replanned", "week-replanned"),
        ("week-promised.json", "pinned", "week-promised-pinned"),
        ("week-pinned-by-Ann.json", "pinned", "week-pinned-by-Ann-pinned"),
        ("w" * 48 + ".json", "pinned", "w" * 41 + "-pinned"),
    ],
)
def test_a_derived_plan_keeps_its_title_and_its_ending(name, change, title):
    assert safe_stem(derived_title(name, change)) == title


def test_the_nearest_relative_shares_the_most_of_the_title():
    plans = ["other.json", "week-2.json", "week-1-pinned.json", "week-1.json"]
    assert nearest_relative("week-1-pinned.json", plans) == "week-1.json"
    assert nearest_relative("other.json", plans) == "other.json"


def test_a_saved_shop_is_found_by_its_content(tmp_path):
    workspace, toy = Workspace(tmp_path), read_shop("toy")
    add_shop(workspace, toy.with_fleet(toy.agvs + 1), "toy")
    assert find_shop(workspace, toy, "toy") is None
    saved = add_shop(workspace, toy, "toy")
    assert find_shop(workspace, toy, "toy") == saved
