"""How the old schedule goes on from a shop's new progress."""

from dataclasses import replace

from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.model import Shop
from shoptwin.shop.objectives import measured
from shoptwin.shop.schedule import Route, Schedule


def remainder(shop: Shop, schedule: Schedule) -> Schedule:
    """The rows of the old schedule for the work that is left."""
    lots = compile_shop(shop).lot_by_key
    operations = tuple(
        row
        for row in schedule.operations
        if (lot := lots.get((row.job, row.lot))) and row.op >= lot.next_op
    )
    now = shop.progress.at if shop.progress else 0

    def ahead(route: Route | None) -> Route | None:
        return route if route and route.leaves >= now else None

    trips = tuple(
        replace(trip, approach=ahead(trip.approach))
        for trip in schedule.trips
        if (lot := lots.get((trip.job, trip.lot)))
        and (trip.op > lot.next_op or (trip.op == lot.next_op and trip.destination != lot.station))
    )
    charges = tuple(
        replace(charge, start=max(charge.start, now), approach=ahead(charge.approach))
        for charge in schedule.charges
        if charge.end > now
    )
    return measured(shop, Schedule(operations, trips, charges=charges))
