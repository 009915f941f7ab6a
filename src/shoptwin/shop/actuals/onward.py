"""How the old schedule goes on from a shop's new progress."""

from shoptwin.shop.model import Shop
from shoptwin.shop.objectives import measured
from shoptwin.shop.schedule import Schedule
from shoptwin.shop.start import start_of


def remainder(shop: Shop, schedule: Schedule) -> Schedule:
    """The rows of the old schedule for the work that is left."""
    lots = {(lot.job.id, lot.number): lot for lot in start_of(shop).lots}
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
