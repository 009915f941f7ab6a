"""A new plan for what is left, from the old plan and what really happened."""

import math
import os
import threading
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Unpack

from shoptwin.base.errors import InputError, NoScheduleError
from shoptwin.base.remarks import UNHEARD, Remarks
from shoptwin.base.ticks import MAX_TIME
from shoptwin.formats.actuals import read_actuals
from shoptwin.formats.tables.sheet import some
from shoptwin.optimizer.front import non_dominated, point
from shoptwin.planning.actuals.apply import Situation, apply_actuals
from shoptwin.planning.actuals.outages import waits_for
from shoptwin.planning.actuals.remainder import remainder
from shoptwin.planning.calm import calm_and_full, comparison, weighed
from shoptwin.planning.freeze import frozen
from shoptwin.planning.moves import Move, moves
from shoptwin.planning.replays import Replays
from shoptwin.planning.solve import Search, search_plan
from shoptwin.planning.trips.trial import to_follow
from shoptwin.shop.actuals import Actuals, Event
from shoptwin.shop.checker import check
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.display import as_time, count, moment
from shoptwin.shop.model import Shop
from shoptwin.shop.objectives import finish_times, measured
from shoptwin.shop.plan import Plan
from shoptwin.shop.schedule import Schedule
from shoptwin.shop.validation.size import refuse_too_large_to_search


@dataclass(frozen=True)
class Replan:
    """`moves` lead from `before` to the plan's recommended schedule; `kept` steps did not move.

    `full` is the plan's best schedule that is as gentle as `before`, whatever it changes.
    """

    plan: Plan
    before: Schedule
    moves: tuple[Move, ...]
    kept: int
    pieces_left: dict[str, float]
    full: Schedule | None = None


def replan(
    plan: Plan,
    actuals: Actuals | str | os.PathLike[str],
    *,
    at: float | str | datetime,
    pick: int | None = None,
    objective: str | None = None,
    freeze: float | None = None,
    remarks: Remarks = UNHEARD,
    **search: Unpack[Search],
) -> Replan:
    """Plan the remaining work from time `at`, staying close to the schedule being followed.

    That is the plan's recommended schedule, or the one that `pick` indexes. The new plan holds
    the actuals, so it can be replanned in turn. Steps planned to start within `freeze` of `at`
    stay as they are, where they can.
    """
    before = followed(plan, pick, search.get("stop"))
    if freeze is not None and not 0 <= freeze <= MAX_TIME:
        raise InputError(f"The time to freeze must be from 0 to {MAX_TIME:,}, not {freeze}.")
    if not isinstance(actuals, Actuals):
        actuals = read_actuals(actuals, plan.shop, remarks=remarks)
    situation = apply_actuals(plan.shop, before, actuals, as_time(plan.shop, at), remarks=remarks)
    refuse_too_large_to_search(situation.shop)
    return repair(plan, before, situation, objective=objective, freeze=freeze, **search)


def followed(plan: Plan, pick: int | None, stop: threading.Event | None = None) -> Schedule:
    """A schedule that came without trips is followed with those that its replay has."""
    if pick is not None and not 0 <= pick < len(plan.schedules):
        held = count(len(plan.schedules), "schedule")
        raise InputError(f"There is no schedule at index {pick}: the plan has {held}.")
    schedule = plan.recommended if pick is None else plan.schedules[pick]
    return measured(plan.shop, to_follow(plan.shop, schedule, stop))


