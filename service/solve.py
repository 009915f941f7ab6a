"""Where every front asks for a plan."""

from typing import Any

from shoptwin.planning import solve as planning
from shoptwin.shop.model import Shop
from shoptwin.shop.plan import Plan


def solve(shop: Shop, *, confidence: float | None = None, **settings: Any) -> Plan:
    """The settings are those of `search_plan`. With a `confidence`, the plan has promises."""
    if confidence is None:
        return planning.solve(shop, **settings)
    from shoptwin.studies.confidence import solve_for_promises

    return solve_for_promises(shop, confidence, **settings)
