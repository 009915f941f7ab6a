"""`shoptwin risk`: how a schedule fares under varying times and breakdowns."""

from dataclasses import replace
from typing import Annotated

import typer

from shoptwin.base.remarks import Remarks
from shoptwin.cli import options
from shoptwin.cli.disturbance_options import DisturbanceFlags, Overtime, with_overtime
from shoptwin.cli.printing.progress import progress
from shoptwin.cli.printing.terminal import note, print_json, say_where
from shoptwin.shop.display import plain

Runs = Annotated[
    int, typer.Option("--runs", metavar="N", help="Replay the schedule this many times.")
]


def risk(
    file: options.PlanArgument,
    shop: options.ShopOption = None,
    pick: options.Pick = None,
    runs: Runs = 1000,
    seed: options.Seed = 0,
    threads: options.Threads = None,
    *,
    disturbances: DisturbanceFlags,
    overtime: Overtime = None,
    keep_rests: options.KeepRests = False,
    overrides: options.Overrides,
    out: options.Out = None,
    as_json: options.Json = False,
    remarks: Remarks,
) -> None:
    """Find how sure a finish is, given varying times and breakdowns.

    The flags for variation, failures, repairs and overtime replace the shop's own values.
    """
    from shoptwin.api.studies import risk as study_risk
    from shoptwin.cli.inputs import load_plan, picked
    from shoptwin.cli.printing.risk import print_risk
    from shoptwin.cli.targets import ensure_writable, keep
    from shoptwin.formats.documents import write_json
    from shoptwin.studies.risk_file import risk_to_dict

    ensure_writable(out, "risk", file, shop, overrides.layout)
    plan = load_plan(file, shop, remarks=remarks, **vars(overrides))
    plan = replace(plan, shop=with_overtime(plan.shop, overtime))
    given = disturbances.given()
    with progress("Replaying") as bar:
        study = study_risk(
            plan.shop,
            picked(plan, pick),
            runs=runs,
            seed=seed,
            disturbances=given,
            keep_rests=keep_rests,
            threads=threads,
            progress=bar.update,
            stop=bar.stop,
        )
        keep(out, lambda path: write_json(path, risk_to_dict(study), remarks=remarks))
    if as_json:
        print_json(risk_to_dict(study, samples=False))
    else:
        print_risk(plan.shop, study)
    for remark in study.notes:
        note(plain(remark))
    if out:
        say_where("The study", out, as_json)
    if not study.feasible:
        raise typer.Exit(1)
