"""The `solve` command."""

import time

from shoptwin.base.remarks import Remarks
from shoptwin.cli import options
from shoptwin.cli.printing.progress import progress
from shoptwin.cli.printing.terminal import print_json


def solve(
    shop: options.ShopArgument,
    out: options.Out = None,
    *,
    search: options.Search,
    algorithm: options.Algorithm = "modgwo",
    objective: options.Objective = None,
    confidence: options.Confidence = None,
    overrides: options.Overrides,
    as_json: options.Json = False,
    remarks: Remarks,
) -> None:
    """Find schedules for a shop, from the fastest to the gentlest.

    Ctrl-C ends the search early and keeps what it has found.
    """
    began = time.perf_counter()
    from shoptwin.cli.inputs import load_shop
    from shoptwin.cli.printing.plan import print_front, say_where_plan_is
    from shoptwin.cli.targets import ensure_writable, keep
    from shoptwin.formats.by_extension import write_plan
    from shoptwin.service.results.plan import front_json
    from shoptwin.service.solve import solve as find_plan

    chance = options.parse_confidence(confidence)
    ensure_writable(out, "plan", shop, overrides.layout)
    loaded = load_shop(shop, remarks=remarks, **vars(overrides))
    with progress("Searching") as bar:
        plan = find_plan(
            loaded,
            confidence=chance,
            algorithm=algorithm,
            objective=objective,
            spent=time.perf_counter() - began,
            report=bar.report,
            stop=bar.stop,
            **vars(search),
        )
        keep(out, lambda path: write_plan(plan, path, remarks=remarks))
    if as_json:
        print_json(front_json(plan) | {"out": out and str(out)})
    else:
        print_front(plan)
    say_where_plan_is(out, as_json)
