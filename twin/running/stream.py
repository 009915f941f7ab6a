"""A stream of orders: copies of the book's, which arrive at random in open hours (ticks)."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from statistics import fmean
from typing import NamedTuple

import numpy as np

from shoptwin.base.ticks import NEVER, to_ticks
from shoptwin.shop.compiled import CompiledShop, compile_shop
from shoptwin.shop.model import Job, Progress, Shop
from shoptwin.shop.span_sums import Ticks
from shoptwin.shop.start import Lot
from shoptwin.twin.disturbances import ARRIVALS, chance
from shoptwin.twin.policies.rules.lots import Order
from shoptwin.twin.policies.rules.routings import Routing
from shoptwin.twin.running.open_clock import OpenClock, working_days


@dataclass(frozen=True)
class Stream:
    """`days` are measured, after `warm_up` more. All are working days."""

    days: int
    warm_up: int
    orders_per_day: float


class Pattern(NamedTuple):
    """An order that is no other's component, last among its components.

    `allowances` are the open ticks from their first release to each one's due date.
    """

    jobs: list[Job]
    allowances: list[int | None]


def with_empty_floor(shop: Shop) -> Shop:
    """From the moment of its last replan, with every order still to be made in full."""
    if (past := shop.progress) is None:
        return shop
    jobs = tuple(
        replace(job, after=tuple(part for part in job.after if part not in past.cancelled))
        for job in shop.jobs
        if job.id not in past.cancelled
    )
    return replace(shop, jobs=jobs, progress=Progress(past.at, open_end=past.open_end))


class Book:
    """The orders of a shop with an empty floor, as patterns for a stream."""

    def __init__(self, shop: Shop) -> None:
        self.shop, self._compiled = shop, compile_shop(shop)
        dates = [to_ticks(time) for job in shop.jobs for time in (job.release, job.due or 0)]
        self._clock = OpenClock(shop, min(0, *dates), max(1, *dates))

    @cached_property
    def patterns(self) -> list[Pattern]:
        shop, dues = self.shop, self._compiled.dues
        components = {part for job in shop.jobs for part in job.after}
        position = {job.id: number for number, job in enumerate(shop.jobs)}
        at = dict(zip(dues, self._readings(list(dues.values())), strict=True))
        releases = self._readings([to_ticks(job.release) for job in shop.jobs])
        patterns = []
        for product in (job for job in shop.jobs if job.id not in components):
            names = [product.id]
            for name in names:
                names += (part for part in shop.job_by_id[name].after if part not in names)
            names = [*sorted(names[1:], key=position.__getitem__), product.id]
            first = min(releases[position[name]] for name in names)
            allowances = [at[name] - first if name in at else None for name in names]
            patterns.append(Pattern([shop.job_by_id[name] for name in names], allowances))
        return patterns

    def rate(self) -> tuple[float, str] | None:
        """Orders for each open tick, and what that goes by; None if the book does not tell.

        Releases tell, unless most are at one moment: then the book is a backlog to be worked off.
        """
        products = [pattern.jobs[-1] for pattern in self.patterns]
        releases = sorted(self._readings([to_ticks(job.release) for job in products]))
        if 2 * releases.count(releases[0]) <= len(releases):
            waves = len(set(releases))
            return len(products) * (waves - 1) / waves / (releases[-1] - releases[0]), "releases"
        last_due = max(self._readings(list(self._compiled.dues.values())), default=0)
        return (
            (len(products) / (last_due - releases[0]), "due dates")
            if last_due > releases[0]
            else None
        )

    def mean_steps(self) -> float:
        """Of an arrival, its components included."""
        steps = dict.fromkeys(self.shop.job_by_id, 0)
        for lot in self._compiled.start.lots:
            steps[lot.job.id] += len(lot.remaining)
        return fmean(sum(steps[job.id] for job in pattern.jobs) for pattern in self.patterns)

    def mean_work(self) -> float:
        """An arrival's way through an empty shop, roughly: its longest lots, one after another."""
        compiled, longest = self._compiled, dict.fromkeys(self.shop.job_by_id, 0)
        for lot in compiled.start.lots:
            work = sum(step.slowest + step.wait for step in compiled.route(lot))
            longest[lot.job.id] = max(longest[lot.job.id], work)
        return fmean(sum(longest[job.id] for job in pattern.jobs) for pattern in self.patterns)

    def _readings(self, moments: list[int]) -> list[int]:
        readings: list[int] = self._clock.readings(np.array(moments, np.int64)).tolist()
        return readings


class Arrivals:
    """Those of one run. The same seed and number give the same ones under any rule or fleet.

    A higher rate brings the same orders in the same order, sooner.
    """

    def __init__(self, compiled: CompiledShop, stream: Stream, seed: int, number: int) -> None:
        self._compiled, self._patterns = compiled, Book(compiled.shop).patterns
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
            for job, allowance in zip(*self._patterns[pick], strict=True):
                due = NEVER if allowance is None else int(dues[number])
                orders[job.id] = Order(number, job, by_job[job.id], first_lot, release, due)
                number, first_lot = number + 1, first_lot + len(by_job[job.id])
            for order in orders.values():
                for part in order.job.after:
                    orders[part].assemblies.append(order)
                    order.parts += 1
            yield list(orders.values())
