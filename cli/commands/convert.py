"""The `convert` command."""

from pathlib import Path
from typing import Annotated

import typer

from shoptwin.base.remarks import Remarks
from shoptwin.cli import options
from shoptwin.cli.printing.terminal import note, print_json, say_where


def convert(
    source: options.ShopArgument,
    out: Annotated[
        Path,
        typer.Argument(
            metavar="OUT", help=".json, .xlsx, .csv, .fjs, .dat, or a folder for CSV files."
        ),
    ],
    *,
    overrides: options.Overrides,
    as_json: options.Json = False,
    remarks: Remarks,
) -> None:
    """Write a shop in another format."""
    from shoptwin.cli.inputs import holds, load_shop
    from shoptwin.cli.targets import ensure_replaceable
    from shoptwin.formats.by_extension import write_shop

    ensure_replaceable(out, "shop", source, overrides.layout)
    write_shop(load_shop(source, remarks=remarks, **vars(overrides)), out, remarks=remarks)
    if source.lower().endswith(".json") and holds(source) == "plan":
        note("Only the plan's shop was converted. For its schedules, use shoptwin export.")
    if as_json:
        print_json({"out": str(out)})
    else:
        say_where("The shop", out)
