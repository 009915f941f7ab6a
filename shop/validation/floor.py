"""The layout and the fleet."""

import math

from shoptwin.layouts.layout import Layout
from shoptwin.shop.limits import MAX_AGVS
from shoptwin.shop.model import Battery, Shop
from shoptwin.shop.validation.findings import Findings, Location
from shoptwin.shop.validation.ranges import Ranges
from shoptwin.shop.validation.resources import check_absence


def check_floor(shop: Shop, found: Findings) -> None:
    Ranges(shop, found).check(shop, (), only=("agvs",))
    _check_absences(shop, found)
    if shop.battery:
        _check_battery(shop, shop.battery, found)
    if shop.layout is None:
        if shop.agvs > 0:
            cause = "the shop has AGVs but no layout for them to drive on"
            found.fault(("agvs",), f"{cause}. In a workbook, that is the sheet Travel.")
        return
    if shop.agvs == 0:
        found.fault(("agvs",), "a shop with a layout needs at least 1 AGV.")
    check_layout(shop.layout, ("layout",), found)
    if absent := [m.id for m in shop.machines if m.id not in shop.layout.index]:
        found.fault(("layout", "stations"), f"the layout has no station for {', '.join(absent)}.")
    if shop.layout.depot in shop.machine_by_id:
        cause = f"the depot {shop.layout.depot} is also a machine. Give it a station of its own."
        found.fault(("layout", "depot"), cause)


def _check_absences(shop: Shop, found: Findings) -> None:
    fleet = shop.agv_ids if 0 <= shop.agvs <= MAX_AGVS else ()
    for i, away in enumerate(shop.agv_unavailable):
        found.known(("agv_unavailable", i), "AGV", away.agv, fleet, "an absence")
        check_absence((away.start, away.end), ("agv_unavailable", i), away.agv, found)


def _check_battery(shop: Shop, battery: Battery, found: Findings) -> None:
    Ranges(shop, found).check(battery, ("battery",), "the battery")
    if battery.reserve >= 1:
        cause = f"the reserve of the battery is {battery.reserve:g}, but must be a share below 1"
        found.fault(("battery", "reserve"), f"{cause}: 0.2 is 20%.")
    at = ("battery", "chargers")
    if shop.layout is None:
        found.fault(("battery",), "the shop has a battery but no layout, and so no AGVs.")
        return
    if not battery.chargers:
        found.fault(at, "batteries need a charger. In a workbook, that is the sheet Chargers.")
    found.ids(at, "charger", (station for station, _ in battery.chargers))
    for station, places in battery.chargers:
        found.known((*at, station), "station", station, shop.layout.index, "a charger")
        found.whole((*at, station), f"the number of places at {station}", places, 1, MAX_AGVS)


def check_layout(layout: Layout, at: Location, found: Findings) -> None:
    stations, size = layout.stations, len(layout.stations)
    found.ids((*at, "stations"), "station", stations)
    found.known((*at, "depot"), "station", layout.depot, layout.index, "the depot")
    if len(layout.travel) != size:
        cause = f"the travel matrix has {len(layout.travel)} rows for {size} stations."
        found.fault((*at, "travel"), cause)
    for r, (origin, row) in enumerate(zip(stations, layout.travel, strict=False)):
        if len(row) != size:
            cause = f"the travel matrix is ragged: row {origin} has {len(row)} entries, not {size}."
            found.fault((*at, "travel", r), cause)
        for c, (destination, time) in enumerate(zip(stations, row, strict=False)):
            found.time((*at, "travel", r, c), f"the travel time {origin} to {destination}", time)
    if looping := [s for s, row in zip(stations, _diagonal(layout), strict=False) if row]:
        remark = f"travel from a station to itself is taken as 0 ({', '.join(looping[:10])})."
        found.note((*at, "travel"), remark)
    points = layout.positions
    if points is not None and (
        len(points) != size or not all(math.isfinite(x) for point in points for x in point)
    ):
        found.fault((*at, "positions"), f"positions needs an x and a y for all {size} stations.")


def _diagonal(layout: Layout) -> list[float]:
    return [row[i] if len(row) == len(layout.travel) else 0 for i, row in enumerate(layout.travel)]
