"""Following a schedule: every machine, worker, tool, buffer and AGV keeps to its planned order."""

from collections.abc import Iterable, Iterator
from itertools import chain

import simpy

from shoptwin.shop.model import OUTSIDE
from shoptwin.twin.disturbances import Draws
from shoptwin.twin.mechanics.floor import Floor
from shoptwin.twin.mechanics.machine import Machine
from shoptwin.twin.mechanics.policy import HeldSpell, Later, Process
from shoptwin.twin.mechanics.simulation import run
from shoptwin.twin.mechanics.working import Working
from shoptwin.twin.policies.plan.crew import Crew
from shoptwin.twin.policies.plan.doors import doors_of
from shoptwin.twin.policies.plan.tools import ToolCrib
from shoptwin.twin.script import Script
from shoptwin.twin.tasks import NONE, ChargingStop, Task, TripTask, Visit, WorkTask
from shoptwin.twin.trace import Trace


def follow(
    script: Script,
    sizes: dict[str, int | None],
    *,
    draws: Draws | None = None,
    traffic: bool = False,
    arrivals: dict[str, list[int]] | None = None,
    rest_limit: int | None = None,
) -> Trace:
    """Runs until nothing more can happen, which after a deadlock leaves the trace incomplete.

    AGVs book the routes that the schedule states, and with `traffic` their other drives too.
    Buffers are modelled at the machines in `sizes`, where None is unlimited. `arrivals` are those
    of a complete run, and keep delays from causing a deadlock. Where `draws` or `traffic` delay a
    step past its worker's hours, and handover is on, another takes it over. Nobody who can help it
    works longer than `rest_limit`.
    """
    trace = Trace(script)
    floor = Floor(
        script.compiled,
        trace,
        draws,
        books_all=traffic,
        brief_trips=draws is not None and not sizes,
        rest_limit=rest_limit,
    )
    return Following(floor, trace, sizes, arrivals or {}).run()


class Following:
    def __init__(
        self,
        floor: Floor,
        trace: Trace,
        sizes: dict[str, int | None],
        arrivals: dict[str, list[int]],
    ) -> None:
        script = trace.script
        self._floor, self._trace, self._script = floor, trace, script
        self.doors = doors_of(floor.clock, trace, sizes, arrivals)
        floor.buffers.doors.update(self.doors)
        relieves = script.compiled.handover and (floor.disturbed or floor.books_all)
        self._crew, self._tools = Crew(floor, script, relieves), ToolCrib(floor.clock, trace)
        self._works = {machine: iter(works) for machine, works in script.by_machine.items()}
        self._errands: dict[str, Iterator[TripTask | ChargingStop]] = {
            agv: chain(trips, script.last_stops[agv]) for agv, trips in script.by_agv.items()
        }
        # Whoever waits for the lot to come out of a task, and the tasks it has come out of.
        self._awaited: dict[tuple[int, int], simpy.Event] = {}
        self._handed_on: set[tuple[int, int]] = set()
        for visit in script.visits:
            if visit.resident:
                floor.buffers.put(visit, floor.clock.now)
                if not visit.works:
                    floor.clock.process(self._leave_when_ready(visit))

    def run(self) -> Trace:
        floor, trace = self._floor, self._trace
        run(floor, self)
        trace.until, trace.passed = floor.clock.now, self._crew.passed
        trace.staminas = floor.workers.staminas
        for machine, door in self.doors.items():
            trace.arrivals[machine], trace.buffer_needed[machine] = door.admitted, door.needed
        return trace

    def begin(self) -> None:
        subcontractor = Machine(self._floor, self, OUTSIDE)
        for work in self._script.works:
            if work.step.outside:
                self._floor.clock.process(self._outside(subcontractor, work))

    def next_work(self, machine: str) -> Later[WorkTask | None]:
        work = next(self._works[machine], None)
        if work and (work.step.tool is not None or not self._has_lot(work)):
            yield from self._lot_and_tool(work)
        return work

    def next_spell(self, working: Working, last: HeldSpell | None) -> Later[HeldSpell]:
        return self._crew.next_spell(working, last)

    def next_errand(self, agv: str) -> Later[TripTask | ChargingStop | None]:
        # An AGV sets off at once, and waits for the lot at the pick-up.
        yield from ()
        return next(self._errands[agv], None)

    def may_load(self, trip: TripTask) -> Iterable[simpy.Event]:
        return () if self._has_lot(trip) else self._lot_for(trip)

    def spell_over(self, working: Working, held: HeldSpell) -> None:
        self._crew.spell_over(working, held)

    def work_over(self, work: WorkTask) -> None:
        if work.step.tool is not None:
            self._tools.release(work.index, work.step.tool)

    def lot_free(self, task: Task) -> None:
        if isinstance(task, WorkTask) and task.visit and task.index == task.visit.works[-1]:
            self._end_visit(task.visit, task.index)
        else:
            self._hand_on(task.lot, task.index)

    def _outside(self, subcontractor: Machine, work: WorkTask) -> Process:
        yield from self._lot_and_tool(work)
        yield from subcontractor.do(work)

    def _lot_and_tool(self, work: WorkTask) -> Process:
        yield from self._lot_for(work)
        if work.step.tool is not None:
            yield from self._tools.request(work, work.step.tool)

    def _has_lot(self, task: Task) -> bool:
        return task.after != NONE and (task.lot, task.after) in self._handed_on

    def _lot_for(self, task: Task) -> Process:
        """Waits until the lot is there for the task."""
        keys = [(task.lot, task.after)]
        if task.after == NONE:
            keys = keys if self._moves_first(task) else []
            keys += ((last.lot, last.index) for last in self._script.components(task))
        for key in keys:
            if key not in self._handed_on:
                if key not in self._awaited:
                    self._awaited[key] = self._floor.clock.event()
                yield self._awaited[key]

    def _moves_first(self, task: Task) -> bool:
        """Whether a lot that was left at one machine must go on to another by itself."""
        if self._script.shop.layout or not isinstance(task, WorkTask):
            return False
        return self._script.start.lots[task.lot].station not in (None, task.machine)

    def _hand_on(self, lot: int, task: int) -> None:
        self._handed_on.add((lot, task))
        if waiting := self._awaited.pop((lot, task), None):
            waiting.succeed()

    def _leave_when_ready(self, visit: Visit) -> Process:
        yield self._floor.clock.at(self._script.start.lots[visit.lot].ready)
        self._end_visit(visit, NONE)

    def _end_visit(self, visit: Visit, task: int) -> None:
        if visit.exit != NONE:
            self._hand_on(visit.lot, task)
        elif visit.onward == NONE:
            self._floor.buffers.leave(visit, self._floor.clock.now)
            self._hand_on(visit.lot, task)
        else:
            self._floor.clock.process(self._move_on(visit, task))

    def _move_on(self, visit: Visit, task: int) -> Process:
        """Without a layout a lot stays where it is until its next machine has room."""
        yield from self._floor.buffers.enter(self._script.visits[visit.onward])
        self._floor.buffers.leave(visit, self._floor.clock.now)
        self._hand_on(visit.lot, task)
