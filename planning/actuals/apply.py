"""From a plan and its actuals to the shop that is left to plan."""

import warnings
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

from shoptwin.base.errors import Fault, InputError, InputWarning, did_you_mean
from shoptwin.base.ticks import to_ticks, to_time
from shoptwin.planning.actuals.clashes import find_clashes
from shoptwin.planning.actuals.lot_history import LotHistory, Row
from shoptwin.planning.actuals.outages import far_end, is_outage, stranded, with_outages
from shoptwin.planning.actuals.pieces import count_finished
from shoptwin.planning.actuals.places import settle_places
from shoptwin.planning.actuals.planned import refuse_bad_time
from shoptwin.planning.actuals.progress import progress_of
from shoptwin.planning.actuals.remainder import empty_legs
from shoptwin.planning.actuals.shop_changes import with_orders
from shoptwin.planning.actuals.times import Clock
from shoptwin.shop.actuals import Actuals, Event, malformed
from shoptwin.shop.display import count, moment
from shoptwin.shop.model import Progress, Shop
from shoptwin.shop.schedule import Schedule, Trip, planned_order
from shoptwin.shop.start import lot_sizes
from shoptwin.shop.validate import shop_faults, validate

Histories = dict[str, list[LotHistory]]


@dataclass(frozen=True)
class Situation:
    """The shop with its progress, and the pieces of each order that are not finished yet.

    `outages` are the absences that had no end, with the far one that the shop gives them.
    """

    shop: Shop
    pieces_left: dict[str, int]
    outages: list[Event]


def apply_actuals(shop: Shop, schedule: Schedule, actuals: Actuals, at: float) -> Situation:
    """`schedule` is what the floor was following. What is not reported has not started."""
    refuse_bad_time(shop, at)
    at, source = to_time(to_ticks(at)), actuals.source or "actuals"
    faults: list[Fault] = []
    placed = (replace(e, place=e.place or f"event {i}") for i, e in enumerate(actuals.events, 1))
    events = [e for e in placed if _sound(e, malformed(e), faults)]
    new = with_orders(shop, replace(actuals, events=tuple(events)), at, faults)
    if new.jobs != shop.jobs and (wrong := shop_faults(new, place=lambda _: source)):
        raise InputError(faults + wrong)
    lot_counts = {job.id: len(lot_sizes(new, job)) for job in new.jobs}
    events = [e for e in events if _sound(e, _unknown_names(new, e, lot_counts), faults)]
    far = far_end(new, schedule, events, at)
    new, outages = with_outages(new, events, at, far, faults)
    events = [*(event for event in events if not is_outage(event)), *outages]
    histories = _recalled(new, schedule, faults)
    before = {job: sum(history.finished() for history in lots) for job, lots in histories.items()}
    _tell(histories, events, Clock(shop, new, at), faults)
    totals = [event for event in events if event.event == "finished"]
    for job, lots in histories.items():
        reports = [event for event in totals if event.job == job]
        count_finished(lots, reports, before[job], faults)
    if faults:
        raise InputError(dict.fromkeys(faults))
    _warn_of_unreported(histories, events, at, source)
    progress = progress_of(histories, at)
    legs = empty_legs(shop, replace(new, progress=progress), schedule)
    new = replace(
        new, progress=replace(progress, empty_legs=legs, open_end=far if outages else None)
    )
    if faults := list(stranded(new, outages, at)):
        raise InputError(faults)
    validate(new, place=lambda _: source, warn=False)
    left = {job: sum(s.size - s.finished() for s in lots) for job, lots in histories.items()}
    return Situation(new, left, outages)


def _sound(event: Event, causes: Iterator[str], faults: list[Fault]) -> bool:
    found = list(map(event.fault, causes))
    faults += found
    return not found


def _unknown_names(shop: Shop, event: Event, lot_counts: dict[str, int]) -> Iterator[str]:
    for kind, name, known in (
        ("job", None if event.event == "order" else event.job, shop.job_by_id),
        ("machine", event.machine, shop.machine_by_id),
        ("worker", event.worker, shop.worker_by_id),
        ("AGV", event.agv, shop.agv_ids),
    ):
        if name is not None and name not in known:
            yield f'{kind} "{name}" is not in the plan.{did_you_mean(name, known)}'
    if event.event == "moved" and shop.layout is None:
        yield "the shop has no AGVs, so nothing can be reported as moved."
    if event.op is None or (job := shop.job_by_id.get(event.job or "")) is None:
        return
    steps, lots = len(job.operations), lot_counts[job.id]
    if not 1 <= event.op <= steps + (event.event == "moved" and shop.rules.return_to_depot):
        yield f"job {job.id} has no step {event.op}: it has {count(steps, 'step')}."
    if event.lot is not None and not 1 <= event.lot <= lots:
        yield f"job {job.id} has no lot {event.lot}: it has {count(lots, 'lot')}."
    whole_job = event.event in ("done", "waiting") and set(event.details()) == {"job", "op"}
    if event.lot is None and lots > 1 and not whole_job:
        yield f"job {job.id} moves in {lots} lots, so say which."


def _recalled(shop: Shop, schedule: Schedule, faults: list[Fault]) -> Histories:
    as_ordered, histories = replace(shop, progress=None), {}
    for job in shop.jobs:
        sizes, left = lot_sizes(as_ordered, job), lot_sizes(shop, job)
        if len(sizes) != len(left) or any(a < b for a, b in zip(sizes, left, strict=True)):
            # A progress written by hand may split the order its own way.
            sizes = (job.quantity - sum(left[1:]), *left[1:])
        histories[job.id] = [
            LotHistory(shop, job, lot, size, size - sum(left[lot - 1 : lot]), faults)
            for lot, size in enumerate(sizes, start=1)
        ]
    past = shop.progress or Progress(at=0)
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


def _warn_of_unreported(histories: Histories, events: list[Event], at: float, source: str) -> None:
    named = {(event.job, event.lot) for event in events if event.event == "waiting"}
    counted = {event.job for event in events if event.event == "finished"}
    silent = []
    for history in (history for lots in histories.values() for history in lots):
        last = history.entries[-1] if history.entries else None
        told = {(history.job.id, history.lot), (history.job.id, None)} & named
        under_way = last and last.kind in ("running", "stopped")
        if (
            told
            or under_way
            or history.gone == history.size
            or (history.gone and history.job.id in counted)
        ):
            continue
        op = 1 if last is None else last.op + (last.kind == "done")
        if (row := history.planned.get((op, False))) and row.start < at:
            silent.append(history)
            example = f"{history.label(op)}, planned for {moment(history.shop, row.start)}"
    if silent:
        remark = (
            f"{source}: {count(len(silent), 'lot')} should have got further by now, such as "
            f"{example}. What is not reported counts as not started."
        )
        warnings.warn(remark, InputWarning, stacklevel=2)
