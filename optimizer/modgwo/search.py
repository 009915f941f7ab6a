"""The entry point of the default search."""

import time
from collections.abc import Callable, Collection
from dataclasses import replace

import numpy as np

from shoptwin.base.ticks import to_time
from shoptwin.optimizer.bounds import lower_bounds
from shoptwin.optimizer.front import spread
from shoptwin.optimizer.modgwo.budget import Budget
from shoptwin.optimizer.modgwo.context import SearchContext
from shoptwin.optimizer.modgwo.encoding.features import PLAIN, ROUTINGS, SETUPS, SUPPORTED
from shoptwin.optimizer.modgwo.encoding.problem import FAR, Encoding
from shoptwin.optimizer.modgwo.encoding.solution import Solution
from shoptwin.optimizer.modgwo.encoding.translation import to_schedule
from shoptwin.optimizer.modgwo.opening import Openings
from shoptwin.optimizer.modgwo.pins import missed_pins
from shoptwin.optimizer.modgwo.repair.stage import RepairStage
from shoptwin.optimizer.modgwo.stages.sequence import Found, Stages
from shoptwin.optimizer.request import Request, Result, Status
from shoptwin.optimizer.warm_up import warm_up
from shoptwin.shop.checker import check
from shoptwin.shop.display import moment
from shoptwin.shop.features import refuse_unsupported
from shoptwin.shop.model import Job, Machine, Operation, Option, Pin, Shop
from shoptwin.shop.objectives import measured
from shoptwin.shop.schedule import Schedule
from shoptwin.shop.validation.pins import pin_fault

# With these, the decoder can repeat every sound schedule.
_REPEATABLE = PLAIN | SETUPS | ROUTINGS | {"calendars", "pins", "absent AGVs"}
# The most of a time limit that loading the kernels may take.
_LOADING_SHARE = 0.15


def search(shop: Shop, request: Request, without: Collection[str] = ()) -> Result:
    """The front found; none if no schedule met the buffers and the work limit.

    `without` names methods to switch off, which shows what they add.
    """
    refuse_unsupported(shop, "modgwo", SUPPORTED)
    began = time.perf_counter()
    if (unpaid := _warm_up(_call_kernels, request)) is None:
        return Result((), "interrupted", 0, request.time_limit, request.iterations)
    encoding = Encoding(shop)
    budget = Budget(request, len(encoding.steps), began + unpaid)
    bounds = request.bounds or lower_bounds(shop)
    if not encoding.steps:
        schedules = (measured(shop, Schedule(())),)
        return Result(
            schedules, "optimal", budget.elapsed, budget.seconds, budget.iterations, bounds
        )
    context = SearchContext(encoding, request, budget, bounds, without)
    stages = Stages(context)
    budget.began += _warm_up(stages.call_kernels, request) or 0
    with context.pool:
        try:
            found = stages.run()
        except BaseException:
            request.stop.set()
            raise
    return Result(
        _schedules(context, found),
        "optimal" if found.is_optimal else budget.stop_reason,
        budget.elapsed,
        budget.seconds,
        budget.iterations,
        bounds,
        notes=_notes(context, found),
        others=tuple(to_schedule(encoding, each) for each in found.others),
    )


def repaired(
    shop: Shop, schedule: Schedule, usual_stretch: float | None
) -> tuple[Schedule, list[Pin]]:
    """The schedule made to run, on planned routes, with no search; and the pins that it misses."""
    encoding = Encoding(shop)
    if not encoding.steps:
        return schedule, []
    request = Request(iterations=1, threads=1, starts=(schedule,), usual_stretch=usual_stretch)
    context = SearchContext(encoding, request, Budget(request, 0, 0), lower_bounds(shop))
    best = min(RepairStage(context).found, key=lambda each: (each.score.faults, each.score.changes))
    return to_schedule(encoding, best), [pin for pin, _ in _pins_missed(encoding, best)]


def _schedules(context: SearchContext, found: Found) -> tuple[Schedule, ...]:
    """The front, with those of the request's sound schedules that the decoder may have spoilt."""
    encoding, shop, given = context.encoding, context.encoding.shop, context.request.starts
    schedules = [to_schedule(encoding, each) for each in found.offered]
    if context.plans_traffic:
        given = tuple(each for each in given if not encoding.compiled.lacks_routes(each))
    if context.request.reoptimise and (context.plans_traffic or encoding.features - _REPEATABLE):
        starts = (measured(shop, each) for each in given)
        schedules[:0] = (start for start in starts if not check(shop, start))
    objective = "tardiness" if context.instance.by_tardiness else "makespan"
    return spread(schedules, objective, context.most_schedules)


def _notes(context: SearchContext, found: Found) -> tuple[str, ...]:
    """If nothing was found, the pins that the closest attempt misses."""
    if found.front or found.others:
        return ()
    shop, notes = context.encoding.shop, []
    closest = min(found.attempts or [context.first], key=lambda each: each.score.faults)
    for pin, start in _pins_missed(context.encoding, closest):
        reason = (
            "with the work that must come before it, the other pins and the rests, the "
            f"earliest start found is {moment(shop, start)}"
        )
        fault = pin_fault(shop, pin, reason)
        notes.append(fault[0].upper() + fault[1:])
    return tuple(notes)


def _pins_missed(encoding: Encoding, solution: Solution) -> list[tuple[Pin, float]]:
    """Each with the start that its step has."""
    missed = []
    for task in missed_pins(encoding.problem, solution).tolist():
        lot, op = encoding.steps[task // encoding.width]
        start = to_time(int(solution.timings["start"][task]) * encoding.grain)
        missed.append((encoding.compiled.pins[lot.job.id, lot.number, op], start))
    return missed


def _warm_up(call_kernels: Callable[[], None], request: Request) -> float | None:
    """The seconds that do not count against the time limit; None if it was stopped.

    Compiling never counts. Loading does, unless it would take up much of a short limit.
    """
    began, stages = time.perf_counter(), set()

    def report(status: Status) -> None:
        stages.add(status.stage)
        request.report(status)

    if not warm_up(call_kernels, replace(request, report=report)):
        return None
    counted = 0 if "compiling" in stages else _LOADING_SHARE * (request.time_limit or 0)
    return max(0, time.perf_counter() - began - counted)


def _call_kernels() -> None:
    shop = Shop((Machine("M"),), (Job("J", (Operation((Option("M", 1),)),)),))
    Openings(Encoding(shop), False, np.random.default_rng(0)).first_solution(FAR, 1, 1)
