"""The AGVs' battery: its settings, and sheet Chargers."""

from typing import Any

from shoptwin.formats.tables.reading.book import Book
from shoptwin.formats.tables.reading.ids import Ids
from shoptwin.formats.tables.reading.table import Table
from shoptwin.formats.tables.shops.orders import listed
from shoptwin.formats.tables.shops.places import Places
from shoptwin.layouts.layout import Layout
from shoptwin.shop.model import Battery


def read_battery(
    book: Book, table: Table | None, given: dict[str, Any], layout: Layout | None, places: Places
) -> Battery | None:
    """`given` holds its values from sheet Settings."""
    rows = listed(table, "Station")
    if not (given or rows):
        return None
    for key, title in (("range", "Battery range"), ("charge_time", "Charge time")):
        if key not in given:
            book.fault(places(("battery", key)), f"batteries need the setting {title} too.")
    stations, chargers = Ids("station", layout.stations if layout else ()), []
    places.sheet(("battery", "chargers"), table)
    for name, row in rows.items():
        station, count = stations.find(name) or name, row.whole("Places")
        places.row(("battery", "chargers", station), row)
        chargers.append((station, 1 if count is None else count))
    return (
        Battery(chargers=tuple(chargers), **given)
        if {"range", "charge_time"} <= set(given)
        else None
    )
