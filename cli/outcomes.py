"""A study's outcomes, side by side."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from shoptwin.cli.output import StoppedError, print_json, say, table
from shoptwin.shop.display import count, duration, moment
from shoptwin.shop.model import Shop

if TYPE_CHECKING:
    from shoptwin.studies.fleet import FleetStudy
    from shoptwin.studies.outcome import Outcome
    from shoptwin.studies.searches import Budget
    from shoptwin.studies.whatif import WhatIfStudy

Cells = Mapping[str, object]


def figures(shop: Shop, outcome: "Outcome") -> Cells:
    shop = outcome.plan.shop if outcome.plan else shop

    def length(time: float | None) -> str | None:
        return None if time is None else duration(shop, time)

    def when(time: float | None) -> str | None:
        return None if time is None else moment(shop, time)

    def share(value: float | None) -> str | None:
        return None if value is None else f"{value:.0%}"

    return {
        "Makespan": length(outcome.makespan),
        "Done": when(outcome.makespan) if shop.start else None,
        "With traffic": when(outcome.makespan_with_traffic),
        "Traffic delay": length(outcome.traffic_delay),
        "Continuous work": length(outcome.continuous_work) if shop.workers else None,
        "Tardiness": length(outcome.tardiness),
        "Late orders": outcome.late_orders,
        "AGV use": share(outcome.agv_use),
        "Empty share": share(outcome.empty_share),
        "Spread": length(outcome.spread),
    }


def print_outcomes(shop: Shop, budget: "Budget", rows: Sequence[Cells]) -> None:
    """Columns that are empty throughout are left out."""
    from shoptwin.cli.front import describe, rest_rule

    limits = [f"{budget.time_limit:g} s"] if budget.time_limit else []
    limits += [count(budget.iterations, "iteration")] if budget.iterations else []
    say(describe(shop))
    say(f"Each row is the best of {count(budget.seeds, 'seed')}, at {' or '.join(limits)} each.\n")
    titles = [title for title in rows[0] if any(row[title] not in (None, "") for row in rows)]
    table(titles, [[row[title] for title in titles] for row in rows])
    say()
    if shop.workers:
        say(rest_rule(shop))
    if "Spread" in titles:
        say("Spread is how much worse the worst seed was.")


def deliver(study: "FleetStudy | WhatIfStudy", out: Path | None, as_json: bool) -> None:
    from shoptwin.cli.targets import keep
    from shoptwin.studies.fleet import FleetStudy
    from shoptwin.studies.study_json import study_to_dict, write_study

    outcomes = study.fleets if isinstance(study, FleetStudy) else (study.base, *study.changes)
    if not study.complete and not any(each.plan for each in outcomes):
        # An empty study must not replace an earlier one.
        raise StoppedError("The study was stopped before it had a schedule.")
    keep(out, lambda path: write_study(study, path))
    if as_json:
        print_json(study_to_dict(study, plans=False))
