"""How many AGVs a shop needs."""

import math
import threading
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Unpack

from shoptwin.base.errors import Fault, InputError
from shoptwin.base.interrupt import stop_on_interrupt
from shoptwin.base.remarks import UNHEARD, Remarks
from shoptwin.base.ticks import to_ticks
from shoptwin.shop.display import count, duration, moment
from shoptwin.shop.limits import MAX_AGVS
from shoptwin.shop.model import Shop
from shoptwin.shop.objectives import study_objective
from shoptwin.shop.open_hours import open_times
from shoptwin.shop.validate import validate
from shoptwin.shop.validation.size import refuse_too_large_to_search
from shoptwin.studies.confidence import refuse_bad_confidence, runs_for, with_promises
from shoptwin.studies.outcome import Outcome, difference
from shoptwin.studies.runner import Runner, Running, StudyStatus
from shoptwin.studies.searches import ROUNDS, Budget, Case, search_cases


@dataclass(frozen=True, kw_only=True)
class Fleet(Outcome):
    """In a study with a confidence, the `sure_` figures hold with that chance when things slip."""

    agvs: int
    sure_makespan: float | None = None
    sure_late_orders: int | None = None

    @property
    def end(self) -> float | None:
        """The finish that the advice goes by."""
        planned = (
            self.makespan if self.makespan_with_traffic is None else self.makespan_with_traffic
        )
        return planned if self.sure_makespan is None else self.sure_makespan

    @property
    def late(self) -> int:
        """The late orders that it goes by."""
        return (self.late_orders or 0) if self.sure_late_orders is None else self.sure_late_orders


@dataclass(frozen=True)
class FleetStudy:
    """`recommended` is a number of AGVs, or None if no fleet will do; `advice` says why.

    `one_out` is the recommended fleet less one AGV, where `fleets` does not hold that size. A study
    that was stopped is not `complete`, and holds what had been found by then.
    """

    fleets: tuple[Fleet, ...]
    recommended: int | None
    advice: str
    tolerance: float
    target: float | None
    budget: Budget
    complete: bool
    objective: str = "makespan"
    confidence: float | None = None
    one_out: Fleet | None = None

    def of_size(self, agvs: int | None) -> Fleet | None:
        known = (each for each in (*self.fleets, self.one_out) if each)
        return next((each for each in known if each.agvs == agvs), None)


def fleet(
    shop: Shop,
    agvs: Iterable[int],
    *,
    tolerance: float = 0.02,
    target: float | None = None,
    objective: str | None = None,
    confidence: float | None = None,
    budget: Budget,
    remarks: Remarks = UNHEARD,
    **running: Unpack[Running],
) -> FleetStudy:
    """Plan the shop anew for each number of AGVs, and recommend one."""
    refuse_too_large_to_search(shop)
    sizes = list(islice(agvs, MAX_AGVS + 1))
    if objective is None:
        objective = study_objective(shop) if target is None else "makespan"
    if faults := _faults(shop, sizes, tolerance, target, objective) + budget.faults():
        raise InputError(faults)
    if confidence is not None:
        refuse_bad_confidence(shop, confidence)
    sizes = sorted(set(map(int, sizes)))
    validate(shop.with_fleet(sizes[-1]))
    budget = budget.for_shop(shop)
    # The size below the one that is recommended may have to be added.
    gaps = any(size > 1 and size - 1 not in sizes for size in sizes)
    total = (len(sizes) + gaps) * budget.seeds * ROUNDS
    stop = running["stop"] = running.get("stop") or threading.Event()

    def search(numbers: list[int], runner: Runner) -> tuple[Fleet, ...]:
        cases = [
            Case(count(size, "AGV"), shop.with_fleet(size), _beside(i, len(numbers)))
            for i, size in enumerate(numbers)
        ]
        outcomes = zip(numbers, search_cases(cases, objective, budget, runner), strict=True)
        found = tuple(Fleet(agvs=size, **outcome.fields()) for size, outcome in outcomes)
        if confidence is None or runner.stopped:
            return found
        with stop_on_interrupt(stop):
            judged = tuple(_disturbed(f, confidence, running.get("threads"), stop) for f in found)
        runner.stopped = stop.is_set()
        return found if runner.stopped else judged

    with Runner(total=total, remarks=remarks, **running) as runner:
        fleets = search(sizes, runner)
        size, one_out = recommend_fleet(shop, fleets, tolerance, target, objective), None
        if size and size > 1 and size - 1 not in sizes and not runner.stopped:
            (one_out,) = search([size - 1], runner)
        elif gaps and not runner.stopped and (report := running.get("report")):
            report(StudyStatus(total, total, runner.reused))
    complete = not runner.stopped
    study = FleetStudy(
        fleets, size, "", tolerance, target, budget, complete, objective, confidence, one_out
    )
    return replace(study, advice=advice_of(shop, study))


