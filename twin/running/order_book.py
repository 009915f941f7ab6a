"""The order book as what a stream copies: its patterns, and its own rate (ticks)."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from statistics import fmean
from typing import NamedTuple

import numpy as np

from shoptwin.base.ticks import to_ticks
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.model import Job, Progress, Shop
from shoptwin.twin.running.open_clock import OpenClock

# Releases that span less of the time until the last due date tell nothing of a rate.
_LEAST_SPREAD = 0.2


class Pattern(NamedTuple):
    """Orders that arrive together: one with its components, and any others that share those.

    `release` is their first, in open ticks. `allowances` run from then to each one's due date.
    """

    jobs: list[Job]
    release: int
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


class OrderBook:
    """The orders of a shop with an empty floor, as patterns for a stream."""

    def __init__(self, shop: Shop) -> None:
        self.shop, self._compiled = shop, compile_shop(shop)
        dates = [to_ticks(time) for job in shop.jobs for time in (job.release, job.due or 0)]
        self._clock = OpenClock(shop, min([0, *dates]), max([1, *dates]))

    @cached_property
    def patterns(self) -> list[Pattern]:
        jobs, dues = self.shop.jobs, self._compiled.dues
        at = dict(zip(dues, self._readings(list(dues.values())), strict=True))
        releases = self._readings([to_ticks(job.release) for job in jobs])
        patterns = []
        for group in _joined(jobs):
            first = min(releases[number] for number in group)
            own = [jobs[number] for number in group]
            allowances = [at[job.id] - first if job.id in at else None for job in own]
            patterns.append(Pattern(own, first, allowances))
        return patterns

    def rate(self) -> tuple[float, str] | None:
        """Arrivals for each open tick, and what that goes by; None if the book does not tell.

        Releases tell, unless they are bunched: then the book is a backlog to be worked off.
        """
        waves, count = Counter(pattern.release for pattern in self.patterns), len(self.patterns)
        first, last = min(waves), max(waves)
        until_due = max(self._readings(list(self._compiled.dues.values())), default=first) - first
        if 2 * max(waves.values()) <= count and last - first >= _LEAST_SPREAD * until_due:
            return count * (len(waves) - 1) / len(waves) / (last - first), "releases"
        return (count / until_due, "due dates") if until_due > 0 else None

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


def _joined(jobs: Sequence[Job]) -> list[list[int]]:
    """The positions of the jobs that hang together through their components."""
    position = {job.id: number for number, job in enumerate(jobs)}
    links = [(number, position[part]) for number, job in enumerate(jobs) for part in job.after]
    if not links:
        return [[number] for number in range(len(jobs))]
    import networkx as nx

    graph = nx.Graph(links)
    graph.add_nodes_from(range(len(jobs)))
    return sorted(sorted(group) for group in nx.connected_components(graph))
