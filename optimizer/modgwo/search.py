"""The entry point of the default search."""

import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from shoptwin.optimizer.bounds import lower_bounds
from shoptwin.optimizer.jit import warm_up
from shoptwin.optimizer.modgwo.budget import Budget
from shoptwin.optimizer.modgwo.encoding import FAR, Encoding
from shoptwin.optimizer.modgwo.opening import Openings
from shoptwin.optimizer.modgwo.pack import Pack
from shoptwin.optimizer.modgwo.rounds import Chase
from shoptwin.optimizer.request import Request, Result
from shoptwin.shop.model import Job, Machine, Operation, Option, Shop
from shoptwin.shop.objectives import measured
from shoptwin.shop.schedule import Schedule


def search(shop: Shop, request: Request, pack: type[Pack] = Pack) -> Result:
    """The front found; none if no schedule met the buffers and the work limit."""
    if not warm_up(_call_kernels, request):
        return Result((), "interrupted", 0, request.time_limit, request.iterations)
    began = time.perf_counter()
    encoding = Encoding(shop)
    budget = Budget(request, len(encoding.operations), began)
    bounds = request.bounds or lower_bounds(shop)
    schedules: tuple[Schedule, ...] = (measured(shop, Schedule(())),)
    reason = "optimal"
    if encoding.operations:
        chase = Chase(encoding, request, budget, bounds, pack)
        with ThreadPoolExecutor(budget.threads) as pool:
            try:
                chase.hunt(pool)
            except BaseException:
                request.stop.set()
                raise
        schedules, reason = chase.schedules(), "optimal" if chase.is_optimal else budget.stop_reason
    return Result(schedules, reason, budget.elapsed, budget.seconds, budget.iterations, bounds)


def _call_kernels() -> None:
    shop = Shop((Machine("M"),), (Job("J", (Operation((Option("M", 1),)),)),))
    Openings(Encoding(shop), False, np.random.default_rng(0)).survey(FAR, 1, 1)
