"""The `export` command."""

import os
from pathlib import Path
from typing import Annotated

import typer

from shoptwin.cli import options
from shoptwin.cli.output import note, print_json, say


def export(
    file: options.PlanArgument,
    out: Annotated[
        Path,
        typer.Option(
            metavar="FILE", help=".xlsx, .csv, a folder for CSV files, or .json for the schedule."
        ),
    ] = Path("dispatch.xlsx"),
    shop: options.ShopOption = None,
    pick: options.Pick = None,
    as_json: options.Json = False,
) -> None:
    """Write a schedule as dispatch lists for machines, workers and AGVs."""
    from shoptwin.cli.inputs import load_plan, pick_index
    from shoptwin.shop.checker import check
    from shoptwin.shop.display import count
    from shoptwin.shop.files.documents import refusal
    from shoptwin.shop.files.formats import extension, write_schedule
    from shoptwin.shop.tables import export_schedule

    for source in filter(None, (file, shop)):
        if os.path.exists(source) and os.path.exists(out) and out.samefile(source):
            raise refusal(out, "is also the input, and would be overwritten.")
    plan = load_plan(file, shop)
    index = pick_index(plan, pick)
    schedule = plan.schedules[index]
    if extension(out) == ".json":
        write_schedule(schedule, out)
    else:
        export_schedule(plan.shop, schedule, out)
    if broken := len(check(plan.shop, schedule)):
        note(f"Warning: this schedule has {count(broken, 'violation')}. See shoptwin check.")
    if as_json:
        print_json({"export": str(out), "pick": index + 1, "feasible": not broken})
    else:
        say(f"Schedule {index + 1} is in {out}.")
