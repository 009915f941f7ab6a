import random
import re
import sys
from datetime import datetime

import pytest

from shoptwin.cli.main import COMMANDS
from shoptwin.cli.printing.tables import table_lines
from shoptwin.cli.printing.terminal import say
from shoptwin.reporting.content.cells import Length, Moment, Table, phrase
from tests.support.cli import run_cli
from tests.support.shops import job, shop_of

SHOP = shop_of(job("J", {"M1": 1}), start=datetime(2026, 12, 31, 14), time_unit="min")


@pytest.mark.parametrize("command", COMMANDS)
def test_help_fits_80_columns_and_shows_no_python(command, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    shown = run_cli("help", command).out
    assert shown.startswith(f"Usage: shoptwin {command}")
    assert max(map(len, shown.splitlines())) <= 80
    assert not re.search(r"<\w+>|x>=|\{|\.{4}", shown)


def test_the_list_of_commands_cuts_none_short():
    assert "..." not in run_cli("--help").out.split("Commands:")[1]


@pytest.mark.parametrize(("terminal", "lines"), [(True, 2), (False, 1)])
def test_only_a_terminal_gets_wrapped_text(terminal, lines, capsys, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: terminal)
    monkeypatch.setenv("COLUMNS", "80")
    say("word " * 20)
    assert len(capsys.readouterr().out.splitlines()) == lines


@pytest.mark.parametrize(("other", "shown"), [(60, "Thu 12-31 14:20"), (1000, "2026")])
def test_a_narrow_table_drops_the_year_only_if_it_is_the_same(other, shown):
    table = Table(["Due", "Done"], [[Moment(SHOP, 20.5), phrase(Moment(SHOP, other), "!")]])
    row = list(table_lines(table, 44))[2]
    assert shown in row and ":30" not in row


def test_a_name_that_looks_like_a_date_or_a_figure_stays_a_name():
    name = "Thu 2026-12-31 14:20:30"
    table = Table(["Order", "Machine", "Takes so long"], [[name, "7", Length(SHOP, 5)]])
    assert list(table_lines(table, None))[2] == f"{name}  7                5 min"
    assert name in "".join(table_lines(table, 30))


def test_a_narrow_table_never_breaks_an_id():
    name = "PO-2026-000123-REVISION-B-SPARE"
    table = Table(["Order", "Machine"], [[f"{name} (Traction column)", "M" * 16]])
    assert name in "\n".join(table_lines(table, 40)).split()


def test_cells_and_titles_cannot_act_on_the_terminal():
    table = Table(["to \x1b[2J"], [[phrase("[bold]M1[/]\n", Length(SHOP, 5))]])
    assert list(table_lines(table, None))[::2] == ["to \\x1b[2J", "[bold]M1[/]\\n5 min"]


@pytest.mark.parametrize("seed", range(20))
def test_a_wide_table_fits_and_loses_no_word(seed):
    chance, columns = random.Random(seed), range(2 + seed % 9)
    rows = [
        [" ".join(f"w{r}.{c}.{i}" for i in range(chance.randint(1, 4))) for c in columns]
        for r in range(3)
    ]
    lines = list(table_lines(Table([f"Column {c}" for c in columns], rows), 80))
    assert max(map(len, lines)) <= 80
    assert {word for row in rows for word in " ".join(row).split()} <= set(" ".join(lines).split())
