"""The arguments that the public functions share."""

import os
import threading
from collections.abc import Callable, Iterable, Mapping
from datetime import datetime
from functools import wraps
from inspect import signature
from numbers import Integral, Real
from typing import Any, ParamSpec, TypeVar

from shoptwin.base.errors import InputError
from shoptwin.shop.model import Shop
from shoptwin.shop.plan import Plan
from shoptwin.shop.schedule import Schedule

# Called now and then with the share of the work that is done, from 0 to 1.
Progress = Callable[[float], None]
# The classes that an argument may have, and the same in words.
Kind = tuple[Any, str]
P = ParamSpec("P")
T = TypeVar("T")

_KINDS: dict[str, Kind] = {
    "shop": (Shop, "a Shop, such as shoptwin.load(...) or plan.shop"),
    "plan": (Plan, "a Plan, such as shoptwin.solve(...) or shoptwin.load_plan(...)"),
    "schedule": (Schedule, "a Schedule, such as plan.recommended or shoptwin.load_schedule(...)"),
    "progress": (Callable, "a function of the share done"),
    "stop": (threading.Event, "a threading.Event"),
    **dict.fromkeys(("disturbances", "columns"), (Mapping, "a dict")),
    "start": (str | datetime, "a text or a datetime"),
    "actuals": (str | os.PathLike | dict, "a path or a dict"),
    "source": (str | os.PathLike | dict, "a path or a dict"),
    "changes": (Iterable, "a list of texts, or a dict"),
    "instances": (Shop | os.PathLike | Iterable, "a Shop, a path, or a list of them"),
    "case": (Shop | str | os.PathLike, "a Shop or a path"),
    "algorithms": (Iterable | Callable, "a list of names and functions, or a dict"),
    **dict.fromkeys(
        ("at", "target", "release"), (Real | str | datetime, "a number, a text or a datetime")
    ),
    **dict.fromkeys(("path", "folder", "layout", "mapping"), (str | os.PathLike, "a path")),
    **dict.fromkeys(
        ("algorithm", "objective", "job", "scheduler", "time_unit", "like", "name"), (str, "a text")
    ),
    **dict.fromkeys(("fresh", "traffic", "shortest_routes", "keep_rests"), (bool, "True or False")),
    **dict.fromkeys(
        (
            "time_limit",
            "tolerance",
            "min_rest",
            "max_continuous_work",
            "confidence",
            "freeze",
            "pieces",
            "orders_per_day",
            "demand",
        ),
        (Real, "a number"),
    ),
    **dict.fromkeys(
        ("iterations", "seed", "seeds", "threads", "runs", "agvs", "wip", "days", "warm_up"),
        (Integral, "a whole number"),
    ),
    **dict.fromkeys(("rule", "agv_rule"), (str | Callable, "a rule's name or a function")),
}
ANY: Kind = (object, "")


def typed(**own: Kind) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """Name an argument of the wrong kind at once: it would otherwise fail far from the slip."""

    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        declared = signature(function)
        kinds = {name: (_KINDS | own)[name] for name in declared.parameters}

        @wraps(function)
        def call(*arguments: P.args, **keywords: P.kwargs) -> T:
            given = dict(zip(kinds, arguments, strict=False)) | keywords
            for name in filter(given.__contains__, kinds):
                value, (classes, words) = given[name], kinds[name]
                left_out = value is None and declared.parameters[name].default is None
                if not (left_out or isinstance(value, classes)):
                    raise TypeError(f"{name} must be {words}, not a {type(value).__name__}.")
            return function(*arguments, **keywords)

        return call

    return decorate


def index_in(plan: Plan, schedule: Schedule | None) -> int:
    """Where the schedule, or else the recommended one, stands in the plan."""
    if schedule is None:
        return plan.run.recommended_index
    if schedule not in plan.schedules:
        raise InputError(
            "This schedule is not one of the plan's. For a plan of it alone, use "
            "shoptwin.Plan(shop, (schedule,))."
        )
    return plan.schedules.index(schedule)
