import random
import re
import sys

import pytest

from shoptwin.cli import output
from shoptwin.cli.columns import table_lines
from shoptwin.cli.main import COMMANDS
from tests.support.cli import run_cli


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
    output.say("word " * 20)
    assert len(capsys.readouterr().out.splitlines()) == lines


@pytest.mark.parametrize(
    ("other", "shown"),
    [("Thu 2026-12-31 08:00", "Thu 12-31 14:20"), ("Fri 2027-01-01 08:00", "2026")],
)
def test_a_narrow_table_drops_the_year_only_if_it_is_the_same(other, shown):
    row = list(table_lines(["Due", "Done"], [["Thu 2026-12-31 14:20:30", other]], 42))[2]
    assert shown in row and ":30" not in row


@pytest.mark.parametrize("seed", range(20))
def test_a_wide_table_fits_and_loses_no_word(seed):
    chance, columns = random.Random(seed), range(2 + seed % 9)
    rows = [
        [" ".join(f"w{r}.{c}.{i}" for i in range(chance.randint(1, 4))) for c in columns]
        for r in range(3)
    ]
    lines = list(table_lines([f"Column {c}" for c in columns], rows, 80))
    assert max(map(len, lines)) <= 80
    assert {word for row in rows for word in " ".join(row).split()} <= set(" ".join(lines).split())
