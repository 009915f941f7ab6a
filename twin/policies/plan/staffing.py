"""Reading who works on each step when, mending whatever cannot be followed."""

from itertools import pairwise

from shoptwin.base.ticks import MAX_TIME, NEVER, to_ticks
from shoptwin.shop.display import moment
from shoptwin.shop.schedule import Spell
from shoptwin.shop.steps import Choice
from shoptwin.twin.script import Script
from shoptwin.twin.tasks import PlannedSpell, WorkTask


def staff(script: Script, work: WorkTask) -> None:
    """Gives the step its set-up and its spells. Whether it needs a worker can hang on the first."""
    step, row = work.step, work.row
    work.setup = script.compiled.phases(step, work.choice, work.before).setup
    manned = bool(script.by_worker) and step.needs_worker(work.setup)
    if manned and work.worker is None:
        _find_worker(script, work)
    if not manned or work.worker is None:
        work.calendar = work.hours
        return
    stated = row.stated_spells if row and row.worker == work.worker else None
    if stated and len(stated) > 1 and (spells := _handed_over(script, work, stated)):
        work.spells = spells
        return
    own = stated[0] if stated and len(stated) == 1 and abs(stated[0].end) <= MAX_TIME else row
    end = to_ticks(own.end) if own else None
    work.spells = [
        PlannedSpell(work, work.worker, work.choice, work.calendar, work.not_before, end)
    ]


def _find_worker(script: Script, work: WorkTask) -> None:
    able = (
        (choice, worker)
        for choice in work.step.choices
        for worker in choice.workers
        if worker and choice.machine == work.machine and script.ever_open(work.machine, worker)
    )
    cause = "has no worker for its set-up"
    if found := next(able, None):
        work.choice, work.worker = found
        work.calendar = script.calendars.of(work.machine, work.worker)
        work.setup = script.compiled.phases(work.step, work.choice, work.before).setup
        cause += f"; the twin sent {work.worker}"
    if work.row:
        script.fault("missing worker", work, cause)


def _handed_over(script: Script, work: WorkTask, stated: tuple[Spell, ...]) -> list[PlannedSpell]:
    """The stated spells; none, and a fault, unless each may follow the one before."""
    choices: list[Choice] = []
    for spell in stated:
        choice = work.step.choice(work.machine, spell.worker)
        if not (choice and script.ever_open(work.machine, spell.worker)):
            return _refused(script, work, "wrong skill", f"cannot be done by {spell.worker}")
        if not abs(spell.start) + abs(spell.end) <= 2 * MAX_TIME:
            return _refused(script, work, "wrong spell", "has a spell without real times")
        choices.append(choice)
    if stated[0].worker != work.worker:
        return _refused(script, work, "wrong spell", f"does not begin with {work.worker}")
    for earlier, later in pairwise(stated):
        if not _may_follow(script, work, earlier, later):
            cause = (
                f"cannot go from {earlier.worker} to {later.worker} at "
                f"{moment(script.shop, earlier.end)}: "
                + (
                    "nobody leaves it to another then"
                    if script.shop.rules.handover
                    else "handover is off"
                )
            )
            return _refused(script, work, "handover", cause)
    return [
        PlannedSpell(
            work,
            spell.worker,
            choice,
            script.calendars.of(work.machine, spell.worker),
            max(work.not_before, to_ticks(spell.start)),
            to_ticks(spell.end),
            NEVER if spell is stated[-1] else to_ticks(spell.end),
        )
        for spell, choice in zip(stated, choices, strict=True)
    ]


def _may_follow(script: Script, work: WorkTask, earlier: Spell, later: Spell) -> bool:
    calendars, ends, starts = script.calendars, to_ticks(earlier.end), to_ticks(later.start)
    comes, goes = calendars.workers[earlier.worker].window(ends)
    return (
        script.shop.rules.handover
        and earlier.worker != later.worker
        and to_ticks(earlier.start) < ends <= starts
        and calendars.of(work.machine, earlier.worker).window(ends)[0] > ends
        and (comes > ends or goes <= starts)
    )


def _refused(script: Script, work: WorkTask, kind: str, cause: str) -> list[PlannedSpell]:
    script.fault(kind, work, f"{cause}; the twin left it all to {work.worker}")
    return []
