"""The demo's story, on one screen and in hours and minutes."""

import sys
from dataclasses import replace

from shoptwin.cli.printing.shop import describe
from shoptwin.cli.printing.tables import table_lines
from shoptwin.cli.printing.terminal import NOTATION, say, width_of, write_lines
from shoptwin.reporting import wording
from shoptwin.reporting.content.cells import Cell, Length, Moment, Table, table_of
from shoptwin.shop.display import count, plain
from shoptwin.shop.objectives import lateness
from shoptwin.shop.plan import Plan

_SPOKEN = replace(NOTATION, length=wording.span, amount=wording.amount, moment=wording.when)
_MOST_SCHEDULES, _MOST_ORDERS = 4, 3
# A schedule is only worth a line if its stretch is shorter than the one above by this factor.
_DIFFERENT = 1.25


def print_demo(plan: Plan, promised_end: float | None) -> None:
    shop, best = plan.shop, plan.recommended
    say(describe(shop))
    say()
    _print(table_of(_row(plan, pick) for pick in _few(plan)))
    say(
        f"\n* Recommended, of {count(len(plan.schedules), 'schedule')}. The twin ran it as planned."
    )
    if shop.layout and shop.layout.tracks:
        stops = f", and {count(len(best.charges), 'charging stop')}" if shop.battery else ""
        say(f"It has {count(len(best.trips), 'trip')} on which no two AGVs meet{stops}.")
    if promised_end is None or not plan.run.confidence:
        return
    say(
        f"\nWhen times vary and things break down, it is done {wording.done(shop, promised_end)} "
        f"at the latest in {plan.run.confidence:.0%} of runs."
    )
    _print_promises(plan)


def _print(table: Table) -> None:
    spoken = Table(table.header, [[_SPOKEN.write(cell) for cell in row] for row in table.rows])
    write_lines(sys.stdout, table_lines(spoken, width_of(sys.stdout)))


def _few(plan: Plan) -> list[int]:
    """The recommended schedule, both ends, and one between that is unlike those."""
    works = [schedule.continuous_work or 0 for schedule in plan.schedules]
    picks = {0, plan.run.recommended_index, len(works) - 1}
    for pick in range(len(works)):
        unlike = all(
            max(works[pick], works[p]) > _DIFFERENT * min(works[pick], works[p]) for p in picks
        )
        if unlike and pick > plan.run.recommended_index and len(picks) < _MOST_SCHEDULES:
            picks.add(pick)
    return sorted(picks)


def _row(plan: Plan, pick: int) -> dict[str, Cell]:
    shop, schedule = plan.shop, plan.schedules[pick]
    late = lateness(shop, schedule)
    return {
        "Schedule": f"{pick + 1}{' *' * (pick == plan.run.recommended_index)}",
        "Done": Moment(shop, schedule.makespan or 0),
        "Longest work without a rest": Length(shop, round(schedule.continuous_work or 0, 2))
        if shop.workers
        else None,
        "Late orders": sum(time > 0 for time in late.values()) if late else None,
    }


def _print_promises(plan: Plan) -> None:
    shop, promises = plan.shop, plan.run.promises
    dues = {job.id: job.due for job in shop.jobs if job.due is not None and job.id in promises}
    if not dues:
        return
    safe = sum(promises[job] <= due for job, due in dues.items())
    say(f"{safe} of {count(len(dues), 'order')} can be promised by their due date. The closest:")
    closest = sorted(dues, key=lambda job: dues[job] - promises[job])[:_MOST_ORDERS]
    _print(
        Table(
            ["Order", "Promise", "Due"],
            [[plain(job), Moment(shop, promises[job]), Moment(shop, dues[job])] for job in closest],
        )
    )
