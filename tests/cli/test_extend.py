from dataclasses import replace

import pytest

from shoptwin.formats.by_extension import read_shop
from tests.support.cli import run_cli
from tests.support.data import data_file

TABLE_4 = """01_4 2 3 6, 02_4 2 3 6, 03_5 3 4 8, 04_5 3 4 8, 05_3 1 2 4, 06_6 3 5 10, 07_3 2 3 5,
08_6 3 5 10, 09_6 3 5 10, 10_9 5 8 15, 11_3 2 3 5, 12_6 3 5 10, 13_6 3 5 10, 14_9 5 8 15,
15_9 5 8 15"""


@pytest.fixture
def mk01(tmp_path):
    (tmp_path / "mk01.fjs").write_text("2 3\n1 2 1 4 2 5\n2 1 3 2 1 1 6\n")
    return tmp_path / "mk01.fjs"


def test_the_brandimarte_folder_gives_the_45_instances_of_table_4(tmp_path):
    outcome = run_cli("extend", data_file("brandimarte"), "--out", tmp_path, "--json")
    rows = [row.split() for row in TABLE_4.split(",")]
    names = [f"MK{stem}_{fleet}" for stem, *fleets in rows for fleet in fleets]
    assert [instance["name"] for instance in outcome.json["instances"]] == names
    assert {file.stem for file in tmp_path.iterdir()} == set(names)
    made, published = read_shop(tmp_path / "MK05_3_4.json"), data_file("paper/MK05_3_4.json")
    assert replace(made, layout=replace(made.layout, name="")) == read_shop(published)


def test_one_fleet_can_go_to_a_named_file(mk01, tmp_path):
    outcome = run_cli("extend", mk01, "--agvs", 3, "--seed", 1, "--out", tmp_path / "one.json")
    assert (outcome.code, read_shop(tmp_path / "one.json").name) == (0, "MK01_2_3")


def test_missing_benchmarks_are_named(mk01, tmp_path):
    outcome = run_cli("extend", tmp_path, "--out", tmp_path / "made")
    assert outcome.code == 0
    assert "lacks mk02, mk03" in outcome.err


def test_bad_targets_and_sources_are_refused(mk01, tmp_path):
    (tmp_path / "empty").mkdir()
    (tmp_path / "file").touch()
    for arguments, words in (
        ((mk01, "--out", tmp_path / "three.json"), "cannot hold 3 shops"),
        ((mk01, "--out", tmp_path / "file"), "it is a file"),
        ((mk01, "--agvs", 1, "--out", mk01), "is also the input"),
        ((mk01, "--agvs", 10**6, "--out", tmp_path / "many"), "AGVs"),
        ((tmp_path / "empty",), "none of mk01.fjs"),
    ):
        outcome = run_cli("extend", *arguments)
        assert (outcome.code, words in outcome.err) == (2, True), outcome.err
