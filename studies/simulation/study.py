"""Checking a simulation's settings, and making its runs."""

import math
import threading
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, Unpack

from shoptwin.base.errors import Fault, InputError, did_you_mean
from shoptwin.base.interrupt import stop_on_interrupt
from shoptwin.base.remarks import UNHEARD, Remarks
from shoptwin.optimizer.request import usable_cores
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.model import Shop
from shoptwin.shop.objectives import finish_times
from shoptwin.shop.validate import validate
from shoptwin.studies.disturbance_limits import disturbance_faults
from shoptwin.studies.runner import Call, Runner, Running, StudyStatus
from shoptwin.studies.simulation.as_plan import plan_of
from shoptwin.studies.simulation.demand import MAX_DAYS, stream_of
from shoptwin.studies.simulation.result import Settings, Simulation
from shoptwin.studies.simulation.summary import summary
from shoptwin.twin.policies.rules.ranking import AGV_RULES, MACHINE_RULES
from shoptwin.twin.running.measures import Growth, Measures
from shoptwin.twin.running.runs import (
    Luck,
    Practice,
    StoppedRunError,
    Watch,
    run_book,
    run_stream,
)
from shoptwin.twin.running.stream import Book, Stream, with_empty_floor

Rule = str | Callable[[Any], Any]
MAX_RUNS = 10_000
# The steps of one call, and of a whole study before further processes pay for their start.
_STEPS_A_CALL, _STEPS_ALONE = 20_000, 40_000
# One run in this process reports its progress in so many parts.
_PARTS = 1000


def default_rule(shop: Shop) -> str:
    return "edd" if compile_shop(shop).dues else "fifo"


def simulate(
    shop: Shop,
    *,
    rule: Rule | None = None,
    agv_rule: Rule | None = None,
    wip: int | None = None,
    runs: int | None = None,
    days: int | None = None,
    warm_up: int | None = None,
    orders_per_day: float | None = None,
    demand: float | None = None,
    seed: int = 0,
    remarks: Remarks = UNHEARD,
    **running: Unpack[Running],
) -> Simulation:
    """With `runs`, the shop's disturbances apply. With `days`, a stream replaces the order book.

    A stop or Ctrl-C keeps the runs that have ended, and raises NoScheduleError if none has.
    """
    validate(shop, shop.name)
    causes = [
        *_rule_faults(shop, rule, agv_rule),
        *_number_faults(wip, runs, days, warm_up, seed),
        *_demand_faults(days, warm_up, orders_per_day, demand),
        *(disturbance_faults(shop) if runs else ()),
    ]
    if running.get("scheduler") is not None and runs is None and days is None:
        causes.append(
            "One run of the book needs no cluster. Give a number of runs, or no scheduler."
        )
    if causes:
        raise InputError(Fault("", cause) for cause in causes)
    practice = Practice(rule or default_rule(shop), agv_rule or "nearest", wip)
    agvs = _name(practice.agv_rule) if shop.layout else None
    settings = Settings(_name(practice.rule), agvs, wip, runs or 1, seed, runs is not None)
    stream, notes, steps = None, list[str](), float(len(compile_shop(shop).steps))
    if days is not None:
        book = Book(shop := with_empty_floor(shop))
        stream, notes = stream_of(book, days, warm_up, orders_per_day, demand)
        settings = replace(settings, **vars(stream))
        steps = (stream.days + stream.warm_up) * stream.orders_per_day * book.mean_steps()
    if settings.runs == 1 and not running.get("scheduler"):
        return _one_run(shop, practice, stream, settings, notes, running)
    made = _several(shop, practice, stream, settings, steps, remarks, running)
    if len(made) < settings.runs:
        notes.append(f"Stopped after {len(made):,} of {settings.runs:,} runs.")
    return summary(shop, replace(settings, runs=len(made)), made, notes)


