"""The public functions that search: solve, replan and quote."""

import threading
from collections.abc import Callable
from datetime import datetime
from typing import TYPE_CHECKING, Any

from shoptwin.api.arguments import Progress, index_in, typed
from shoptwin.api.remarks import as_warnings
from shoptwin.formats.actuals import actuals_from_dict
from shoptwin.formats.documents import FilePath
from shoptwin.optimizer.request import Status
from shoptwin.planning import replan as replanning
from shoptwin.service import solve as solving
from shoptwin.shop.model import Shop
from shoptwin.shop.plan import Plan
from shoptwin.shop.schedule import Schedule

if TYPE_CHECKING:
    from shoptwin.planning.quote import Quote


@typed()
def solve(
    shop: Shop,
    *,
    algorithm: str = "modgwo",
    objective: str | None = None,
    confidence: float | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress | None = None,
    stop: threading.Event | None = None,
) -> Plan:
    """Find schedules from the fastest to the gentlest, each checked and replayed.

    The objective is the shop's, or else "front". Without `time_limit` (seconds) or `iterations`,
    the budget grows with the shop. Ctrl-C, or setting `stop`, ends the search early and keeps what
    it has. Raises NoScheduleError if no schedule was found.

    With a `confidence` such as 0.9, the recommended schedule is the one that does best under the
    shop's disturbances, and `plan.run.promises` has a date for each order that holds with that
    chance.
    """
    return solving.solve(
        shop,
        confidence=confidence,
        algorithm=algorithm,
        objective=objective,
        time_limit=time_limit,
        iterations=iterations,
        seed=seed,
        threads=threads,
        report=_reporter(progress),
        stop=stop,
    )


@typed()
def replan(
    plan: Plan,
    actuals: FilePath | dict[str, Any],
    *,
    at: float | str | datetime,
    schedule: Schedule | None = None,
    objective: str | None = None,
    freeze: float | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress | None = None,
    stop: threading.Event | None = None,
) -> replanning.Replan:
    """Plan what is left at time `at`, given a file of actuals or its JSON data.

    The new plan stays close to the `schedule` that the floor followed, by default the recommended
    one. It holds the actuals, so it can be replanned in turn. Steps planned to start within
    `freeze` of `at` stay as they are, where they can.
    """
    return replanning.replan(
        plan,
        actuals_from_dict(actuals) if isinstance(actuals, dict) else actuals,
        at=at,
        pick=index_in(plan, schedule),
        freeze=freeze,
        objective=objective,
        time_limit=time_limit,
        iterations=iterations,
        seed=seed,
        threads=threads,
        report=_reporter(progress),
        stop=stop,
        remarks=as_warnings(),
    )


@typed()
def quote(
    plan: Plan,
    like: str,
    *,
    pieces: float | None = None,
    name: str | None = None,
    release: float | str | datetime | None = None,
    schedule: Schedule | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress | None = None,
    stop: threading.Event | None = None,
) -> "Quote":
    """When a new order with the routing of `like` can be done, and who would pay for rushing it.

    `earliest` makes no other order late. Like `rushed`, it has a `date` and a `plan`.
    """
    from shoptwin.planning import quote as quoting

    return quoting.quote(
        plan,
        like,
        pieces=pieces,
        name=name,
        release=release,
        pick=index_in(plan, schedule),
        time_limit=time_limit,
        iterations=iterations,
        seed=seed,
        threads=threads,
        report=_reporter(progress),
        stop=stop,
    )


def _reporter(progress: Progress | None) -> Callable[[Status], None] | None:
    return None if progress is None else lambda status: progress(status.done)
