"""The entry point of the default search."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np

from shoptwin.optimizer.bounds import lower_bounds
from shoptwin.optimizer.modgwo.budget import Budget
from shoptwin.optimizer.modgwo.encoding import FAR, Encoding
from shoptwin.optimizer.modgwo.opening import Openings
from shoptwin.optimizer.modgwo.pack import Pack
from shoptwin.optimizer.modgwo.rounds import Rounds
from shoptwin.optimizer.request import Request, Result, Status
from shoptwin.optimizer.warm_up import warm_up
from shoptwin.shop.features import refuse_unsupported
from shoptwin.shop.model import Job, Machine, Operation, Option, Shop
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
    schedules: tuple[Schedule, ...] = (measured(shop, Schedule(())),)
    reason = "optimal"
    if encoding.steps:
        rounds = Rounds(encoding, request, budget, bounds, pack)
        budget.began += _warm_up(rounds.call_kernels, request) or 0
        with ThreadPoolExecutor(budget.threads) as pool:
            try:
                rounds.run(pool)
            except BaseException:
                request.stop.set()
                raise
        schedules = rounds.schedules()
        reason = "optimal" if rounds.is_optimal else budget.stop_reason
    return Result(schedules, reason, budget.elapsed, budget.seconds, budget.iterations, bounds)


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
