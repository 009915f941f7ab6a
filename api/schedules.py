"""The public functions that take a schedule as it is: check, replay, explain and report."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from shoptwin.api.arguments import ANY, index_in, typed
from shoptwin.formats.documents import FilePath
from shoptwin.service.checking import verdict_on
from shoptwin.shop.model import Shop
from shoptwin.shop.objectives import measured
from shoptwin.shop.plan import Plan
from shoptwin.shop.schedule import Schedule
from shoptwin.shop.violation import Violation

if TYPE_CHECKING:
    from shoptwin.twin.run import Run
    from shoptwin.twin.why import Why


@typed()
def check(shop: Shop, schedule: Schedule) -> tuple[Violation, ...]:
    """Every way in which the schedule breaks the shop's rules; empty if it is feasible.

    If the shop has AGVs and the schedule no trips at all, trips are found for it first. Where they
    do not fit, the first violation is "cannot run", with a proof, or else "no trips found".
    """
    return verdict_on(shop, schedule).violations


@typed()
def replay(shop: Shop, schedule: Schedule, *, traffic: bool = True) -> Run:
    """What really happens when the twin runs the schedule.

    On a track layout it also runs it with AGVs in each other's way, unless `traffic` is off.
    A schedule without trips gets the same as in `check`.
    """
    from shoptwin.planning.trips import trial

    return trial.replay(shop, schedule, traffic=traffic)


@typed(run=ANY)
def explain(shop: Shop, run: Run, *, job: str | None = None) -> Why:
    """Why the run ends when it does, or why `job` does. For traffic, pass `run.with_traffic`."""
    from shoptwin.twin import why
    from shoptwin.twin.run import Run

    if not isinstance(run, Run):
        raise TypeError(f"run must be what shoptwin.replay gives, not a {type(run).__name__}.")
    return why.explain(shop, run, job=job)


@typed()
def report(plan: Plan, path: FilePath, *, schedule: Schedule | None = None) -> None:
    """Write the HTML report on one of the plan's schedules, by default the recommended one."""
    from shoptwin.reporting.plan_page import write_report

    index = index_in(plan, schedule)
    # A plan put together by hand may state no objectives, or wrong ones.
    schedules = tuple(measured(plan.shop, each) for each in plan.schedules)
    write_report(replace(plan, schedules=schedules), path, pick=index)
