"""Writing a shop as tables loses nothing, or is refused by name."""

import random
from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest

from shoptwin.base.errors import InputError
from shoptwin.formats.by_extension import read_shop
from shoptwin.formats.tables import shop_from_sheets, shop_to_sheets, write_table_shop
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.model import Progress, Setup, Worker
from tests.formats.tables.sheets import remarks, shop_in
from tests.support.cli import run_cli
from tests.support.shops import FEATURES, job, random_features, random_shop, shop_of

pytestmark = pytest.mark.filterwarnings("ignore::shoptwin.base.errors.InputWarning")
TARGETS = ["shop.xlsx", "folder"]
AWKWARD = [
    *("007", "7", "NA", "=1+1", "+A", "-B", "@C", "'=D", "M5/M6", "a, b", 'say "hi"', "x;=y"),
    *("M1", "1.0", "1,5", "3/4", "TRUE", "any", "<b>M</b>", "<r>&</r>", "铣床", "_x000D_"),
    *("Job", "a or b", "{q}", "two\nlines", "Total", "2026-11-07", "http://example.com", '="A"'),
]


def again(shop, path):
    write_table_shop(shop, path)
    return shop_in(path)


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize("seed", range(20))
def test_a_random_shop_reads_back_equal(tmp_path, target, seed):
    shop = random_shop(seed, *(random_features(seed) if seed else FEATURES))
    read = again(shop, tmp_path / target)
    assert read == shop
    assert [job.step_id(2) for job in read.jobs] == [job.step_id(2) for job in shop.jobs]
    assert shop_from_sheets(shop_to_sheets(shop), "editor") == shop


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize("seed", range(4))
def test_awkward_ids_and_names_read_back_unchanged(tmp_path, target, seed):
    ids = random.Random(seed).sample(AWKWARD, len(AWKWARD))
    jobs = [job(id_, {ids[i - 1]: 1.125, ids[i - 2]: 2}, family=id_) for i, id_ in enumerate(ids)]
    shop = shop_of(
        *(replace(each, name=each.id) for each in jobs),
        workers=[Worker(id_, (ids[i - 1], ids[i - 2]), id_) for i, id_ in enumerate(ids)],
        travel=1.125,
        setups=tuple(Setup(id_, 1, ids[i - 1], id_) for i, id_ in enumerate(ids)),
    )
    assert again(shop, tmp_path / target) == shop


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize("unit", ["s", "min", "h"])
def test_moments_at_midnight_between_seconds_or_like_a_date_stay_exact(tmp_path, target, unit):
    dues = [18, 1080, 64800, 0.000001, 46330.123457, -5]
    jobs = (job(f"J{n}", {"M1": 1}, due=due) for n, due in enumerate(dues))
    shop = shop_of(*jobs, start=datetime(2026, 11, 2, 6), time_unit=unit)
    assert again(shop, tmp_path / target) == shop


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize("name", ["seeder-week", "seeder-plant", "toy"])
def test_an_example_converts_to_tables_and_back_without_a_remark(tmp_path, name, target):
    assert run_cli("convert", name, tmp_path / target).code == 0
    assert run_cli("convert", tmp_path / target, tmp_path / "back.json")[::2] == (0, "")
    assert read_shop(tmp_path / "back.json") == read_shop(name)


def test_listed_ids_that_differ_only_in_case_stay_apart(tmp_path):
    shop = shop_of(job("a", {"m": 1}), job("A", {"M": 2}))
    assert again(shop, tmp_path / "shop.xlsx") == shop


def test_drawing_positions_keep_every_digit(tmp_path):
    shop = shop_of(job("J1", {"M1": 1}), travel=2)
    layout = replace(shop.layout, positions=((0.1 + 0.2, -1 / 3), (1e-7, 5)), shortest_routes=True)
    assert again(replace(shop, layout=layout), tmp_path / "s.xlsx").layout == layout


@pytest.mark.parametrize("seed", range(5))
def test_one_table_holds_routings_and_orders(tmp_path, seed):
    shop = random_shop(seed, "lots", "releases", "due_dates", "decimals", jobs=6)
    assert again(replace(shop, time_unit="h"), tmp_path / "s.csv") == replace(shop, time_unit="h")


@pytest.mark.parametrize(
    ("change", "target", "named"),
    [
        ({"workers": 1, "travel": 2}, "s.csv", "cannot hold this shop's workers, agvs, layout"),
        ({"progress": Progress(5)}, "s.xlsx", "cannot hold this shop's progress"),
        ({"name": " padded"}, "s.xlsx", "cannot hold name as it is: ' padded'"),
    ],
)
def test_what_a_target_cannot_hold_is_refused_by_name(tmp_path, change, target, named):
    with pytest.raises(InputError, match=named):
        write_table_shop(shop_of(job("J1", {"M1": 1}), **change), tmp_path / target)
    assert not list(tmp_path.iterdir())


def test_an_earlier_shop_in_the_folder_does_not_show_through(tmp_path):
    write_table_shop(read_shop("seeder-week"), tmp_path)
    assert again(read_shop("toy"), tmp_path) == read_shop("toy")


def test_convert_leaves_its_input_alone(tmp_path):
    run_cli("convert", "toy", tmp_path / "s.xlsx")
    assert "is also the input" in run_cli("convert", tmp_path / "s.xlsx", tmp_path / "s.xlsx").err


def test_the_template_is_a_shop_that_explains_itself(tmp_path):
    for target in TARGETS:
        assert run_cli("template", tmp_path / target).code == 0
        assert remarks(tmp_path / target) == ""
    shop = shop_in(tmp_path / "shop.xlsx")
    assert shop == shop_in(tmp_path / "folder")
    assert (shop.rules.min_rest, shop.time_unit) == (10, "min")
    book = openpyxl.load_workbook(tmp_path / "shop.xlsx")
    for name in (
        "Routings",
        "Orders",
        "Machines",
        "Skills",
        "Travel",
        "Shifts",
        "Set-ups",
        "Settings",
    ):
        assert book[name].max_row > 2
    assert "Per piece" in book["Routings"]["E1"].comment.text
    assert book["Orders"].column_dimensions["A"].number_format == "@"


def test_the_template_never_replaces_a_file(tmp_path):
    (tmp_path / "plant.xlsx").write_text("a day's typing")
    assert run_cli("template", tmp_path / "plant.xlsx").code == 2
    assert (tmp_path / "plant.xlsx").read_text() == "a day's typing"


def test_seeder_week_is_a_made_up_week_on_the_papers_plant():
    week, plant = read_shop("seeder-week"), read_shop("seeder-plant")
    assert "made-up" in week.description
    assert [w.machines for w in week.workers] == [w.machines for w in plant.workers]
    assert 150 <= sum(len(lot.remaining) for lot in compile_shop(week).start.lots) <= 300
    assert {lane.two_way for lane in week.layout.tracks.lanes} == {True, False}