def _one_run(
    shop: Shop,
    practice: Practice,
    stream: Stream | None,
    settings: Settings,
    notes: list[str],
    running: Running,
) -> Simulation:
    """In this process, so that a user's own rule can print, and keep what it learns."""
    report, stop = running.get("report"), running.get("stop") or threading.Event()
    watch = Watch(stop, report and (lambda done: report(StudyStatus(int(done * _PARTS), _PARTS))))
    luck = Luck(settings.seed, 0, settings.disturbed)
    with stop_on_interrupt(stop):
        if stream:
            return summary(shop, settings, [run_stream(shop, practice, stream, luck, watch)], notes)
        measures, schedule = run_book(shop, practice, luck, watch, keep_rows=True)
    assert schedule is not None
    plan = None if settings.disturbed else plan_of(shop, schedule, settings, notes)
    ends = finish_times(shop, schedule)
    finish = {job: ends[job] for job in shop.job_by_id if job in ends}
    return replace(summary(shop, settings, [measures], notes), plan=plan, finish=finish)


def _several(
    shop: Shop,
    practice: Practice,
    stream: Stream | None,
    settings: Settings,
    steps: float,
    remarks: Remarks,
    running: Running,
) -> list[Measures]:
    runs, size = settings.runs, max(1, int(_STEPS_A_CALL / max(1, steps)))
    if running.get("threads") is None and not running.get("scheduler"):
        running = running | {"threads": usable_cores() if runs * steps > _STEPS_ALONE else 1}
    if callable(practice.rule) or callable(practice.agv_rule):
        # A function may read what its key does not cover.
        running = running | {"fresh": True}
    given = {"shop": shop, "practice": practice, "stream": stream}
    calls = [
        Call(
            make_runs,
            given | {"lucks": [Luck(settings.seed, n, settings.disturbed) for n in numbers]},
            f"run {numbers[0] + 1}",
        )
        for numbers in (range(first, min(runs, first + size)) for first in range(0, runs, size))
    ]
    with Runner(remarks=remarks, **running) as runner:
        made = [Measures(*run) for answer in runner.run(calls) for run in answer or ()]
    if not made:
        raise StoppedRunError("The simulation was stopped before any run had ended.")
    return [run._replace(growth=Growth(*run.growth)) for run in made]


def make_runs(
    shop: Shop, practice: Practice, stream: Stream | None, lucks: list[Luck], stop: threading.Event
) -> list[Measures]:
    if stream:
        return [run_stream(shop, practice, stream, luck, Watch(stop)) for luck in lucks]
    return [run_book(shop, practice, luck, Watch(stop))[0] for luck in lucks]


def _name(rule: Rule) -> str:
    name = rule if isinstance(rule, str) else getattr(rule, "__name__", "<>")
    return "your own rule" if name.startswith("<") else name


def _rule_faults(shop: Shop, rule: Rule | None, agv_rule: Rule | None) -> Iterator[str]:
    for given, known, noun in ((rule, MACHINE_RULES, "rule"), (agv_rule, AGV_RULES, "AGV rule")):
        if isinstance(given, str) and given not in known:
            yield (
                f'There is no {noun} "{given}". The choices are {", ".join(known)}.'
                + did_you_mean(given, known)
            )
        elif given in ("edd", "slack") and not compile_shop(shop).dues:
            yield f"The {noun} {given} needs due dates, and no order has one."
    if agv_rule is not None and not shop.layout:
        yield "The shop has no layout, so there are no AGVs for an AGV rule to send."


def _number_faults(
    wip: int | None, runs: int | None, days: int | None, warm_up: int | None, seed: int
) -> Iterator[str]:
    for name, value, least, most in (
        ("most orders on the floor", wip, 1, 10**9),
        ("number of runs", runs, 1, MAX_RUNS),
        ("number of days", days, 1, MAX_DAYS),
        ("warm-up", warm_up, 0, MAX_DAYS),
        ("seed", seed, 0, 2**63 - 1),
    ):
        if value is not None and not least <= value <= most:
            yield f"The {name} must be a whole number from {least} to {most:,}, not {value}."


def _demand_faults(
    days: int | None, warm_up: int | None, orders_per_day: float | None, demand: float | None
) -> Iterator[str]:
    if days is None and (warm_up, orders_per_day, demand) != (None, None, None):
        yield "A demand, orders a day and a warm-up are for a stream. Say for how many days."
    if orders_per_day is not None and demand is not None:
        yield "Give the orders a day or a demand, not both."
    for name, value in (("orders a day", orders_per_day), ("demand", demand)):
        if value is not None and not 0 < value < math.inf:
            yield f"The {name} must be a number above 0, not {value}."
