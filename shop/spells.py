"""The spells that a schedule from elsewhere leaves unsaid."""

from dataclasses import replace

from shoptwin.base.ticks import MAX_TIME, to_ticks, to_time
from shoptwin.shop.compiled import CompiledShop, compile_shop
from shoptwin.shop.model import Shop
from shoptwin.shop.schedule import Assignment, Schedule, Spell, planned_order
from shoptwin.shop.steps import Phases, Readiness, Step


def with_implied_spells(shop: Shop, schedule: Schedule) -> Schedule:
    """A row that only names its worker holds them for the set-up and the attended time."""
    compiled = compile_shop(shop)
    if not compiled.has_unattended:
        return schedule
    rows, readiness = list(schedule.operations), dict[str, Readiness]()
    for i, row in sorted(enumerate(rows), key=lambda item: planned_order(item[1])):
        step = compiled.step_by_key.get((row.job, row.lot, row.op))
        if step is None or not abs(row.start) + abs(row.end) <= 2 * MAX_TIME:
            continue
        before = readiness.get(row.machine) or compiled.readiness(row.machine)
        readiness[row.machine] = before.after(step)
        choice = step.choice(row.machine, row.worker)
        if choice and step.attended is not None and row.stated_spells is None:
            phases = compiled.phases(step, choice, before)
            rows[i] = row.with_spells(_implied(compiled, row, step, phases))
    return replace(schedule, operations=tuple(rows))


def _implied(
    compiled: CompiledShop, row: Assignment, step: Step, phases: Phases
) -> tuple[Spell, ...]:
    if row.worker is None or not step.needs_worker(phases.setup):
        return ()
    end = compiled.calendars.of(row.machine, row.worker).end_of(to_ticks(row.start), phases.manned)
    return (Spell(row.worker, row.start, min(row.end, to_time(end))),)
