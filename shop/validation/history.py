"""The work that a shop's progress says is done or running."""

from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.display import step_label
from shoptwin.shop.limits import MAX_QUANTITY
from shoptwin.shop.model import OUTSIDE, Pin, Progress, Shop
from shoptwin.shop.routes import route_fault
from shoptwin.shop.schedule import Assignment, Trip
from shoptwin.shop.start import tidy
from shoptwin.shop.validation.findings import Findings, Location
from shoptwin.shop.validation.size import latest_time


def check_row_times(shop: Shop, row: Assignment | Trip, at: Location, found: Findings) -> None:
    """Only that the times can be computed with; whether they keep the rules is for the checker."""
    limit = latest_time(shop)
    times = [(key, getattr(row, key, None)) for key in ("start", "end", "setup")]
    if spells := getattr(row, "stated_spells", None):
        times += (("spells", time) for spell in spells for time in (spell.start, spell.end))
    for key, time in times:
        if time is not None and not abs(time) <= limit:
            step = step_label(shop, row.job, row.op)
            found.fault((*at, key), f"the {key} of {step} is {time}; the limit is {limit:,}.")


def check_progress(shop: Shop, found: Findings) -> None:
    past = shop.progress
    if past is None:
        return
    found.time(("progress", "at"), "the time of the progress", past.at)
    _check_lot_sizes(shop, past, found)
    for i, row in enumerate(past.operations):
        at: Location = ("progress", "operations", i)
        _check_row(shop, row, at, found)
        if row.machine != OUTSIDE:
            found.known(at, "machine", row.machine, shop.singles, "the progress")
        if row.pieces:
            found.amount((*at, "pieces"), "the number of pieces made", row.pieces)
    for i, spell in enumerate(past.overtime):
        at = ("progress", "overtime", i)
        found.signed_time(at, f"the start of the overtime of {spell.worker}", spell.start)
        found.signed_time(at, f"the end of the overtime of {spell.worker}", spell.end)
    for i, scrap in enumerate(past.scrap):
        at = ("progress", "scrap", i)
        found.known(at, "job", scrap.job, shop.job_by_id, "the progress")
        found.amount((*at, "pieces"), "the number of pieces lost", abs(scrap.pieces))
    stations = shop.layout.index if shop.layout else {}
    for i, trip in enumerate(past.trips):
        at = ("progress", "trips", i)
        _check_row(shop, trip, at, found)
        for station in (trip.origin, trip.destination):
            found.known(at, "station", station, stations, "the progress")
    for i, leg in enumerate(past.empty_legs):
        at = ("progress", "empty_legs", i)
        found.known(at, "station", leg.destination, stations, "the progress")
        found.time((*at, "end"), f"the end of the empty leg of {leg.agv}", leg.end)
        if leg.charges_from is not None and not 0 <= leg.charges_from <= leg.end:
            found.fault((*at, "charges_from"), f"{leg.agv} must begin to charge by the leg's end.")
    for agv, left in past.charge:
        found.time(("progress", "charge", agv), f"the charge of {agv}", left)
    for i, pin in enumerate(past.pins):
        _check_pin(shop, pin, ("progress", "pins", i), found)


def check_routes(shop: Shop, found: Findings) -> None:
    """Of the drives under way. This computes with the layout, so that must be sound."""
    past = shop.progress or Progress(at=0)
    for key in ("trips", "empty_legs"):
        for i, drive in enumerate(getattr(past, key)):
            # On a layout without tracks, as in a what-if, a route holds nobody up.
            network = drive.route and compile_shop(shop).network
            if network and (fault := route_fault(network, drive.route)):
                cause = f"the route of {drive.agv} cannot be driven: {fault}."
                found.fault(("progress", key, i, "route"), cause)


def _check_pin(shop: Shop, pin: Pin, at: Location, found: Findings) -> None:
    if found.known(at, "job", pin.job, shop.job_by_id, "a pin"):
        steps = len(shop.job_by_id[pin.job].operations)
        found.whole((*at, "op"), f"the step of job {pin.job}", pin.op, 1, steps)
    found.signed_time((*at, "start"), "the start of a pin", pin.start)


def _check_lot_sizes(shop: Shop, past: Progress, found: Findings) -> None:
    for job, sizes in past.lot_sizes:
        at = ("progress", "lot_sizes", job)
        if found.known(at, "job", job, shop.job_by_id, "the progress") and (
            min(sizes, default=0) < 0
            or tidy(sum(sizes) + sum(scrap.pieces for scrap in past.scrap if scrap.job == job))
            > shop.job_by_id[job].quantity
        ):
            cause = f"the lots of job {job} must be 0 or more and add up to at most its quantity."
            found.fault(at, cause)


def _check_row(shop: Shop, row: Assignment | Trip, at: Location, found: Findings) -> None:
    check_row_times(shop, row, at, found)
    if row.end < row.start:
        found.fault(at, f"{step_label(shop, row.job, row.op)} ends before it starts.")
    if found.known(at, "job", row.job, shop.job_by_id, "the progress"):
        steps = len(shop.job_by_id[row.job].operations) + isinstance(row, Trip)
        found.whole((*at, "op"), f"the step of job {row.job}", row.op, 1, steps)
        found.whole((*at, "lot"), f"the lot of job {row.job}", row.lot, 1, MAX_QUANTITY)
