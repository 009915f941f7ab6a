"""The `convert` command."""

import os
from pathlib import Path
from typing import Annotated

import typer

from shoptwin.cli import options
from shoptwin.cli.output import note, print_json, say


def convert(
    source: options.ShopArgument,
    out: Annotated[
        Path,
        typer.Argument(
            metavar="OUT", help=".json, .xlsx, .csv, .fjs, .dat, or a folder for CSV files."
        ),
    ],
    agvs: options.Agvs = None,
    layout: options.LayoutOption = None,
    min_rest: options.MinRest = None,
    max_continuous_work: options.MaxContinuousWork = None,
    shortest_routes: options.ShortestRoutes = False,
    as_json: options.Json = False,
) -> None:
    """Write a shop in another format, or say what that format cannot hold."""
    from shoptwin.cli.inputs import holds, load_shop
    from shoptwin.shop.files.documents import refusal
    from shoptwin.shop.files.formats import write_shop

    if os.path.exists(source) and os.path.exists(out) and out.samefile(source):
        raise refusal(out, "is also the input, and would be overwritten.")
    changes = options.overrides(agvs, layout, min_rest, max_continuous_work, shortest_routes)
    write_shop(load_shop(source, **changes), out)
    if source.lower().endswith(".json") and holds(source) == "plan":
        note("Only the plan's shop was converted. For its schedules, use shoptwin export.")
    if as_json:
        print_json({"shop": str(out)})
    else:
        say(f"The shop is in {out}.")
