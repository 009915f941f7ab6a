"""The best that dispatching rules do on a shop, found in a small share of a search's budget."""

import math
import threading
import time
from collections.abc import Iterator

from shoptwin.base.errors import NoScheduleError
from shoptwin.optimizer.front import speed
from shoptwin.shop.checker import check
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.lead_time import mean_lead_time
from shoptwin.shop.model import Shop
from shoptwin.shop.objectives import lateness
from shoptwin.shop.plan import BestRule, Plan
from shoptwin.shop.schedule import Schedule
from shoptwin.twin.running.runs import Luck, Practice, StoppedRunError, Watch, run_book

# A machine rule, and an AGV rule if the shop has a layout.
Pair = tuple[str, str | None]

_SHARE = 0.1
# So that a small shop meets several rules even under a tiny budget.
_LEAST_SECONDS = 0.04
_SECONDS_PER_ITERATION = 0.01
# What a run by rules takes, roughly. A shop with trips takes twice as long, and with tracks thrice.
_SECONDS_PER_RUN, _SECONDS_PER_STEP = 2e-3, 1e-4
# With workers it takes so many times as long.
_WORKERS_EFFORT = 2


def rules_that_differ(shop: Shop) -> list[Pair]:
    """The usual ones first, as there may be no time for all."""
    is_dated = bool(compile_shop(shop).dues)
    options = (option for job in shop.jobs for step in job.operations for option in step.options)
    rules = ["edd", "slack", "fifo", "spt"] if is_dated else ["fifo", "spt"]
    if shop.setups or any(option.setup for option in options):
        rules.insert(1, "setup")
    agv_rules = ["nearest", "fifo", "edd"] if is_dated else ["nearest", "fifo"]
    return [(rule, agvs) for agvs in (agv_rules if shop.layout else [None]) for rule in rules]


def seconds_to_leave(shop: Shop, time_limit: float) -> float:
    """What a search should leave of its limit: nothing if not even one rule would fit."""
    each, most = _seconds_a_run(shop), _SHARE * time_limit
    return min(most, each * len(rules_that_differ(shop))) if each <= most else 0


def best_rule(plan: Plan, left: float, stop: threading.Event) -> BestRule | None:
    """None if no rule ran to its end. The search has `left` so many seconds for this.

    After a number of iterations, those decide how many rules are tried, so that the result repeats.
    """
    shop, run, pairs = plan.shop, plan.run, rules_that_differ(plan.shop)
    most, seconds = len(pairs), math.inf
    if run.time_limit is not None:
        unspent = max(left, run.time_limit - run.seconds)
        seconds = max(_LEAST_SECONDS, min(_SHARE * run.time_limit, unspent))
    if run.iterations is not None:
        budget = max(_LEAST_SECONDS, _SHARE * run.iterations * _SECONDS_PER_ITERATION)
        most = max(1, int(budget / _seconds_a_run(shop)))
    runs = list(_runs(shop, pairs[:most], seconds, stop))
    done = [(pair, schedule) for pair, schedule in runs if schedule]
    if not done:
        return None

    def rank(each: Schedule) -> tuple[float, ...]:
        return (*speed(each, run.objective), each.tardiness or 0, each.continuous_work or 0)

    (rule, agv_rule), best = min(done, key=lambda each: rank(each[1]))
    late = lateness(shop, best)
    return BestRule(
        rule,
        agv_rule,
        tried=len(runs),
        rules=len(pairs),
        makespan=best.makespan or 0,
        lead_time=mean_lead_time(shop, best),
        continuous_work=best.continuous_work or 0,
        late_orders=sum(time > 0 for time in late.values()) if late else None,
        tardiness=best.tardiness,
        weighted_tardiness=best.weighted_tardiness,
    )


def _runs(
    shop: Shop, pairs: list[Pair], seconds: float, stop: threading.Event
) -> Iterator[tuple[Pair, Schedule | None]]:
    """Without a schedule where a rule comes to a standstill, or misses a pinned start."""
    deadline, needed = time.perf_counter() + seconds, _seconds_a_run(shop)

    def mind_the_time(done: float) -> None:
        if time.perf_counter() > deadline:
            raise StoppedRunError("The time for rules is up.")

    watch = Watch(stop, mind_the_time)
    for rule, agv_rule in pairs:
        began = time.perf_counter()
        if stop.is_set() or began + needed > deadline:
            return
        practice = Practice(rule, agv_rule) if agv_rule else Practice(rule)
        try:
            _, schedule = run_book(shop, practice, Luck(), watch, keep_rows=True)
        except StoppedRunError:
            return
        except NoScheduleError:
            schedule = None
        if schedule and compile_shop(shop).pins and check(shop, schedule):
            schedule = None
        needed = time.perf_counter() - began
        yield (rule, agv_rule), schedule


def _seconds_a_run(shop: Shop) -> float:
    effort = 3 if shop.layout and shop.layout.tracks else 2 if shop.layout else 1
    effort *= _WORKERS_EFFORT if shop.workers else 1
    return _SECONDS_PER_RUN + effort * _SECONDS_PER_STEP * len(compile_shop(shop).steps)
