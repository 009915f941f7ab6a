"""How many AGVs a shop needs."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from itertools import islice
from typing import Unpack

from shoptwin.base.errors import Fault, InputError
from shoptwin.base.ticks import to_ticks
from shoptwin.shop.display import count, duration, moment
from shoptwin.shop.limits import MAX_AGVS
from shoptwin.shop.model import Shop
from shoptwin.shop.objectives import study_objective
from shoptwin.shop.validate import validate
from shoptwin.studies.outcome import Outcome, difference
from shoptwin.studies.runner import Runner, Running
from shoptwin.studies.searches import ROUNDS, Budget, Case, search_cases


@dataclass(frozen=True, kw_only=True)
class Fleet(Outcome):
    agvs: int


@dataclass(frozen=True)
class FleetStudy:
    """`recommended` is a number of AGVs, or None if no fleet will do; `advice` says why.

    A study that was stopped is not `complete`, and holds what had been found by then.
    """

    fleets: tuple[Fleet, ...]
    recommended: int | None
    advice: str
    tolerance: float
    target: float | None
    budget: Budget
    complete: bool
    objective: str = "makespan"


def fleet(
    shop: Shop,
    agvs: Iterable[int],
    *,
    tolerance: float = 0.02,
    target: float | None = None,
    objective: str | None = None,
    budget: Budget,
    **running: Unpack[Running],
) -> FleetStudy:
    """Plan the shop anew for each number of AGVs, and recommend one."""
    sizes = list(islice(agvs, MAX_AGVS + 1))
    if objective is None:
        objective = study_objective(shop) if target is None else "makespan"
    if faults := _faults(shop, sizes, tolerance, target, objective) + budget.faults():
        raise InputError(faults)
    sizes = sorted(set(map(int, sizes)))
    validate(replace(shop, agvs=sizes[-1]), warn=False)
    budget = budget.for_shop(shop)
    cases = [
        Case(count(size, "AGV"), replace(shop, agvs=size), _beside(i, len(sizes)))
        for i, size in enumerate(sizes)
    ]
    with Runner(total=len(cases) * budget.seeds * ROUNDS, **running) as runner:
        outcomes = search_cases(cases, objective, budget, runner)
    fleets = tuple(
        Fleet(agvs=size, **outcome.fields()) for size, outcome in zip(sizes, outcomes, strict=True)
    )
    recommended, advice = recommend_fleet(shop, fleets, tolerance, target)
    if objective == "tardiness" and recommended is not None:
        recommended, advice = _least_late(shop, fleets, tolerance)
    if runner.stopped:
        advice = f"The study was stopped early, so this may change. {advice}"
    return FleetStudy(
        fleets, recommended, advice, tolerance, target, budget, not runner.stopped, objective
    )


def _beside(i: int, length: int) -> tuple[int, ...]:
    return tuple(j for j in (i - 1, i + 1) if 0 <= j < length)


def _faults(
    shop: Shop, sizes: list[int], tolerance: float, target: float | None, objective: str
) -> list[Fault]:
    causes = []
    if objective not in ("makespan", "tardiness"):
        causes.append(f'A fleet study compares makespan or tardiness, not "{objective}".')
    elif objective == "tardiness" and all(job.due is None for job in shop.jobs):
        causes.append("No order has a due date, so there is no tardiness to compare.")
    elif objective == "tardiness" and target is not None:
        causes.append("A target is a makespan, so it does not go with the objective tardiness.")
    if shop.layout is None:
        causes.append("This shop has no layout for AGVs to drive on. Give it one (--layout).")
    if not sizes or any(size not in range(1, MAX_AGVS + 1) for size in sizes):
        causes.append(f"Fleet sizes must be whole numbers from 1 to {MAX_AGVS}.")
    if not 0 <= tolerance < 1:
        causes.append("The tolerance must be from 0 to under 100%; as a share, 2% is 0.02.")
    if target is not None and not 0 <= target < math.inf:
        causes.append("The target makespan must be 0 or more.")
    return [Fault("", cause) for cause in causes]


def recommend_fleet(
    shop: Shop, fleets: tuple[Fleet, ...], tolerance: float, target: float | None
) -> tuple[int | None, str]:
    planned = {each.agvs: each.makespan for each in fleets if each.makespan is not None}
    if not planned:
        return None, "No fleet has a schedule."
    best, begins = min(planned.values()), shop.progress.at if shop.progress else 0
    size = _smallest(planned, tolerance, target, begins)
    if size is None:
        return None, (
            f"No fleet meets the target of {moment(shop, target or 0)}. The best is "
            f"{moment(shop, best)}, with {count(min(planned, key=planned.__getitem__), 'AGV')}."
        )
    aim = f"within {tolerance * 100:g}% of the best makespan"
    if target is not None:
        aim = f"that meets the target of {moment(shop, target)}"
    advice = f"Use {count(size, 'AGV')}: the smallest fleet tried {aim}."
    advice += f" It finishes at {moment(shop, planned[size])}"
    if smaller := [other for other in planned if other < size]:
        longer = duration(shop, difference(planned[smaller[-1]], planned[size]))
        advice += f"; {count(smaller[-1], 'AGV')} would take {longer} longer"
    advice += "."
    if target is None and size == max(planned) and len(planned) > 1:
        advice += " A larger fleet than those tried may be faster still."
    driven = {
        each.agvs: time for each in fleets if (time := each.makespan_with_traffic) is not None
    }
    if driven and (in_traffic := _smallest(driven, tolerance, target, begins)) != size:
        other = count(in_traffic, "AGV") if in_traffic else "none of these fleets"
        advice += f" Counting traffic, the same rule picks {other}."
    return size, advice


def _least_late(shop: Shop, fleets: tuple[Fleet, ...], tolerance: float) -> tuple[int, str]:
    """The best lateness can be 0, so the tolerance is a share of the makespan here too."""
    planned = [each for each in fleets if each.makespan is not None]
    length = min(each.makespan or 0 for each in planned) - (
        shop.progress.at if shop.progress else 0
    )
    allowed = min(each.figure("tardiness") for each in planned) + tolerance * length
    chosen = next(each for each in planned if each.figure("tardiness") <= allowed)
    return chosen.agvs, (
        f"Use {count(chosen.agvs, 'AGV')}: the smallest fleet tried that is about as punctual as "
        f"the best. It leaves {count(chosen.late_orders or 0, 'order')} late."
    )


def _smallest(
    makespans: dict[int, float], tolerance: float, target: float | None, begins: float
) -> int | None:
    if target is None:
        target = begins + (min(makespans.values()) - begins) * (1 + tolerance)
    limit = to_ticks(target)
    return min((size for size, time in makespans.items() if to_ticks(time) <= limit), default=None)
