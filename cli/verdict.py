"""Violations and objectives, as the commands that take a schedule print them."""

from collections.abc import Sequence
from pathlib import Path

import typer

from shoptwin.api.schedules import check
from shoptwin.cli.output import note, print_json, say, say_where
from shoptwin.shop.display import count, duration, moment, plain
from shoptwin.shop.model import Shop
from shoptwin.shop.plan import Plan
from shoptwin.shop.violation import Violation

_MOST_SHOWN = 100


def print_violations(violations: Sequence[Violation]) -> None:
    for violation in violations[:_MOST_SHOWN]:
        say(plain(f"  {violation.kind}: {violation.message}"))
    if unshown := len(violations[_MOST_SHOWN:]):
        say(f"  And {unshown:,} more. With --json, all are listed.")


def conclude(what: str, plan: Plan, index: int, out: Path, as_json: bool) -> None:
    """Ends a command that wrote `what` of a schedule, which it does even for an infeasible one."""
    broken = len(check(plan.shop, plan.schedules[index]))
    if as_json:
        print_json({"out": str(out), "pick": index + 1, "feasible": not broken})
    else:
        say_where(f"{what} of schedule {index + 1}" if plan.schedules[1:] else what, out)
    if broken:
        note(f"The schedule is infeasible, with {count(broken, 'violation')}. See shoptwin check.")
        raise typer.Exit(1)


def objectives_text(
    shop: Shop, makespan: float, continuous_work: float | None, tardiness: float | None
) -> str:
    done = f" (done {moment(shop, makespan)})" if shop.start else ""
    parts = [f"makespan {duration(shop, makespan)}{done}"]
    if shop.workers:
        rest = duration(shop, shop.rules.min_rest)
        parts.append(f"continuous work {duration(shop, continuous_work or 0)} (min_rest {rest})")
    if tardiness is not None:
        parts.append(f"tardiness {duration(shop, tardiness)}")
    return ", ".join(parts)
