from dataclasses import replace

import pytest

from shoptwin.base.errors import InputError
from shoptwin.base.remarks import Remarks
from shoptwin.formats.by_extension import read_shop, write_shop
from shoptwin.layouts.builtin import builtin_layout
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.model import Option, Rules, Worker
from tests.support.data import data_file
from tests.support.shops import job, random_shop, shop_of

PLAIN = shop_of(job("J1", {"M1": 3, "M2": 4}, {"M2": 1}), job("J2", {"M1": 2.5}), name="case")


@pytest.fixture
def read(tmp_path):
    def read(text, suffix=".fjs", **options):
        (tmp_path / f"case{suffix}").write_text(text)
        return read_shop(tmp_path / f"case{suffix}", **options)

    return read


@pytest.mark.parametrize(
    "text",
    [
        "2 2\n2 2 1 3 2 4 1 2 1\n1 1 1 2.5\n",
        "2 2 1.33\n2 2 0 3 1 4 1 1 1\n1 1 0 2.5\n",
        "\n2\t2  1 \r\n\r\n 2 2 1 3 2 4 1 2 1\t\r\n1 1 1 2.5",
        "2 2\n2\n2 1 3 2 4\n1 2 1\n1\n1 1 2.5\n",
    ],
    ids=["from 1", "from 0", "whole flexibility and stray blanks", "wrapped lines"],
)
def test_the_common_ways_to_write_a_file_give_the_same_shop(read, text):
    assert read(text) == PLAIN


def test_a_worker_file_is_told_from_a_plain_one(read):
    shop = read("1 2 2\n1 2 1 2 1 5 2 6 2 1 2 7\n")
    assert shop.workers == (Worker("W1", ("M1",)), Worker("W2", ("M1", "M2")))
    times = Option("M1", 5, "W1"), Option("M1", 6, "W2"), Option("M2", 7, "W2")
    assert shop.jobs[0].operations[0].options == times


def test_a_dat_file_has_a_matrix_from_row_to_column_and_two_agvs(read):
    shop = read("1 1\n1 1 1 3\n0 4.5\n6 0\n", ".dat")
    assert (shop.agvs, shop.layout.stations) == (2, ("LU", "M1"))
    assert shop.layout.travel == ((0, 4.5), (6, 0))


def test_all_faults_come_at_once_with_their_lines(read):
    with pytest.raises(InputError) as caught:
        read("6 2\n0\n1 0\n1 1 1 -4\n1 1 3 1\n2 1 1 x\n1 1 1\n0 1 1\n1 0\n1 1 0\n", ".dat")
    found = {fault.place.rpartition(" ")[2]: fault.cause for fault in caught.value.faults}
    said = {"2": "is empty", "3": "no machine", "4": "negative", "5": '"M3"', "6": '"x"'}
    said |= {"7": "cut off", "9": "ragged"}
    assert found.keys() == said.keys()
    assert all(said[line] in found[line] for line in said)


@pytest.mark.parametrize(
    ("text", "suffix", "said"),
    [
        ("3 1\n1 1 1 3\n", ".fjs", "cut off: it has 1 job lines"),
        ("1 1\n1 1 1 3\n1 1 1 3\n", ".fjs", "has 2 job lines"),
        ("1 1\n1 1 1 3 9\n", ".fjs", "more numbers than its steps need"),
        ("1 2\n1 2 0 3 2 3\n", ".fjs", '"M0"'),
        ("1 1\n1 1 1 3\n0 1\n", ".dat", "1 rows for 2 stations"),
        ("1 999999999\n1 1 1 3\n", ".fjs", "the limit is"),
        ("1 1\n999999999 1 1 3\n", ".fjs", "the limit is 100,000"),
        ("jobs machines\n", ".fjs", "numbers of jobs and machines"),
    ],
)
def test_a_broken_file_is_refused(read, text, suffix, said):
    with pytest.raises(InputError, match=said):
        read(text, suffix)


def test_an_uncounted_last_machine_is_left_out_with_a_warning(read):
    remarks = Remarks()
    shop = read("1 2\n1 1 1 3 2 3\n", remarks=remarks)
    assert shop.jobs[0].operations[0].options == (Option("M1", 3),)
    assert 'line 2: job J1 goes on with "2 3"' in remarks.said[0]


@pytest.mark.parametrize("surplus", ["2 4", "1 3", "7 3", "2", "2 3 1"])
def test_any_other_surplus_on_a_line_is_an_error(read, surplus):
    with pytest.raises(InputError, match="line 2: job J1 has more numbers than its steps need"):
        read(f"1 2\n1 1 1 3 {surplus}\n")


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.parametrize(("features", "name"), [((), "a.fjs"), (("layout",), "a.dat")])
def test_what_is_written_reads_back_the_same(tmp_path, seed, features, name):
    shop = random_shop(seed, "decimals", "zero_times", *features)
    shop = replace(shop, name="a", agvs=2 if features else 0)
    write_shop(shop, tmp_path / name)
    assert read_shop(tmp_path / name) == shop


def test_workers_are_written_with_their_times(tmp_path):
    shop = shop_of(*PLAIN.jobs, workers=2)
    write_shop(shop, tmp_path / "a.fjs")
    back = read_shop(tmp_path / "a.fjs")
    assert back.workers == shop.workers
    assert back.piece_times(back.jobs[0].operations[0]) == shop.piece_times(
        shop.jobs[0].operations[0]
    )


def test_writing_names_all_that_the_format_cannot_hold(tmp_path):
    shop = shop_of(job("Pin", {"M1": 1}, due=4), travel=1, rules=Rules(min_rest=5))
    with pytest.raises(InputError, match=r"ids other than J1.*due dates.*rules.*a layout"):
        write_shop(shop, tmp_path / "a.fjs")
    with pytest.raises(InputError, match="a fleet other than 2"):
        write_shop(shop_of(*PLAIN.jobs, travel=1), tmp_path / "a.dat")
    assert list(tmp_path.iterdir()) == []


def test_every_public_instance_is_read():
    folder = data_file(".")
    shops = {p.stem: read_shop(p) for kind in ("fjs", "dat") for p in folder.glob(f"*/*.{kind}")}
    assert len(shops) >= 92
    assert all(bool(shop.workers) == name.startswith("Brandi") for name, shop in shops.items())
    assert [len(compile_shop(shops[name]).steps) for name in ("mk05", "coal_workshop")] == [106, 74]
    for n in range(1, 5):
        assert shops[f"EX1{n}"].layout.travel == builtin_layout(f"bilge-ulusoy-{n}").travel
