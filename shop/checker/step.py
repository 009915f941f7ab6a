"""One step by itself: who may do it, how long it takes, and when it may pause or change hands."""

from itertools import pairwise

from shoptwin.base.ticks import to_ticks
from shoptwin.shop.calendars import Calendar
from shoptwin.shop.checker.audit import Audit, span
from shoptwin.shop.schedule import Assignment, Spell
from shoptwin.shop.steps import Phases, Readiness, Step


def check_step(audit: Audit, row: Assignment, step: Step, before: Readiness) -> None:
    """`before` is what the row's machine is set up for."""
    compiled, choice = audit.compiled, step.choice(row.machine, row.worker)
    if choice is None:
        _report_unable(audit, row, step, row.worker)
        return
    phases = compiled.phases(step, choice, before)
    if row.setup is not None and to_ticks(row.setup) != phases.setup:
        stated, real = audit.duration(to_ticks(row.setup)), audit.duration(phases.setup)
        text = f"states a set-up of {stated}, but in this order it takes {real}"
        audit.report("wrong set-up", row, text)
    manned = bool(audit.shop.workers) and step.needs_worker(phases.setup)
    spells = row.spells
    if manned and not (spells and row.worker):
        purpose = " for its set-up" if step.attended == 0 else ""
        audit.report("missing worker", row, f"has no worker{purpose}")
    elif spells and not manned:
        audit.report("wrong spell", row, f"holds {spells[0].worker}, but needs no worker")
    elif spells and (spells[0].worker, span(spells[0])[0]) != (row.worker, span(row)[0]):
        text = f"must begin with a spell of its worker {row.worker}, at its start"
        audit.report("wrong spell", row, text)
    elif not spells or (
        len(spells) == 1 and not phases.unattended and span(spells[0]) == span(row)
    ):
        worker = row.worker if spells else None
        calendar = compiled.calendars.of(row.machine, worker)
        _check_length(audit, row, span(row), calendar, sum(phases), phases.setup, "")
        _check_open(audit, row, span(row), worker, step.pausable)
    elif _check_handovers(audit, row, step):
        _check_spells(audit, row, step, before, phases)


def _report_unable(audit: Audit, row: Assignment, step: Step, worker: str | None) -> None:
    """Says why the row's machine and this worker cannot do the step."""
    shop = audit.shop
    able = dict.fromkeys(choice.machine for choice in step.choices)
    if row.machine not in able:
        text = f"is on the wrong machine: it needs one of {', '.join(able)}"
        audit.report("wrong machine", row, text)
    elif worker is None:
        audit.report("missing worker", row, "has no worker")
    elif worker not in shop.worker_by_id:
        audit.report("unknown worker", row, f'names "{worker}", who is no worker here', worker)
    elif step.choice(row.machine, None):
        audit.report("wrong skill", row, f"is given to {worker}, but runs without them", worker)
    elif shop.group_of[row.machine] not in shop.worker_by_id[worker].machines:
        text = f"is given to {worker}, who lacks the skill to run {row.machine}"
        audit.report("wrong skill", row, text, worker)
    else:
        text = f"is given to {worker}, who lacks the skill: the step has no time for them there"
        audit.report("wrong skill", row, text, worker)


def _check_handovers(audit: Audit, row: Assignment, step: Step) -> bool:
    """Whether each worker may take the step over from the one before."""
    known = len(audit.violations)
    for earlier, later in pairwise(row.spells):
        if step.choice(row.machine, later.worker) is None:
            _report_unable(audit, row, step, later.worker)
            break
        if objection := _objection(audit, row, earlier, later):
            text = (
                f"goes from {earlier.worker} to {later.worker} at {audit.moment(span(later)[0])}, "
                f"but {objection}"
            )
            audit.report("handover", row, text, later.worker)
        elif not step.pausable and span(later)[0] > (left := span(earlier)[1]):
            audit.report("paused", row, f"is not pausable, but waits from {audit.moment(left)}")
    return len(audit.violations) == known


