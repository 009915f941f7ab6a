"""Checking a schedule from anywhere, also one that comes without trips."""

from dataclasses import replace
from typing import NamedTuple

from shoptwin.shop import checker
from shoptwin.shop.model import Shop
from shoptwin.shop.objectives import measured
from shoptwin.shop.schedule import Schedule
from shoptwin.shop.violation import Violation

_DISPATCHED = "The schedule has no trips, so the twin dispatched the AGVs."


class Verdict(NamedTuple):
    """`schedule` is the one that was checked, with its objectives measured anew."""

    schedule: Schedule
    violations: tuple[Violation, ...]
    notes: tuple[str, ...]


def verdict_on(shop: Shop, stated: Schedule) -> Verdict:
    schedule, violations = checked(shop, stated)
    notes = () if schedule is stated else (_DISPATCHED,)
    return Verdict(measured(shop, schedule), violations, notes)


def checked(shop: Shop, schedule: Schedule) -> tuple[Schedule, tuple[Violation, ...]]:
    """The schedule that was checked, which has the twin's trips if it had none, and the verdict."""
    violations = checker.check(shop, schedule)
    if not schedule.trips and any(violation.kind == "missing trip" for violation in violations):
        from shoptwin.twin.replay import replay

        dispatched = replay(shop, schedule, traffic=False).schedule
        schedule = replace(schedule, trips=dispatched.trips, charges=dispatched.charges)
        violations = checker.check(shop, schedule)
    return schedule, violations
