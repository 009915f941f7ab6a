import csv
from dataclasses import replace

from shoptwin.formats.by_extension import read_shop, write_shop
from tests.support.cli import run_cli

QUICK = ("--iterations", 2, "--seeds", 2, "--threads", 1)
OWN = """
import shoptwin

def search(shop, request):
    return shoptwin.solve(shop, algorithm="nsga2", iterations={}, seed=request.seed, threads=1)
"""


def rows(path):
    return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))


def test_a_folder_of_instances_gives_every_table_and_the_page(tmp_path):
    names = {"a10": "=1+1", "a9": "<b>x</b>"}
    for stem, name in names.items():
        write_shop(replace(read_shop("toy"), name=name), tmp_path / f"{stem}.json")
    out, flags = tmp_path / "out", ("--case", "seeder-plant", *QUICK)
    listed = "modgwo-paper,modgwo-wls, mopso"
    outcome = run_cli("experiment", tmp_path, "--algorithm", listed, "--out", out, *flags, "--json")
    assert outcome.json["instances"] == ["<b>x</b>", "=1+1"]
    assert [row["Instance"] for row in rows(out / "table-5-ablation.csv")] == ["<b>x</b>", "'=1+1"]
    assert len(rows(out / "runs.csv")) == 3 * 3 * 2
    assert {row["Instance"] for row in rows(out / "table-13-case-fronts.csv")} == {"seeder-plant"}
    page = (out / "experiment.html").read_text(encoding="utf-8")
    assert ">&lt;b&gt;x&lt;/b&gt;</td>" in page
    assert "<b>x</b>" not in page
    assert all(f"({part}" in page for part in ("Table 6", "Figures 11 to 13", "Tables 12 and 13"))

    outcome = run_cli("experiment", "toy", "--algorithm", "mopso", "--out", out, *QUICK)
    assert "mopso has the highest hypervolume on 1 of 1 instance." in outcome.out
    assert not (out / "table-5-ablation.csv").exists()


def test_an_edited_algorithm_is_run_again(tmp_path):
    def mean_makespan(iterations):
        (tmp_path / "mine.py").write_text(OWN.format(iterations))
        own = f"{tmp_path / 'mine.py'}:search"
        outcome = run_cli(
            "experiment", "seeder-plant", "--algorithm", own, "--out", tmp_path, *QUICK
        )
        assert outcome.code == 0, outcome.err
        return sum(float(row["Makespan"]) for row in rows(tmp_path / "runs.csv")) / 2

    assert mean_makespan(1) > mean_makespan(50)


def test_a_broken_script_is_named_without_a_traceback(tmp_path):
    (tmp_path / "mine.py").write_text("def search(:\n")
    own = f"{tmp_path / 'mine.py'}:search"
    outcome = run_cli("experiment", "toy", "--algorithm", own, "--out", tmp_path / "out")
    assert outcome.code == 2
    assert "mine.py: cannot be loaded: SyntaxError" in outcome.err
    assert not (tmp_path / "out").exists()


def test_what_an_algorithm_prints_stays_out_of_the_json(tmp_path):
    (tmp_path / "mine.py").write_text("def search(shop, request):\n    print('hi')\n    return []")
    own = f"{tmp_path / 'mine.py'}:search"
    outcome = run_cli("experiment", "toy", "--algorithm", own, "--out", tmp_path, "--json", *QUICK)
    assert outcome.json["notes"] == ["search: 2 runs gave no feasible schedule."]
    assert "hi" in outcome.err
