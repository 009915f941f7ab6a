"""Where every front asks for a plan."""

import math
import threading
import time
from dataclasses import replace
from typing import Any

from shoptwin.base.interrupt import stop_on_interrupt
from shoptwin.planning import solve as planning
from shoptwin.planning.best_rule import best_rule, seconds_to_leave
from shoptwin.shop.model import Shop
from shoptwin.shop.plan import Plan
from shoptwin.shop.validate import validate
from shoptwin.shop.validation.size import refuse_too_large_to_search


def solve(shop: Shop, *, confidence: float | None = None, **settings: Any) -> Plan:
    """The settings are those of `search_plan`. With a `confidence`, the plan has promises.

    After the search, dispatching rules run the same shop, and the plan keeps the best's figures.
    """
    entered, left = time.perf_counter(), 0.0
    stop, limit = settings.get("stop") or threading.Event(), settings.get("time_limit")
    if limit is not None and 0 < limit < math.inf and settings.get("iterations") is None:
        refuse_too_large_to_search(shop)
        validate(shop, shop.name)
        left = seconds_to_leave(shop, limit)
        spent = settings.get("spent", 0) + time.perf_counter() - entered
        settings |= {"validated": True, "spent": spent + left}
    with stop_on_interrupt(stop):
        plan = _search(shop, confidence, settings | {"stop": stop})
        began = time.perf_counter()
        # The search has counted the time that it left as spent.
        plan = replace(plan, run=replace(plan.run, seconds=plan.run.seconds - left))
        best = best_rule(plan, left, stop)
    seconds = round(plan.run.seconds + time.perf_counter() - began, 2)
    return replace(plan, run=replace(plan.run, seconds=seconds, best_rule=best))


def _search(shop: Shop, confidence: float | None, settings: dict[str, Any]) -> Plan:
    if confidence is None:
        return planning.solve(shop, **settings)
    from shoptwin.studies.confidence import solve_for_promises

    return solve_for_promises(shop, confidence, **settings)
