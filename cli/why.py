"""`shoptwin why`: the critical chain, what the time goes into, and the bottleneck."""

from __future__ import annotations

from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Any

import typer

from shoptwin.base.errors import InputError
from shoptwin.cli import options
from shoptwin.cli.output import note, print_json, say, table
from shoptwin.shop.display import duration, job_label, lot_label, moment, plain, step_label

if TYPE_CHECKING:
    from shoptwin.shop.model import Shop
    from shoptwin.twin.run import Run
    from shoptwin.twin.why import Link, Why

_LINKS_SHOWN = 30
# Each chain can be as long as the schedule, so that those of all late orders would be too much.
_LATE_CHAINS = 50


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
) -> None:
    """Explain what sets the finish time, and why orders are late."""
    from shoptwin.cli.inputs import load_plan, pick_index, schedule_name
    from shoptwin.twin.replay import replay
    from shoptwin.twin.why import explain

    plan = load_plan(file, shop, **vars(overrides))
    if traffic and not (plan.shop.layout and plan.shop.layout.tracks):
        raise InputError("--traffic needs a shop whose layout is a track network.")
    index = pick_index(plan, pick)
    run = replay(plan.shop, plan.schedules[index])
    shown = run.with_traffic if traffic and run.with_traffic else run
    answer = explain(plan.shop, shown, job=job)
    for remark in run.notes:
        note(plain(remark))
    if not run.feasible:
        note(plain(f"The schedule is infeasible; this is how it really runs. {run.violations[0]}"))
    if as_json:
        head = {"pick": index + 1, "feasible": run.feasible, "makespan": run.makespan}
        print_json(
            head | {"makespan_with_traffic": run.makespan_with_traffic} | _as_dict(shown, answer)
        )
    else:
        say(plain(_headline(run, shown, job, schedule_name(plan, index))))
        _print_why(shown, answer)
    if not run.feasible:
        raise typer.Exit(1)


def _as_dict(run: Run, answer: Why) -> dict[str, Any]:
    def reason(why: Why, chain: bool) -> dict[str, Any]:
        links = {"chain": [asdict(link) for link in why.chain]} if chain else {}
        return {"bottleneck": why.bottleneck, "parts": why.parts} | links

    latest = enumerate(_latest_first(run, answer))
    late = {job: reason(answer.late[job], rank < _LATE_CHAINS) for rank, job in latest}
    return reason(answer, True) | ({"late": late} if late else {})


def _latest_first(run: Run, answer: Why) -> list[str]:
    return sorted(answer.late, key=lambda job: -run.lateness[job])


def _headline(run: Run, shown: Run, job: str | None, name: str) -> str:
    def ends(of: Run) -> str:
        return moment(run.shop, (of.finish.get(job) if job else of.makespan) or 0)

    text = f"{job_label(run.shop, job) if job else name} is done at {ends(run)}"
    if run.with_traffic is None:
        return f"{text}."
    explained = "explained below" if shown is run.with_traffic else "--traffic explains that"
    return f"{text}; with traffic at {ends(run.with_traffic)} ({explained})."


def _print_why(run: Run, answer: Why) -> None:
    shop, total = run.shop, sum(answer.parts.values())
    say(plain(answer.bottleneck))
    parts = sorted(answer.parts.items(), key=lambda item: -item[1])
    rows = [(part, duration(shop, time), f"{time / total:.0%}") for part, time in parts]
    table(("Part", "Time", "Share"), rows, "Where the time goes")
    links = answer.chain[-_LINKS_SHOWN:]
    cut = f", its last {len(links)} of {len(answer.chain)} links (--json has all)"
    table(
        ("From", "Takes", "Part", "Step"),
        [_row(shop, link) for link in links],
        "The critical chain" + (cut if len(links) < len(answer.chain) else ""),
    )
    if answer.late:
        table(
            ("Order", "Late by", "Why (--job has more)"),
            [
                (
                    job_label(shop, job),
                    duration(shop, run.lateness[job]),
                    answer.late[job].bottleneck,
                )
                for job in _latest_first(run, answer)
            ],
            "Late orders",
        )


def _row(shop: Shop, link: Link) -> tuple[str | None, ...]:
    step = None
    if link.job and link.op:
        step = step_label(shop, link.job, link.op, link.lot)
        if link.op > len(shop.job_by_id[link.job].operations):
            step = f"return of {lot_label(shop, link.job, link.lot or 1)}"
        elif link.trip:
            step = f"trip to {step}"
        step = f"empty leg before the {step}" if link.empty else step
    part = f"{link.part}: {link.resource}" if link.resource else link.part
    return moment(shop, link.start), duration(shop, link.end - link.start), part, step
