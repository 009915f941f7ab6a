"""A new plan for what is left, from the old plan and what really happened."""

import os
import threading
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime

from shoptwin.base.errors import InputError, NoScheduleError
from shoptwin.formats.actuals import read_actuals
from shoptwin.optimizer.front import non_dominated, point
from shoptwin.optimizer.request import Status
from shoptwin.planning.actuals.apply import apply_actuals
from shoptwin.planning.actuals.outages import waits_for
from shoptwin.planning.actuals.remainder import remainder
from shoptwin.planning.moves import Move, moves
from shoptwin.planning.solve import solve
from shoptwin.shop.actuals import Actuals, Event
from shoptwin.shop.checker import check
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.display import as_time, count, moment
from shoptwin.shop.objectives import measured
from shoptwin.shop.plan import Plan
from shoptwin.shop.schedule import Schedule
from shoptwin.twin.replay import replay


@dataclass(frozen=True)
class Replan:
    """`moves` lead from `before` to the plan's recommended schedule; `kept` steps did not move."""

    plan: Plan
    before: Schedule
    moves: tuple[Move, ...]
    kept: int
    pieces_left: dict[str, float]


def replan(
    plan: Plan,
    actuals: Actuals | str | os.PathLike[str],
    *,
    at: float | str | datetime,
    pick: int | None = None,
    objective: str | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    report: Callable[[Status], None] | None = None,
    stop: threading.Event | None = None,
) -> Replan:
    """Plan the remaining work from time `at`, staying close to the schedule being followed.

    That is the plan's recommended schedule, or the one that `pick` indexes. The new plan holds
    the actuals, so it can be replanned in turn.
    """
    if pick is not None and not 0 <= pick < len(plan.schedules):
        held = count(len(plan.schedules), "schedule")
        raise InputError(f"There is no schedule at index {pick}: the plan has {held}.")
    before = measured(plan.shop, plan.recommended if pick is None else plan.schedules[pick])
    if not isinstance(actuals, Actuals):
        actuals = read_actuals(actuals, plan.shop)
    situation = apply_actuals(plan.shop, before, actuals, as_time(plan.shop, at))
    if objective is None:
        # The last order with a due date may have been cancelled.
        lost = plan.run.objective == "tardiness" and not compile_shop(situation.shop).dues
        objective = "front" if lost else plan.run.objective
    rest = remainder(situation.shop, before)
    found = solve(
        situation.shop,
        objective=objective,
        time_limit=time_limit,
        iterations=iterations,
        seed=seed,
        threads=threads,
        starts=[rest],
        stay_close=True,
        report=report,
        stop=stop,
    )
    new = _closest(_without_waits(found, situation.outages), rest, before)
    new = replace(new, run=replace(new.run, notes=(*situation.notes, *new.run.notes)))
    moved = moves(before, new.recommended)
    kept = len(new.recommended.operations) - len(moved)
    return Replan(new, before, moved, kept, situation.pieces_left)


def _without_waits(plan: Plan, outages: list[Event]) -> Plan:
    """Waiting for someone who is away until further notice is no way to be gentler."""
    if not outages:
        return plan
    names = ", ".join(outage.machine or outage.worker or "" for outage in outages)
    until = moment(plan.shop, outages[0].end or 0)
    sound = tuple(
        each for each in plan.schedules if not waits_for(plan.shop, outages, each.operations)
    )
    if not sound:
        raise NoScheduleError(
            f"No schedule was found that does without {names}. Search for longer, or give a guess "
            "at the end of the absence."
        )
    note = f"Out until further notice: {names}. The calendar says {until} until you report an end."
    run = replace(plan.run, notes=(*plan.run.notes, note), recommended_index=0)
    return Plan(plan.shop, sound, run)


def _closest(plan: Plan, rest: Schedule, before: Schedule) -> Plan:
    """Recommend the best schedule that is as gentle as the old one, or else the gentlest.

    Where the old schedule still runs and nothing beats it, it stays exactly as it is.
    """
    shop, objective = plan.shop, plan.run.objective
    runs = not check(shop, rest) and replay(shop, rest, traffic=False).feasible
    front = non_dominated([rest, *plan.schedules] if runs else plan.schedules, objective)
    if objective == "makespan":
        front = front[:1]
    works = [point(schedule, objective)[1] for schedule in front]
    allowed = max(before.continuous_work or 0, min(works))
    chosen = next(i for i, work in enumerate(works) if work <= allowed)
    notes = plan.run.notes
    if objective != "tardiness" and (front[chosen].tardiness or 0) > (before.tardiness or 0):
        notes += ("Orders are later than before. The objective tardiness puts due dates first.",)
    return Plan(shop, front, replace(plan.run, recommended_index=chosen, notes=notes))
