"""The `check` command."""

from typing import TYPE_CHECKING, Annotated

import typer

from shoptwin.base.errors import InputError
from shoptwin.base.remarks import Remarks
from shoptwin.cli import options

if TYPE_CHECKING:
    from shoptwin.formats.tables.shops.account import TableAccount


def check(
    file: Annotated[
        str,
        typer.Argument(metavar="FILE", help="A shop, a plan or, with --shop, a schedule or table."),
    ],
    shop: options.ShopOption = None,
    pick: Annotated[
        int | None, typer.Option(metavar="K", help="Only schedule K, from 1; by default all.")
    ] = None,
    *,
    overrides: options.Overrides,
    as_json: options.Json = False,
    remarks: Remarks,
) -> None:
    """Check a shop for faults, or a schedule against the rules."""
    from shoptwin.cli.inputs import holds, load_plan, load_shop
    from shoptwin.cli.printing.check import show_plan, show_shop

    if shop is None and (overrides.column or overrides.mapping or holds(file) == "shop"):
        if pick is not None:
            raise InputError("--pick chooses among a plan's schedules, but this is a shop.")
        accounts: list[TableAccount] = []
        loaded = load_shop(file, tell=accounts.extend, remarks=remarks, **vars(overrides))
        show_shop(loaded, accounts, as_json)
        return
    plan = load_plan(file, shop, as_stated=True, remarks=remarks, **vars(overrides))
    if not show_plan(plan, pick, as_json):
        raise typer.Exit(1)
