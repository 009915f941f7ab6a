"""shoptwin experiment"""

import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from shoptwin.base.atomic import write_atomic
from shoptwin.cli import options, study_options
from shoptwin.cli.output import note, print_json, say, table

if TYPE_CHECKING:
    from shoptwin.studies.experiment.tables import Findings

_PAGE = "experiment.html"


def experiment(
    shops: Annotated[
        list[str], Argument(metavar="SHOP...", help="Shop files, folders of them, or examples.")
    ],
    algorithms: Annotated[
        list[str] | None,
        Option(
            "--algorithm",
            metavar="NAME",
            help="Repeat it, or list names with commas; by default all but exact. "
            "FILE.py:FUNCTION is your own, and NAME@0.1 gets a tenth of the budget.",
        ),
    ] = None,
    case: Annotated[
        str | None, Option("--case", metavar="SHOP", help="A shop to report by itself.")
    ] = None,
    time_limit: Annotated[
        float | None, Option("--time-limit", metavar="SECONDS", help="Give each run this long.")
    ] = None,
    iterations: Annotated[
        int | None,
        Option("--iterations", metavar="N", help="Rounds of each run; 800 without a time limit."),
    ] = None,
    seed: options.Seed = 0,
    seeds: study_options.Seeds = 20,
    threads: options.Threads = None,
    scheduler: study_options.Scheduler = None,
    folder: Annotated[
        Path | None,
        Option("--folder", metavar="FOLDER", help="Keep finished runs here, not under --out."),
    ] = None,
    fresh: study_options.Fresh = False,
    out: Annotated[
        Path, Option("--out", metavar="FOLDER", help="For the tables, the page and saved runs.")
    ] = Path("experiment"),
    as_json: options.Json = False,
) -> None:
    """Compare algorithms on many instances, as the paper does."""
    from shoptwin.cli.targets import ensure_folder
    from shoptwin.studies.experiment import study
    from shoptwin.studies.searches import Budget

    names = [name.strip() for listed in algorithms or () for name in listed.split(",")]
    if folder is not None:
        # Otherwise the runner makes it, once the input is known to be sound.
        ensure_folder(out)
    # What a researcher's own algorithm prints must not end up among the results.
    with study_options.study_progress("Running") as watching, redirect_stdout(sys.stderr):
        findings = study.experiment(
            shops,
            algorithms=names or study.SEVEN,
            case=case,
            budget=Budget(time_limit, iterations, seed, seeds),
            threads=threads,
            scheduler=scheduler,
            folder=folder or out / "runs",
            fresh=fresh,
            **watching,
        )
    _write(findings, out)
    (_print_as_json if as_json else _print)(findings, out)


def _write(findings: "Findings", folder: Path) -> None:
    from shoptwin.formats.tables.files.csv_file import csv_bytes
    from shoptwin.reporting.experiment_page import experiment_page

    for name, rows in findings.tables.items():
        if rows:
            write_atomic(folder / f"{name}.csv", csv_bytes([list(row) for row in rows]))
        else:
            # An earlier experiment's table must not pass for this one's.
            (folder / f"{name}.csv").unlink(missing_ok=True)
    write_atomic(folder / _PAGE, experiment_page(findings))


def _print(findings: "Findings", folder: Path) -> None:
    header, *rows = findings.tables["summary"]
    say(f"{findings.result.budget}\n")
    shown = [[name, f"{igd:.4f}", f"{volume:.4f}", *best] for name, igd, volume, *best in rows]
    table([str(title) for title in header], shown)
    say(f"\n{findings.headline}\nWrote {folder / _PAGE}, and the tables beside it as CSV.")
    for caution in findings.result.cautions:
        note(f"Warning: {caution}")


def _print_as_json(findings: "Findings", folder: Path) -> None:
    result, keys = findings.result, ("algorithm", "igd", "hv", "best_igd", "best_hv")
    print_json(
        {
            "algorithms": [dict(zip(keys, r, strict=True)) for r in findings.tables["summary"][1:]],
            "instances": result.instances,
            "case": result.case,
            "seeds": result.seeds,
            "time_limit": result.time_limit,
            "iterations": result.iterations,
            "min_rests": result.min_rests,
            "complete": result.complete,
            "notes": result.cautions,
            "out": str(folder),
            "page": str(folder / _PAGE),
        }
    )
