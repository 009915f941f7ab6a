"""No schedule is offered unless the checker and the twin both agree with it."""

import math
import time
from dataclasses import dataclass, replace

from shoptwin.optimizer.front import recommend, spread
from shoptwin.optimizer.request import FRONT_SIZE, Request, Result
from shoptwin.planning.replays import Replays
from shoptwin.shop.checker import check
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.display import count
from shoptwin.shop.model import Shop
from shoptwin.shop.objectives import measured
from shoptwin.shop.schedule import Schedule

# Over all of a plan's schedules, so that its file stays within the size that can be read.
_MOST_ROWS = 220_000
# What it takes, roughly, to check, replay and write one operation.
_SECONDS_PER_OPERATION = 2.4e-4
_VETTING_SHARE = 0.12
# Beside a calm or steady schedule, the front is only there for comparison.
_FEW = 10
_SECONDS_AFTER_STOP = 0.6


@dataclass(frozen=True)
class Vetted:
    schedules: tuple[Schedule, ...]
    notes: tuple[str, ...]
    others: tuple[Schedule, ...] = ()


def leaving_time(shop: Shop, request: Request, advise: bool, spent: float) -> Request:
    """The request for the search, less the time `spent` and that needed to vet and advise.

    A large shop gets fewer schedules, so that most of the time is still for the search.
    """
    limit = request.time_limit
    if limit is None:
        return request
    rows = 3 if shop.layout and shop.layout.tracks else 1.5 if shop.layout else 1
    each = max(1, len(compile_shop(shop).steps)) * _SECONDS_PER_OPERATION * rows
    wanted = request.most_schedules if shop.workers and request.objective != "makespan" else 1
    affordable = (_VETTING_SHARE * limit + _grace(limit)) / each
    most = wanted if request.iterations else max(1, min(wanted, int(affordable)))
    others = 2 * (request.stay_close or request.confidence is not None)
    if others:
        most = max(1, min(most // 2, _FEW)) if request.reoptimise else 1
    needed = spent + max(
        0, (most * request.reoptimise + others + 2 * advise) * each - _grace(limit) / 2
    )
    return replace(request, time_limit=max(limit - needed, limit / 3), most_schedules=most)


def _grace(time_limit: float) -> float:
    return max(0.5, 0.03 * time_limit)


def vet(shop: Shop, result: Result, request: Request, replays: Replays, spent: float = 0) -> Vetted:
    """The sound schedules of a well-spread front. Those that matter most are vetted first.

    `spent` are the seconds of the time limit that went before the search.
    """
    candidates = [
        s if _states_all(shop, s, request) else measured(shop, s) for s in result.schedules
    ]
    hurry = _Hurry(spent + result.seconds, request)
    sound: dict[int, Schedule] = {}
    verdicts = [(_objection(shop, each, replays), each) for each in result.others]
    objections = [objection for objection, _ in verdicts if objection]
    others = tuple(measured(shop, each) for objection, each in verdicts if not objection)
    ranked = _by_importance(shop, candidates, request)
    while waiting := [s for s in ranked if id(s) not in sound]:
        if sound and hurry.is_over(len(sound) + len(others)):
            break
        if objection := _objection(shop, waiting[0], replays):
            objections.append(objection)
            # What it dominated gets its turn.
            candidates = [s for s in candidates if s is not waiting[0]]
            ranked = _by_importance(shop, candidates, request)
        else:
            sound[id(waiting[0])] = measured(shop, waiting[0])
    notes = []
    if objections:
        notes.append(f"Left out as faulty: {count(len(objections), 'schedule')}. {objections[0]}")
    if waiting:
        notes.append(f"Left out for lack of time to replay: {count(len(waiting), 'schedule')}.")
    return Vetted(tuple(sound.values()), tuple(notes), others)


class _Hurry:
    """A large front takes long to replay, yet Ctrl-C and the time limit still hold."""

    def __init__(self, spent: float, request: Request) -> None:
        self._stop, self._began = request.stop, time.perf_counter()
        limit = request.time_limit
        timed = limit is not None and request.iterations is None
        self._allowed = max(0, limit - spent) + _grace(limit) if limit and timed else math.inf

    def is_over(self, vetted: int) -> bool:
        spent = time.perf_counter() - self._began
        if self._stop.is_set():
            return spent > _SECONDS_AFTER_STOP
        # One more must fit, and so must writing them all.
        return 1.25 * spent * (vetted + 1) / vetted > self._allowed


def _states_all(shop: Shop, schedule: Schedule, request: Request) -> bool:
    late = schedule.weighted_tardiness if compile_shop(shop).weighted else schedule.tardiness
    first = late if request.objective == "tardiness" else schedule.makespan
    return first is not None and schedule.continuous_work is not None


def _by_importance(shop: Shop, schedules: list[Schedule], request: Request) -> list[Schedule]:
    rows = max(map(_rows, schedules), default=0)
    front = spread(schedules, request.objective, min(FRONT_SIZE, _MOST_ROWS // max(rows, 1)))
    if not front:
        return []
    order = [0, recommend(front, request.objective, shop), len(front) - 1]
    order += [i for step in (8, 4, 2, 1) for i in range(0, len(front), step)]
    return [front[i] for i in dict.fromkeys(order)]


def _rows(schedule: Schedule) -> int:
    """A route takes as much room as a row with every six nodes."""
    routes = (route for trip in schedule.trips for route in (trip.route, trip.approach) if route)
    nodes = sum(len(route.nodes) + 3 for route in routes)
    return len(schedule.operations) + len(schedule.trips) + len(schedule.charges) + nodes // 6


def _objection(shop: Shop, schedule: Schedule, replays: Replays) -> str | None:
    violations = check(shop, schedule) or replays.of(shop, schedule).violations
    return violations[0].message if violations else None
