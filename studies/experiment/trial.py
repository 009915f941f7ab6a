"""One run of an experiment. Only schedules that pass the checker count."""

import threading
import time
from collections.abc import Iterable
from typing import Any

from shoptwin.base.errors import Fault, InputError, NoScheduleError
from shoptwin.formats.schedule_json import row_faults, schedule_from_dict
from shoptwin.optimizer.algorithms import run_algorithm
from shoptwin.optimizer.metrics import front_points
from shoptwin.optimizer.request import Request
from shoptwin.shop.checker import check
from shoptwin.shop.model import Shop
from shoptwin.shop.objectives import measured
from shoptwin.shop.schedule import Schedule
from shoptwin.studies.experiment.entries import OwnAlgorithm, failure

_OVERRUN_SHARE, _OVERRUN_SECONDS = 1.1, 0.5


def run_trial(
    shop: Shop, algorithm: str | OwnAlgorithm, label: str, stop: threading.Event, **budget: Any
) -> dict[str, Any]:
    # Only one of the algorithms knows traffic.
    request = Request(threads=1, stop=stop, traffic=False, **budget)
    try:
        offered, seconds = _search(shop, algorithm, request)
    except InputError as error:
        raise InputError(Fault(label, str(fault)) for fault in error.faults) from error
    points, rejected = [], []
    for each in offered:
        try:
            schedule = _checked(shop, each)
            points.append((schedule.makespan or 0, schedule.continuous_work or 0))
        except InputError as error:
            rejected.append(str(error.faults[0]))
    limit = request.time_limit
    overran = limit is not None and seconds > _OVERRUN_SHARE * limit + _OVERRUN_SECONDS
    front = front_points(points)
    return {"seconds": seconds, "front": front, "rejected": rejected, "overran": overran}


def _search(shop: Shop, algorithm: str | OwnAlgorithm, request: Request) -> tuple[list[Any], float]:
    if isinstance(algorithm, str):
        result = run_algorithm(algorithm, shop, request)
        return list(result.schedules), result.seconds
    began = time.perf_counter()
    try:
        found = algorithm(shop, request)
        listed: Any = getattr(found, "schedules", found)
        several = isinstance(listed, Iterable) and not isinstance(listed, dict | str)
        offered = list(listed) if several else [listed]
    except NoScheduleError:
        offered = []
    except (Exception, SystemExit) as error:
        raise InputError(f"the algorithm raised {failure(error)}") from error
    if strangers := [each for each in offered if not isinstance(each, Schedule | dict)]:
        raise InputError(
            f"the algorithm returned a {type(strangers[0]).__name__}. It must return a plan, or "
            "a list of schedules, each a Schedule or the JSON data of a schedule file."
        )
    return offered, time.perf_counter() - began


def _checked(shop: Shop, offered: Schedule | dict[str, Any]) -> Schedule:
    """The schedule with its objectives measured from its rows."""
    schedule = schedule_from_dict(offered) if isinstance(offered, dict) else offered
    if faults := row_faults(shop, schedule, ""):
        raise InputError(faults)
    if violations := check(shop, schedule):
        raise InputError(violations[0].message)
    return measured(shop, schedule)
