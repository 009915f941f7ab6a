"""From a shop to a plan that can be trusted: search, then check and replay every schedule."""

import math
import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import replace
from importlib.metadata import version
from numbers import Integral
from typing import Any, TypedDict, Unpack

from shoptwin.base.errors import Fault, InputError, NoScheduleError, did_you_mean
from shoptwin.base.interrupt import stop_on_interrupt
from shoptwin.optimizer.algorithms import Algorithm, find_algorithm
from shoptwin.optimizer.bounds import lower_bounds
from shoptwin.optimizer.front import non_dominated, recommend
from shoptwin.optimizer.request import Request, Result, Status, usable_cores
from shoptwin.planning.handover import could_hand_over, handover_advice
from shoptwin.planning.no_schedule import buffer_advice
from shoptwin.planning.replays import Replays
from shoptwin.planning.routes import with_routes
from shoptwin.planning.vetting import Vetted, leaving_time, vet
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.limits import MAX_THREADS
from shoptwin.shop.model import OBJECTIVES, Shop
from shoptwin.shop.objectives import default_objective
from shoptwin.shop.plan import Plan, RunInfo
from shoptwin.shop.reserve import reserve_notes
from shoptwin.shop.schedule import Schedule
from shoptwin.shop.validate import validate
from shoptwin.shop.validation.size import refuse_too_large_to_search


class Search(TypedDict, total=False):
    """The budget of a search, and the means to follow and to stop it."""

    time_limit: float | None
    iterations: int | None
    seed: int
    threads: int | None
    report: Callable[[Status], None] | None
    stop: threading.Event | None


class Wishes(TypedDict, total=False):
    """As in a Request."""

    stay_close: bool
    usual_stretch: float | None
    reoptimise: bool
    confidence: float | None
    most_schedules: int


def solve(shop: Shop, **settings: Any) -> Plan:
    """The plan alone; see `search_plan`."""
    return search_plan(shop, **settings)[0]


def search_plan(
    shop: Shop,
    *,
    algorithm: str | Algorithm = "modgwo",
    objective: str | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    starts: Iterable[Schedule] = (),
    advise: bool = True,
    spent: float = 0,
    validated: bool = False,
    replays: Replays | None = None,
    report: Callable[[Status], None] | None = None,
    stop: threading.Event | None = None,
    **wishes: Unpack[Wishes],
) -> tuple[Plan, tuple[Schedule, ...]]:
    """Search for the trade-off between finishing early and resting often.

    Without `time_limit` (seconds) or `iterations`, the budget grows with the shop. Ctrl-C, or
    setting `stop`, ends the search early and keeps what it has. Raises NoScheduleError if no
    schedule was found. With `advise`, the notes say if handover would help. `spent` are the
    seconds of the time limit that have gone into reading the shop. Beside the plan come the calm
    or steady schedules that were wished for.

    A caller says if it has `validated` this very shop, and passes `replays` to get the runs too.
    """
    entered = time.perf_counter()
    refuse_too_large_to_search(shop)
    search = find_algorithm(algorithm)
    objective = default_objective(shop) if objective is None else objective
    request = Request(
        objective,
        time_limit,
        iterations,
        seed,
        usable_cores() if threads is None else threads,
        tuple(starts),
        report=report or (lambda status: None),
        stop=stop or threading.Event(),
        **wishes,
    )
    if faults := [Fault("", cause) for cause in _request_faults(shop, request)]:
        raise InputError(faults)
    if not validated:
        validate(shop, shop.name)
    with stop_on_interrupt(request.stop):
        bounds = lower_bounds(shop)
        advise = advise and could_hand_over(shop)
        before = spent + time.perf_counter() - entered
        searching = leaving_time(shop, request, advise, before)
        result = search(shop, replace(searching, bounds=dict(bounds)))
        began = time.perf_counter()
        result = with_routes(shop, result, objective)
        vetted = vet(shop, result, request, replays or Replays(0), before)
        if not (vetted.schedules or vetted.others):
            raise NoScheduleError(_why_none(shop, search, request, result, vetted))
        schedules = non_dominated(vetted.schedules or vetted.others, objective, by_end=True)
        advice = handover_advice(shop, schedules[0], request) if advise else ()
    for name, bound in result.lower_bounds.items():
        bounds[name] = max(bound, bounds.get(name, bound))
    run = RunInfo(
        algorithm=algorithm if isinstance(algorithm, str) else getattr(search, "__name__", "own"),
        objective=objective,
        seed=int(seed),
        time_limit=result.time_limit if time_limit is None else time_limit,
        iterations=result.iterations,
        seconds=round(before + result.seconds + time.perf_counter() - began, 2),
        version=version("shoptwin"),
        stop_reason=result.stop_reason,
        lower_bounds=bounds,
        recommended_index=recommend(schedules, objective, shop),
        notes=(*reserve_notes(shop), *result.notes, *vetted.notes, *advice),
    )
    return Plan(shop, schedules, run), vetted.others


def _request_faults(shop: Shop, request: Request) -> Iterable[str]:
    if request.objective not in OBJECTIVES:
        yield (
            f'There is no objective "{request.objective}". The choices are '
            f"{', '.join(OBJECTIVES)}.{did_you_mean(request.objective, OBJECTIVES)}"
        )
    if request.objective == "tardiness" and not compile_shop(shop).dues:
        yield "The objective tardiness needs due dates, and no job has one."
    if request.time_limit is not None and not 0 < request.time_limit < math.inf:
        yield f"The time limit must be a number of seconds above 0, not {request.time_limit}."
    for name, value, least, most in (
        (
            "number of iterations",
            1 if request.iterations is None else request.iterations,
            1,
            10**12,
        ),
        ("seed", request.seed, 0, 2**63 - 1),
        ("number of threads", request.threads, 1, max(MAX_THREADS, usable_cores())),
    ):
        if not (isinstance(value, Integral) and least <= value <= most):
            yield f"The {name} must be a whole number from {least} to {most:,}, not {value}."


def _why_none(
    shop: Shop, search: Algorithm, request: Request, result: Result, vetted: Vetted
) -> str:
    if request.stop.is_set():
        return "The search was stopped before it had a schedule."
    advice = (
        None if compile_shop(shop).pins and result.notes else buffer_advice(shop, search, request)
    )
    return " ".join([advice or "No schedule was found.", *result.notes, *vetted.notes])
