"""The public function that lets a shop run by itself."""

import threading
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from shoptwin.api.arguments import Progress, typed
from shoptwin.api.disturbances import disturbances_with
from shoptwin.api.remarks import as_warnings
from shoptwin.base.errors import InputError
from shoptwin.formats.documents import FilePath
from shoptwin.shop.model import Shop
from shoptwin.studies.simulation import study
from shoptwin.studies.simulation.result import Simulation
from shoptwin.twin.policies.rules.ranking import WaitingForAgv, WaitingForMachine


@typed()
def simulate(
    shop: Shop,
    *,
    rule: str | Callable[[WaitingForMachine], Any] | None = None,
    agv_rule: str | Callable[[WaitingForAgv], Any] | None = None,
    wip: int | None = None,
    runs: int | None = None,
    days: int | None = None,
    orders_per_day: float | None = None,
    demand: float | None = None,
    warm_up: int | None = None,
    disturbances: Mapping[str, float] | None = None,
    seed: int = 0,
    threads: int | None = None,
    scheduler: str | None = None,
    folder: FilePath | None = None,
    fresh: bool = False,
    progress: Progress | None = None,
    stop: threading.Event | None = None,
) -> Simulation:
    """Run the shop by dispatching rules, with no plan.

    `rule` is "fifo", "spt", "edd", "slack" or "setup", and `agv_rule` "nearest", "fifo" or "edd".
    Either may be a function that gives a waiting lot a key; the lowest goes first. `wip` is the
    most orders on the floor. With `runs`, the shop's disturbances apply, of which `disturbances`
    replaces some. With `days`, a stream of orders replaces the book: `orders_per_day`, or a
    `demand` like 1.2 for 120% of the book's own rate.
    """
    if disturbances and runs is None:
        raise InputError("Disturbances apply only with a number of runs.")
    if disturbances:
        shop = replace(shop, disturbances=disturbances_with(shop, disturbances))
    return study.simulate(
        shop,
        rule=rule,
        agv_rule=agv_rule,
        wip=wip,
        runs=runs,
        days=days,
        warm_up=warm_up,
        orders_per_day=orders_per_day,
        demand=demand,
        seed=seed,
        remarks=as_warnings(),
        threads=threads,
        scheduler=scheduler,
        folder=folder,
        fresh=fresh,
        report=progress and (lambda status: progress(status.share)),
        stop=stop,
    )
