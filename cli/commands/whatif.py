"""The `whatif` command."""

from pathlib import Path
from typing import Annotated

import typer

from shoptwin.base.remarks import Remarks
from shoptwin.cli import options, study_options
from shoptwin.cli.printing.terminal import say_where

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


def whatif(
    shop: options.ShopArgument,
    changes: Changes = None,
    changes_file: ChangesFile = None,
    objective: options.Compared = None,
    out: options.Out = None,
    *,
    runs: study_options.Study,
    overrides: options.Overrides,
    as_json: options.Json = False,
    remarks: Remarks,
) -> None:
    """Compare changes, such as a machine added or a worker absent.

    The shop is planned anew for each change and seed, each time with the whole budget.
    """
    from shoptwin.cli.endings import deliver
    from shoptwin.cli.inputs import load_shop
    from shoptwin.cli.printing.studies import print_changes
    from shoptwin.cli.targets import ensure_writable
    from shoptwin.studies.changes import read_changes
    from shoptwin.studies.whatif import whatif as run_whatif

    ensure_writable(out, "whatif", shop, changes_file, overrides.layout)
    loaded = load_shop(shop, remarks=remarks, **vars(overrides))
    listed = read_changes(loaded, changes_file, remarks=remarks) if changes_file else []
    with study_options.study_progress("What-if study") as watching:
        study = run_whatif(
            loaded,
            [*listed, *(changes or ())],
            objective=objective,
            remarks=remarks,
            **runs.keywords(),
            **watching,
        )
    deliver(study, out, as_json, remarks)
    if not as_json:
        print_changes(loaded, study)
    if out:
        say_where("The study", out, as_json)
    if not any(variant.plan for variant in (study.base, *study.changes)):
        raise typer.Exit(1)
