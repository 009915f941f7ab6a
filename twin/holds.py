"""What kept each task of a run from starting sooner (ticks)."""

from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from shoptwin.twin.mechanics.recorder import Worked
from shoptwin.twin.mechanics.working import first_start
from shoptwin.twin.tasks import NONE, Task, TripTask, WorkTask
from shoptwin.twin.trace import Trace


class Part(StrEnum):
    """What time goes into."""

    PROCESSING = "processing"
    SETUP = "set-up"
    TRAVEL = "travel"
    WAIT = "waiting after a step"
    OUTSIDE = "at a subcontractor"
    MACHINE = "waiting for a machine"
    WORKER = "waiting for a worker"
    AGV = "waiting for an AGV"
    CHARGE = "waiting for an AGV to charge"
    TOOL = "waiting for a tool"
    REST = "waiting for a rest"
    SHIFT = "waiting for a shift"
    BUFFER = "waiting for a buffer"
    TRAFFIC = "waiting for traffic"
    RELEASE = "waiting for the release"
    PLAN = "waiting for the planned start"
    EARLIER = "before the replan"


class Wait(NamedTuple):
    part: Part
    since: int
    until: int
    resource: str | None = None


class Hold(NamedTuple):
    """The last thing a task needed came free at `free`, when task `after` let it go.

    It was the lot itself, or a component, if `part` is None. `waits` cover the time from `free` to
    the start. For an AGV, `free` is the end of the empty leg that follows `after`.
    """

    free: int
    after: int
    part: Part | None = None
    resource: str | None = None
    waits: tuple[Wait, ...] = ()


class Holds:
    def __init__(self, trace: Trace) -> None:
        self.trace, self.script = trace, trace.script
        self.min_rest = self.script.compiled.min_rest

    def of(self, task: Task) -> Hold:
        """For a task that has started. Among equals the lot wins, then the machine."""
        if task.after == NONE:
            parts = (Hold(self.trace.over(t.index), t.index) for t in self.script.components(task))
            lot = max([*parts, Hold(self.script.ready[task.lot], NONE)], key=_over)
        else:
            lot = Hold(self.trace.over(task.after), task.after)
        return self._of_work(task, lot) if isinstance(task, WorkTask) else self._of_trip(task, lot)

    def _end(self, task: int, otherwise: int) -> int:
        return otherwise if task == NONE else self.trace.end[task]

    def _of_trip(self, trip: TripTask, lot: Hold) -> Hold:
        approach, start = self.trace.approach_phases(trip.index), self.trace.start[trip.index]
        free = self._end(trip.agv_after, self.script.start.agv_free[trip.agv])
        agv = Hold(approach[-1][2] if approach else free, trip.agv_after, Part.AGV, trip.agv)
        hold = agv if agv.free > lot.free else lot
        wait = Wait(Part.PLAN, hold.free, start)
        absences = self.script.compiled.agv_absences.get(trip.agv, ())
        if any(until == start for _, until in absences):
            wait = Wait(Part.AGV, hold.free, start, trip.agv)
        # A plan that fits the buffers times a trip to arrive just as another lot makes way.
        if self.trace.end[trip.index] in self._departures.get(trip.destination, ()):
            wait = Wait(Part.BUFFER, hold.free, start, trip.destination)
        return hold._replace(waits=(wait,) if start > hold.free else ())

    def _of_work(self, work: WorkTask, lot: Hold) -> Hold:
        free = self._end(work.machine_after, self.script.start.machine_free.get(work.machine, 0))
        holds = [lot, Hold(free, work.machine_after, Part.MACHINE, work.machine)]
        if (tool := work.step.tool) is not None and work.tool_returns:
            holds.append(
                Hold(*self.trace.tool_returns[tool][work.tool_returns - 1], Part.TOOL, tool)
            )
        if spells := self.trace.spells.get(work.index):
            holds.append(self._worker(work, spells[0]))
        hold = max(holds, key=_over)
        moment, waits = _over(hold), list(hold.waits)
        if (room := self._room(work)) > moment:
            waits.append(Wait(Part.BUFFER, moment, room, work.machine))
            moment = room
        return hold._replace(waits=(*waits, *self._closed_or_planned(work, moment)))

    def _worker(self, work: WorkTask, spell: Worked) -> Hold:
        worker, free = spell.worker, spell.free
        rested = free + self.min_rest if spell.follows_rest else free
        if spell.after == NONE and (stretch := self.script.start.last_stretch[worker]):
            rest_ends = stretch[1] + self.min_rest
            rested = max(free, rest_ends) if work.not_before >= rest_ends else free
        rest = (Wait(Part.REST, free, rested, worker),) if rested > free else ()
        return Hold(free, spell.after, Part.WORKER, worker, rest)

    def _room(self, work: WorkTask) -> int:
        """When the machine had room for the lot, in a shop without a layout."""
        size = self.script.compiled.buffers.get(work.machine)
        if self.script.shop.layout or size is None or (visit := work.visit) is None:
            return 0
        if visit.resident or visit.turn <= size:
            return 0
        return self._in_order[work.machine][visit.turn - size - 1]

    def closed(self, work: WorkTask, since: int, until: int) -> Wait:
        """A wait for open hours, put down to whoever comes back last."""
        machine_was_open = work.hours.window(until - 1)[0] < until
        spells = (s.worker for s in self.trace.spells.get(work.index, ()) if s.span[1] >= until)
        return Wait(
            Part.SHIFT, since, until, (machine_was_open and next(spells, "")) or work.machine
        )

    def paused(self, work: WorkTask, since: int, until: int) -> list[Wait]:
        """A pause is closed hours, and at a handover also the wait for a worker who is in."""
        for spell in self.trace.spells[work.index][1:] if work.spells else ():
            if spell.span[0] == until:
                opens = self.script.calendars.of(work.machine, spell.worker).window(since)[0]
                return [
                    self.closed(work, since, opens),
                    Wait(Part.WORKER, opens, until, spell.worker),
                ]
        return [self.closed(work, since, until)]

    def _closed_or_planned(self, work: WorkTask, moment: int) -> list[Wait]:
        start, waits = self.trace.start[work.index], []
        possible = first_start(work, moment, work.parts)
        for since, until in work.calendar.open_between(possible, min(start, work.not_before)):
            waits += [self.closed(work, moment, since), Wait(Part.PLAN, since, until)]
            moment = until
        waits.append(self.closed(work, moment, start))
        return [wait for wait in waits if wait.until > wait.since]

    @cached_property
    def _departures(self) -> dict[str, set[int]]:
        return {machine: set(times) for machine, times in self._in_order.items()}

    @cached_property
    def _in_order(self) -> dict[str, list[int]]:
        """When lots left each machine that has a limited buffer."""
        left = self.trace.left
        return {
            machine: sorted(left[visit.index] for visit in visits if left[visit.index] != NONE)
            for machine, visits in self.script.visits_to.items()
            if self.script.compiled.buffers[machine] is not None
        }


def _over(hold: Hold) -> int:
    return hold.waits[-1].until if hold.waits else hold.free
