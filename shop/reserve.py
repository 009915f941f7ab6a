"""Sending the AGVs that are under their battery's reserve at a replan to charge."""

from collections.abc import Iterator
from dataclasses import replace

from shoptwin.base.errors import Fault, InputError
from shoptwin.base.ticks import to_ticks, to_time
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.display import duration, moment
from shoptwin.shop.model import EmptyLeg, Shop


def short_of_reserve(shop: Shop) -> list[str]:
    """The AGVs that would get to the nearest charger with less than the reserve."""
    compiled = compile_shop(shop)
    if not (compiled.charging and compiled.charging.reserve):
        return []
    needs, stations = compiled.charging.to_charger, compiled.start.agv_station
    return [agv for agv, left in compiled.first_charge.items() if left < needs[stations[agv]]]


def with_reserves_restored(shop: Shop) -> Shop:
    """Each such AGV drives to the nearest charger, and is free once its reserve is back.

    That becomes work under way, so no schedule ever has to deal with a charge under the reserve.
    """
    compiled, past = compile_shop(shop), shop.progress
    if not (past and (short := short_of_reserve(shop)) and (charging := compiled.charging)):
        return shop
    legs, charge, faults = {leg.agv: leg for leg in past.empty_legs}, dict(past.charge), []
    for agv in short:
        station, leaves = compiled.start.agv_station[agv], compiled.start.agv_free[agv]
        drive, charger = min((charging.layout.drive_ticks(station, c), c) for c in charging.places)
        left, arrives = compiled.first_charge[agv] - drive, leaves + drive
        end = arrives + charging.time_to_gain(-left)
        if left < -charging.reserve:
            faults.append(f"{agv} cannot get from {station} to a charger.")
        elif any(a < end and b > leaves for a, b in compiled.agv_absences.get(agv, ())):
            faults.append(
                f"{agv} must charge until {moment(shop, to_time(end))} to have its reserve, but "
                "is out of service before then. Report its charge when it is back."
            )
        route = legs[agv].route if agv in legs else None
        legs[agv] = EmptyLeg(agv, charger, to_time(end), route, to_time(arrives))
        charge[agv] = to_time(charging.reserve)
    if faults:
        raise InputError([Fault("", cause) for cause in faults])
    progress = replace(past, empty_legs=tuple(legs.values()), charge=tuple(charge.items()))
    return replace(shop, progress=progress)


def top_ups(shop: Shop) -> Iterator[tuple[EmptyLeg, int, int]]:
    """The legs that end in such charging, with the ticks from and until which it is left to do."""
    if past := shop.progress:
        for leg in past.empty_legs:
            if leg.charges_from is not None and leg.end > past.at:
                yield leg, to_ticks(max(past.at, leg.charges_from)), to_ticks(leg.end)


def reserve_notes(shop: Shop) -> Iterator[str]:
    for leg, since, until in top_ups(shop):
        yield (
            f"{leg.agv} is too low to keep its reserve. It first charges at {leg.destination} for "
            f"{duration(shop, to_time(until - since))}, until {moment(shop, leg.end)}. "
            "The plan keeps no lane and no charger place free for that."
        )
