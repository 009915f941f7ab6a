"""From a plan and its actuals to the shop that is left to plan."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

from shoptwin.base.errors import Fault, InputError, did_you_mean
from shoptwin.base.remarks import UNHEARD, Remarks
from shoptwin.base.ticks import to_ticks, to_time
from shoptwin.formats.tables.sheet import some
from shoptwin.planning.actuals.agvs import with_agvs
from shoptwin.planning.actuals.cancelling import still_needed, without_orders
from shoptwin.planning.actuals.clashes import find_clashes
from shoptwin.planning.actuals.lot_history import LotHistory, Row
from shoptwin.planning.actuals.outages import far_end, is_outage, stranded, with_outages
from shoptwin.planning.actuals.overtime import breaches, overtime_of
from shoptwin.planning.actuals.pieces import count_finished
from shoptwin.planning.actuals.pins import PIN_EVENTS, with_pins
from shoptwin.planning.actuals.places import settle_places
from shoptwin.planning.actuals.planned import refuse_bad_time
from shoptwin.planning.actuals.progress import progress_of
from shoptwin.planning.actuals.remarks import (
    remark_on_components,
    remark_on_unreported,
    remark_on_unused,
    shortfalls,
)
from shoptwin.planning.actuals.rework import rounds_of, with_rework
from shoptwin.planning.actuals.shop_changes import with_orders
from shoptwin.planning.actuals.times import Clock
from shoptwin.shop.actuals import Actuals, Event, malformed
from shoptwin.shop.display import count
from shoptwin.shop.model import OUTSIDE, Progress, Shop
from shoptwin.shop.schedule import Schedule, Trip, planned_order
from shoptwin.shop.start import lot_sizes, tidy
from shoptwin.shop.validate import shop_faults, validate

Histories = dict[str, list[LotHistory]]


@dataclass(frozen=True)
class Situation:
    """The shop with its progress, and the pieces of each order that are not finished yet.

    `outages` are the absences that had no end, with the far one that the shop gives them.
    """

    shop: Shop
    pieces_left: dict[str, float]
    outages: list[Event]
    notes: tuple[str, ...] = ()


def apply_actuals(
    shop: Shop, schedule: Schedule, actuals: Actuals, at: float, *, remarks: Remarks = UNHEARD
) -> Situation:
    """`schedule` is what the floor was following. What is not reported has not started."""
    refuse_bad_time(shop, at)
    at, source = to_time(to_ticks(at)), actuals.source or "actuals"
    faults: list[Fault] = []
    placed = (replace(e, place=e.place or f"event {i}") for i, e in enumerate(actuals.events, 1))
    events = [e for e in placed if _sound(e, malformed(e), faults)]
    dropped = set(shop.progress.cancelled if shop.progress else ())
    # A table that is kept and added to still tells of the orders that it cancelled.
    known = dropped & {event.job for event in events if event.event == "cancelled"}
    events = [event for event in events if event.job not in known]
    new = with_orders(shop, replace(actuals, events=tuple(events)), at, faults, remarks)
    if new.jobs != shop.jobs and (wrong := shop_faults(new, place=lambda _: source)):
        raise InputError(faults + wrong)
    dropped -= new.job_by_id.keys() - shop.job_by_id.keys()
    lot_counts = {job.id: len(lot_sizes(new, job)) for job in new.jobs}
    events = [e for e in events if _sound(e, _unknown_names(new, e, lot_counts), faults)]
    dropped |= {event.job for event in events if event.event == "cancelled" and event.job}
    faults += still_needed(new, events, dropped)
    far = far_end(new, schedule, events, at)
    new, outages = with_outages(new, events, at, far, faults)
    clock = Clock(shop, new, at)
    told = [event for event in events if not (is_outage(event) or event.event in PIN_EVENTS)]
    for each in rounds_of(new, told):
        histories = _histories(new, schedule, [*each.events, *outages], clock, faults, remarks)
        lots = [history for own in histories.values() for history in own]
        progress = replace(progress_of(histories, at), overtime=overtime_of(new, lots))
        new = replace(new, progress=progress)
        new = with_rework(new, each.reworks) if each.reworks else new
    remark_on_unreported(lots, events, at, source, remarks)
    new = without_orders(new, dropped)
    assert new.progress is not None
    new = replace(new, progress=replace(new.progress, open_end=far if outages else None))
    new = with_pins(shop, with_agvs(shop, new, schedule, events, faults), events, faults, remarks)
    if faults := [*faults, *stranded(new, outages, at)]:
        raise InputError(faults)
    validate(new, place=lambda _: source)
    remark_on_components(new, source, remarks)
    left = {
        job: 0
        if job in dropped
        else tidy(sum(history.good - history.finished() for history in own))
        for job, own in histories.items()
        if job in new.job_by_id
    }
    return Situation(new, left, outages, (*breaches(shop, new), *shortfalls(new)))


def _histories(
    shop: Shop,
    schedule: Schedule,
    events: list[Event],
    clock: Clock,
    faults: list[Fault],
    remarks: Remarks,
) -> Histories:
    histories = _recalled(shop, schedule, faults, remarks)
    before = {
        job: tidy(sum(history.finished() for history in lots)) for job, lots in histories.items()
    }
    _tell(histories, events, clock, faults)
    totals = [event for event in events if event.event == "finished"]
    for job, lots in histories.items():
        reports = [event for event in totals if event.job == job]
        count_finished(lots, reports, before[job], faults)
    if faults:
        raise InputError(dict.fromkeys(faults))
    return histories


def _sound(event: Event, causes: Iterator[str], faults: list[Fault]) -> bool:
    found = list(map(event.fault, causes))
    faults += found
    return not found


def _unknown_names(shop: Shop, event: Event, lot_counts: dict[str, int]) -> Iterator[str]:
    machines = (
        {*shop.machine_by_id, *shop.singles, *([OUTSIDE] if event.op else [])}
        if event.machine
        else set()
    )
    for kind, name, known in (
        ("job", None if event.event == "order" else event.job, shop.job_by_id),
        ("machine", event.machine, machines),
        ("worker", event.worker, shop.worker_by_id),
        ("AGV", event.agv, shop.agv_ids),
    ):
        if name is not None and name not in known:
            yield f'{kind} "{name}" is not in the plan.{did_you_mean(name, sorted(known))}'
    if event.event == "moved" and shop.layout is None:
        yield "the shop has no AGVs, so nothing can be reported as moved."
    if event.op is None or (job := shop.job_by_id.get(event.job or "")) is None:
        return
    steps, lots = len(job.operations), lot_counts[job.id]
    if not 1 <= event.op <= steps + (event.event == "moved" and job.id in shop.returning):
        has = f"it has {count(steps, 'step')}"
        if any(operation.id is not None for operation in job.operations):
            has = f"its steps are {some([job.step_id(op) for op in range(1, steps + 1)], 12)}"
        yield f"job {job.id} has no step {event.op}: {has}."
    if event.lot is not None and not 1 <= event.lot <= lots:
        yield f"job {job.id} has no lot {event.lot}: it has {count(lots, 'lot')}."
    whole_job = event.event in ("done", "waiting") and set(event.details()) == {"job", "op"}
    whole_job |= event.event in PIN_EVENTS and event.start is None
    if event.lot is None and lots > 1 and not whole_job:
        yield f"job {job.id} moves in {lots} lots, so say which."


def _recalled(shop: Shop, schedule: Schedule, faults: list[Fault], remarks: Remarks) -> Histories:
    as_ordered, histories = replace(shop, progress=None), {}
    past = shop.progress or Progress(at=0)
    scrap: dict[tuple[str, int], dict[int, float]] = defaultdict(dict)
    for lost in past.scrap:
        scrap[lost.job, lost.lot][lost.op] = lost.pieces
    for job in shop.jobs:
        sizes = lot_sizes(as_ordered, job)
        left = [
            tidy(size + sum(scrap[job.id, lot].values()))
            for lot, size in enumerate(lot_sizes(shop, job), start=1)
        ]
        if len(sizes) != len(left) or any(a < b for a, b in zip(sizes, left, strict=True)):
            # A progress written by hand may split the order its own way.
            sizes = (job.quantity - sum(left[1:]), *left[1:])
        histories[job.id] = [
            LotHistory(
                shop,
                job,
                lot,
                size,
                tidy(size - sum(left[lot - 1 : lot])),
                faults,
                remarks,
                scrap=scrap[job.id, lot],
            )
            for lot, size in enumerate(sizes, start=1)
        ]
    recorded: list[Row] = [*past.trips, *past.operations]
    planned: list[Row] = [*schedule.trips, *schedule.operations]
    for row in sorted(recorded, key=planned_order):
        for history in histories[row.job][row.lot - 1 : row.lot]:
            history.recall(row, past.at)
    for row in planned:
        for history in histories.get(row.job, [])[row.lot - 1 : row.lot]:
            history.planned[row.op, isinstance(row, Trip)] = row
    return histories


def _tell(histories: Histories, events: list[Event], clock: Clock, faults: list[Fault]) -> None:
    """A history with a fault is left out of the later checks, which would only repeat it."""
    reported: dict[LotHistory, list[Event]] = defaultdict(list)
    for event in events:
        lots = histories[event.job] if event.job and event.op else []
        for history in lots if event.lot is None else lots[event.lot - 1 : event.lot]:
            reported[history].append(event)
            if event.event == "waiting":
                remark_on_unused(history, event)
    sound = []
    for history in (history for lots in histories.values() for history in lots):
        faults_before = len(faults)
        history.update(reported[history])
        if len(faults) == faults_before:
            settle_places(history)
        if len(faults) == faults_before:
            sound.append(history)
    clock.settle(sound)
    find_clashes(sound, events, clock)
