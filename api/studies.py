"""The public functions that run many searches or replays."""

import threading
from collections.abc import Iterable, Mapping
from dataclasses import fields
from datetime import datetime
from typing import Any

from shoptwin.api.arguments import Progress, typed
from shoptwin.api.disturbances import disturbances_with
from shoptwin.api.remarks import as_warnings
from shoptwin.formats.documents import FilePath
from shoptwin.shop.display import as_time
from shoptwin.shop.model import Shop
from shoptwin.shop.schedule import Schedule
from shoptwin.studies import fleet as fleets
from shoptwin.studies import risk as risks
from shoptwin.studies import whatif as whatifs
from shoptwin.studies.experiment import study as experiments
from shoptwin.studies.experiment.entries import SEVEN, Algorithms
from shoptwin.studies.experiment.tables import Findings
from shoptwin.studies.searches import Budget


@typed()
def risk(
    shop: Shop,
    schedule: Schedule,
    *,
    runs: int = 1000,
    disturbances: Mapping[str, float] | None = None,
    keep_rests: bool = False,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress | None = None,
    stop: threading.Event | None = None,
) -> risks.RiskStudy:
    """Replay the schedule `runs` times with varying times and breakdowns.

    `disturbances` replaces some of the shop's own, as in {"processing_variation": 0.1}. Workers
    rest before they pass the shop's limit, or with `keep_rests` the schedule's longest stretch.
    """
    return risks.risk(
        shop,
        schedule,
        runs=runs,
        seed=seed,
        disturbances=disturbances_with(shop, disturbances or {}),
        keep_rests=keep_rests,
        threads=threads,
        report=progress,
        stop=stop,
    )


@typed(agvs=(Iterable, "the sizes to try, such as range(1, 7)"))
def fleet(
    shop: Shop,
    agvs: Iterable[int],
    *,
    tolerance: float = 0.02,
    target: float | str | datetime | None = None,
    objective: str | None = None,
    confidence: float | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    seeds: int = 3,
    threads: int | None = None,
    scheduler: str | None = None,
    folder: FilePath | None = None,
    fresh: bool = False,
    progress: Progress | None = None,
    stop: threading.Event | None = None,
) -> fleets.FleetStudy:
    """Plan the shop anew for each number of AGVs, and recommend one.

    That is the smallest fleet with as few late orders as any that ends within `tolerance` (a share
    of the open hours) of the best; or with `target` the smallest that is done by then. With a
    `confidence`, it goes by the figures that hold with that chance when things slip. The budget is
    for each size and seed.
    """
    settings = _settings(locals())
    deadline = None if target is None else as_time(shop, target)
    return fleets.fleet(
        shop,
        agvs,
        tolerance=tolerance,
        target=deadline,
        objective=objective,
        confidence=confidence,
        remarks=as_warnings(),
        **settings,
    )


@typed()
def whatif(
    shop: Shop,
    changes: Iterable[str] | Mapping[str, str | Shop],
    *,
    objective: str | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    seeds: int = 3,
    threads: int | None = None,
    scheduler: str | None = None,
    folder: FilePath | None = None,
    fresh: bool = False,
    progress: Progress | None = None,
    stop: threading.Event | None = None,
) -> whatifs.WhatIfStudy:
    """Compare each change with the shop as it is. The budget is for each shop and seed.

    A change is a text like "Second lathe: add-machine M3", or in a mapping a name with such a
    text or with a whole changed shop.
    """
    settings = _settings(locals())
    return whatifs.whatif(shop, changes, objective=objective, remarks=as_warnings(), **settings)


@typed()
def experiment(
    instances: Shop | FilePath | Iterable[Shop | FilePath],
    *,
    algorithms: Algorithms = SEVEN,
    case: Shop | FilePath | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    seeds: int = 20,
    threads: int | None = None,
    scheduler: str | None = None,
    folder: FilePath | None = None,
    fresh: bool = False,
    progress: Progress | None = None,
    stop: threading.Event | None = None,
) -> Findings:
    """Compare algorithms on instances by IGD and hypervolume, each run on one core.

    Without a budget each run gets the paper's 800 iterations. `case` is a shop that is reported by
    itself; by default the first instance is.
    """
    settings = _settings(locals())
    return experiments.experiment(
        instances, algorithms=algorithms, case=case, remarks=as_warnings(), **settings
    )


def _settings(given: dict[str, Any]) -> dict[str, Any]:
    """Of a function's arguments, those that every study of searches takes."""
    budget = Budget(**{field.name: given[field.name] for field in fields(Budget)})
    running = ("threads", "scheduler", "folder", "fresh", "stop")
    progress = given["progress"]
    report = None if progress is None else lambda runs: progress(runs.share)
    return {name: given[name] for name in running} | {"budget": budget, "report": report}
