"""The entry point of the default search."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from shoptwin.optimizer.bounds import lower_bounds
from shoptwin.optimizer.modgwo.budget import Budget
from shoptwin.optimizer.modgwo.calming import Calming
from shoptwin.optimizer.modgwo.course import Course
from shoptwin.optimizer.modgwo.encoding import FAR, Encoding
from shoptwin.optimizer.modgwo.opening import Openings
from shoptwin.optimizer.modgwo.pack import Pack
from shoptwin.optimizer.modgwo.stages import Stages, pins_missed
from shoptwin.optimizer.modgwo.translation import to_schedule
from shoptwin.optimizer.request import Request, Result, Status
from shoptwin.optimizer.warm_up import warm_up
from shoptwin.shop.features import refuse_unsupported
from shoptwin.shop.model import Job, Machine, Operation, Option, Pin, Shop
from shoptwin.shop.objectives import measured
from shoptwin.shop.schedule import Schedule

SUPPORTED = (
    "workers",
    "per-worker times",
    "transport",
    "calendars",
    "set-ups",
    "lots",
    "releases",
    "due dates",
    "loading times",
    "return to depot",
    "work limit",
    "buffers",
    "progress",
    "set-ups per step",
    "fixed times",
    "unattended time",
    "waits",
    "outside steps",
    "tools",
    "machine groups",
    "assemblies",
    "weights",
    "handover",
    "batteries",
    "absent AGVs",
    "pins",
)


def search(shop: Shop, request: Request, pack: type[Pack] = Pack) -> Result:
    """The front found; none if no schedule met the buffers and the work limit."""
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
    stages = Stages(Course(encoding, request, budget, bounds), pack)
    if request.reoptimise:
        budget.began += _warm_up(stages.free.call_kernels, request) or 0
    with ThreadPoolExecutor(budget.threads) as pool:
        try:
            stages.run(pool)
        except BaseException:
            request.stop.set()
            raise
    return Result(
        stages.schedules(),
        "optimal" if stages.last.is_optimal else budget.stop_reason,
        budget.elapsed,
        budget.seconds,
        budget.iterations,
        bounds,
        notes=stages.notes(),
        others=tuple(to_schedule(encoding, each) for each in stages.others),
    )


def repaired(
    shop: Shop, schedule: Schedule, usual_stretch: float | None
) -> tuple[Schedule, list[Pin]]:
    """The schedule made to run, on planned routes, with no search; and the pins that it misses."""
    encoding = Encoding(shop)
    if not encoding.steps:
        return schedule, []
    request = Request(iterations=1, threads=1, starts=(schedule,), usual_stretch=usual_stretch)
    course = Course(encoding, request, Budget(request, 0, 0), lower_bounds(shop))
    best = min(Calming(course).found, key=lambda each: (*each.score[:2], each.score.changes))
    return to_schedule(encoding, best), [pin for pin, _ in pins_missed(encoding, best)]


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
    counted = 0 if "compiling" in stages else 0.15 * (request.time_limit or 0)
    return max(0, time.perf_counter() - began - counted)


def _call_kernels() -> None:
    shop = Shop((Machine("M"),), (Job("J", (Operation((Option("M", 1),)),)),))
    Openings(Encoding(shop), False, np.random.default_rng(0)).first_solution(FAR, 1, 1)
