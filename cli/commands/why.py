"""`shoptwin why`: the critical chain, what the time goes into, and the bottleneck."""

from typing import Annotated

import typer

from shoptwin.base.errors import InputError
from shoptwin.base.remarks import Remarks
from shoptwin.cli import options
from shoptwin.cli.printing.terminal import note, print_json, say
from shoptwin.shop.display import plain
from shoptwin.shop.violation import how_it_runs, infeasible


def why(
    file: options.PlanArgument,
    shop: options.ShopOption = None,
    pick: options.Pick = None,
    job: Annotated[
        str | None, typer.Option("--job", metavar="JOB", help="Explain this order's finish.")
    ] = None,
    traffic: Annotated[
        bool, typer.Option("--traffic", help="Explain the run with traffic on the tracks.")
    ] = False,
    *,
    overrides: options.Overrides,
    as_json: options.Json = False,
    remarks: Remarks,
) -> None:
    """Explain what sets the finish time, and why orders are late."""
    from shoptwin.cli.inputs import load_plan, pick_index, schedule_name
    from shoptwin.cli.printing.why import headline, print_why
    from shoptwin.planning.trips.trial import replay
    from shoptwin.service.results.why import why_json
    from shoptwin.twin.why import explain

    plan = load_plan(file, shop, remarks=remarks, **vars(overrides))
    if traffic and not (plan.shop.layout and plan.shop.layout.tracks):
        raise InputError("--traffic needs a shop whose layout is a track network.")
    index = pick_index(plan, pick)
    run = replay(plan.shop, plan.schedules[index])
    shown = run.with_traffic if traffic and run.with_traffic else run
    answer = explain(plan.shop, shown, job=job)
    for remark in run.notes:
        note(plain(remark))
    if not run.feasible:
        verdict = f"The schedule {infeasible(run.violations)}."
        verdict += f" This is how {how_it_runs(run.violations)}."
        note(plain(f"{verdict} {run.violations[0]}"))
    if as_json:
        head = {"pick": index + 1, "feasible": run.feasible, "makespan": run.makespan}
        print_json(
            head | {"makespan_with_traffic": run.makespan_with_traffic} | why_json(shown, answer)
        )
    else:
        say(plain(headline(run, shown, job, schedule_name(plan, index))))
        print_why(shown, answer)
    if not run.feasible:
        raise typer.Exit(1)
