"""Checking a schedule from anywhere, also one that comes without trips."""

from typing import NamedTuple

from shoptwin.shop import checker
from shoptwin.shop.model import Shop
from shoptwin.shop.objectives import measured
from shoptwin.shop.schedule import Schedule
from shoptwin.shop.violation import Violation


class Verdict(NamedTuple):
    """`schedule` is the one that was checked, with its objectives measured anew."""

    schedule: Schedule
    violations: tuple[Violation, ...]
    notes: tuple[str, ...]


def verdict_on(shop: Shop, stated: Schedule) -> Verdict:
    schedule, verdict, notes = stated, tuple[Violation, ...](), tuple[str, ...]()
    if shop.layout and not stated.trips:
        # Only such a schedule needs the twin, which takes a while to load.
        from shoptwin.planning.trips.trial import trial_of

        schedule, verdict, notes, _ = trial_of(shop, stated)
    violations = checker.check(shop, schedule)
    # The checker knows no traffic, and may accept what the twin has faulted.
    return Verdict(measured(shop, schedule), violations and (*verdict, *violations), notes)
