"""The `check` command."""

from typing import Annotated

import typer

from shoptwin.base.errors import InputError
from shoptwin.cli import options


def check(
    file: Annotated[
        str,
        typer.Argument(metavar="FILE", help="A shop, a plan or, with --shop, a schedule or table."),
    ],
    shop: options.ShopOption = None,
    pick: Annotated[
        int | None, typer.Option(metavar="K", help="Only schedule K, from 1; by default all.")
    ] = None,
    agvs: options.Agvs = None,
    layout: options.LayoutOption = None,
    min_rest: options.MinRest = None,
    max_continuous_work: options.MaxContinuousWork = None,
    shortest_routes: options.ShortestRoutes = False,
    as_json: options.Json = False,
) -> None:
    """Check a shop for faults, or a schedule against the rules."""
    from shoptwin.cli.checking import show_plan, show_shop
    from shoptwin.cli.inputs import holds, load_plan, load_shop

    overrides = options.overrides(agvs, layout, min_rest, max_continuous_work, shortest_routes)
    if shop is None and holds(file) == "shop":
        if pick is not None:
            raise InputError("--pick chooses among a plan's schedules, but this is a shop.")
        show_shop(load_shop(file, **overrides), as_json)
    elif not show_plan(load_plan(file, shop, as_stated=True, **overrides), pick, as_json):
        raise typer.Exit(1)
