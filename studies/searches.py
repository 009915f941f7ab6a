"""Searching several similar shops so that their results can be compared fairly.

Each shop and seed is searched in two rounds. The second starts from what the first found for the
shop and its neighbours, so that no shop looks worse only because another had more luck.
"""

import math
import threading
from collections.abc import Sequence
from dataclasses import dataclass, replace
from importlib.metadata import version
from typing import Any

from shoptwin.base.errors import Fault, InputError, NoScheduleError
from shoptwin.formats.schedule_json import schedule_from_dict, schedule_to_dict
from shoptwin.optimizer.bounds import lower_bounds
from shoptwin.optimizer.front import point, speed
from shoptwin.planning.solve import solve
from shoptwin.shop.checker import check
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.model import Shop
from shoptwin.shop.objectives import measured
from shoptwin.shop.plan import Plan, RunInfo
from shoptwin.shop.schedule import Schedule
from shoptwin.studies.outcome import Outcome, outcome_of
from shoptwin.studies.runner import Call, Runner
from shoptwin.twin.replay import replay

ROUNDS = 2
MAX_SEEDS = 1000


@dataclass(frozen=True)
class Budget:
    """What each shop gets for each of `seeds` seeds, counted from `seed`, over both rounds."""

    time_limit: float | None = None
    iterations: int | None = None
    seed: int = 0
    seeds: int = 3

    def faults(self) -> list[Fault]:
        wrong = {
            "the time limit must be above 0": not 0 < _given(self.time_limit) < math.inf,
            "the iterations must be 1 or more": _given(self.iterations) < 1,
            "the seed must be 0 or more": self.seed < 0,
            f"the number of seeds must be from 1 to {MAX_SEEDS}": not 1 <= self.seeds <= MAX_SEEDS,
        }
        return [Fault("", f"{cause.capitalize()}.") for cause, found in wrong.items() if found]

    def for_shop(self, shop: Shop) -> "Budget":
        """With no budget given, a time limit that grows with the shop."""
        if self.time_limit is not None or self.iterations is not None:
            return self
        return replace(self, time_limit=min(120, max(4, len(compile_shop(shop).steps) // 15)))


def _given(value: float | None) -> float:
    return 1 if value is None else value


@dataclass(frozen=True)
class Case:
    """One shop of a study. `neighbours` index the cases whose schedules it starts from."""

    label: str
    shop: Shop
    neighbours: tuple[int, ...]


@dataclass(frozen=True)
class _Found:
    schedule: Schedule | None = None
    problem: str = "The study was stopped before this was searched."
    stop_reason: str = "interrupted"
    seconds: float = 0


def search_cases(
    cases: Sequence[Case], objective: str, budget: Budget, runner: Runner
) -> list[Outcome]:
    """Each case's outcome: the best schedule found for any case that also runs in this one."""
    seeds = range(budget.seed, budget.seed + budget.seeds)
    found = {(i, seed): _Found() for seed in seeds for i in range(len(cases))}
    for round_ in range(ROUNDS):
        calls = []
        for i, seed in found:
            earlier = (found[j, seed].schedule for j in (i, *cases[i].neighbours))
            starts = tuple(dict.fromkeys(start for start in earlier if start))
            calls.append(_call(cases[i], objective, budget, ROUNDS * seed + round_, starts))
        for key, result in zip(list(found), runner.run(calls), strict=True):
            if result is not None:
                found[key] = _merged(found[key], result, objective)
    pool = [each.schedule for each in found.values() if each.schedule]
    return [
        _outcome(case.shop, [found[i, seed] for seed in seeds], pool, objective, budget)
        for i, case in enumerate(cases)
    ]


def _call(
    case: Case, objective: str, budget: Budget, seed: int, starts: tuple[Schedule, ...]
) -> Call:
    arguments = {
        "shop": case.shop,
        "objective": objective,
        "time_limit": budget.time_limit and budget.time_limit / ROUNDS,
        "iterations": budget.iterations and math.ceil(budget.iterations / ROUNDS),
        "seed": seed,
        "starts": starts,
    }
    return Call(_search, arguments, f"{case.label}, seed {seed // ROUNDS}")


def _search(shop: Shop, stop: threading.Event, **settings: Any) -> dict[str, Any]:
    try:
        plan = solve(shop, threads=1, advise=False, most_schedules=1, stop=stop, **settings)
    except (NoScheduleError, InputError) as error:
        return {"problem": str(error)}
    schedule = schedule_to_dict(plan.schedules[0])
    return {"schedule": schedule, "stop_reason": plan.run.stop_reason, "seconds": plan.run.seconds}


def _merged(before: _Found, result: dict[str, Any], objective: str) -> _Found:
    if "problem" in result:
        return before if before.schedule else _Found(problem=result["problem"])
    schedules = [schedule_from_dict(result["schedule"]), before.schedule]
    best = min(filter(None, schedules), key=lambda schedule: speed(schedule, objective))
    return _Found(best, "", result["stop_reason"], before.seconds + result["seconds"])


def _outcome(
    shop: Shop, own: list[_Found], pool: list[Schedule], objective: str, budget: Budget
) -> Outcome:
    schedules = [each.schedule for each in own if each.schedule]
    best = min(schedules, key=lambda schedule: speed(schedule, objective), default=None)
    if all(each == _Found() for each in own):
        return Outcome(problem=own[0].problem)
    best = _better_from(pool, shop, best, objective) or best
    if best is None:
        return Outcome(problem=next(each.problem for each in own if each != _Found()))
    run = RunInfo(
        algorithm="modgwo",
        objective=objective,
        seed=budget.seed,
        time_limit=budget.time_limit,
        iterations=budget.iterations,
        seconds=round(sum(each.seconds for each in own), 3),
        version=version("shoptwin"),
        stop_reason=next((each.stop_reason for each in own if each.schedule is best), "study"),
        lower_bounds=lower_bounds(shop),
    )
    by_seed = tuple(point(schedule, objective)[0] for schedule in schedules)
    return outcome_of(Plan(shop, (best,), run), by_seed)


def _better_from(
    pool: list[Schedule], shop: Shop, best: Schedule | None, objective: str
) -> Schedule | None:
    """A schedule for fewer AGVs runs with more, so this keeps a fleet's makespan from rising."""
    rivals = (measured(shop, schedule) for schedule in pool)
    for rival in sorted(rivals, key=lambda schedule: speed(schedule, objective)):
        if best is not None and speed(rival, objective) >= speed(best, objective):
            break
        if compile_shop(shop).lacks_routes(rival) or check(shop, rival):
            continue
        if replay(shop, rival, traffic=False).feasible:
            return rival
    return None
