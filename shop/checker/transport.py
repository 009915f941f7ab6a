"""AGVs: each trip as long as its drive, one at a time, with the empty legs between."""

from shoptwin.layouts.layout import Layout
from shoptwin.shop.checker.audit import Audit, bookings, overlaps, sequences, span
from shoptwin.shop.schedule import Trip


def check_agvs(audit: Audit) -> None:
    layout = audit.shop.layout
    if layout is None:
        return
    for agv, trips in sequences(audit.trips.values(), "agv").items():
        for trip in trips:
            _check_length(audit, layout, trip)
        if agv in audit.start.agv_free:
            _check_round(audit, layout, agv, trips)
            continue
        for trip in trips:
            text = f"uses an AGV that is not in the fleet of {audit.shop.agvs}"
            audit.report("unknown AGV", trip, text)


def _drive(layout: Layout, origin: str, destination: str) -> int | None:
    """None for a station that does not exist, which the lot's route has reported."""
    known = origin in layout.index and destination in layout.index
    return layout.drive_ticks(origin, destination) if known else None


def _check_length(audit: Audit, layout: Layout, trip: Trip) -> None:
    start, end = span(trip)
    drive = _drive(layout, trip.origin, trip.destination)
    handling = audit.compiled.handling
    if drive is not None and 0 <= end - start != drive + handling:
        text = (
            f"lasts {audit.duration(end - start)} from {audit.moment(start)}, but {trip.origin} to "
            f"{trip.destination} takes {audit.duration(drive + handling)}"
        )
        audit.report("wrong duration", trip, text + (" with loading" if handling else ""))


def _check_round(audit: Audit, layout: Layout, agv: str, trips: list[Trip]) -> None:
    overlapping = {late.row: holder.row for late, holder in overlaps(bookings(trips))}
    station, free = audit.start.agv_station[agv], audit.start.agv_free[agv]
    for trip in trips:
        start, end = span(trip)
        drive = _drive(layout, station, trip.origin) or 0
        if holder := overlapping.get(trip):
            text = (
                f"starts at {audit.moment(start)} and overlaps {audit.label(holder)}, which ends "
                f"at {audit.moment(span(holder)[1])}"
            )
            audit.report("AGV overlap", trip, text)
        elif drive and start < free + drive:
            text = (
                f"starts at {audit.moment(start)}, which leaves no time for the empty leg from "
                f"{station}: {agv} cannot be at {trip.origin} before {audit.moment(free + drive)}"
            )
            audit.report("empty leg", trip, text)
        elif start < free > audit.start.at:
            text = f"starts at {audit.moment(start)}, but {agv} is busy until {audit.moment(free)}"
            audit.report("AGV overlap", trip, text)
        station, free = trip.destination, end
