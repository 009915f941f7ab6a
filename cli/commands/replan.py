"""The `replan` command."""

import os
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from shoptwin.base.errors import InputError
from shoptwin.base.remarks import Remarks
from shoptwin.cli import options
from shoptwin.cli.printing.progress import progress
from shoptwin.cli.printing.terminal import print_json, say
from shoptwin.formats.documents import refusal
from shoptwin.shop.display import count, moment, parse_moment
from shoptwin.shop.model import Shop
from shoptwin.shop.schedule import Schedule

ActualsArgument = Annotated[
    Path, typer.Argument(metavar="ACTUALS", help="What happened: a workbook, CSV or JSON file.")
]
At = Annotated[
    str,
    typer.Option("--at", metavar="TIME", help='When the new plan begins: 480, "2026-05-14 14:20".'),
]
Prefill = Annotated[
    bool,
    typer.Option(
        "--prefill", help="Only write ACTUALS as if all had gone to plan, to be corrected."
    ),
]
Freeze = Annotated[
    str | None,
    typer.Option(
        "--freeze", metavar="DURATION", help='Keep the steps that start this soon: 120, "2 h".'
    ),
]
Objective = Annotated[
    str | None,
    typer.Option(
        "--objective", metavar="NAME", help="front, makespan or tardiness; by default the plan's."
    ),
]


def replan(
    plan: options.PlanArgument,
    actuals: ActualsArgument,
    at: At,
    prefill: Prefill = False,
    out: options.Out = None,
    pick: options.Pick = None,
    shop: options.ShopOption = None,
    objective: Objective = None,
    *,
    freeze: Freeze = None,
    search: options.Search,
    as_json: options.Json = False,
    remarks: Remarks,
) -> None:
    """Plan what is left after what really happened."""
    from shoptwin.cli.inputs import load_plan, pick_index
    from shoptwin.cli.printing.plan import print_front, say_where_plan_is
    from shoptwin.cli.printing.replan import print_moves
    from shoptwin.cli.targets import ensure_writable, keep
    from shoptwin.formats.by_extension import write_plan
    from shoptwin.planning.replan import followed
    from shoptwin.planning.replan import replan as run_replan
    from shoptwin.service.results.replan import replan_json

    old = load_plan(plan, shop, remarks=remarks)
    index, time = pick_index(old, pick), parse_moment(old.shop, at)
    if prefill:
        if out or objective or freeze or search != options.Search():
            raise InputError("--prefill only writes ACTUALS. Give the other flags when you replan.")
        _prefill(old.shop, followed(old, index), time, actuals, as_json, remarks)
        return
    if not os.path.exists(actuals):
        raise refusal(actuals, "there is no such file. Add --prefill to have it written for you.")
    ensure_writable(out, "plan", plan, actuals, shop)
    with progress("Replanning") as bar:
        result = run_replan(
            old,
            actuals,
            at=time,
            pick=index,
            objective=objective,
            freeze=None if freeze is None else _duration(old.shop, freeze),
            report=bar.report,
            stop=bar.stop,
            remarks=remarks,
            **vars(search),
        )
        keep(out, lambda path: write_plan(result.plan, path, remarks=remarks))
    if as_json:
        print_json(replan_json(result, time) | {"out": out and str(out)})
    else:
        print_front(result.plan)
        print_moves(result, time)
    say_where_plan_is(out, as_json)


def _duration(shop: Shop, text: str) -> float:
    from shoptwin.formats.tables.reading.numbers import in_unit, spelled_seconds

    with suppress(ValueError):
        return float(text)
    if shop.time_unit and (seconds := spelled_seconds(text, None)) is not None:
        return in_unit(seconds, shop.time_unit)
    spelled = ' or "2 h"' if shop.time_unit else ", as the shop has no time unit"
    raise InputError(f'--freeze "{text}": give a length of time like 120{spelled}.')


def _prefill(
    shop: Shop, schedule: Schedule, at: float, path: Path, as_json: bool, remarks: Remarks
) -> None:
    from shoptwin.formats.actuals import write_actuals
    from shoptwin.planning.actuals.planned import planned_actuals

    if os.path.lexists(path):
        raise refusal(path, "exists already, and may hold your corrections. Give a new name.")
    actuals = planned_actuals(shop, schedule, at)
    write_actuals(actuals, shop, path, remarks=remarks)
    if as_json:
        print_json({"out": str(path), "events": len(actuals.events), "at": at})
        return
    say(
        f"Wrote {path}: {count(len(actuals.events), 'event')}, as planned until {moment(shop, at)}."
    )
    say("Correct what went differently, then run this command again without --prefill.")