def _objection(audit: Audit, row: Assignment, earlier: Spell, later: Spell) -> str | None:
    calendars, left, taken = audit.compiled.calendars, span(earlier)[1], span(later)[0]
    if not audit.shop.rules.handover:
        return "handover is off"
    if earlier.worker == later.worker:
        return "that is the same worker"
    if taken < left:
        return f"{earlier.worker} is listed until {audit.moment(left)}"
    could_go_on = calendars.of(row.machine, earlier.worker).window(left)[0] == left
    if could_go_on or not calendars.workers[earlier.worker].closed_between(left, taken + 1):
        return f"{earlier.worker} does not leave at {audit.moment(left)}"
    return None


def _check_spells(
    audit: Audit, row: Assignment, step: Step, before: Readiness, whole: Phases
) -> None:
    """Each worker does a share at their own pace, and the machine runs the rest alone."""
    compiled, left = audit.compiled, whole
    for spell in row.spells:
        choice, calendar = (
            step.choice(row.machine, spell.worker),
            compiled.calendars.of(row.machine, spell.worker),
        )
        assert choice is not None
        own = compiled.phases(step, choice, before)
        left, whole = left.at_pace(whole, own), own
        _check_open(audit, row, span(spell), spell.worker, step.pausable)
        if spell is row.spells[-1]:
            whose = f"has a spell of {spell.worker} that "
            _check_length(audit, row, span(spell), calendar, left.manned, left.setup, whose)
            break
        start, end = span(spell)
        spans = calendar.open_between(start, end) if start < end else []
        worked = sum(closes - opens for opens, closes in spans)
        if worked >= left.manned or not spans or spans[-1][1] != end:
            text = f"has a spell of {spell.worker} that is over before {audit.moment(end)}"
            audit.report("wrong duration", row, text, spell.worker)
            return
        left = left.after(worked)
    alone, machine = (
        (span(row.spells[-1])[1], span(row)[1]),
        compiled.calendars.of(row.machine, None),
    )
    if alone[1] < alone[0]:
        text = f"ends at {audit.moment(alone[1])}, before its last spell does"
        audit.report("wrong duration", row, text)
        return
    _check_length(audit, row, alone, machine, left.unattended, 0, "has an unattended part that ")
    if not step.pausable and (closed := machine.closed_between(*alone)):
        text = f"is not pausable, but would have to pause at {audit.moment(closed[0][0])}"
        audit.report("paused", row, text)


def _check_length(
    audit: Audit,
    row: Assignment,
    held: tuple[int, int],
    calendar: Calendar,
    needed: int,
    setup: int,
    subject: str,
) -> None:
    start, end = held
    if end < start:
        if subject:
            audit.report("wrong duration", row, f"{subject}ends before it starts")
        return
    spans = calendar.open_between(start, end) if start < end else []
    worked = sum(closes - opens for opens, closes in spans)
    done = spans[-1][1] if spans else start
    if worked != needed:
        has = "lasts" if worked == end - start else "has working time for"
        part = f", of which {audit.duration(setup)} is set-up" if setup else ""
        text = (
            f"{subject}{has} {audit.duration(worked)} from {audit.moment(start)}, but needs "
            f"{audit.duration(needed)}{part}"
        )
        audit.report("wrong duration", row, text)
    elif done != end:
        text = f"{subject}is done at {audit.moment(done)}, but is listed until {audit.moment(end)}"
        audit.report("wrong duration", row, text)


def _check_open(
    audit: Audit, row: Assignment, held: tuple[int, int], worker: str | None, pausable: bool
) -> None:
    (start, end), calendars = held, audit.compiled.calendars
    opens, closes = calendars.of(row.machine, worker).window(start)
    if opens > start:
        closed = calendars.machines[row.machine].window(start)[0] > start
        away = row.machine if closed else worker
        verb = "starts" if start == span(row)[0] else "is taken over"
        text = f"{verb} at {audit.moment(start)}, when {away} is not available"
        audit.report("closed", row, text, away)
    elif not pausable and end > closes:
        text = f"is not pausable, but would have to pause at {audit.moment(closes)}"
        audit.report("paused", row, text)
