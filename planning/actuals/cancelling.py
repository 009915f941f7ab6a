"""Orders that are dropped."""

from collections.abc import Iterator
from dataclasses import replace

from shoptwin.base.errors import Fault
from shoptwin.shop.actuals import Event
from shoptwin.shop.model import Shop
from shoptwin.shop.schedule import Assignment
from shoptwin.shop.start import lot_sizes


def still_needed(shop: Shop, events: list[Event], cancelled: set[str]) -> Iterator[Fault]:
    for event in (event for event in events if event.event == "cancelled"):
        for job in shop.jobs:
            if event.job in job.after and job.id not in cancelled:
                yield event.fault(
                    f"{event.job} is a component of {job.id}. Cancel that too; or if the parts "
                    f'come from elsewhere, report {event.job} as "finished".'
                )


def without_orders(shop: Shop, cancelled: set[str]) -> Shop:
    """An order on which work was done stays as history, with nothing left and no due date."""
    past = shop.progress
    if past is None or not cancelled:
        return shop
    begun = {row.job for row in past.operations} | {trip.job for trip in past.trips}
    # A shop cannot be without jobs.
    gone = cancelled - begun if shop.job_by_id.keys() - (cancelled - begun) else set()
    jobs = tuple(
        replace(job, due=None, after=()) if job.id in cancelled else job
        for job in shop.jobs
        if job.id not in gone
    )
    sizes = {job: lots for job, lots in past.lot_sizes if job not in gone}
    sizes |= {job.id: (0,) * len(lot_sizes(shop, job)) for job in jobs if job.id in cancelled}
    stopped = (_stopped(row, past.at) if row.job in cancelled else row for row in past.operations)
    progress = replace(
        past,
        operations=tuple(stopped),
        lot_sizes=tuple(sizes.items()),
        scrap=tuple(scrap for scrap in past.scrap if scrap.job not in gone),
        cancelled=tuple(sorted(cancelled)),
    )
    return replace(shop, jobs=jobs, progress=progress)


def _stopped(row: Assignment, at: float) -> Assignment:
    if row.end <= at:
        return row
    spells = (s._replace(end=min(s.end, at)) for s in row.spells if s.start <= at)
    return replace(row, end=at, pieces=0).with_spells(tuple(spells))
