"""The SimPy model: a process for each machine and AGV, which share workers and buffers."""

from collections.abc import Generator
from typing import Any

import simpy

from shoptwin.shop.schedule import planned_order
from shoptwin.twin.disturbances import Draws
from shoptwin.twin.events import Kind
from shoptwin.twin.resources import Buffer, DeliveryBuffer, WorkerResource
from shoptwin.twin.tasks import NONE, Script, Task, TripTask, Visit, WorkTask
from shoptwin.twin.trace import Trace
from shoptwin.twin.traffic import Traffic
from shoptwin.twin.working import Phase, first_start, lay_out, lay_out_drive

Process = Generator[simpy.Event, Any, None]


def simulate(
    script: Script,
    sizes: dict[str, int | None],
    *,
    draws: Draws | None = None,
    traffic: Traffic | None = None,
    arrivals: dict[str, list[int]] | None = None,
) -> Trace:
    """Runs until nothing more can happen, which after a deadlock leaves the trace incomplete.

    Buffers are modelled at the machines in `sizes`, where None is unlimited. `arrivals` are those
    of a complete run, and keep delays from causing a deadlock.
    """
    return _Floor(script, sizes, draws or Draws(), traffic, arrivals or {}).run()


class _Floor:
    def __init__(
        self,
        script: Script,
        sizes: dict[str, int | None],
        draws: Draws,
        traffic: Traffic | None,
        arrivals: dict[str, list[int]],
    ) -> None:
        self.script, self.draws, self.traffic = script, draws, traffic
        self.layout, compiled = script.shop.layout, script.compiled
        self.env = simpy.Environment(script.start.at)
        self.trace = Trace(script)
        self.min_rest = compiled.min_rest
        self.load, self.unload = compiled.loading, compiled.unloading
        self.workers = {worker: WorkerResource(self.env) for worker in script.by_worker}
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
        for machine, works in self.script.by_machine.items():
            self.env.process(self._machine(machine, works))
        for agv, trips in self.script.by_agv.items():
            self.env.process(self._agv(agv, trips))
        self.env.run()
        self.trace.until = self._now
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
                self.script.by_machine[machine],
                last.get(machine, NONE),
                arrivals.get(machine, ()) if size is not None else (),
            )
            for machine, size in sizes.items()
        }

    @property
    def _now(self) -> int:
        return int(self.env.now)

    def _until(self, moment: int) -> simpy.Timeout:
        return self.env.timeout(max(0, moment - self._now))

    def _lot_for(self, task: Task) -> Process:
        """Waits until the lot is there for the task."""
        key = (task.lot, task.after)
        begins_free = task.after == NONE and not self._moves_first(task)
        if not begins_free and key not in self.handed_on:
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
        else:
            self.env.process(self._move_on(visit, task))

    def _move_on(self, visit: Visit, task: int) -> Process:
        """Without a layout a lot stays where it is until its next machine has room."""
        yield from self._enter(self.script.visits[visit.onward])
        self._leave(visit)
        self._hand_on(visit.lot, task)

    def _machine(self, machine: str, works: list[WorkTask]) -> Process:
        script, trace = self.script, self.trace
        free, wear = script.start.machine_free[machine], self.draws.machines.get(machine)
        for work in works:
            yield from self._lot_for(work)
            earliest = max(free, work.not_before, script.start.lots[work.lot].ready)
            if work.worker is not None:
                yield self.workers[work.worker].request(work)
                earliest = max(earliest, self._worker_back(work, work.worker))
            processing = self.draws.processing.apply(work, work.processing)
            visit = script.visits[work.visit]
            if trace.entered[visit.index] == NONE:
                yield self._until(first_start(work, max(earliest, self._now), processing))
                yield from self._enter(visit)
            if machine in self.buffers:
                self.buffers[machine].begin(work)
            phases = lay_out(work, max(earliest, self._now), processing, wear)
            trace.start[work.index], trace.phases[work.index] = phases[0][1], phases
            yield self._until(phases[-1][2])
            trace.end[work.index] = self._now
            if work.worker is not None:
                self.workers[work.worker].release(work)
            if work.index == visit.works[-1]:
                self._end_visit(visit, work.index)
            else:
                self._hand_on(work.lot, work.index)

    def _worker_back(self, work: WorkTask, worker: str) -> int:
        if work.worker_after == NONE:
            return self.script.worker_free(worker)
        return self.trace.end[work.worker_after] + self.min_rest * work.follows_rest

    def _agv(self, agv: str, trips: list[TripTask]) -> Process:
        script, trace = self.script, self.trace
        yield self._until(script.start.agv_free[agv])
        for trip in trips:
            approach = trace.approach[trip.index] = []
            if trip.agv_from != trip.origin:
                yield from self._drive(trip, approach, loaded=False)
            yield from self._lot_for(trip)
            earliest = max(trip.not_before, script.start.lots[trip.lot].ready)
            if earliest > self._now:
                yield self._until(earliest)
            yield from self._carry(trip)
            trace.end[trip.index] = self._now
            self._hand_on(trip.lot, trip.index)

    def _carry(self, trip: TripTask) -> Process:
        start = self.trace.start[trip.index] = self._now
        phases = self.trace.phases[trip.index] = []
        if trip.leaves != NONE:
            self._leave(self.script.visits[trip.leaves])
        if self.load:
            phases.append((Kind.LOAD, start, start + self.load))
            yield self.env.timeout(self.load)
        yield from self._drive(trip, phases, loaded=True)
        arrived = self._now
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
        passes = isinstance(work, WorkTask) and not work.setup + work.processing
        return 1 if goes_on or (passes and work.not_before <= now) else 2

    def _drive(self, trip: TripTask, phases: list[Phase], *, loaded: bool) -> Process:
        assert self.layout is not None
        way = (trip.origin, trip.destination) if loaded else (trip.agv_from, trip.origin)
        kind, since = Kind.LOADED if loaded else Kind.EMPTY, self._now
        if self.traffic:
            moves = self.trace.moves[trip.index, loaded] = self.traffic.book(trip.agv, *way, since)
            for move in moves:
                yield self._until(move.until)
            phases.append((kind, since, self._now))
            return
        factors = self.draws.loaded if loaded else self.draws.empty
        ticks = factors.apply(trip, self.layout.drive_ticks(*way))
        phases += lay_out_drive(kind, since, ticks, self.draws.agvs.get(trip.agv))
        yield self._until(phases[-1][2])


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
