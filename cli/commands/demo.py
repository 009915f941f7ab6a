"""The `demo` command."""

from dataclasses import replace
from pathlib import Path

from shoptwin.base.remarks import Remarks
from shoptwin.cli import options
from shoptwin.cli.printing.progress import progress
from shoptwin.cli.printing.terminal import note, print_json, say, say_where

_MOST_SECONDS = 19
_STEPS_PER_SECOND = 5
_CONFIDENCE, _RUNS = 0.9, 200


def demo(
    shop: options.ShopArgument = "seeder-week",
    out: options.Report = Path("report.html"),
    *,
    search: options.Search,
    as_json: options.Json = False,
    remarks: Remarks,
) -> None:
    """Solve a bundled shop, replay it and write an HTML report.

    The examples are seeder-week, seeder-plant and toy.
    """
    from shoptwin.cli.inputs import load_shop
    from shoptwin.cli.printing.demo import print_demo
    from shoptwin.cli.targets import ensure_writable
    from shoptwin.planning.replays import Replays
    from shoptwin.reporting.plan_page import write_report
    from shoptwin.service.results.plan import front_json
    from shoptwin.service.solve import solve
    from shoptwin.shop.compiled import compile_shop
    from shoptwin.studies.confidence import with_promises
    from shoptwin.studies.risk import is_disturbed

    ensure_writable(out, "report")
    loaded = load_shop(shop, remarks=remarks)
    if search.time_limit is None and search.iterations is None:
        seconds = min(_MOST_SECONDS, 1 + len(compile_shop(loaded).steps) // _STEPS_PER_SECOND)
        search = replace(search, time_limit=seconds)
    if loaded.description:
        note(loaded.description)
    replays = Replays()
    with progress("Searching") as bar:
        plan = solve(loaded, replays=replays, report=bar.report, stop=bar.stop, **vars(search))
    run, end = replays.of(loaded, plan.recommended), None
    if is_disturbed(loaded) and not bar.stop.is_set():
        with progress("Replaying") as bar:
            plan, end = with_promises(
                plan, _CONFIDENCE, _RUNS, search.threads, bar.update, bar.stop
            )
    if as_json:
        write_report(plan, out, run=run)
        print_json(front_json(plan) | {"out": str(out)})
        return
    print_demo(plan, end)
    say()
    write_report(plan, out, run=run)
    say_where("The report, for a web browser,", out)
    say("For your own shop, begin with: shoptwin template plant.xlsx")
