"""Random shops on tracks, with batteries, absent AGVs and pins."""

import math
import random
from dataclasses import replace

from shoptwin.base.ticks import to_time
from shoptwin.shop.charging import Charging
from shoptwin.shop.model import AgvAbsence, Battery, Pin
from tests.support.shops import random_features, random_shop
from tests.twin.schedules import on_random_tracks


def floor_shop(seed, *features, jobs=None, tracks=True, battery=None, absences=None, reserve=False):
    """`battery` and `absences` are drawn unless given. Other features are drawn too.

    With `reserve`, a battery gets one on top of the range that it would have had.
    """
    chance = random.Random(f"floor {seed}")
    shop = random_shop(seed, "layout", *random_features(seed), *features, jobs=jobs)
    shop = on_random_tracks(shop, seed) if tracks else shop
    if chance.random() < 0.6 if battery is None else battery:
        drawn = _battery(shop, chance)
        shop = replace(shop, battery=_with_reserve(drawn, seed) if reserve else drawn)
    if chance.random() < 0.4 if absences is None else absences:
        starts = [chance.randint(0, 40) for _ in range(3)]
        away = (
            AgvAbsence(chance.choice(shop.agv_ids), at, at + chance.randint(1, 25)) for at in starts
        )
        shop = replace(shop, agv_unavailable=tuple(away))
    return shop


def _battery(shop, chance):
    """Just enough for the longest trip from any charger, or up to twice that."""
    layout, stations = shop.layout, shop.layout.stations
    chargers = tuple(
        (s, chance.randint(1, 2)) for s in chance.sample(stations, chance.randint(1, 2))
    )
    reach = Charging(Battery(1, 1, chargers), layout)
    longest = max(
        layout.drive_ticks(charger, a) + layout.drive_ticks(a, b) + reach.to_charger[b]
        for charger, _ in chargers
        for a in stations
        for b in stations
    )
    full = max(1, to_time(longest)) * chance.choice((1, 1, 2))
    return Battery(full, chance.choice((3, 7.5, 20, full)), chargers)


def _with_reserve(battery, seed):
    share = random.Random(f"reserve {seed}").choice((0.1, 0.2, 1 / 3, 0.5))
    return replace(battery, range=math.ceil(battery.range / (1 - share) + 1e-5), reserve=share)


def some_pins(schedule, seed, count=2):
    """Pins that the schedule keeps, and that can therefore hold together."""
    chance = random.Random(f"pins {seed}")
    rows = chance.sample(schedule.operations, min(count, len(schedule.operations)))
    return [
        Pin(
            row.job,
            row.op,
            row.lot,
            row.machine if chance.random() < 0.7 else None,
            row.spells[0].worker if len(row.spells) == 1 and chance.random() < 0.5 else None,
            row.start,
        )
        for row in rows
    ]
