"""Choosing the AGVs for a schedule that has no trips.

Operations are taken in their planned order. Each one's trip goes into the gap of an AGV's day that
brings the lot in time with the least empty driving, or else soonest.
"""

from bisect import bisect_right
from collections.abc import Iterator
from typing import NamedTuple

from shoptwin.base.ticks import NEVER, to_ticks
from shoptwin.layouts.layout import Layout
from shoptwin.twin.tasks import NONE, Haul, Script, Work
from shoptwin.twin.working import lay_out

# Gaps tried on each AGV, after the lot is ready and before its last trip: keeps the cost linear.
_GAPS = 8


class _Booking(NamedTuple):
    start: int
    end: int
    origin: str
    destination: str
    haul: Haul | None = None


def dispatch(script: Script, works: list[Work]) -> None:
    """Gives every haul its AGV, its place in that AGV's order and its start."""
    assert script.shop.layout is not None
    dispatcher = _Dispatcher(script, script.shop.layout)
    for work in works:
        dispatcher.run(work)
    for step in script.steps:
        if isinstance(step, Haul):
            dispatcher.send(step)
    for agv, day in dispatcher.days.items():
        for position, booking in enumerate(day):
            if haul := booking.haul:
                haul.agv, haul.not_before, haul.order = agv, booking.start, (position,)


class _Dispatcher:
    def __init__(self, script: Script, layout: Layout) -> None:
        self.script, self.drive = script, layout.drive_ticks
        rules, start = script.shop.rules, script.start
        self.handling = to_ticks(rules.load_time) + to_ticks(rules.unload_time)
        self.days = {
            agv: [_Booking(start.at, start.agv_free[agv], station, station)]
            for agv, station in start.agv_station.items()
        }
        self.starts: dict[int, int] = {}
        self.ends: dict[int, int] = {}
        self.sent: set[int] = set()

    def run(self, work: Work) -> None:
        script = self.script
        if work.after != NONE and isinstance(haul := script.steps[work.after], Haul):
            self.send(haul)
        earliest = max(
            work.not_before,
            script.start.lots[work.lot].ready,
            script.start.machine_free[work.machine],
            *(self.ends.get(i, 0) for i in (work.after, work.machine_after, work.worker_after)),
        )
        self.ends[work.index] = lay_out(work, earliest, work.processing)[-1][2]

    def send(self, haul: Haul) -> None:
        if haul.index in self.sent:
            return
        self.sent.add(haul.index)
        ready = self.ends.get(haul.after, self.script.start.lots[haul.lot].ready)
        room = self._room(haul)
        length = self.handling + self.drive(haul.origin, haul.destination)
        due = self.script.steps[haul.index + 1].not_before if haul.enters != NONE else 0
        _, _, start, agv, position = min(
            (max(due, start + length), empty, start, agv, position)
            for agv in self.days
            for start, empty, position in self._gaps(agv, haul, ready, room, length)
        )
        booking = _Booking(start, start + length, haul.origin, haul.destination, haul)
        self.days[agv].insert(position, booking)
        self.starts[haul.index], self.ends[haul.index] = start, start + length

    def _room(self, haul: Haul) -> int:
        """When the destination has room, after fetching the lot that must make way."""
        script = self.script
        if haul.enters == NONE:
            return 0
        capacity = script.shop.machine_by_id[haul.destination].buffer
        turn = script.visits[haul.enters].turn
        if capacity is None or turn <= capacity:
            return 0
        earlier = script.visits_to[haul.destination][turn - capacity - 1]
        done = script.start.lots[earlier.lot].ready
        if earlier.works:
            done = self.ends.get(earlier.works[-1], NEVER)
        if done == NEVER:
            return 0
        if earlier.exit != NONE and isinstance(away := script.steps[earlier.exit], Haul):
            self.send(away)
        return self.starts.get(earlier.exit, done)

    def _gaps(
        self, agv: str, haul: Haul, ready: int, room: int, length: int
    ) -> Iterator[tuple[int, int, int]]:
        """(start, added empty driving, position) of the places where the trip fits."""
        day = self.days[agv]
        # Only before trips that start later: those cannot be ones that this trip waits for.
        first = max(1, bisect_right(day, max(ready, room), key=lambda booking: booking.start))
        last = len(day) + 1
        soon = range(first, min(last, first + _GAPS))
        for position in (*soon, *range(max(soon.stop, last - _GAPS), last)):
            before = day[position - 1]
            empty = self.drive(before.destination, haul.origin)
            start = max(ready, room - length, before.end + empty)
            if position < len(day):
                following = day[position]
                onward = self.drive(haul.destination, following.origin)
                if start + length + onward > following.start:
                    continue
                empty += onward - self.drive(before.destination, following.origin)
            yield start, empty, position
