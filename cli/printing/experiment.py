"""An experiment's findings, for people."""

from pathlib import Path

from shoptwin.cli.printing.tables import print_table
from shoptwin.cli.printing.terminal import note, say
from shoptwin.reporting.content.cells import (
    Cell,
    Rounded,
    Table,
)
from shoptwin.studies.experiment.tables import Findings


def print_findings(findings: Findings, page: Path) -> None:
    header, *rows = findings.tables["summary"]
    say(f"{findings.result.budget}\n")
    shown: list[list[Cell]] = [
        [name, Rounded(float(igd), 4), Rounded(float(volume), 4), *best]
        for name, igd, volume, *best in rows
    ]
    print_table(Table([str(title) for title in header], shown))
    say(f"\n{findings.headline}\nWrote {page}, and the tables beside it as CSV.")
    for caution in findings.result.cautions:
        note(f"Warning: {caution}")
