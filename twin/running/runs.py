"""One run by rules: of the order book, or of a stream of orders."""

import math
import threading
from collections.abc import Callable, Iterable, Iterator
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
from shoptwin.twin.policies.rules.dispatching import Dispatching, Rules
from shoptwin.twin.policies.rules.lots import Order
from shoptwin.twin.policies.rules.orders import book_of
from shoptwin.twin.policies.rules.ranking import (
    WaitingForAgv,
    WaitingForMachine,
    agv_rule,
    machine_rule,
)
from shoptwin.twin.policies.rules.routings import routings_of
from shoptwin.twin.policies.rules.standstill import standstill
from shoptwin.twin.policies.rules.starts import Starts
from shoptwin.twin.running.measures import Measures, Measuring
from shoptwin.twin.running.open_clock import OpenClock, usual_day
from shoptwin.twin.running.rows import Rows
from shoptwin.twin.running.spans import as_rows
from shoptwin.twin.running.stream import Arrivals, Stream
from shoptwin.twin.running.tally import Tally

# A stream's curves have so many points, evenly spread over its open hours.
CURVE_POINTS = 100
# With more unfinished orders than this, and three times the book's, further ones are only counted.
# The shop cannot keep up then, and every choice would take longer than the last.
_MOST_UNFINISHED = 2_000


@dataclass(frozen=True)
class Practice:
    """How the floor chooses: a rule's name or a function, and the most orders on the floor."""

    rule: str | Callable[[WaitingForMachine], Any]
    agv_rule: str | Callable[[WaitingForAgv], Any] = "nearest"
    wip: int | None = None


class Luck(NamedTuple):
    """Runs with the same seed and number meet the same. Only a `disturbed` one meets mishaps."""

    seed: int = 0
    number: int = 0
    disturbed: bool = False


class StoppedRunError(NoScheduleError):
    """The run was asked to stop, and has no result."""


class Watch(NamedTuple):
    """The means to stop a run, and to hear what share of it is done."""

    stop: threading.Event | None = None
    report: Callable[[float], None] | None = None


@collector_paused()
def run_book(
    shop: Shop, practice: Practice, luck: Luck, watch: Watch, *, keep_rows: bool = False
) -> tuple[Measures, Schedule | None]:
    """Raises NoScheduleError if the floor comes to a standstill."""
    compiled = compile_shop(shop)
    tally = Rows(compiled) if keep_rows else Tally(compiled)
    draws = draw(compiled, shop.disturbances, *luck[:2]) if luck.disturbed else None
    ran = _Run(compiled, tally, draws, watch)
    orders = book_of(compiled, ran.routings)
    policy = ran.policy(practice, orders)
    policy.reside(orders)
    ran.go(policy, lambda: len(tally.orders) / 4 / len(orders))
    if policy.gate.on_floor or policy.gate.outside:
        raise NoScheduleError(standstill(compiled, policy, ran.floor.clock.now))
    since = compiled.start.at
    until = max(int(as_rows([tally.orders], 4)[:, 2].max(initial=since)), since)
    days = OpenClock(shop, since, until).reading(until) / usual_day(shop)
    measures = Measuring(compiled, tally, since, until, days).measures()
    ends = [until if orders else 0, *compiled.start.finish.values()]
    measures.figures["makespan"] = to_time(max(ends))
    return measures, measured(shop, tally.schedule()) if isinstance(tally, Rows) else None


def run_stream(
    shop: Shop, practice: Practice, stream: Stream, luck: Luck, watch: Watch
) -> Measures:
    """The shop's floor must be empty."""
    compiled = compile_shop(shop)
    arrivals, tally = Arrivals(compiled, stream, *luck[:2]), Tally(compiled)
    draws = None
    if luck.disturbed:
        draws = draw(compiled, shop.disturbances, luck.seed, luck.number, arrivals.lots())
    ran, most = _Run(compiled, tally, draws, watch), max(_MOST_UNFINISHED, 3 * len(shop.jobs))
    clock, begins = ran.floor.clock, compiled.start.at

    def let_in() -> Iterator[Order]:
        for orders in arrivals.orders(ran.routings):
            if len(policy.gate.on_floor) + len(policy.gate.outside) < most:
                yield from orders
            else:
                for order in orders:
                    tally.turned_away(order)

    policy = ran.policy(practice, let_in())
    ran.go(policy, lambda: (clock.now - begins) / (arrivals.until - begins), arrivals.until)
    open_clock = arrivals.days.clock
    readings = np.linspace(0, open_clock.reading(arrivals.until), CURVE_POINTS + 1)
    edges = open_clock.moments(readings.astype(np.int64))
    return Measuring(compiled, tally, arrivals.since, arrivals.until, stream.days).measures(edges)


class _Run:
    def __init__(
        self, compiled: CompiledShop, tally: Tally, draws: Draws | None, watch: Watch
    ) -> None:
        self._tally, self._watch, self._starts = tally, watch, Starts(compiled)
        self.routings = routings_of(compiled, self._starts.usable)
        self.floor = Floor(compiled, tally, draws, rest_limit=compiled.work_limit)

    def policy(self, practice: Practice, orders: Iterable[Order]) -> Dispatching:
        rules = Rules(machine_rule(practice.rule), agv_rule(practice.agv_rule), practice.wip)
        return Dispatching(self.floor, self._tally, rules, self._starts, self.routings, orders)

    def go(self, policy: Dispatching, done: Callable[[], float], until: float = math.inf) -> None:
        stop, report = self._watch

        def look_up() -> None:
            if stop and stop.is_set():
                raise StoppedRunError("The run was stopped before its end.")
            if report:
                report(done())

        run(self.floor, policy, until, look_up)
        policy.close()
        self._tally.close()
