"""`shoptwin whatif`."""

from pathlib import Path
from typing import Annotated

import typer

from shoptwin.cli import options, study_options
from shoptwin.cli.outcomes import deliver, figures, print_outcomes
from shoptwin.cli.output import say, say_where

Changes = Annotated[
    list[str] | None,
    typer.Argument(
        metavar="CHANGE...",
        help='Each in quotes, with an optional name: "absent W2", or "Second lathe: add-machine '
        'M3; train W2 M3". The edits are layout, shortest-routes, agvs, add-machine, '
        "lose-machine, add-worker, absent, train, buffer, min-rest, max-continuous-work and shop.",
    ),
]
ChangesFile = Annotated[
    Path | None, typer.Option("--changes", metavar="FILE", help="A text file, one change a line.")
]
Compared = Annotated[
    str, typer.Option("--objective", metavar="NAME", help="What to compare: makespan or tardiness.")
]


def whatif(
    shop: options.ShopArgument,
    changes: Changes = None,
    changes_file: ChangesFile = None,
    objective: Compared = "makespan",
    out: options.Out = None,
    time_limit: options.TimeLimit = None,
    iterations: options.Iterations = None,
    seed: options.Seed = 0,
    seeds: study_options.Seeds = 3,
    threads: options.Threads = None,
    scheduler: study_options.Scheduler = None,
    folder: study_options.Folder = None,
    fresh: study_options.Fresh = False,
    agvs: options.Agvs = None,
    layout: options.LayoutOption = None,
    min_rest: options.MinRest = None,
    max_continuous_work: options.MaxContinuousWork = None,
    shortest_routes: options.ShortestRoutes = False,
    as_json: options.Json = False,
) -> None:
    """Compare changes, such as a machine added or a worker absent.

    The shop is planned anew for each change and seed, each time with the whole budget.
    """
    from shoptwin.cli.inputs import load_shop
    from shoptwin.cli.targets import ensure_writable
    from shoptwin.twin.studies.changes import read_changes
    from shoptwin.twin.studies.whatif import whatif as run_whatif

    ensure_writable(out, "whatif", shop, changes_file)
    flags = options.overrides(agvs, layout, min_rest, max_continuous_work, shortest_routes)
    loaded = load_shop(shop, **flags)
    listed = read_changes(loaded, changes_file) if changes_file else []
    with study_options.study_progress("What-if study") as watching:
        study = run_whatif(
            loaded,
            [*listed, *(changes or ())],
            objective=objective,
            time_limit=time_limit,
            iterations=iterations,
            seed=seed,
            seeds=seeds,
            threads=threads,
            scheduler=scheduler,
            folder=folder,
            fresh=fresh,
            **watching,
        )
    deliver(study, out, as_json)
    variants = (study.base, *study.changes)
    if not as_json:
        against = f"{objective.capitalize()} against base"
        rows = [{"Change": v.name, against: v.verdict, **figures(loaded, v)} for v in variants]
        print_outcomes(loaded, study.budget, rows)
        if any(variant.within_noise and variant.difference for variant in variants):
            say("A difference within noise may be luck. A longer search narrows the noise.")
        for variant in variants:
            if variant.problem:
                say(f"{variant.name}: {variant.problem}")
    if out:
        say_where("The study", out, as_json)
    if not any(variant.plan for variant in variants):
        raise typer.Exit(1)
