"""The `experiment` command."""

import sys
from contextlib import redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from shoptwin.base.atomic import write_atomic
from shoptwin.base.remarks import Remarks
from shoptwin.cli import options, study_options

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
    *,
    remarks: Remarks,
) -> None:
    """Compare algorithms on many instances, as the paper does."""
    from shoptwin.cli.printing.experiment import print_findings
    from shoptwin.cli.printing.terminal import print_json
    from shoptwin.cli.targets import ensure_folder
    from shoptwin.service.results.experiment import findings_json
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
            remarks=remarks,
            **watching,
        )
    _write(findings, out)
    if as_json:
        print_json(findings_json(findings) | {"out": str(out), "page": str(out / _PAGE)})
    else:
        print_findings(findings, out / _PAGE)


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