def repair(
    plan: Plan,
    before: Schedule,
    situation: Situation,
    *,
    objective: str | None = None,
    freeze: float | None = None,
    reoptimise: bool = True,
    replays: Replays | None = None,
    **search: Unpack[Search],
) -> Replan:
    """Where the old schedule still runs and nothing is worth a change, it stays as it is.

    The situation's shop has been validated.
    """
    replays = replays or Replays()
    shop, compiled = situation.shop, compile_shop(situation.shop)
    if objective is None:
        # The last order with a due date may have been cancelled.
        lost = plan.run.objective == "tardiness" and not compiled.dues
        objective = "front" if lost else plan.run.objective
    rest = remainder(shop, before)
    usual = None if objective == "makespan" or not shop.workers else before.continuous_work
    held, notes = frozen(shop, rest, freeze, usual) if freeze else (shop, ())
    found, calm = search_plan(
        held,
        objective=objective,
        starts=[rest],
        stay_close=True,
        usual_stretch=usual,
        reoptimise=reoptimise,
        advise=reoptimise,
        validated=held is shop,
        replays=replays,
        **search,
    )
    unchanged = [rest] if _still_runs(held, rest, replays) else []
    candidates = [*unchanged, *calm, *found.schedules]
    # Waiting for someone who is away until further notice is no way to be gentler or calmer.
    offered = [each for each in candidates if not waits_for(shop, situation.outages, each)]
    if not offered:
        raise NoScheduleError(_why_it_waits(situation, candidates[0], reoptimise))
    # As gentle as the old schedule, or else the gentlest. Rests that are past do not count.
    works = [each.continuous_work or 0 for each in offered]
    allowed = math.inf if usual is None else max(usual, min(works))
    repairs = weighed(
        shop,
        before,
        [s for s, work in zip(offered, works, strict=True) if work <= allowed],
        objective,
    )
    chosen, full = calm_and_full(repairs)
    front = (
        non_dominated(offered, objective)[: 1 if objective == "makespan" else None]
        if reoptimise
        else ()
    )
    first = [chosen.schedule]
    if reoptimise and full is not chosen:
        first.append(full.schedule)
    schedules = _listed(first, front, objective)
    least = min(repairs, key=lambda each: each.changes)
    if reoptimise and (chosen.moved or chosen is not full):
        notes += (comparison(shop, chosen, full, least, schedules.index(full.schedule) + 1),)
    ordered = shop.job_by_id.keys() - set(shop.progress.cancelled if shop.progress else ())
    promises = {job: date for job, date in plan.run.promises.items() if job in ordered}
    notes = (*_remarks(situation, before, chosen.schedule, objective, promises), *notes)
    run = replace(
        found.run,
        recommended_index=schedules.index(chosen.schedule),
        notes=(*situation.notes, *found.run.notes, *notes),
        promises=promises,
    )
    moved = moves(before, chosen.schedule, compiled.small_shift)
    kept = len(chosen.schedule.operations) - len(moved)
    best = full.schedule if reoptimise else None
    return Replan(Plan(shop, schedules, run), before, moved, kept, situation.pieces_left, best)


def _still_runs(shop: Shop, schedule: Schedule, replays: Replays) -> bool:
    """The quickest tests come first, as a planner is waiting."""
    compiled = compile_shop(shop)
    for row in schedule.operations if compiled.pins else ():
        pin = compiled.pins.get((row.job, row.lot, row.op))
        if pin and pin.start not in (None, row.start):
            return False
    faulty = compiled.lacks_routes(schedule) or check(shop, schedule)
    return not faulty and replays.of(shop, schedule).feasible


def _listed(
    first: list[Schedule], front: tuple[Schedule, ...], objective: str
) -> tuple[Schedule, ...]:
    """Sorted like a front, without those of it that only repeat the figures of the first."""

    def figures(schedule: Schedule) -> tuple[float, ...]:
        primary, work = point(schedule, objective)
        return primary, schedule.makespan or 0, work

    others = (each for each in front if figures(each) not in map(figures, first))
    return tuple(sorted([*first, *others], key=figures))


def _names(outages: Iterable[Event]) -> str:
    return ", ".join(each.machine or each.worker or each.agv or "" for each in outages)


def _why_it_waits(situation: Situation, schedule: Schedule, reoptimise: bool) -> str:
    """Without `reoptimise` a pin was changed, and its owner has no search to lengthen."""
    if reoptimise:
        return (
            f"No schedule was found that does without {_names(situation.outages)}. Search for "
            "longer, or give a guess at the end of the absence."
        )
    awaited = (each for each in situation.outages if waits_for(situation.shop, [each], schedule))
    return (
        f"Work would have to wait for {_names(awaited)}, out until further notice. Put the step "
        "elsewhere, or replan with a guess at the end of the absence."
    )


def _remarks(
    situation: Situation,
    before: Schedule,
    after: Schedule,
    objective: str,
    promises: dict[str, float],
) -> Iterator[str]:
    shop = situation.shop
    if situation.outages:
        until = moment(shop, situation.outages[0].end or 0)
        yield (
            f"Out until further notice: {_names(situation.outages)}. The calendar says {until} "
            "until you report an end."
        )
    if objective != "tardiness" and (after.tardiness or 0) > (before.tardiness or 0):
        yield "Orders are later than before. The objective tardiness puts due dates first."
    finish = finish_times(shop, after) if promises else {}
    if broken := [job for job, date in promises.items() if finish.get(job, date) > date]:
        yield f"These orders now end after the date that was promised: {some(broken, 8)}."
