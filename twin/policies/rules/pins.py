"""Keeping machines, workers and tools clear for the steps whose start is pinned (ticks)."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable

from shoptwin.base.ticks import NEVER
from shoptwin.shop.compiled import CompiledShop
from shoptwin.twin.policies.rules.routings import Needs, Routing
from shoptwin.twin.policies.rules.starts import Course


class PinnedStarts:
    """Where a pin leaves a choice, the first machine and worker that are in then are kept."""

    def __init__(self, compiled: CompiledShop, routings: Iterable[Routing]) -> None:
        self._calendars = compiled.calendars
        self._rest = 0 if compiled.work_limit is None else compiled.min_rest
        self._starts: dict[tuple[str, str | None], list[int]] = defaultdict(list)
        every = (needs for routing in routings for needs in routing.needs)
        pinned = [needs for needs in every if needs.pin and needs.pin.start is not None]
        for needs in sorted(pinned, key=lambda each: each.pinned_start):
            machine, worker = self._crew(needs)
            for resource in (("machine", machine), ("worker", worker), ("tool", needs.step.tool)):
                if resource[1] is not None:
                    self._starts[resource].append(needs.pinned_start)

    def __bool__(self) -> bool:
        return bool(self._starts)

    def in_the_way(self, course: Course, tool: str | None, own_pin: int) -> int:
        """The pinned start that this course would run into, if it comes before the lot's own."""
        held = [(("machine", course.choice.machine), course.end), (("tool", tool), course.end)]
        held += ((("worker", each.worker), course.end + self._rest) for each in course.bookings)
        for resource, until in held:
            starts = self._starts.get(resource, [])
            later = bisect_left(starts, course.start + 1)
            if later < len(starts) and starts[later] < min(until, own_pin):
                return starts[later]
        return NEVER

    def _crew(self, needs: Needs) -> tuple[str, str | None]:
        start = needs.pinned_start
        pairs = [
            (machine, worker)
            for machine, ways in needs.ways.items()
            for _, workers in ways
            for worker in workers or (None,)
        ]
        return min(pairs, key=lambda pair: self._calendars.of(*pair).window(start)[0])
