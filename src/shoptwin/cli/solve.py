"""The `solve` command."""

from functools import partial

from shoptwin.cli import options
from shoptwin.cli.output import print_json, progress


def solve(
    shop: options.ShopArgument,
    out: options.Out = None,
    time_limit: options.TimeLimit = None,
    iterations: options.Iterations = None,
    seed: options.Seed = 0,
    threads: options.Threads = None,
    algorithm: options.Algorithm = "modgwo",
    objective: options.Objective = "front",
    agvs: options.Agvs = None,
    layout: options.LayoutOption = None,
    min_rest: options.MinRest = None,
    max_continuous_work: options.MaxContinuousWork = None,
    shortest_routes: options.ShortestRoutes = False,
    as_json: options.Json = False,
) -> None:
    """Find schedules for a shop, from the fastest to the gentlest.

    Ctrl-C ends the search early and keeps what it has found.
    """
    from shoptwin.cli.front import front_json, print_front, say_where_plan_is
    from shoptwin.cli.inputs import load_shop
    from shoptwin.cli.targets import ensure_writable, keep
    from shoptwin.shop.files.formats import write_plan
    from shoptwin.twin.studies import planning

    ensure_writable(out, "plan", shop, layout)
    overrides = options.overrides(agvs, layout, min_rest, max_continuous_work, shortest_routes)
    loaded = load_shop(shop, **overrides)
    with progress("Searching") as bar:
        plan = planning.solve(
            loaded,
            algorithm=algorithm,
            objective=objective,
            time_limit=time_limit,
            iterations=iterations,
            seed=seed,
            threads=threads,
            report=bar.report,
            stop=bar.stop,
        )
        keep(out, partial(write_plan, plan))
    if as_json:
        print_json(front_json(plan) | {"out": out and str(out)})
    else:
        print_front(plan)
    say_where_plan_is(out, as_json)
