"""Changes to a shop, each planned anew and set beside the shop as it is."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Unpack

from shoptwin.base.errors import Fault, InputError
from shoptwin.base.remarks import UNHEARD, Remarks
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.display import duration
from shoptwin.shop.model import Shop
from shoptwin.shop.objectives import figure_name, study_objective
from shoptwin.shop.validate import shop_faults, validate
from shoptwin.shop.validation.size import refuse_too_large_to_search
from shoptwin.studies.changes import BASE, Change, changes_of
from shoptwin.studies.outcome import Outcome, difference
from shoptwin.studies.runner import Runner, Running
from shoptwin.studies.searches import ROUNDS, Budget, Case, search_cases


@dataclass(frozen=True, kw_only=True)
class Variant(Outcome):
    """`difference` is in the study's objective, against the base: below 0 is better.

    `noise` is the larger of the two spreads over seeds. With one seed it is unknown, and so is
    `within_noise`, unless a lower bound settles the matter.
    """

    name: str
    edits: str = ""
    difference: float | None = None
    noise: float | None = None
    within_noise: bool | None = None
    verdict: str = ""


@dataclass(frozen=True)
class WhatIfStudy:
    """A study that was stopped is not `complete`, and holds what had been found by then."""

    base: Variant
    changes: tuple[Variant, ...]
    objective: str
    budget: Budget
    complete: bool


def whatif(
    shop: Shop,
    changes: Iterable[str | Change] | Mapping[str, str | Shop],
    *,
    objective: str | None = None,
    budget: Budget,
    remarks: Remarks = UNHEARD,
    **running: Unpack[Running],
) -> WhatIfStudy:
    """Compare each change with the shop as it is. The budget is for each shop and seed."""
    refuse_too_large_to_search(shop)
    validate(shop)
    objective = study_objective(shop) if objective is None else objective
    named = changes_of(shop, changes, remarks=remarks)
    for change in named:
        refuse_too_large_to_search(change.shop, f'change "{change.name}"')
    if faults := _faults(shop, named, objective) + budget.faults():
        raise InputError(faults)
    budget = budget.for_shop(shop)
    obstacles = {change.name: shop_faults(change.shop, place=lambda _: "") for change in named}
    possible = [change for change in named if not obstacles[change.name]]
    cases = [Case(BASE, shop, tuple(range(1, len(possible) + 1)))]
    cases += [Case(change.name, change.shop, (0,)) for change in possible]
    with Runner(total=len(cases) * budget.seeds * ROUNDS, remarks=remarks, **running) as runner:
        found = search_cases(cases, objective, budget, runner)
    outcomes = {name: Outcome(problem=_summary(faults)) for name, faults in obstacles.items()}
    outcomes |= {case.label: outcome for case, outcome in zip(cases, found, strict=True)}
    variants = tuple(compare(found[0], outcomes[each.name], each, objective) for each in named)
    base = Variant(name=BASE, **found[0].fields())
    return WhatIfStudy(base, variants, objective, budget, not runner.stopped)


def _faults(shop: Shop, changes: list[Change], objective: str) -> list[Fault]:
    if objective not in ("makespan", "tardiness"):
        return [Fault("", f'A what-if compares makespan or tardiness, not "{objective}".')]
    shops = {BASE: shop} | {change.name: change.shop for change in changes}
    return [
        Fault(name, "no order has a due date, so there is no tardiness to compare.")
        for name, each in shops.items()
        if objective == "tardiness" and not compile_shop(each).dues
    ]


def _summary(faults: list[Fault]) -> str:
    more = f" And {len(faults) - 3} more of the kind." if len(faults) > 3 else ""
    return " ".join(fault.cause for fault in faults[:3]) + more


def compare(base: Outcome, changed: Outcome, change: Change, objective: str) -> Variant:
    known = {"name": change.name, "edits": change.edits, **changed.fields()}
    if changed.plan is None:
        return Variant(**known, verdict="no schedule")
    if base.plan is None:
        return Variant(**known, verdict="has a schedule, which the base has not")
    gap = difference(changed.figure(objective), base.figure(objective))
    noise = (
        None if base.spread is None or changed.spread is None else max(base.spread, changed.spread)
    )
    better, worse = (changed, base.plan) if gap < 0 else (base, changed.plan)
    bound = worse.run.lower_bounds.get(figure_name(better, objective), 0)
    proved = bound > better.figure(objective)
    within = False if proved else None if noise is None else abs(gap) <= noise
    verdict = f"{duration(change.shop, abs(gap))} {'better' if gap < 0 else 'worse'}"
    if not gap:
        verdict = "no difference"
    elif within is None:
        verdict += ", noise unknown"
    elif within:
        verdict += ", within noise"
    return Variant(**known, difference=gap, noise=noise, within_noise=within, verdict=verdict)
