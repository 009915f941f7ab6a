"""One run by rules: of the order book, or of a stream of orders."""

import math
import threading
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from shoptwin.base.collector import collector_paused
from shoptwin.base.errors import NoScheduleError
from shoptwin.base.ticks import to_time
from shoptwin.shop.compiled import CompiledShop, compile_shop
from shoptwin.shop.model import Shop
from shoptwin.shop.objectives import measured
from shoptwin.shop.schedule import Schedule
from shoptwin.twin.disturbances import Draws, draw
from shoptwin.twin.mechanics.floor import Floor
from shoptwin.twin.mechanics.simulation import run
from shoptwin.twin.policies.rules.dispatching import Dispatching, RuleSet
from shoptwin.twin.policies.rules.lots import Order
from shoptwin.twin.policies.rules.orders import book_of
from shoptwin.twin.policies.rules.ranking import (
    WaitingForAgv,
    WaitingForMachine,
    agv_rule,
    machine_rule,
)
from shoptwin.twin.policies.rules.routings import routings_of
from shoptwin.twin.policies.rules.standstill import standstill, stranded, why_it_waits
from shoptwin.twin.policies.rules.starts import Starts
from shoptwin.twin.running.levels import as_rows
from shoptwin.twin.running.measures import Measures, Measuring
from shoptwin.twin.running.open_clock import OpenClock
from shoptwin.twin.running.order_book import OrderBook
from shoptwin.twin.running.rows import Rows
from shoptwin.twin.running.run_record import RunRecord
from shoptwin.twin.running.stream import Arrivals, Stream
from shoptwin.twin.running.working_days import usual_day

# A stream's curves have so many points, evenly spread over its open hours.
CURVE_POINTS = 100
# With more unfinished orders than this, further ones are only counted: the shop cannot keep up, and
# every choice would take longer than the last. They must also be so many times the book's, and
# those that the stream would have in work if none waited.
_MOST_UNFINISHED, _TIMES_THE_USUAL = 2_000, 5


@dataclass(frozen=True)
class RuleChoice:
    """How the floor chooses: a rule's name or a function, and the most orders on the floor."""

    rule: str | Callable[[WaitingForMachine], Any]
    agv_rule: str | Callable[[WaitingForAgv], Any] = "nearest"
    wip: int | None = None


class RunSeed(NamedTuple):
    """Runs with the same seed and number meet the same. Only a `disturbed` one meets mishaps."""

    seed: int = 0
    number: int = 0
    disturbed: bool = False


class StandstillError(NoScheduleError):
    """Some order can never be finished."""


class StoppedRunError(NoScheduleError):
    """The run was asked to stop, and has no result."""


class RunControl(NamedTuple):
    """The means to stop a run, and to hear what share of it is done."""

    stop: threading.Event | None = None
    report: Callable[[float], None] | None = None


@collector_paused()
def run_book(
    shop: Shop,
    choice: RuleChoice,
    run_seed: RunSeed,
    control: RunControl,
    *,
    keep_rows: bool = False,
) -> tuple[Measures, Schedule | None]:
    compiled = compile_shop(shop)
    record = Rows(compiled) if keep_rows else RunRecord(compiled)
    draws = draw(compiled, shop.disturbances, *run_seed[:2]) if run_seed.disturbed else None
    ran = _Run(compiled, record, draws, control)
    orders = book_of(compiled, ran.routings)
    policy = ran.policy(choice, ([order] for order in orders))
    policy.reside(orders)
    ran.go(policy, lambda: len(record.orders) / 4 / len(orders), ran.starts.far - 1)
    if policy.entrance.unfinished:
        raise StandstillError(standstill(compiled, policy, ran.floor.clock.now))
    since = compiled.start.at
    until = max(int(as_rows([record.orders], 4)[:, 2].max(initial=since)), since)
    days = OpenClock(shop, since, until).reading(until) / usual_day(shop)
    left = {order.job.id for order in orders}
    done = {job: end for job, end in compiled.start.finish.items() if job not in left}
    lateness = list(compiled.lateness(done).values())
    measures = Measuring(compiled, record, since, until, days, lateness).measures()
    ends = [until if orders else 0, *compiled.start.finish.values()]
    measures.figures["makespan"] = to_time(max(ends))
    return measures, measured(shop, record.schedule()) if isinstance(record, Rows) else None


def run_stream(
    shop: Shop, choice: RuleChoice, stream: Stream, run_seed: RunSeed, control: RunControl
) -> Measures:
    """The shop's floor must be empty."""
    compiled = compile_shop(shop)
    arrivals, record = Arrivals(compiled, stream, *run_seed[:2]), RunRecord(compiled)
    draws = None
    if run_seed.disturbed:
        draws = draw(compiled, shop.disturbances, run_seed.seed, run_seed.number, arrivals.lots())
    ran = _Run(compiled, record, draws, control)
    clock, begins = ran.floor.clock, compiled.start.at
    in_work = stream.orders_per_day * OrderBook(shop).mean_work() / usual_day(shop)
    most = int(max(_MOST_UNFINISHED, _TIMES_THE_USUAL * max(len(shop.jobs), in_work)))
    policy = ran.policy(choice, arrivals.orders(ran.routings), most)
    ran.go(policy, lambda: (clock.now - begins) / (arrivals.until - begins), arrivals.until)
    if lot := stranded(policy, ran.starts, arrivals.until):
        why = why_it_waits(compiled, policy, lot)
        raise StandstillError(f"The stream cannot be worked off. {why}")
    policy.close()
    record.close()
    open_clock = arrivals.days.clock
    readings = np.linspace(0, open_clock.reading(arrivals.until), CURVE_POINTS + 1)
    edges = open_clock.moments(readings.astype(np.int64))
    return Measuring(compiled, record, arrivals.since, arrivals.until, stream.days).measures(edges)


class _Run:
    def __init__(
        self, compiled: CompiledShop, record: RunRecord, draws: Draws | None, control: RunControl
    ) -> None:
        self._record, self._control, self.starts = record, control, Starts(compiled)
        self.routings = routings_of(compiled, self.starts.usable)
        self.floor = Floor(compiled, record, draws, rest_limit=compiled.work_limit)

    def policy(
        self, choice: RuleChoice, orders: Iterable[list[Order]], most: float = math.inf
    ) -> Dispatching:
        rules = RuleSet(machine_rule(choice.rule), agv_rule(choice.agv_rule), choice.wip, most)
        return Dispatching(self.floor, self._record, rules, self.starts, self.routings, orders)

    def go(self, policy: Dispatching, done: Callable[[], float], until: int) -> None:
        stop, report = self._control

        def look_up() -> None:
            if stop and stop.is_set():
                raise StoppedRunError("The run was stopped before its end.")
            if report:
                report(done())

        run(self.floor, policy, until, look_up)
