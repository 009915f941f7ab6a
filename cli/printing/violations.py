"""Violations and objectives, as the commands that take a schedule print them."""

from collections.abc import Sequence

from shoptwin.cli.printing.terminal import say
from shoptwin.shop.display import count, duration, moment, plain
from shoptwin.shop.model import Shop
from shoptwin.shop.schedule import Schedule
from shoptwin.shop.violation import Violation, infeasible, is_unproven

_MOST_SHOWN = 100


def violations_text(violations: Sequence[Violation]) -> str:
    """Goes on from a schedule's name."""
    counted = count(len(violations), "violation")
    if is_unproven(violations):
        return f"{infeasible(violations)}, and has {counted}"
    return f"{infeasible(violations)}, with {counted}"


def print_violations(violations: Sequence[Violation]) -> None:
    for violation in violations[:_MOST_SHOWN]:
        say(plain(f"  {violation.kind}: {violation.message}"))
    if unshown := len(violations[_MOST_SHOWN:]):
        say(f"  And {unshown:,} more. With --json, all are listed.")


def objectives_text(shop: Shop, schedule: Schedule) -> str:
    makespan, continuous_work = schedule.makespan or 0, schedule.continuous_work
    done = f" (done {moment(shop, makespan)})" if shop.start else ""
    parts = [f"makespan {duration(shop, makespan)}{done}"]
    if shop.workers:
        rest = duration(shop, shop.rules.min_rest)
        parts.append(f"continuous work {duration(shop, continuous_work or 0)} (min_rest {rest})")
    if schedule.tardiness is not None:
        parts.append(f"tardiness {duration(shop, schedule.tardiness)}")
    if schedule.weighted_tardiness is not None:
        parts.append(f"weighted tardiness {duration(shop, schedule.weighted_tardiness)}")
    return ", ".join(parts)
