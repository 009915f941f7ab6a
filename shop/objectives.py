"""What a schedule's rows amount to: makespan, stretches of work and lateness."""

from collections.abc import Iterable
from dataclasses import replace

from shoptwin.base.ticks import to_ticks, to_time
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.model import Progress, Shop
from shoptwin.shop.schedule import Assignment, Schedule
from shoptwin.shop.spells import with_implied_spells
from shoptwin.shop.start import last_ends
from shoptwin.shop.stretches import Stretches, longest_after, stretches_of


def default_objective(shop: Shop, otherwise: str = "front") -> str:
    """What the shop asks its plans to aim at. Tardiness needs due dates."""
    if shop.objective == "tardiness" and all(job.due is None for job in shop.jobs):
        return otherwise
    return shop.objective or otherwise


def study_objective(shop: Shop) -> str:
    """Studies compare one figure, so for them the front is its fastest end."""
    return "tardiness" if default_objective(shop) == "tardiness" else "makespan"


def figure_name(figures: object, objective: str) -> str:
    """Which figure of a schedule, a run or a study's outcome an objective minimises."""
    if objective != "tardiness":
        return "makespan"
    return (
        objective if getattr(figures, "weighted_tardiness", None) is None else "weighted_tardiness"
    )


def stretches(shop: Shop, operations: Iterable[Assignment]) -> Stretches:
    """Each worker's stretches in these rows, in ticks."""
    return stretches_of(shop, compile_shop(shop).calendars, operations)


def all_stretches(shop: Shop, operations: Iterable[Assignment]) -> Stretches:
    """The same, together with the work in the shop's progress."""
    past = shop.progress or Progress(at=0)
    rows = (*past.operations, *operations)
    return stretches_of(shop, compile_shop(shop).calendars, rows, past.overtime)


def continuous_work(shop: Shop, schedule: Schedule) -> float:
    """The longest stretch that is not over when the schedule begins."""
    past, rows = shop.progress, with_implied_spells(shop, schedule).operations
    every = all_stretches(shop, rows)
    return to_time(longest_after(every, to_ticks(past.at) if past else 0))


def rest_limit(shop: Shop, own: int | None) -> int | None:
    """The stretch that is kept when things slip, in ticks. `own` is a schedule's longest."""
    return min(filter(None, (compile_shop(shop).work_limit, own)), default=None)


def finish_times(shop: Shop, schedule: Schedule) -> dict[str, float]:
    """When each job's last lot is done, or back at the depot if it must return."""
    return last_ends(shop, *([shop.progress] if shop.progress else []), schedule)


def lateness(shop: Shop, schedule: Schedule) -> dict[str, float]:
    """Finish minus due date, negative when early, for each job that has both."""
    late = compile_shop(shop).lateness(_in_ticks(finish_times(shop, schedule)))
    return {job: to_time(ticks) for job, ticks in late.items()}


def measured(shop: Shop, schedule: Schedule) -> Schedule:
    """The schedule with its objectives worked out from its rows."""
    compiled, finish = compile_shop(shop), finish_times(shop, schedule)
    ticks = _in_ticks(finish) if compiled.dues else {}
    tardiness, weighted = compiled.tardiness(ticks), compiled.weighted_tardiness(ticks)
    schedule = with_implied_spells(shop, schedule)
    return replace(
        schedule,
        makespan=to_time(to_ticks(max(finish.values(), default=0))),
        continuous_work=continuous_work(shop, schedule),
        tardiness=None if tardiness is None else to_time(tardiness),
        weighted_tardiness=None if weighted is None else to_time(weighted),
    )


def _in_ticks(times: dict[str, float]) -> dict[str, int]:
    return {job: to_ticks(time) for job, time in times.items()}
