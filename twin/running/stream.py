"""A stream of orders: copies of the book's, which arrive at random in open hours (ticks)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from shoptwin.base.ticks import NEVER
from shoptwin.shop.compiled import CompiledShop
from shoptwin.shop.span_sums import Ticks
from shoptwin.shop.start import Lot
from shoptwin.twin.disturbances import ARRIVALS, chance
from shoptwin.twin.policies.rules.lots import Order
from shoptwin.twin.policies.rules.routings import Routing
from shoptwin.twin.running.order_book import OrderBook
from shoptwin.twin.running.working_days import working_days


@dataclass(frozen=True)
class Stream:
    """`days` are measured, after `warm_up` more. All are working days."""

    days: int
    warm_up: int
    orders_per_day: float


class Arrivals:
    """Those of one run. The same seed and number give the same ones under any rule or fleet.

    A higher rate brings the same orders in the same order, sooner.
    """

    def __init__(self, compiled: CompiledShop, stream: Stream, seed: int, number: int) -> None:
        self._compiled, self._patterns = compiled, OrderBook(compiled.shop).patterns
        longest = max((a or 0 for each in self._patterns for a in each.allowances), default=0)
        total = stream.warm_up + stream.days
        self.days = days = working_days(compiled.shop, total, longest)
        self.since, self.until = days.starts[stream.warm_up], days.starts[total]
        gap = days.open_ticks(stream.warm_up, total) / (stream.days * stream.orders_per_day)
        end = days.clock.reading(self.until)
        # So many that the last lies beyond the end, but for a chance of one in 10¹⁵.
        most = int(end / gap + 8 * math.sqrt(end / gap) + 40)
        gaps = chance(seed, number, ARRIVALS).exponential(gap, most)
        readings = np.cumsum(gaps)
        self._readings: Ticks = np.ceil(readings[readings < end]).astype(np.int64)
        picks = chance(seed, number, ARRIVALS, 1).random(len(self._readings))
        self._picks = (picks * len(self._patterns)).astype(np.int64)

    def lots(self) -> Iterator[Lot]:
        """The book's lot for each that will arrive."""
        by_job: dict[str, list[Lot]] = {job: [] for job in self._compiled.shop.job_by_id}
        for lot in self._compiled.start.lots:
            by_job[lot.job.id].append(lot)
        for pick in self._picks.tolist():
            yield from (lot for job in self._patterns[pick].jobs for lot in by_job[job.id])

    def orders(self, routings: list[Routing]) -> Iterator[list[Order]]:
        """Each arrival's, in the order in which they come."""
        by_job: dict[str, list[Routing]] = {job: [] for job in self._compiled.shop.job_by_id}
        for routing in routings:
            by_job[routing.lot.job.id].append(routing)
        clock, number, first_lot = self.days.clock, 0, 0
        picks = self._picks.tolist()
        allowances = [a or 0 for pick in picks for a in self._patterns[pick].allowances]
        sizes = [len(self._patterns[pick].jobs) for pick in picks]
        dues = clock.moments(np.repeat(self._readings, sizes) + np.array(allowances, np.int64))
        for pick, release in zip(picks, clock.moments(self._readings).tolist(), strict=True):
            orders: dict[str, Order] = {}
            jobs, _, own = self._patterns[pick]
            for job, allowance in zip(jobs, own, strict=True):
                due = NEVER if allowance is None else int(dues[number])
                orders[job.id] = Order(number, job, by_job[job.id], first_lot, release, due)
                number, first_lot = number + 1, first_lot + len(by_job[job.id])
            for order in orders.values():
                for part in order.job.after:
                    orders[part].assemblies.append(order)
                    order.parts += 1
            yield list(orders.values())
