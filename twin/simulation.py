"""The SimPy model: a process for each machine and AGV, which share workers and buffers."""

from collections.abc import Generator
from typing import Any

import simpy

from shoptwin.base.ticks import NEVER
from shoptwin.shop.schedule import planned_order
from shoptwin.twin.agv import Agv, Process
from shoptwin.twin.crew import Crew
from shoptwin.twin.disturbances import Draws
from shoptwin.twin.events import Kind
from shoptwin.twin.resources import Buffer, DeliveryBuffer
from shoptwin.twin.stamina import Stamina
from shoptwin.twin.tasks import NONE, PlannedSpell, Script, Task, TripTask, Visit, WorkTask
from shoptwin.twin.tools import ToolCrib
from shoptwin.twin.trace import Trace, Worked
from shoptwin.twin.traffic import Traffic
from shoptwin.twin.working import Working

# A worker who is held, and the planned spell, if any, for which.
Held = tuple[str, PlannedSpell | None]


def simulate(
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
    return _Floor(script, sizes, draws, traffic, arrivals or {}, rest_limit).run()


class _Floor:
    def __init__(
        self,
        script: Script,
        sizes: dict[str, int | None],
        draws: Draws | None,
        traffic: bool,
        arrivals: dict[str, list[int]],
        rest_limit: int | None,
    ) -> None:
        self.script, self.draws, self.books_all = script, draws or Draws(), traffic
        self.layout, compiled = script.shop.layout, script.compiled
        self.env = simpy.Environment(script.start.at)
        self.trace = Trace(script)
        self.min_rest = compiled.min_rest
        self.disturbed = draws is not None
        if rest_limit is not None:
            for worker in script.by_worker:
                stretch = script.start.last_stretch[worker] or (-NEVER, -NEVER)
                self.trace.staminas[worker] = Stamina(rest_limit, self.min_rest, *stretch)
        self.load, self.unload = compiled.loading, compiled.unloading
        self.crew, self.tools = Crew(self.env, script), ToolCrib(self.env, self.trace)
        self.relieves = compiled.handover and (draws is not None or traffic)
        self.traffic = Traffic(compiled.network) if compiled.network else None
        for agv, hops in compiled.under_way:
            assert self.traffic is not None
            self.traffic.hold(agv, hops)
        places = compiled.charging.places if compiled.charging else {}
        self.chargers = {station: simpy.Resource(self.env, n) for station, n in places.items()}
        self.buffers = self._buffers(sizes, arrivals)
        # Whoever waits for the lot to come out of a task, and the tasks it has come out of.
        self.awaited: dict[tuple[int, int], simpy.Event] = {}
        self.handed_on: set[tuple[int, int]] = set()

    def run(self) -> Trace:
        for visit in self.script.visits:
            if visit.resident:
                self.trace.entered[visit.index] = self.script.start.at
                if visit.machine in self.buffers:
                    self.buffers[visit.machine].present.add(visit.index)
                self.env.process(self._resident(visit))
        for works in self.script.by_machine.values():
            self.env.process(self._machine(works))
        for work in self.script.works:
            if work.step.outside:
                self.env.process(self._machine([work]))
        for agv, trips in self.script.by_agv.items():
            self.env.process(self._agv(agv, trips))
        self.env.run()
        self.trace.until, self.trace.passed = self._now, self.crew.passed
        for machine, buffer in self.buffers.items():
            self.trace.arrivals[machine] = buffer.admitted
            self.trace.buffer_needed[machine] = buffer.needed
        return self.trace

    def _buffers(
        self, sizes: dict[str, int | None], arrivals: dict[str, list[int]]
    ) -> dict[str, Buffer]:
        if not self.layout:
            return {machine: Buffer(self.env, size) for machine, size in sizes.items()}
        last = _left_on_machines(self.script) if sizes else {}
        return {
            machine: DeliveryBuffer(
                self.env,
                size,
                None if machine in self.script.compiled.pooled else self.script.by_machine[machine],
                last.get(machine, NONE),
                arrivals.get(machine, ()) if size is not None else (),
            )
            for machine, size in sizes.items()
        }

    @property
    def _now(self) -> int:
        return int(self.env.now)

    def _until(self, moment: int) -> simpy.Timeout:
        return self.env.timeout(max(0, moment - self.env.now))

    def _lot_for(self, task: Task) -> Process:
        """Waits until the lot is there for the task."""
        keys = [(task.lot, task.after)]
        if task.after == NONE:
            keys = keys if self._moves_first(task) else []
            keys += ((last.lot, last.index) for last in self.script.components(task))
        for key in keys:
            if key not in self.handed_on:
                if key not in self.awaited:
                    self.awaited[key] = self.env.event()
                yield self.awaited[key]

    def _moves_first(self, task: Task) -> bool:
        """Whether a lot that was left at one machine must go on to another by itself."""
        if self.layout or not isinstance(task, WorkTask):
            return False
        return self.script.start.lots[task.lot].station not in (None, task.machine)

    def _hand_on(self, lot: int, task: int) -> None:
        self.handed_on.add((lot, task))
        if waiting := self.awaited.pop((lot, task), None):
            waiting.succeed()

    def _enter(self, visit: Visit, patience: int = 0) -> Process:
        if visit.machine in self.buffers:
            yield self.buffers[visit.machine].enter(visit, patience)
        self.trace.entered[visit.index] = self._now

    def _leave(self, visit: Visit) -> None:
        self.trace.left[visit.index] = self._now
        if visit.machine in self.buffers:
            self.buffers[visit.machine].leave(visit)

    def _resident(self, visit: Visit) -> Process:
        if not visit.works:
            yield self._until(self.script.start.lots[visit.lot].ready)
            self._end_visit(visit, NONE)

    def _end_visit(self, visit: Visit, task: int) -> None:
        if visit.exit != NONE:
            self._hand_on(visit.lot, task)
        elif visit.onward == NONE:
            self._leave(visit)
            self._hand_on(visit.lot, task)
        else:
            self.env.process(self._move_on(visit, task))

    def _move_on(self, visit: Visit, task: int) -> Process:
        """Without a layout a lot stays where it is until its next machine has room."""
        yield from self._enter(self.script.visits[visit.onward])
        self._leave(visit)
        self._hand_on(visit.lot, task)

    def _machine(self, works: list[WorkTask]) -> Process:
        """Also a subcontractor, who has a process for each step."""
        script, trace = self.script, self.trace
        for work in works:
            free, tool = script.start.machine_free.get(work.machine, 0), work.step.tool
            if (work.lot, work.after) not in self.handed_on or work.after == NONE:
                yield from self._lot_for(work)
            if tool is not None:
                yield from self.tools.request(work, tool)
            wear = self.draws.machines.get(work.machine)
            working = Working(script, work, self.draws.processing.apply, wear, self.disturbed)
            earliest = max(free, work.not_before, script.ready[work.lot])
            worker = (yield from self._man(work, working, earliest)) if work.spells else None
            if not working.phases or working.left.unattended:
                yield from self._run_alone(work, working, earliest, worker)
                worker = None
            trace.end[work.index] = self._now
            trace.overtime += working.overtime
            if worker:
                self.crew.release(*worker)
            if tool is not None:
                self.tools.release(work.index, tool)
            if work.wait:
                self.env.process(self._after_wait(work))
            else:
                self._go_on(work)

    def _man(
        self, work: WorkTask, working: Working, earliest: int
    ) -> Generator[simpy.Event, Any, Held]:
        """The part of a step that needs a worker. Returns the last of them, who is still held."""
        crew, last = self.crew, work.spells[-1]
        relieved = self.relieves and work.step.pausable
        for turn, spell in enumerate(work.spells):
            until, begins = spell.until, max(earliest, spell.not_before)
            if relieved:
                if spell is last and spell.end is not None:
                    until = crew.leaves(work, spell.worker, spell.end)
                # Until the step can go on, the worker stays free to relieve another.
                yield self._until(min(until, spell.calendar.window(max(begins, self._now))[0]))
            asked = crew.request(spell)
            if not (asked.triggered and self.disturbed):
                yield asked if until == NEVER else asked | self._until(until)
            if not asked.triggered:
                crew.drop(spell)
                continue
            yield from self._attend(work, working, spell, begins, until)
            if not working.needs_worker:
                for later in work.spells[turn + 1 :]:
                    crew.drop(later)
                return spell.worker, spell
            crew.release(spell.worker, spell)
        worker = last.worker
        while True:
            yield self._until(max(earliest, working.phases[-1][2] if working.phases else 0))
            worker = yield crew.call(work, worker)
            choice, calendar = (
                work.step.choice(work.machine, worker),
                self.script.calendars.of(work.machine, worker),
            )
            assert choice is not None
            relief = PlannedSpell(work, worker, choice, calendar, earliest, None)
            yield from self._attend(
                work, working, relief, earliest, crew.leaves(work, worker, self._now + 1)
            )
            if not working.needs_worker:
                return worker, None
            crew.release(worker)

    def _attend(
        self, work: WorkTask, working: Working, spell: PlannedSpell, earliest: int, until: int
    ) -> Process:
        """A worker who is held does what they can before `until`."""
        crew, trace, worker = self.crew, self.trace, spell.worker
        earliest = max(earliest, crew.free[worker] + self.min_rest * spell.follows_rest)
        stamina = trace.staminas.get(worker)
        rests = stamina.rests if stamina else 0
        start = working.start(spell.calendar, max(earliest, self._now), stamina, until)
        if start < until and not working.phases:
            if trace.entered[work.visit] == NONE:
                yield from self._come_in(work, start)
                start = working.start(spell.calendar, self._now, stamina, until)
            if start < until:
                self._begin(work, working, start)
        if start >= until:
            if stamina and stamina.rests > rests:
                # They rest until they leave, and must not be called again meanwhile.
                yield self._until(until)
            return
        phases = working.attend(spell, start, until, stamina)
        worked = Worked(worker, phases, crew.last[worker], crew.free[worker], spell.follows_rest)
        trace.spells.setdefault(work.index, []).append(worked)
        trace.by_worker[worker].append(worked)
        yield self._until(min(until, phases[-1][2]))
        crew.free[worker], crew.last[worker] = self._now, work.index
        if stamina and stamina.rests > rests and working.needs_worker:
            yield self._until(until)

    def _run_alone(
        self, work: WorkTask, working: Working, earliest: int, worker: Held | None
    ) -> Process:
        if worker:
            self.crew.release(*worker)
        start = self._now
        if not working.phases:
            start = working.start(work.calendar, max(earliest, start))
            if work.visit != NONE and self.trace.entered[work.visit] == NONE:
                yield from self._come_in(work, start)
                start = working.start(work.calendar, self._now)
            self._begin(work, working, start)
        working.run_alone(start)
        yield self._until(working.phases[-1][2])

    def _come_in(self, work: WorkTask, start: int) -> Process:
        """Without a layout, a lot from outside the shop comes in as its step starts."""
        yield self._until(start)
        yield from self._enter(self.script.visits[work.visit])

    def _begin(self, work: WorkTask, working: Working, start: int) -> None:
        if work.machine in self.buffers:
            self.buffers[work.machine].begin(work)
        self.trace.start[work.index], self.trace.phases[work.index] = start, working.phases

    def _after_wait(self, work: WorkTask) -> Process:
        yield self.env.timeout(work.wait)
        self._go_on(work)

    def _go_on(self, work: WorkTask) -> None:
        if work.visit != NONE and work.index == (visit := self.script.visits[work.visit]).works[-1]:
            self._end_visit(visit, work.index)
        else:
            self._hand_on(work.lot, work.index)

    def _agv(self, name: str, trips: list[TripTask]) -> Process:
        env, script, trace, draws = self.env, self.script, self.trace, self.draws
        agv = Agv(
            env, trace, name, self.traffic, self.books_all, self.chargers, draws.agvs.get(name)
        )
        # Without buffers nobody sees a lot come or go, and a disturbed run can spare those events.
        brief = self.disturbed and not self.buffers
        yield self._until(script.start.agv_free[name])
        for trip in trips:
            approach = trace.approach[trip.index] = []
            pace = draws.empty.of(trip)
            if trip.stops:
                yield from agv.make_stops(trip.stops, pace, approach)
            if agv.absences:
                yield from agv.come_back(trip.empty)
            arrives = agv.drive_empty(trip.empty, pace, approach)
            if not brief and approach[-1].phases:
                yield from agv.ride(approach[-1].drive, arrives)
            if (trip.lot, trip.after) not in self.handed_on or trip.after == NONE:
                yield from self._lot_for(trip)
            now = int(env.now)
            start = max(trip.not_before, script.ready[trip.lot], arrives, now)
            if agv.absences:
                start = agv.present(start, self.load + trip.loaded.driving + self.unload)
            if start + self.load * brief > now:
                yield env.timeout(start + self.load * brief - now)
            if brief:
                yield env.timeout(self._carry_briefly(agv, trip, start) - start - self.load)
            else:
                yield from self._carry(agv, trip)
            trace.end[trip.index] = int(env.now)
            self._hand_on(trip.lot, trip.index)
        if stops := script.last_stops[name]:
            yield from agv.make_stops(stops, 1.0, trace.last_stops.setdefault(name, []))

    def _carry_briefly(self, agv: Agv, trip: TripTask, start: int) -> int:
        """From the moment at which the lot is on the AGV. Returns the trip's end."""
        trace = self.trace
        trace.start[trip.index] = start
        phases = trace.phases[trip.index] = (
            [(Kind.LOAD, start, start + self.load)] if self.load else []
        )
        trace.drives[trip.index] = agv.drive(
            trip.loaded, Kind.LOADED, self.draws.loaded.of(trip), phases
        )
        arrived = phases[-1][2]
        if self.unload:
            phases.append((Kind.UNLOAD, arrived, arrived + self.unload))
        if trip.leaves != NONE:
            trace.left[trip.leaves] = start
        if trip.enters != NONE:
            trace.entered[trip.enters] = arrived + self.unload
        return arrived + self.unload

    def _carry(self, agv: Agv, trip: TripTask) -> Process:
        start = self.trace.start[trip.index] = self._now
        phases = self.trace.phases[trip.index] = []
        if trip.leaves != NONE:
            self._leave(self.script.visits[trip.leaves])
        if self.load:
            phases.append((Kind.LOAD, start, start + self.load))
            yield self.env.timeout(self.load)
        drive = agv.drive(trip.loaded, Kind.LOADED, self.draws.loaded.of(trip), phases)
        self.trace.drives[trip.index], arrived = drive, phases[-1][2]
        yield from agv.ride(drive, arrived)
        if self.unload:
            yield self.env.timeout(self.unload)
        if trip.enters != NONE:
            yield from self._enter(self.script.visits[trip.enters], self._patience(trip))
        # Room is only needed once the lot is down, so the unloading is the last part of any wait.
        if self._now - self.unload > arrived:
            phases.append((Kind.FULL, arrived, self._now - self.unload))
        if self.unload:
            phases.append((Kind.UNLOAD, self._now - self.unload, self._now))

    def _patience(self, trip: TripTask) -> int:
        """Deliveries that make room again in the same instant go in ahead of those that stay."""
        if trip.destination not in self.buffers:
            return 0
        tasks, now, visit = self.script.tasks, self._now, self.script.visits[trip.enters]
        following = tasks[trip.agv_next] if trip.agv_next != NONE else None
        goes_on = following is not None and following.not_before <= now
        if goes_on and isinstance(following, TripTask) and following.origin == trip.destination:
            return 0 if following.after == NONE or self.trace.end[following.after] != NONE else 1
        work = tasks[visit.works[0]]
        passes = isinstance(work, WorkTask) and not sum(work.parts) + work.wait
        return 1 if goes_on or (passes and work.not_before <= now) else 2


def _left_on_machines(script: Script) -> dict[str, int]:
    """The visit that each machine ran last before the schedule begins, if it is not over."""
    past = script.shop.progress
    if past is None:
        return {}
    last_on = {row.machine: row for row in sorted(past.operations, key=planned_order)}
    carried = {(trip.job, trip.lot): trip.op for trip in sorted(past.trips, key=planned_order)}
    found = {}
    for visit in script.visits:
        lot, row = script.start.lots[visit.lot], last_on.get(visit.machine)
        key = (lot.job.id, lot.number)
        if visit.resident and row and (row.job, row.lot) == key and carried.get(key, 0) <= row.op:
            found[visit.machine] = visit.index
    return found
