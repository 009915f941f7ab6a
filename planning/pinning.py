"""A plan with other pins, and as few other changes as may be."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Unpack

from shoptwin.base.errors import Fault, InputError
from shoptwin.planning.actuals.apply import Situation
from shoptwin.planning.actuals.outages import open_outages, waits_for
from shoptwin.planning.replan import Replan, followed, repair
from shoptwin.planning.replays import Replays
from shoptwin.planning.solve import Search
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.display import step_label
from shoptwin.shop.model import Pin, Progress
from shoptwin.shop.plan import Plan
from shoptwin.shop.validate import validate
from shoptwin.shop.validation.size import refuse_too_large_to_search

_SECONDS = 2


def repin(
    plan: Plan,
    pins: Iterable[Pin],
    *,
    pick: int | None = None,
    replays: Replays | None = None,
    **search: Unpack[Search],
) -> Replan:
    """`pins` replace the plan's own. One that cannot hold raises InputError or NoScheduleError."""
    before, pins, left = followed(plan, pick), tuple(pins), compile_shop(plan.shop).step_by_key
    if strangers := [pin for pin in pins if (pin.job, pin.lot, pin.op) not in left]:
        labels = (step_label(plan.shop, pin.job, pin.op, pin.lot) for pin in strangers)
        raise InputError(
            Fault("", f"{label} is not a step that is left to plan.") for label in labels
        )
    past = replace(plan.shop.progress or Progress(at=0), pins=pins)
    shop = replace(plan.shop, progress=None if past == Progress(at=0) else past)
    refuse_too_large_to_search(shop)
    validate(shop, place=lambda _: "")
    if search.get("time_limit") is None and search.get("iterations") is None:
        search["time_limit"] = _SECONDS
    # One that the old schedule waits for already is no reason to refuse this change.
    outages = [each for each in open_outages(shop) if not waits_for(shop, [each], before)]
    return repair(
        plan, before, Situation(shop, {}, outages), reoptimise=False, replays=replays, **search
    )
