"""The outcomes of a fleet study or a what-if study, side by side."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from shoptwin.reporting.content.cells import (
    Cell,
    Length,
    Recommended,
    Table,
    length_of,
    moment_of,
    phrase,
    share_of,
    table_of,
)
from shoptwin.shop.display import count
from shoptwin.shop.model import Shop
from shoptwin.studies.fleet import FleetStudy
from shoptwin.studies.outcome import Outcome
from shoptwin.studies.searches import Budget
from shoptwin.studies.whatif import Variant, WhatIfStudy

STRETCH = "Longest stretch"
_BASE = "As it is"
_OLD_USE = "AGVs on trips"
_BETTER_AND_WORSE = {"makespan": ("sooner", "later"), "tardiness": ("less late", "more late")}
_DOUBTS = {True: ", which may be the search's luck", None: ", in a single try", False: ""}


@dataclass(frozen=True)
class StudyTable:
    """The `notes` go below the table: why a row has no schedule, and how to read the rest."""

    table: Table
    notes: tuple[str, ...]


def fleet_table(shop: Shop, study: FleetStudy) -> StudyTable:
    sure = f"{study.confidence or 0:.0%} sure"
    rows = [
        {"AGVs": Recommended(each.agvs) if each.agvs == study.recommended else each.agvs}
        | _figures(shop, each)
        | {
            f"Done, {sure}": moment_of(shop, each.sure_makespan),
            f"Late, {sure}": each.sure_late_orders,
        }
        for each in study.fleets
    ]
    named = [(count(each.agvs, "AGV"), each) for each in study.fleets]
    return _with_notes(rows, named, study.budget)


def changes_table(shop: Shop, study: WhatIfStudy) -> StudyTable:
    rows = [{"Change": _BASE, "Verdict": ""} | _figures(shop, study.base)]
    rows += [
        {"Change": change.name, "Verdict": verdict(shop, study, change)} | _figures(shop, change)
        for change in study.changes
    ]
    named = [(_BASE, study.base), *((change.name, change) for change in study.changes)]
    unsure = any(change.within_noise and change.difference for change in study.changes)
    advice = ["A longer search leaves less to luck."] if unsure else []
    return _with_notes(rows, named, study.budget, advice)


def verdict(shop: Shop, study: WhatIfStudy, change: Variant) -> Cell:
    """The change against the shop as it is."""
    if change.plan is None:
        return "no schedule"
    if change.difference is None:
        return "has a schedule, unlike the shop as it is"
    doubt = _DOUBTS[change.within_noise] if change.difference else ""
    return phrase(gain_or_loss(shop, study, change.difference), doubt)


def gain_or_loss(shop: Shop, study: WhatIfStudy, by: float) -> Cell:
    word = _BETTER_AND_WORSE[study.objective][by > 0]
    return phrase(Length(shop, abs(by)), f" {word}") if by else "no difference"


def _figures(shop: Shop, outcome: Outcome) -> dict[str, Cell]:
    shop, parts = outcome.plan.shop if outcome.plan else shop, outcome.agv_parts or {}
    return {
        "Makespan": length_of(shop, outcome.makespan),
        "Finish": moment_of(shop, outcome.makespan) if shop.start else None,
        # Only a study from before traffic was planned has a delay.
        "With traffic": moment_of(
            shop, outcome.makespan_with_traffic if outcome.traffic_delay else None
        ),
        "Traffic delay": length_of(shop, outcome.traffic_delay or None),
        STRETCH: length_of(shop, outcome.continuous_work) if shop.workers else None,
        "Total lateness": length_of(shop, outcome.tardiness),
        "Weighted lateness": length_of(shop, outcome.weighted_tardiness),
        "Late orders": outcome.late_orders,
        "AGVs busy": share_of(outcome.agv_use if outcome.use_version > 1 else None),
        _OLD_USE: share_of(outcome.agv_use if outcome.use_version == 1 else None),
        "Charging": share_of(parts.get("charging") or None),
        "Waiting": share_of(parts.get("waiting") or None),
        "Empty driving": share_of(outcome.empty_share),
        "Spread": length_of(shop, outcome.spread),
    }


def _with_notes(
    rows: Iterable[Mapping[str, Cell]],
    named: Sequence[tuple[str, Outcome]],
    budget: Budget,
    advice: Iterable[str] = (),
) -> StudyTable:
    notes = [f"{name}: {outcome.problem}" for name, outcome in named if outcome.problem]
    limits = [f"{budget.time_limit:g} s"] if budget.time_limit else []
    limits += [count(budget.iterations, "iteration")] if budget.iterations else []
    notes.append(
        f"Each row is the best of {count(budget.seeds, 'seed')}, at {' or '.join(limits)} each."
    )
    if any(outcome.spread is not None for _, outcome in named):
        notes.append("Spread is how much worse the worst seed was.")
    table = table_of(rows)
    if parts := [title.lower() for title in ("Charging", "Waiting") if title in table.header]:
        notes.append(f"AGVs busy is a share of the open hours, and includes {' and '.join(parts)}.")
    if _OLD_USE in table.header:
        notes.append(
            f"{_OLD_USE} is a share of all hours, closed ones too, and leaves out charging. "
            "Run the study again to see how busy they are in the open hours."
        )
    return StudyTable(table, (*notes, *advice))
