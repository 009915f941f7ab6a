"""The events that change the shop itself: orders, machines and AGVs down, and workers absent."""

from dataclasses import replace
from typing import TypeVar

from shoptwin.base.errors import Fault, did_you_mean
from shoptwin.base.remarks import Remarks
from shoptwin.shop.actuals import Actuals, Event
from shoptwin.shop.display import moment
from shoptwin.shop.model import (
    AgvAbsence,
    Job,
    Machine,
    Period,
    Progress,
    Shop,
    SingleAbsence,
    Worker,
)

Resource = TypeVar("Resource", Machine, Worker)


def with_orders(
    shop: Shop, actuals: Actuals, at: float, faults: list[Fault], remarks: Remarks
) -> Shop:
    """Orders that an earlier replan added are found again, so that none is added twice."""
    jobs = dict(shop.job_by_id)
    past = shop.progress or Progress(at=0)
    begun = {row.job for row in past.operations} | {trip.job for trip in past.trips}
    begun |= {job for job, _ in past.lot_sizes}
    seen: set[str | None] = set()
    for job in actuals.jobs:
        known = jobs.setdefault(job.id, job)
        if job.id in seen or known.operations != job.operations:
            faults.append(Fault(actuals.source, f'the id of rush order "{job.id}" is taken.'))
        elif cause := _unchangeable(known, job, begun):
            faults.append(Fault(actuals.source, cause))
        else:
            jobs[job.id] = job
        seen.add(job.id)
    for event in actuals.events:
        if event.event != "order" or event.job is None:
            continue
        cause = f"order {event.job} is given twice." if event.job in seen else _unknown(event, jobs)
        seen.add(event.job)
        if not cause:
            job = _ordered(event, jobs, at, remarks)
            cause = _unchangeable(jobs.get(job.id, job), job, begun)
            jobs[job.id] = jobs[job.id] if cause else job
        faults += [event.fault(cause)] if cause else []
    return replace(shop, jobs=tuple(jobs.values()))


def _unknown(event: Event, jobs: dict[str, Job]) -> str:
    if event.pieces == 0:
        return f"order {event.job} needs more than 0 pieces."
    if event.like is None:
        new = f'{event.job} is a new order, so give the job whose routing it has under "like".'
        return "" if event.job in jobs else new
    if event.like not in jobs:
        return f'job "{event.like}" is not in the plan.{did_you_mean(event.like, jobs)}'
    if event.job in jobs and jobs[event.job].operations != jobs[event.like].operations:
        return f'the id "{event.job}" is taken by an order with another routing.'
    return ""


def _ordered(event: Event, jobs: dict[str, Job], at: float, remarks: Remarks) -> Job:
    name = event.job or ""
    known = jobs.get(name) or replace(
        jobs[event.like or ""], id=name, release=at, due=None, after=()
    )
    if name not in jobs and (parts := jobs[event.like or ""].after):
        remark = event.fault(f"{name} is planned without the components {', '.join(parts)}.")
        remarks.add(remark)
    given = {"quantity": event.pieces, "release": event.start, "due": event.due}
    job = replace(known, **{key: value for key, value in given.items() if value is not None})  # type: ignore[arg-type]
    if name in jobs and event.like and job != known:
        remark = event.fault(f"order {name} is in the plan already; it is changed, not added.")
        remarks.add(remark)
    return job


def _unchangeable(known: Job, job: Job, begun: set[str]) -> str:
    if job.id in begun and (known.quantity, known.transfer_lot) != (job.quantity, job.transfer_lot):
        return f"{job.id} has begun with {known.quantity} pieces; add more as a new order like it."
    return ""


def with_absences(shop: Shop, events: list[Event], at: float, faults: list[Fault]) -> Shop:
    machines, workers = dict(shop.machine_by_id), dict(shop.worker_by_id)
    agvs = list(shop.agv_unavailable)
    for event in events:
        if event.event == "down" and event.machine in machines:
            machines[event.machine] = _away(shop, machines[event.machine], event, at, faults)
        elif event.event == "down" and event.machine:
            group = machines[shop.group_of[event.machine]]
            number = shop.members[group.id].index(event.machine) + 1
            own = tuple((a.start, a.end) for a in group.single_unavailable if a.number == number)
            own = _away(
                shop, Machine(event.machine, unavailable=own), event, at, faults
            ).unavailable
            periods = [away for away in group.single_unavailable if away.number != number]
            periods += (SingleAbsence(number, *period) for period in own)
            machines[group.id] = replace(group, single_unavailable=tuple(periods))
        elif event.event == "down" and event.agv:
            own = tuple((each.start, each.end) for each in agvs if each.agv == event.agv)
            own = _away(shop, Machine(event.agv, unavailable=own), event, at, faults).unavailable
            agvs = [each for each in agvs if each.agv != event.agv]
            agvs += (AgvAbsence(event.agv, *period) for period in own)
        elif event.event == "absent" and event.worker:
            workers[event.worker] = _away(shop, workers[event.worker], event, at, faults)
    return replace(
        shop,
        machines=tuple(machines.values()),
        workers=tuple(workers.values()),
        agv_unavailable=tuple(agvs),
    )


def _away(shop: Shop, resource: Resource, event: Event, at: float, faults: list[Fault]) -> Resource:
    """A period with the same start is corrected; without a start, the one that is under way."""
    start, end = event.start, event.end or 0
    if start is None:
        periods = resource.unavailable
        start = max((a for a, b in periods if a <= min(at, end) <= b), default=at)
    if end < start:
        cause = f"this ends before the replan at {moment(shop, at)}, so give its start as well."
        faults.append(event.fault(cause))
    others: list[Period] = [period for period in resource.unavailable if period[0] != start]
    periods = tuple(sorted([*others, (start, end)] if start < end else others))
    return replace(resource, unavailable=periods)
