"""The `report` command."""

from pathlib import Path
from typing import Annotated

import typer

from shoptwin.cli import options
from shoptwin.cli.output import print_json, say


def report(
    file: options.PlanArgument,
    out: Annotated[Path, typer.Option(metavar="FILE", help="The report to write.")] = Path(
        "report.html"
    ),
    shop: options.ShopOption = None,
    pick: options.Pick = None,
    as_json: options.Json = False,
) -> None:
    """Write a plan's charts and figures as one HTML file that works offline."""
    from shoptwin.cli.inputs import ensure_writable, load_plan, pick_index
    from shoptwin.dashboard.report import write_report

    ensure_writable(out, suffix=".html")
    plan = load_plan(file, shop)
    index = pick_index(plan, pick)
    write_report(plan, out, pick=index)
    if as_json:
        print_json({"report": str(out), "pick": index + 1})
    else:
        say(f"The report on schedule {index + 1} is in {out}.")
