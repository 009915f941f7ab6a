"""Keeping machines, workers and tools clear for steps that must begin later (ticks)."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from shoptwin.base.ticks import NEVER
from shoptwin.shop.compiled import CompiledShop
from shoptwin.twin.policies.rules.routings import Needs, Routing
from shoptwin.twin.policies.rules.starts import StepPlan

# Its kind and its name.
Resource = tuple[str, str]
# Of a lot in a queue: its next pinned start, its key by the rule, and its number.
Rank = tuple[int, Any, int]


class Claim(NamedTuple):
    """A lot that does not fit just now will begin at `start`, unless one of lower rank does."""

    start: int
    rank: Rank
    resources: frozenset[Resource]


class Claims:
    """Pinned starts claim theirs from the beginning, and each machine may make one more claim.

    Where a pin leaves a choice, the first machine and worker that are in then are kept.
    """

    def __init__(self, compiled: CompiledShop, routings: Iterable[Routing]) -> None:
        self._calendars = compiled.calendars
        self._rest = 0 if compiled.work_limit is None else compiled.min_rest
        self.by_machine: dict[str, Claim] = {}
        self.pinned: dict[Resource, list[int]] = defaultdict(list)
        every = (needs for routing in routings for needs in routing.needs) if compiled.pins else ()
        pinned = [needs for needs in every if needs.pin and needs.pin.start is not None]
        for needs in sorted(pinned, key=lambda each: each.pinned_start):
            machine, worker = self._crew(needs)
            for resource in _resources(machine, [worker], needs.step.tool):
                self.pinned[resource].append(needs.pinned_start)

    def in_the_way(self, plan: StepPlan, tool: str | None, rank: Rank) -> int:
        """The first start of a better claim that this plan would run into, or NEVER."""
        wanted, found = claim_for(plan, tool, rank).resources, NEVER
        for start, other, resources in self.by_machine.values():
            if plan.start < start < plan.end and other < rank and not wanted.isdisjoint(resources):
                found = min(found, start)
        for resource in wanted if self.pinned else ():
            starts = self.pinned.get(resource, [])
            until = plan.end + self._rest if resource[0] == "worker" else plan.end
            later = bisect_left(starts, plan.start + 1)
            if later < len(starts) and starts[later] < min(until, rank[0]):
                found = min(found, starts[later])
        return found

    def _crew(self, needs: Needs) -> tuple[str, str | None]:
        start = needs.pinned_start
        pairs = [
            (machine, worker)
            for machine, ways in needs.ways.items()
            for _, workers in ways
            for worker in workers or (None,)
        ]
        return min(pairs, key=lambda pair: self._calendars.of(*pair).window(start)[0])


def claim_for(plan: StepPlan, tool: str | None, rank: Rank) -> Claim:
    workers = [booking.worker for booking in plan.bookings]
    return Claim(plan.start, rank, frozenset(_resources(plan.choice.machine, workers, tool)))


def _resources(machine: str, workers: Iterable[str | None], tool: str | None) -> Iterator[Resource]:
    yield "machine", machine
    yield from (("worker", worker) for worker in workers if worker is not None)
    if tool is not None:
        yield "tool", tool
