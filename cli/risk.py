"""`shoptwin risk`: how a schedule fares under varying times and breakdowns."""

from __future__ import annotations

from typing import TYPE_CHECKING, Annotated, Any

import typer

from shoptwin.base.ticks import SECONDS_PER_UNIT
from shoptwin.cli import options
from shoptwin.cli.output import note, print_json, progress, say, say_where, table
from shoptwin.shop.display import count, duration, job_label, moment, plain

if TYPE_CHECKING:
    from shoptwin.shop.model import Shop
    from shoptwin.studies.risk import RiskStudy
    from shoptwin.studies.risk_estimates import Estimate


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
    overrides: options.Overrides,
    out: options.Out = None,
    as_json: options.Json = False,
) -> None:
    """Find how sure a finish is, given varying times and breakdowns.

    The flags for variation, failures and repairs replace the shop's own values.
    """
    from shoptwin.api.files import save
    from shoptwin.api.studies import risk as study_risk
    from shoptwin.cli.inputs import load_plan, picked
    from shoptwin.cli.targets import ensure_writable, keep
    from shoptwin.studies.risk_file import risk_to_dict

    ensure_writable(out, "risk", file, shop, overrides.layout)
    plan = load_plan(file, shop, **vars(overrides))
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
            threads=threads,
            progress=bar.update,
            stop=bar.stop,
        )
        keep(out, lambda path: save(study, path))
    if as_json:
        print_json(risk_to_dict(study, samples=False))
    else:
        _print_study(plan.shop, study)
    for remark in study.notes:
        note(plain(remark))
    if out:
        say_where("The study", out, as_json)
    if not study.feasible:
        raise typer.Exit(1)


def _share(flag: str, text: str | None) -> float | None:
    return None if text is None else options.parse_share(flag, text)


def _print_study(shop: Shop, study: RiskStudy) -> None:
    def when(time: float) -> str:
        # To the minute, whatever the unit: more digits would claim more than is known.
        minute = 60 / SECONDS_PER_UNIT[shop.time_unit or "min"] if shop.start else 0
        return moment(shop, round(time / minute) * minute) if minute else length(time)

    def length(time: float) -> str:
        return duration(shop, round(time, 1) if time >= 10 else round(time, 3))

    planned = f"As planned it is done at {moment(shop, study.planned_makespan)}"
    if study.makespan_with_traffic is not None:
        planned += (
            f"; with traffic, left aside below, at {moment(shop, study.makespan_with_traffic)}"
        )
    say(f"{planned}.")
    say(f"In 9 of 10 replications it is done by {when(study.makespan.p90.value)}.")
    spreads = [("Makespan", study.makespan, when)]
    spreads += [("Continuous work", study.continuous_work, length)] if shop.workers else []
    table(
        ("", "", "Estimate", "95% interval"),
        [
            (name, label, show(found.value), f"{show(found.low)} to {show(found.high)}")
            for name, spread, show in spreads
            for label, found in (("P50", spread.p50), ("P90", spread.p90), ("mean", spread.mean))
        ],
        f"{count(study.runs, 'replication')}, seed {study.seed}",
    )
    if shop.workers:
        say(
            f"\nContinuous work is {duration(shop, study.planned_continuous_work)} as planned, "
            f"where a rest is {duration(shop, shop.rules.min_rest)} or more."
        )
    if study.over_limit:
        limit = duration(shop, shop.rules.max_continuous_work or 0)
        chance, interval = _chance(study.over_limit)
        say(f"The chance that someone works longer than {limit} is {chance} ({interval}).")
    if study.on_time:
        table(
            ("Order", "Due", "On time", "95% interval", "P50", "P90"),
            [
                (
                    job_label(shop, job),
                    moment(shop, shop.job_by_id[job].due or 0),
                    *_chance(on_time),
                    when(study.finish[job].p50.value),
                    when(study.finish[job].p90.value),
                )
                for job, on_time in sorted(study.on_time.items(), key=lambda item: item[1].value)
            ],
            "Orders, the least safe first",
        )


def _chance(chance: Estimate) -> tuple[str, str]:
    return f"{chance.value:.1%}", f"{chance.low:.1%} to {chance.high:.1%}"
