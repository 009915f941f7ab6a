"""How the old schedule goes on from a shop's new progress."""

from collections import Counter

from shoptwin.base.ticks import to_ticks, to_time
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.model import EmptyLeg, Progress, Shop
from shoptwin.shop.objectives import measured
from shoptwin.shop.schedule import Schedule, planned_order


def remainder(shop: Shop, schedule: Schedule) -> Schedule:
    """The rows of the old schedule for the work that is left."""
    lots = compile_shop(shop).lot_by_key
    operations = tuple(
        row
        for row in schedule.operations
        if (lot := lots.get((row.job, row.lot))) and row.op >= lot.next_op
    )
    trips = tuple(
        trip
        for trip in schedule.trips
        if (lot := lots.get((trip.job, trip.lot)))
        and (trip.op > lot.next_op or (trip.op == lot.next_op and trip.destination != lot.station))
    )
    return measured(shop, Schedule(operations, trips))


def empty_legs(before: Shop, shop: Shop, schedule: Schedule) -> tuple[EmptyLeg, ...]:
    """An AGV that is free sets off for its next planned pick-up, as it does in the twin."""
    if shop.layout is None or shop.progress is None:
        return ()
    past, now = before.progress or Progress(at=0), to_ticks(shop.progress.at)
    last = {trip.agv: trip for trip in sorted(shop.progress.trips, key=planned_order)}
    driven = Counter(t.agv for t in shop.progress.trips) - Counter(t.agv for t in past.trips)
    legs = {leg.agv: leg for leg in past.empty_legs if leg.agv not in driven}
    upcoming = sorted(remainder(shop, schedule).trips, key=planned_order, reverse=True)
    for agv, pick_up in {trip.agv: trip.origin for trip in upcoming}.items():
        latest = legs.get(agv) or last.get(agv)
        here = latest.destination if latest else shop.layout.depot
        leaves = to_ticks(max(past.at, latest.end if latest else 0))
        if leaves < now and here != pick_up and pick_up in shop.layout.index:
            legs[agv] = EmptyLeg(
                agv, pick_up, to_time(leaves + shop.layout.drive_ticks(here, pick_up))
            )
    return tuple(legs[agv] for agv in shop.agv_ids if agv in legs)
