"""`shoptwin risk`: how a schedule fares under varying times and breakdowns."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Annotated, Any

import typer

from shoptwin.base.ticks import SECONDS_PER_UNIT
from shoptwin.cli import options
from shoptwin.cli.output import note, print_json, progress, say, table
from shoptwin.shop.display import count, duration, job_label, moment, plain

if TYPE_CHECKING:
    from shoptwin.shop.model import Shop
    from shoptwin.twin.studies.risk import RiskStudy
    from shoptwin.twin.studies.risk_estimates import Estimate


def _flag(name: str, metavar: str, text: str) -> Any:
    return typer.Option(name, metavar=metavar, help=text)


def risk(
    file: options.PlanArgument,
    shop: options.ShopOption = None,
    pick: options.Pick = None,
    runs: Annotated[int, _flag("--runs", "N", "Replay the schedule this many times.")] = 1000,
    processing_variation: Annotated[
        float | None,
        _flag("--processing-variation", "SHARE", "Standard deviation over mean; 0.1 is 10%."),
    ] = None,
    travel_variation: Annotated[
        float | None, _flag("--travel-variation", "SHARE", "The same for every drive.")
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
    agvs: options.Agvs = None,
    layout: options.LayoutOption = None,
    min_rest: options.MinRest = None,
    max_continuous_work: options.MaxContinuousWork = None,
    shortest_routes: options.ShortestRoutes = False,
    out: options.Out = None,
    as_json: options.Json = False,
) -> None:
    """Replay a schedule many times with varying times and breakdowns."""
    from shoptwin.cli.inputs import ensure_writable, load_plan, picked
    from shoptwin.shop.files.documents import write_json
    from shoptwin.twin.studies.risk import risk as study_risk
    from shoptwin.twin.studies.risk_file import risk_to_dict

    ensure_writable(out, file, shop, suffix=".json")
    changes = options.overrides(agvs, layout, min_rest, max_continuous_work, shortest_routes)
    plan = load_plan(file, shop, **changes)
    flags: dict[str, Any] = {
        "processing_variation": processing_variation,
        "travel_variation": travel_variation,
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
            disturbances=replace(plan.shop.disturbances, **given),
            threads=threads,
            report=bar.update,
            stop=bar.stop,
        )
    if as_json:
        print_json(risk_to_dict(study, samples=False))
    else:
        _print_study(plan.shop, study)
    for remark in study.notes:
        note(plain(remark))
    if out:
        write_json(out, risk_to_dict(study))
        note(plain(f"Wrote {out}."))
    if not study.feasible:
        raise typer.Exit(1)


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
