"""The `replay` command."""

import typer

from shoptwin.base.remarks import Remarks
from shoptwin.cli import options


def replay(
    file: options.PlanArgument,
    shop: options.ShopOption = None,
    pick: options.Pick = None,
    *,
    overrides: options.Overrides,
    as_json: options.Json = False,
    remarks: Remarks,
) -> None:
    """Run a schedule in the twin, and show what would really happen."""
    from shoptwin.cli.inputs import load_plan, pick_index, schedule_name
    from shoptwin.cli.printing.replay import print_run
    from shoptwin.cli.printing.terminal import print_json
    from shoptwin.planning.trips import trial
    from shoptwin.service.results.replay import run_json

    plan = load_plan(file, shop, as_stated=True, remarks=remarks, **vars(overrides))
    index = pick_index(plan, pick)
    run = trial.replay(plan.shop, plan.schedules[index])
    if as_json:
        print_json({"pick": index + 1, **run_json(run)})
    else:
        print_run(run, schedule_name(plan, index))
    if not run.feasible:
        raise typer.Exit(1)
