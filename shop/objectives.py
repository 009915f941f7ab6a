"""What a schedule's rows amount to: makespan, stretches of work and lateness."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from shoptwin.base.ticks import to_ticks, to_time
from shoptwin.shop.calendars import Calendars, Span
from shoptwin.shop.model import Progress, Shop
from shoptwin.shop.schedule import Assignment, Schedule, Trip


def stretches(shop: Shop, operations: Iterable[Assignment]) -> dict[str, list[Span]]:
    """Each worker's stretches in ticks. Gaps and pauses shorter than `min_rest` count as work."""
    calendars = Calendars(shop)
    worked: dict[str, list[Span]] = defaultdict(list)
    for row in operations:
        if row.worker in shop.worker_by_id and row.machine in shop.machine_by_id:
            start, end = to_ticks(row.start), to_ticks(row.end)
            spans = calendars.of(row.machine, row.worker).open_between(start, end)
            worked[row.worker] += spans or [(start, max(start, end))]
    min_rest = to_ticks(shop.rules.min_rest)
    result: dict[str, list[Span]] = {}
    for worker in shop.workers:
        joined = result[worker.id] = []
        for start, end in sorted(worked[worker.id]):
            if joined and start - joined[-1][1] < min_rest:
                joined[-1] = (joined[-1][0], max(end, joined[-1][1]))
            else:
                joined.append((start, end))
    return result


def continuous_work(shop: Shop, schedule: Schedule) -> float:
    """The longest stretch. After a replan, stretches that were over by then no longer count."""
    past = shop.progress or Progress(at=0)
    every = stretches(shop, past.operations + schedule.operations).values()
    now = to_ticks(past.at)
    return to_time(max((b - a for spans in every for a, b in spans if b > now), default=0))


def finish_times(shop: Shop, schedule: Schedule) -> dict[str, float]:
    """When each job's last lot is done, or back at the depot if it must return."""
    past = shop.progress or Progress(at=0)
    rows: list[Assignment | Trip] = [*past.operations, *schedule.operations]
    if shop.rules.return_to_depot:
        rows += past.trips + schedule.trips
    finish: dict[str, float] = {}
    for row in rows:
        finish[row.job] = max(row.end, finish.get(row.job, 0))
    return finish


def lateness(shop: Shop, schedule: Schedule) -> dict[str, float]:
    """Finish minus due date, negative when early, for each job that has both."""
    finish = finish_times(shop, schedule)
    return {
        job.id: to_time(to_ticks(finish[job.id]) - to_ticks(job.due))
        for job in shop.jobs
        if job.due is not None and job.id in finish
    }


def measured(shop: Shop, schedule: Schedule) -> Schedule:
    """The schedule with its objectives worked out from its rows."""
    late = sum(to_ticks(max(0, time)) for time in lateness(shop, schedule).values())
    return replace(
        schedule,
        makespan=max(finish_times(shop, schedule).values(), default=0),
        continuous_work=continuous_work(shop, schedule),
        tardiness=to_time(late) if any(job.due is not None for job in shop.jobs) else None,
    )
