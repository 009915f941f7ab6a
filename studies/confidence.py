"""Dates to promise: the schedule that does best when things slip, and what it can be held to."""

import math
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from statistics import NormalDist
from typing import Any

from shoptwin.base.errors import InputError
from shoptwin.base.ticks import SECONDS_PER_UNIT, TICKS_PER_UNIT, to_time
from shoptwin.optimizer.front import point
from shoptwin.optimizer.request import Status, usable_cores
from shoptwin.planning.solve import search_plan
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.display import moment
from shoptwin.shop.model import Shop
from shoptwin.shop.plan import Plan
from shoptwin.studies.replications import Replication
from shoptwin.studies.risk import is_disturbed, replications

# For a promise: enough for this many runs to miss it, but no more than the most.
_MISSES, _MOST_RUNS = 40, 4000
# A rival gets this share of as many.
_TRIAL_SHARE = 0.2
_RIVALS = 3
# What the twin takes for one step with its trip, on one core.
_SECONDS_PER_STEP = 1.6e-4
# Of a time limit, the most that is kept back for the twin.
_TWIN_SHARE = 0.3
# A date comes from a finite sample. It is put so late that it is too early once in ten samples.
_DOUBT = NormalDist().inv_cdf(0.9)
# Risk studies count their seeds from 0, and must meet other luck than a promise was made from.
_OWN_SEEDS = 2**63


def refuse_bad_confidence(shop: Shop, confidence: float) -> None:
    if not 0.5 <= confidence <= 0.99:
        raise InputError(
            f"The confidence must be from 50% to 99%, as 0.5 to 0.99; not {confidence}."
        )
    if not is_disturbed(shop):
        raise InputError(
            "A confidence needs to know what goes wrong, and this shop has no disturbances. Set "
            "Processing variation or Machine MTBF (disturbances)."
        )


def solve_for_promises(shop: Shop, confidence: float, **settings: Any) -> Plan:
    """As `solve`, but the twin picks the schedule to recommend, and its promises."""
    refuse_bad_confidence(shop, confidence)
    limit, threads, report = map(settings.get, ("time_limit", "threads", "report"))
    stop, runs = settings.get("stop") or threading.Event(), runs_for(confidence)
    steps = max(1, len(compile_shop(shop).steps))
    each = steps * _SECONDS_PER_STEP * (1 + _RIVALS * _TRIAL_SHARE) / (threads or usable_cores())
    if limit and 0 < limit < math.inf:
        if settings.get("iterations") is None:
            runs = min(runs, max(_fewest_runs(confidence), int(_TWIN_SHARE * limit / each)))
        settings["time_limit"] = max(limit / 2, limit - runs * each)

    def stage(since: float, share: float) -> Callable[[float], None]:
        return lambda done: report(Status("searching", since + share * done)) if report else None

    def searching(status: Status) -> None:
        if report:
            report(replace(status, done=0.75 * status.done))

    settings.update(stop=stop, report=searching)
    plan, steady = search_plan(shop, confidence=confidence, **settings)
    if stop.is_set():
        return _with_note(plan, "The search was stopped, so no dates are promised.")
    began, seed, objective = time.perf_counter(), plan.run.seed, plan.run.objective
    rivals, trials = [*steady[: _RIVALS - 1], plan.schedules[0]], round(_TRIAL_SHARE * runs)
    outcomes = [
        _outcome(
            shop,
            replications(shop, each, trials, 2 * seed + _OWN_SEEDS, threads),
            confidence,
            objective,
        )
        for each in (rivals if rivals[1:] else ())
    ]
    best = rivals[outcomes.index(min(outcomes))] if outcomes else rivals[0]
    others = [each for each in plan.schedules if each is not best]
    schedules = tuple(sorted([best, *others], key=lambda s: (point(s, objective)[0], s.makespan)))
    plan = Plan(
        shop,
        schedules,
        replace(
            plan.run,
            recommended_index=schedules.index(best),
            time_limit=limit or plan.run.time_limit,
        ),
    )
    plan, _ = with_promises(plan, confidence, runs, threads, stage(0.85, 0.15), stop)
    if outcomes and min(outcomes)[-1] < outcomes[-1][-1]:
        steadiest, fastest = (
            moment(shop, _to_the_minute(shop, end)) for _, end in (min(outcomes), outcomes[-1])
        )
        plan = _with_note(
            plan,
            f"The recommended schedule does best when things slip. {confidence:.0%} of its "
            f"{trials:,} trial runs were done by {steadiest}; those of the fastest, by {fastest}.",
        )
    seconds = round(plan.run.seconds + time.perf_counter() - began, 2)
    return replace(plan, run=replace(plan.run, seconds=seconds))


def runs_for(confidence: float) -> int:
    return min(_MOST_RUNS, max(200, round(_MISSES / (1 - confidence))))


def _fewest_runs(confidence: float) -> int:
    """With fewer, not even the latest run would be late enough."""
    return math.ceil(math.log(0.1) / math.log(confidence))


def with_promises(
    plan: Plan,
    confidence: float,
    runs: int,
    threads: int | None = None,
    report: Callable[[float], None] | None = None,
    stop: threading.Event | None = None,
) -> tuple[Plan, float | None]:
    """For the recommended schedule, from runs that had no part in choosing it.

    With the plan comes the date to promise for all orders together.
    """
    shop = plan.shop
    made = replications(
        shop, plan.recommended, runs, 2 * plan.run.seed + 1 + _OWN_SEEDS, threads, report, stop
    )
    if len(made) < _fewest_runs(confidence):
        return _with_note(plan, "The runs were stopped, so no dates are promised."), None
    cancelled = shop.progress.cancelled if shop.progress else ()
    promises = {
        job: _to_the_minute(shop, promised([each.finish[job] for each in made], confidence))
        for job in made[0].finish
        if job not in cancelled
    }
    end = _to_the_minute(shop, promised([each.makespan for each in made], confidence))
    return replace(plan, run=replace(plan.run, confidence=confidence, promises=promises)), end


def promised(finishes: Sequence[int], confidence: float) -> int:
    runs = len(finishes)
    rank = runs * confidence + _DOUBT * math.sqrt(runs * confidence * (1 - confidence))
    return sorted(finishes)[min(runs, math.ceil(rank)) - 1]


def _to_the_minute(shop: Shop, ticks: int) -> float:
    """Rounded up, where the shop has dates."""
    if shop.start is None:
        return to_time(ticks)
    minute = 60 * TICKS_PER_UNIT / SECONDS_PER_UNIT[shop.time_unit or "min"]
    return to_time(max(ticks, round(math.ceil(ticks / minute) * minute)))


def _outcome(
    shop: Shop, made: list[Replication], confidence: float, objective: str
) -> tuple[int, int]:
    """The lateness and the makespan that hold with the confidence."""
    compiled, rank = compile_shop(shop), math.ceil(confidence * len(made)) - 1
    late = [
        compiled.weighted_tardiness(each.finish) or compiled.tardiness(each.finish) or 0
        for each in made
    ]
    return sorted(late)[rank] * (objective == "tardiness"), sorted(each.makespan for each in made)[
        rank
    ]


def _with_note(plan: Plan, note: str) -> Plan:
    return replace(plan, run=replace(plan.run, notes=(*plan.run.notes, note)))
