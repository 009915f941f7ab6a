"""Routes for the schedules of an algorithm that knows no traffic."""

from dataclasses import replace

from shoptwin.optimizer.front import point
from shoptwin.optimizer.request import Result
from shoptwin.shop.checker import check
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.model import Shop
from shoptwin.shop.objectives import measured
from shoptwin.shop.schedule import Schedule


def with_routes(shop: Shop, result: Result, objective: str) -> Result:
    """Each keeps its order, and is held up as far as the traffic demands."""
    lacks_routes = compile_shop(shop).lacks_routes
    if not any(map(lacks_routes, result.schedules)):
        return result
    from shoptwin.optimizer.modgwo.search import repaired

    def routed(schedule: Schedule) -> Schedule:
        # A faulty one is not mended, but left for the vetting to name.
        sound = lacks_routes(schedule) and not check(shop, schedule)
        return repaired(shop, schedule, None)[0] if sound else schedule

    schedules = tuple(map(routed, result.schedules))
    before, after = (
        [point(measured(shop, each), objective) for each in front]
        for front in (result.schedules, schedules)
    )
    if before == after:
        return replace(result, schedules=schedules)
    return replace(
        result,
        schedules=schedules,
        stop_reason="optimal in free flow"
        if result.stop_reason == "optimal"
        else result.stop_reason,
        notes=(
            *result.notes,
            "This algorithm plans in free flow. Routes and waits were added afterwards.",
        ),
    )
