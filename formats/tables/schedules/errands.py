"""Charging stops on the AGVs' list, and what an edit there does to the planned routes."""

from dataclasses import replace

from shoptwin.formats.tables.reading.row import Row
from shoptwin.formats.tables.schedules.columns import STAMP, read_charge_stamp
from shoptwin.formats.tables.schedules.entries import Entry, EntryReader
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.routes import route_fault
from shoptwin.shop.schedule import Charge, Route, Schedule, Trip, errand_order


def read_charges(reader: EntryReader, rows: list[Row]) -> tuple[Charge, ...]:
    charges = []
    for row in rows:
        planned = row.read(STAMP, read_charge_stamp)
        row.require("AGV", "To", "Start", "End")
        agv, station = reader.id(row, "agv"), reader.id(row, "destination")
        start = reader.moment(row, "Start", planned.start if planned else None)
        end = reader.moment(row, "End", planned.end if planned else None)
        if agv and station and start is not None and end is not None:
            same_way = (
                planned
                and (planned.agv, planned.station) == (agv, station)
                and start >= planned.start
            )
            charges.append(
                Charge(agv, station, start, end, planned.approach if planned and same_way else None)
            )
    return tuple(sorted(charges, key=errand_order))


def drop_routes_of_edits(entries: list[Entry]) -> None:
    """A route holds for its own times and AGV alone."""
    for entry in entries:
        if (
            isinstance(entry.planned, Trip)
            and entry.edits
            and (entry.planned.route or entry.planned.approach)
        ):
            entry.planned = replace(entry.planned, route=None, approach=None)
            remark = (
                "was changed, so the trip's planned route no longer holds. It takes the shortest."
            )
            entry.row.note("Start", "route", remark)


def without_stray_routes(reader: EntryReader, schedule: Schedule) -> Schedule:
    """An empty leg was planned from where its AGV then was, and for when it was free."""
    compiled, stray = compile_shop(reader.shop), set()
    at, free = dict(compiled.start.agv_station), dict[str, float]()
    errands: list[Trip | Charge] = [*schedule.trips, *schedule.charges]
    for errand in sorted(errands, key=errand_order):
        route: Route | None = errand.approach
        if route and (
            route_fault(compiled.network, route, at.get(errand.agv))
            or route.leaves < free.get(errand.agv, route.leaves)
        ):
            stray.add(errand)
        at[errand.agv] = errand.destination if isinstance(errand, Trip) else errand.station
        free[errand.agv] = errand.end
    return replace(
        schedule,
        trips=tuple(replace(t, approach=None) if t in stray else t for t in schedule.trips),
        charges=tuple(replace(c, approach=None) if c in stray else c for c in schedule.charges),
    )
