"""Choosing the AGVs for a schedule that has no trips.

Operations are taken in their planned order. Each one's trip goes into the gap of an AGV's day that
brings the lot in time with the least empty driving, or else soonest.
"""

from bisect import bisect_right, insort
from collections.abc import Iterator
from typing import NamedTuple

from shoptwin.base.ticks import NEVER
from shoptwin.layouts.layout import Layout
from shoptwin.twin.mechanics.working import Working
from shoptwin.twin.script import Script
from shoptwin.twin.tasks import NONE, Task, TripTask, WorkTask

# Gaps tried on each AGV, after the lot is ready and before its last trip: keeps the cost linear.
_GAPS = 8


class _Booking(NamedTuple):
    start: int
    end: int
    origin: str
    destination: str
    trip: TripTask | None = None


def dispatch(script: Script, works: list[WorkTask]) -> None:
    """Gives every trip its AGV, its place in that AGV's order and its start."""
    assert script.shop.layout is not None
    dispatcher = _Dispatcher(script, script.shop.layout)
    for work in works:
        dispatcher.run(work)
    for task in script.tasks:
        if isinstance(task, TripTask):
            dispatcher.send(task)
    for agv, day in dispatcher.days.items():
        for position, booking in enumerate(day):
            if trip := booking.trip:
                trip.agv, trip.not_before, trip.order = agv, booking.start, (position,)


class _Dispatcher:
    def __init__(self, script: Script, layout: Layout) -> None:
        self.script, self.drive = script, layout.drive_ticks
        start = script.start
        self.days = {
            agv: [_Booking(start.at, start.agv_free[agv], station, station)]
            for agv, station in start.agv_station.items()
        }
        self.starts: dict[int, int] = {}
        self.ends: dict[int, int] = {}
        self.worker_free: dict[str, int] = {}
        self.tool_returns = {tool: script.tools_under_way(tool) for tool in script.by_tool}
        self.sent: set[int] = set()

    def run(self, work: WorkTask) -> None:
        script = self.script
        for before in script.components(work) if work.after == NONE else [script.tasks[work.after]]:
            if isinstance(before, TripTask):
                self.send(before)
        working = Working(script.compiled, work)
        earliest = max(
            work.not_before,
            self._ready(work),
            script.start.machine_free.get(work.machine, 0),
            self.ends.get(work.machine_after, 0),
            self._tool_free(work),
        )
        for spell in work.spells:
            begins = max(earliest, spell.not_before, self.worker_free.get(spell.worker, 0))
            start = working.start(spell.calendar, begins)
            if start < spell.until and working.needs_worker:
                phases = working.attend(spell, start, spell.until)
                if spell is work.spells[0]:
                    self.worker_free[spell.worker] = phases[-1][2]
        working.run_alone(
            working.phases[-1][2] if working.phases else working.start(work.calendar, earliest)
        )
        self.ends[work.index] = working.phases[-1][2]
        if work.step.tool is not None:
            insort(self.tool_returns[work.step.tool], self.ends[work.index])

    def _tool_free(self, work: WorkTask) -> int:
        if work.step.tool is None or not work.tool_returns:
            return 0
        return self.tool_returns[work.step.tool][work.tool_returns - 1]

    def _ready(self, task: Task) -> int:
        """When the lot is there for the task, as far as the tasks before it are laid out."""
        script = self.script
        before = script.components(task) if task.after == NONE else [script.tasks[task.after]]
        ends = (self.ends[each.index] + each.wait for each in before if each.index in self.ends)
        return max(script.ready[task.lot], *ends, 0)

    def send(self, trip: TripTask) -> None:
        if trip.index in self.sent:
            return
        self.sent.add(trip.index)
        for last in self.script.components(trip):
            if isinstance(last, TripTask):
                self.send(last)
        ready = self._ready(trip)
        room = self._room(trip)
        length = self.script.compiled.trip(trip.origin, trip.destination)
        goes_on = trip is not self.script.routes[trip.lot][-1]
        due = self.script.tasks[trip.index + 1].not_before if goes_on else 0
        _, _, start, agv, position = min(
            (max(due, start + length), empty, start, agv, position)
            for agv in self.days
            for start, empty, position in self._gaps(agv, trip, ready, room, length)
        )
        booking = _Booking(start, start + length, trip.origin, trip.destination, trip)
        self.days[agv].insert(position, booking)
        self.starts[trip.index], self.ends[trip.index] = start, start + length

    def _room(self, trip: TripTask) -> int:
        """When the destination has room, after fetching the lot that must make way."""
        script = self.script
        if trip.to_visit is None:
            return 0
        capacity = script.compiled.buffers[trip.destination]
        turn = trip.to_visit.turn
        if capacity is None or turn <= capacity:
            return 0
        earlier = script.visits_to[trip.destination][turn - capacity - 1]
        done = script.start.lots[earlier.lot].ready
        if earlier.works:
            done = self.ends.get(earlier.works[-1], NEVER) + script.tasks[earlier.works[-1]].wait
        if done >= NEVER:
            return 0
        if earlier.exit != NONE and isinstance(away := script.tasks[earlier.exit], TripTask):
            self.send(away)
        return self.starts.get(earlier.exit, done)

    def _gaps(
        self, agv: str, trip: TripTask, ready: int, room: int, length: int
    ) -> Iterator[tuple[int, int, int]]:
        """(start, added empty driving, position) of the places where the trip fits."""
        day = self.days[agv]
        # Only before trips that start later: those cannot be ones that this trip waits for.
        first = max(1, bisect_right(day, max(ready, room), key=lambda booking: booking.start))
        last = len(day) + 1
        soon = range(first, min(last, first + _GAPS))
        for position in (*soon, *range(max(soon.stop, last - _GAPS), last)):
            before = day[position - 1]
            empty = self.drive(before.destination, trip.origin)
            start = max(ready, room - length, before.end + empty)
            if position < len(day):
                following = day[position]
                onward = self.drive(trip.destination, following.origin)
                if start + length + onward > following.start:
                    continue
                empty += onward - self.drive(before.destination, following.origin)
            yield start, empty, position