def _disturbed(
    planned: Fleet, confidence: float, threads: int | None, stop: threading.Event
) -> Fleet:
    """Every fleet's plan has the same seed, and so meets the same bad luck."""
    if planned.plan is None or stop.is_set():
        return planned
    plan, end = with_promises(planned.plan, confidence, runs_for(confidence), threads, stop=stop)
    dues = {job.id: job.due for job in plan.shop.jobs if job.due is not None}
    late = sum(date > dues.get(job, date) for job, date in plan.run.promises.items())
    return replace(planned, plan=plan, sure_makespan=end, sure_late_orders=late if dues else None)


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
    shop: Shop,
    fleets: Sequence[Fleet],
    tolerance: float,
    target: float | None,
    objective: str = "makespan",
) -> int | None:
    """The smallest that meets the target; or else that is as punctual as any, and about as fast."""
    planned = [each for each in fleets if each.end is not None]
    if target is not None:
        return min(
            (f.agvs for f in planned if to_ticks(f.end or 0) <= to_ticks(target)), default=None
        )
    fewest = min((each.late for each in planned), default=0)
    planned = [each for each in planned if each.late == fewest]
    if not planned:
        return None
    begun, *ends = open_times(
        shop, [shop.progress.at if shop.progress else 0, *(f.end or 0 for f in planned)]
    )
    leeway = tolerance * (min(ends) - begun)
    # The least lateness can be 0, so it has the same leeway as the finish.
    losses = [
        (f.figure(objective) * (objective == "tardiness"), end)
        for f, end in zip(planned, ends, strict=True)
    ]
    best = min(losses)
    return min(
        each.agvs
        for each, loss in zip(planned, losses, strict=True)
        if all(
            to_ticks(own) <= to_ticks(least + leeway) for own, least in zip(loss, best, strict=True)
        )
    )


def advice_of(shop: Shop, study: FleetStudy) -> str:
    """For programs and files. The fronts word it from the study's figures."""
    ends = {each.agvs: each.end for each in study.fleets if each.end is not None}
    said = [] if study.complete else ["The study was stopped early, so this may change."]
    chosen = study.of_size(study.recommended)
    if not ends:
        return " ".join([*said, "No fleet has a schedule."])
    if chosen is None:
        best = min(ends, key=ends.__getitem__)
        said.append(
            f"No fleet meets the target of {moment(shop, study.target or 0)}. The best is "
            f"{moment(shop, ends[best])}, with {count(best, 'AGV')}."
        )
        return " ".join(said)
    aim = f"within {study.tolerance * 100:g}% of the best makespan"
    if chosen.late_orders is not None:
        aim = f"with as few late orders as any ({chosen.late}), and {aim}"
    if study.target is not None:
        aim = f"that meets the target of {moment(shop, study.target)}"
    said.append(f"Use {count(chosen.agvs, 'AGV')}: the smallest fleet tried {aim}.")
    finish = f"It finishes at {moment(shop, ends[chosen.agvs])}"
    if (fewer := study.of_size(chosen.agvs - 1)) and fewer.end is not None:
        longer = duration(shop, difference(fewer.end, ends[chosen.agvs]))
        finish += f"; {count(fewer.agvs, 'AGV')} would take {longer} longer"
    said.append(f"{finish}.")
    if study.target is None and chosen.agvs == max(ends) and len(ends) > 1:
        said.append("A larger fleet than those tried may be faster still.")
    return " ".join(said)
