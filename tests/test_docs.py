"""The examples in the README and the docs, run as written but with the least of budgets."""

import json
import re
import shlex
import shutil
from functools import partial
from pathlib import Path

import pytest
import typer

import shoptwin
from shoptwin.cli.main import application
from shoptwin.formats.actuals import read_actuals
from shoptwin.formats.by_extension import read_layout
from tests.support.cli import run_cli
from tests.support.plants import lif_ring, opentcs_row

ROOT = Path(__file__).parents[1]
PAGES = {
    page.name: page.read_text(encoding="utf-8")
    for page in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))
}
SEARCH = {"time_limit": None, "iterations": 2, "threads": 1}
STUDY = SEARCH | {"seeds": 1, "scheduler": None, "folder": "runs"}
BUDGETS = {"solve": SEARCH, "replan": SEARCH, "quote": SEARCH, "risk": {"runs": 20, "threads": 1}}
BUDGETS |= dict.fromkeys(("fleet", "whatif", "experiment"), STUDY)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", PAGES[page], re.DOTALL | re.MULTILINE)


def pages_with(language):
    return [page for page in PAGES if blocks(page, language)]


def commands(page):
    lines = "\n".join(blocks(page, "sh")).replace("\\\n", " ").splitlines()
    typed = [line for line in lines if line.startswith("shoptwin ")]
    return [shlex.split(line, comments=True)[1:] for line in typed]


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """A folder with the files that a reader has by then."""
    monkeypatch.chdir(tmp_path)
    assert run_cli("template", "plant.xlsx").code == 0
    shop = shoptwin.load("plant.xlsx")
    shoptwin.save(shop, "plant.json")
    shoptwin.save(shoptwin.solve(shop, **SEARCH), "plan.json")


def within(budget, function, *arguments, **keywords):
    return function(*arguments, **keywords | budget)


@pytest.mark.parametrize("page", pages_with("python"))
def test_the_python_examples_run(page, scratch, monkeypatch):
    for name, budget in BUDGETS.items():
        monkeypatch.setattr(shoptwin, name, partial(within, budget, getattr(shoptwin, name)))
    names = {"__name__": "__main__", "shoptwin": shoptwin}
    for block in blocks(page, "python"):
        exec(compile(block, page, "exec"), names)


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)])
def test_the_commands_shown_take_the_flags_shown(page):
    known = typer.main.get_command(application()).commands
    for name, *arguments in commands(page):
        if "--help" not in (name, *arguments):
            assert known[name].make_context(name, arguments).args == []


def with_least_budget(name, arguments):
    """Of a flag that is given twice, the last counts."""
    if "--scheduler" in arguments:
        arguments = arguments[: arguments.index("--scheduler")]
    if name == "risk":
        return [*arguments, "--runs", 20]
    if name not in BUDGETS or "--prefill" in arguments or "exact" in arguments:
        return arguments
    study = ["--seeds", 1, "--folder", "runs"] if BUDGETS[name] is STUDY else []
    return [*arguments, "--iterations", 2, "--threads", 1, *study]


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)])
def test_the_commands_of_a_page_run_from_top_to_bottom(page, scratch, monkeypatch):
    monkeypatch.setattr("shoptwin.studies.confidence.runs_for", lambda confidence: 25)
    bring_the_readers_files(page)
    for name, *arguments in commands(page):
        if name == "template":
            Path("plant.xlsx").unlink()
        if name != "dashboard":
            done = run_cli(name, *with_least_budget(name, arguments))
            assert done.code == 0, (name, arguments, done)


def bring_the_readers_files(page):
    Path("ideas.txt").write_text("agvs 1\n")
    Path("mine.py").write_text("\n".join(blocks(page, "python")).split("\nfound =")[0])
    Path("brandimarte").mkdir()
    for name in ("mk01.fjs", "brandimarte/mk01.fjs"):
        shutil.copy(ROOT / "tests/fixtures/plain.fjs", name)
    Path("plant.xml").write_text(opentcs_row("Goods in", "Working station 01"))
    Path("plant.lif").write_text(lif_ring(*shoptwin.load("plant.xlsx").machine_by_id))


@pytest.mark.parametrize("page", pages_with("json"))
def test_the_json_examples_open(page, tmp_path):
    path, shop = tmp_path / "example.json", shoptwin.load("seeder-week")
    for block in filter(lambda block: '"format"' in block, blocks(page, "json")):
        path.write_text(block, encoding="utf-8")
        kind = json.loads(block)["format"]
        if kind == "shoptwin-shop/1":
            shop = shoptwin.load(path)
        elif kind == "shoptwin-schedule/1":
            assert shoptwin.check(shop, shoptwin.load_schedule(path, shop)) == ()
        elif kind == "shoptwin-actuals/1":
            assert read_actuals(path, shop)
        else:
            assert read_layout(path).stations


@pytest.mark.parametrize("page", PAGES)
def test_links_between_pages_lead_somewhere(page):
    folder = ROOT if page == "README.md" else ROOT / "docs"
    prose = re.sub(r"`[^`]*`", "", PAGES[page])
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", prose)
    assert [target for target in targets if not (folder / target).exists()] == []
