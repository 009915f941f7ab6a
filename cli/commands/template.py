"""The `template` command."""

import os
from pathlib import Path
from typing import Annotated

import typer

from shoptwin.base.remarks import Remarks
from shoptwin.cli import options
from shoptwin.cli.printing.terminal import print_json, say, say_where


def template(
    out: Annotated[
        Path, typer.Argument(metavar="FILE", help="An .xlsx workbook, or a folder for CSV files.")
    ] = Path("plant.xlsx"),
    as_json: options.Json = False,
    *,
    remarks: Remarks,
) -> None:
    """Write an example workbook to fill with your own data."""
    from shoptwin.formats.documents import refusal
    from shoptwin.formats.tables import write_template

    # The likeliest file of this name is an earlier template that someone has filled in.
    if any(out.glob("*.csv")) if os.path.isdir(out) else os.path.exists(out):
        raise refusal(out, "is already there, and is left as it is. Choose another name.")
    write_template(out, remarks=remarks)
    if as_json:
        print_json({"out": str(out)})
    else:
        say_where("The template", out)
        say(f"Put in your own data, then run: shoptwin check {out}")
