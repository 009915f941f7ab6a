"""The long work that pages ask for. Each action saves its result and returns the file's name."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from shoptwin.base.errors import NoScheduleError
from shoptwin.formats.documents import write_json
from shoptwin.optimizer.request import Status
from shoptwin.planning.quote import quote
from shoptwin.planning.replan import replan
from shoptwin.service.activities import Controls, Saved, Update
from shoptwin.service.library import add_plan, fingerprint
from shoptwin.service.log import logged
from shoptwin.service.quote_file import write_quote
from shoptwin.service.solve import solve
from shoptwin.service.workspace import Workspace
from shoptwin.shop.actuals import Actuals
from shoptwin.shop.model import Disturbances, Shop
from shoptwin.shop.plan import Plan
from shoptwin.shop.schedule import Schedule
from shoptwin.studies.fleet import FleetStudy, fleet
from shoptwin.studies.risk import risk
from shoptwin.studies.risk_file import risk_to_dict
from shoptwin.studies.runner import StudyStatus
from shoptwin.studies.study_json import write_study
from shoptwin.studies.whatif import WhatIfStudy, whatif

_COMPILING = "Preparing the search. This takes about a minute, the first time only."


def solve_action(
    workspace: Workspace,
    shop: Shop,
    title: str,
    objective: str,
    seconds: float,
    given: Controls,
    *,
    confidence: float | None = None,
) -> str:
    settings = _search_settings(given)
    plan = solve(shop, confidence=confidence, objective=objective, time_limit=seconds, **settings)
    return add_plan(workspace, plan, title)


def replan_action(
    workspace: Workspace,
    plan: Plan,
    pick: int,
    title: str,
    actuals: Actuals,
    at: float,
    seconds: float,
    given: Controls,
    *,
    freeze: float | None = None,
) -> Saved:
    """The detail is the index of the full re-optimisation among the plan's schedules."""
    settings = _search_settings(given)
    # The page has shown the remarks on these actuals.
    result = replan(plan, actuals, at=at, pick=pick, freeze=freeze, time_limit=seconds, **settings)
    full = result.full and result.plan.schedules.index(result.full)
    return Saved(add_plan(workspace, result.plan, title), full)


def quote_action(
    workspace: Workspace,
    plan: Plan,
    pick: int,
    order: dict[str, Any],
    seconds: float,
    given: Controls,
) -> str:
    found = quote(plan, **order, pick=pick, time_limit=seconds, **_search_settings(given))
    if given.stop.is_set():
        stopped = "The search was stopped early, so there may be earlier dates."
        found = replace(found, notes=(*found.notes, stopped))
    title = f"quote {fingerprint(plan.shop, plan.schedules[pick])} {found.job}"
    return workspace.add("studies", title, partial(write_quote, found))


def fleet_action(
    workspace: Workspace,
    shop: Shop,
    sizes: Sequence[int],
    settings: dict[str, Any],
    given: Controls,
) -> str:
    return _study("fleet", workspace, shop, partial(fleet, shop, sizes, **settings), given)


def whatif_action(
    workspace: Workspace,
    shop: Shop,
    changes: Mapping[str, Shop],
    settings: dict[str, Any],
    given: Controls,
) -> str:
    return _study("whatif", workspace, shop, partial(whatif, shop, changes, **settings), given)


def risk_action(
    workspace: Workspace,
    shop: Shop,
    schedule: Schedule,
    disturbances: Disturbances,
    runs: int,
    keep_rests: bool,
    given: Controls,
) -> str:
    study = risk(
        shop,
        schedule,
        runs=runs,
        disturbances=disturbances,
        keep_rests=keep_rests,
        threads=given.threads,
        report=lambda done: given.report(Update("Replaying with bad luck", done)),
        stop=given.stop,
    )
    title = f"risk {fingerprint(shop, schedule)} {shop.name}"
    return workspace.add(
        "studies", title, lambda path: write_json(path, risk_to_dict(study), remarks=logged())
    )


def _search_settings(given: Controls) -> dict[str, Any]:
    def report(status: Status) -> None:
        text = _COMPILING if status.stage == "compiling" else "Searching"
        given.report(Update(text, status.done, status.front))

    return {"threads": given.threads, "report": report, "stop": given.stop}


def _study(
    kind: str,
    workspace: Workspace,
    shop: Shop,
    run: Callable[..., FleetStudy | WhatIfStudy],
    given: Controls,
) -> str:
    def report(status: StudyStatus) -> None:
        text = f"{status.done} of {status.total} searches done"
        given.report(Update(text, status.share))

    # Finished runs are kept there, so that asking again after a stop or a restart resumes.
    folder = workspace.path("studies/runs")
    study = run(
        threads=given.threads, folder=folder, report=report, stop=given.stop, remarks=logged()
    )
    outcomes = study.fleets if isinstance(study, FleetStudy) else (study.base, *study.changes)
    if not study.complete and not any(outcome.plan for outcome in outcomes):
        raise NoScheduleError("The study was stopped before any search had ended.")
    title = f"{kind} {fingerprint(shop)} {shop.name}"
    return workspace.add("studies", title, partial(write_study, study, remarks=logged()))
