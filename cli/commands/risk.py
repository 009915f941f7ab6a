"""`shoptwin risk`: how a schedule fares under varying times and breakdowns."""

from dataclasses import replace
from typing import Annotated, Any

import typer

from shoptwin.base.remarks import Remarks
from shoptwin.cli import options
from shoptwin.cli.printing.progress import progress
from shoptwin.cli.printing.terminal import note, print_json, say_where
from shoptwin.shop.display import plain


def _flag(name: str, metavar: str, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text)


def risk(
    file: options.PlanArgument,
    shop: options.ShopOption = None,
    pick: options.Pick = None,
    runs: Annotated[int, _flag("--runs", "N", "Replay the schedule this many times.")] = 1000,
    processing_variation: Annotated[
        str | None,
        _flag("--processing-variation", "SHARE", "Standard deviation over mean: 10% or 0.1."),
    ] = None,
    travel_variation: Annotated[
        str | None, _flag("--travel-variation", "SHARE", "The same for every drive.")
    ] = None,
    machine_mtbf: Annotated[
        float | None, _flag("--machine-mtbf", "TIME", "Mean processing time between failures.")
    ] = None,
    machine_repair: Annotated[
        float | None, _flag("--machine-repair", "TIME", "Mean time to repair a machine.")
    ] = None,
    agv_mtbf: Annotated[
        float | None, _flag("--agv-mtbf", "TIME", "Mean driving time between failures.")
    ] = None,
    agv_repair: Annotated[
        float | None, _flag("--agv-repair", "TIME", "Mean time to repair an AGV.")
    ] = None,
    seed: options.Seed = 0,
    threads: options.Threads = None,
    *,
    overtime: Annotated[
        float | None, _flag("--overtime", "TIME", "A step may be finished this long after hours.")
    ] = None,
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
    if overtime is not None:
        rules = replace(plan.shop.rules, overtime=overtime)
        plan = replace(plan, shop=replace(plan.shop, rules=rules))
    flags: dict[str, Any] = {
        "processing_variation": _share("--processing-variation", processing_variation),
        "travel_variation": _share("--travel-variation", travel_variation),
        "machine_mtbf": machine_mtbf,
        "machine_repair": machine_repair,
        "agv_mtbf": agv_mtbf,
        "agv_repair": agv_repair,
    }
    given = {name: value for name, value in flags.items() if value is not None}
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


def _share(flag: str, text: str | None) -> float | None:
    return None if text is None else options.parse_share(flag, text)
