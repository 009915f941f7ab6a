"""Whether a shop makes sense. Every reader ends here, and so does every search."""

from collections.abc import Collection
from functools import partial

from shoptwin.base.collector import collector_paused
from shoptwin.base.errors import Fault, InputError
from shoptwin.base.remarks import UNHEARD, Remarks
from shoptwin.base.ticks import DECIMALS
from shoptwin.shop.model import Shop
from shoptwin.shop.validation.dates import check_dates
from shoptwin.shop.validation.findings import Findings, Location, Place, json_place
from shoptwin.shop.validation.floor import check_floor
from shoptwin.shop.validation.history import check_progress, check_routes
from shoptwin.shop.validation.jobs import check_jobs, check_setups
from shoptwin.shop.validation.pins import check_pins
from shoptwin.shop.validation.reach import check_reach
from shoptwin.shop.validation.resources import (
    check_machines,
    check_rules,
    check_tools,
    check_workers,
)
from shoptwin.shop.validation.size import check_horizon, check_size
from shoptwin.shop.validation.workable import check_workable

_PARTS = (
    check_machines,
    check_workers,
    check_dates,
    check_floor,
    check_jobs,
    check_setups,
    check_tools,
    check_rules,
    check_progress,
)


class UnworkableError(InputError):
    """The shop is well formed, but under its rules some step can never be done.

    It carries the shop, which a schedule can still be checked against and other rules may suit.
    """

    shop: Shop


def validate(
    shop: Shop, source: str = "", place: Place | None = None, *, remarks: Remarks = UNHEARD
) -> None:
    """Raise InputError with every fault, or else remark on what is noteworthy.

    `place` turns a location such as ("jobs", 3, "operations", 0) into the whole of a fault's place.
    """
    place = place or partial(json_place, source)
    found, well_formed = _examine(shop)
    faults = [Fault(place(at), cause) for at, cause in found.faults]
    if faults and well_formed:
        error = UnworkableError(faults)
        error.shop = shop
        raise error
    if faults:
        raise InputError(faults)
    if found.rounded:
        at, what = found.rounded[0]
        more = f" Other times rounded: {len(found.rounded) - 1}." if found.rounded[1:] else ""
        found.note(at, f"{what} is rounded to {DECIMALS} decimals.{more}")
    for at, remark in found.notes:
        remarks.add(Fault(place(at), remark))


def shop_faults(
    shop: Shop, source: str = "", place: Place | None = None, *, known: Collection[Location] = ()
) -> list[Fault]:
    """The faults, for a reader to list with its own; none at or under a `known` location."""
    place = place or partial(json_place, source)
    return [
        Fault(place(at), cause)
        for at, cause in _examine(shop)[0].faults
        if not any(at[:length] in known for length in range(1, len(at) + 1))
    ]


@collector_paused()
def _examine(shop: Shop) -> tuple[Findings, bool]:
    found = Findings()
    check_size(shop, found)
    if not shop.machines:
        found.fault(("machines",), "the shop has no machines.")
    for check in () if found.faults else _PARTS:
        check(shop, found)
    # The rest compute with the shop, so they need it sound.
    if not found.faults:
        check_routes(shop, found)
        check_horizon(shop, found)
    if found.faults:
        return found, False
    for check in (check_workable, check_reach, check_pins):
        check(shop, found)
    return found, True
