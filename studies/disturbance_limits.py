"""Disturbances that are a slip of the unit, and would take hours to simulate."""

from collections.abc import Iterator

from shoptwin.base.ticks import to_time
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.model import Shop

_MAX_VARIATION = 3
# For each step and trip, on average.
_MAX_BREAKDOWNS = 100


def disturbance_faults(shop: Shop) -> Iterator[str]:
    usual = shop.disturbances
    for name in ("processing_variation", "travel_variation"):
        if getattr(usual, name) > _MAX_VARIATION:
            yield f"{name} is a share of the mean up to {_MAX_VARIATION}: 0.1 is 10%."
    steps, failures = compile_shop(shop).steps, 0.0
    mtbf = {m.id: m.mtbf or usual.machine_mtbf for m in shop.singles.values()}
    for step in steps if any(mtbf.values()) else ():
        rates = (
            to_time(c.processing) / mean for c in step.choices if (mean := mtbf.get(c.machine))
        )
        failures += max(rates, default=0) / len(steps)
    if usual.agv_mtbf and shop.layout:
        failures = max(failures, max(map(max, shop.layout.travel)) / usual.agv_mtbf)
    if failures > _MAX_BREAKDOWNS:
        yield (
            f"The mean times between failures make for about {failures:,.0f} breakdowns in a step "
            f"or trip; the limit is {_MAX_BREAKDOWNS}. Are they in the shop's time unit?"
        )
