"""The limits on a shop's size, checked before anything is built from it."""

import math

from shoptwin.base.errors import Fault, InputError
from shoptwin.base.ticks import MAX_TIME, SECONDS_PER_UNIT, format_time, to_time
from shoptwin.shop import limits
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.model import Job, Shop
from shoptwin.shop.validation.findings import Findings, Location


def latest_time(shop: Shop) -> float:
    """The last moment that a schedule of this shop may name."""
    if not shop.shifts:
        return MAX_TIME
    unit = SECONDS_PER_UNIT.get(shop.time_unit or "min", 60)
    return min(MAX_TIME, limits.MAX_YEARS_OF_SHIFTS * 365 * 86400 // unit)


def check_size(shop: Shop, found: Findings) -> None:
    lots = _lot_counts(shop)
    operations = _operations(shop, lots)
    machines = {machine.id: min(machine.count, limits.MAX_MACHINES) for machine in shop.machines}
    choices = _choices(shop, lots, machines)
    stations = shop.layout.stations if shop.layout else ()
    sizes: list[tuple[Location, str, int, int]] = [
        (("machines",), "machines", sum(machines.values()), limits.MAX_MACHINES),
        (("workers",), "workers", len(shop.workers), limits.MAX_WORKERS),
        (("layout", "stations"), "stations", len(stations), limits.MAX_STATIONS),
        (
            ("jobs",),
            "operations once orders are split into lots",
            operations,
            limits.MAX_OPERATIONS,
        ),
        (("jobs",), "choices of machine and worker", choices, limits.MAX_CHOICES),
        (("setups",), "changes between families", _changeovers(shop), limits.MAX_CHANGEOVERS),
    ]
    for at, what, size, limit in sizes:
        if size > limit:
            found.fault(at, f"the shop has {size:,} {what}; the limit is {limit:,}.")


def refuse_too_large_to_search(shop: Shop, place: str = "") -> None:
    """Quick, so it can come first. A shop that is too large for anything is left to validation."""
    operations = _operations(shop, _lot_counts(shop))
    if limits.MAX_SEARCHED_OPERATIONS < operations <= limits.MAX_OPERATIONS:
        cause = (
            f"{'the' if place else 'The'} shop has {operations:,} operations once orders are split "
            f"into lots, and a search takes up to {limits.MAX_SEARCHED_OPERATIONS:,}. "
            '"shoptwin simulate" runs a shop of this size by dispatching rules.'
        )
        raise InputError([Fault(place, cause)])


def check_horizon(shop: Shop, found: Findings) -> None:
    """Even a schedule that does one thing at a time must end at a time that can be stored."""
    total = to_time(compile_shop(shop).horizon)
    if total > latest_time(shop):
        found.fault(
            ("jobs",),
            f"the work, done one step at a time, could last until {format_time(total)}; the limit "
            f"is {latest_time(shop):,}. Check the times, the quantities and the time unit.",
        )


def _operations(shop: Shop, lots: dict[str, int]) -> int:
    return sum(lots[job.id] * len(job.operations) for job in shop.jobs)


def _lot_counts(shop: Shop) -> dict[str, int]:
    def usual(job: Job) -> int:
        size = job.transfer_lot or job.quantity
        return math.ceil(min(round(job.quantity / size, 9), 1e18)) if job.quantity > 0 < size else 1

    counts = {job.id: usual(job) for job in shop.jobs}
    for job_id, sizes in shop.progress.lot_sizes if shop.progress else ():
        counts[job_id] = len(sizes)
    return counts


def _changeovers(shop: Shop) -> int:
    families = {job.family for job in shop.jobs}
    named = {(setup.machine, setup.from_) for setup in shop.setups if setup.from_ in families}
    tables = len({None, *(setup.machine for setup in shop.setups)})
    return len(families) * sum(1 if machine else tables for machine, _ in named)


def _choices(shop: Shop, lots: dict[str, int], machines: dict[str, int]) -> int:
    return sum(
        min(lots[job.id], limits.MAX_OPERATIONS)
        * machines.get(option.machine, 1)
        * (1 if option.worker is not None else len(shop.crews.get(option.machine, ())) or 1)
        for job in shop.jobs
        for operation in job.operations
        for option in operation.options
    )
