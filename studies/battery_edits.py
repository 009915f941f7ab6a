"""Changing the AGVs' range, their charging time and the chargers."""

from collections.abc import Sequence
from dataclasses import replace

from shoptwin.base.errors import InputError, did_you_mean
from shoptwin.shop.model import Battery, Shop
from shoptwin.studies.edits import number, whole_number

WORDS = ("range", "charge-time", "chargers")


def with_battery(shop: Shop, edits: Sequence[Sequence[str]]) -> Shop:
    """Together, the three words give batteries to a shop that has none."""
    if not edits:
        return shop
    if shop.layout is None:
        raise InputError("the shop has no layout, and so no AGVs to charge.")
    if shop.battery is None and {word for word, *_ in edits} != set(WORDS):
        raise InputError("the AGVs have no batteries, so give range, charge-time and chargers.")
    battery = shop.battery or Battery(0, 0, ())
    times, places = (
        {"range": battery.range, "charge-time": battery.charge_time},
        dict(battery.chargers),
    )
    for word, first, *rest in edits:
        if word in times:
            times[word] = number(first)
        elif first in shop.layout.index:
            places[first] = whole_number(rest[0])
        else:
            raise InputError(
                f'the layout has no station "{first}".{did_you_mean(first, shop.layout.index)}'
            )
    chargers = tuple((station, count) for station, count in places.items() if count)
    if not (chargers and all(times.values())):
        raise InputError("batteries need a range and a charge time above 0, and a charger.")
    return replace(shop, battery=Battery(times["range"], times["charge-time"], chargers))
