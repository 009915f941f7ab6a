"""Changing the AGVs' range, their charging time, their reserve and the chargers."""

from collections.abc import Sequence
from dataclasses import replace

from shoptwin.base.errors import InputError, did_you_mean
from shoptwin.base.ticks import to_ticks
from shoptwin.shop.model import Battery, Shop
from shoptwin.shop.reserve import with_reserves_restored
from shoptwin.studies.edits import number, whole_number

_NEEDED = ("range", "charge-time", "chargers")
WORDS = (*_NEEDED, "reserve")


def with_battery(shop: Shop, edits: Sequence[Sequence[str]]) -> Shop:
    """Together, range, charge-time and chargers give batteries to a shop that has none."""
    if not edits:
        return shop
    if shop.layout is None:
        raise InputError("the shop has no layout, and so no AGVs to charge.")
    if shop.battery is None and not {word for word, *_ in edits} >= set(_NEEDED):
        raise InputError("the AGVs have no batteries, so give range, charge-time and chargers.")
    battery = shop.battery or Battery(0, 0, ())
    times, places = (
        {"range": battery.range, "charge-time": battery.charge_time},
        dict(battery.chargers),
    )
    reserve = battery.reserve
    for word, first, *rest in edits:
        if word == "reserve":
            reserve = _share(first)
        elif word in times:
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
    changed = replace(
        shop, battery=Battery(times["range"], times["charge-time"], chargers, reserve)
    )
    # A reserve that leaves no range at all is a fault, which the study names.
    has_range = to_ticks(times["range"] * (1 - reserve)) > 0
    return with_reserves_restored(changed) if has_range else changed


def _share(text: str) -> float:
    share = number(text[:-1]) / 100 if text.endswith("%") else number(text)
    if share >= 1:
        raise InputError(f'the reserve must be a share below 1, like 0.2 or 20%, not "{text}".')
    return share
