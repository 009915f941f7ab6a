"""The `export` command."""

import os
from pathlib import Path
from typing import Annotated

import typer

from shoptwin.base.remarks import Remarks
from shoptwin.cli import options

_USUAL = Path("dispatch.xlsx")


def export(
    file: options.PlanArgument,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE",
            help=f".xlsx, .csv, a folder for CSV files, or .json. Default: a new {_USUAL}.",
        ),
    ] = None,
    shop: options.ShopOption = None,
    pick: options.Pick = None,
    as_json: options.Json = False,
    keep_rests: options.KeepRests = False,
    *,
    remarks: Remarks,
) -> None:
    """Write dispatch lists for machines, workers and AGVs."""
    from shoptwin.cli.endings import conclude
    from shoptwin.cli.inputs import load_plan, pick_index
    from shoptwin.cli.printing.terminal import note
    from shoptwin.cli.targets import ensure_replaceable
    from shoptwin.formats.by_extension import extension, write_schedule
    from shoptwin.formats.documents import refusal
    from shoptwin.formats.tables import export_schedule
    from shoptwin.planning.trips.trial import to_follow

    plan = load_plan(file, shop, remarks=remarks)
    if out is None and os.path.exists(_USUAL):
        raise refusal(_USUAL, f"is already there, and may hold edits. --out {_USUAL} replaces it.")
    out = out or _USUAL
    ensure_replaceable(out, "schedule", file, shop)
    index = pick_index(plan, pick)
    schedule = to_follow(plan.shop, plan.schedules[index])
    if schedule is not plan.schedules[index]:
        note("The schedule has no trips, so the export has those that we found for it.")
    if extension(out) == ".json":
        if keep_rests:
            raise refusal(out, "holds no lists, in which --keep-rests would say when to rest.")
        write_schedule(schedule, out, remarks=remarks)
    else:
        export_schedule(plan.shop, schedule, out, keep_rests=keep_rests)
    conclude("The export", plan, index, out, as_json)
