"""Running a shop by rules: each lot's way, and the order in which things are chosen (ticks)."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import count

import simpy

from shoptwin.base.ticks import NEVER
from shoptwin.shop.calendars import Calendar
from shoptwin.shop.model import OUTSIDE
from shoptwin.twin.mechanics.floor import Floor
from shoptwin.twin.mechanics.machine import Machine
from shoptwin.twin.mechanics.phases import ALWAYS_OPEN
from shoptwin.twin.mechanics.policy import HeldSpell, Later, Process
from shoptwin.twin.mechanics.working import Working
from shoptwin.twin.policies.rules.crew import Crew
from shoptwin.twin.policies.rules.fleet import Errand, Fetch, Fleet
from shoptwin.twin.policies.rules.lots import FloorLot, Order
from shoptwin.twin.policies.rules.machines import MachineQueue, Machines
from shoptwin.twin.policies.rules.moments import Moments
from shoptwin.twin.policies.rules.orders import Gate
from shoptwin.twin.policies.rules.pins import PinnedStarts
from shoptwin.twin.policies.rules.places import Places
from shoptwin.twin.policies.rules.ranking import AgvRule, MachineRule
from shoptwin.twin.policies.rules.routings import Routing, Stations
from shoptwin.twin.policies.rules.starts import Course, Starts
from shoptwin.twin.policies.rules.stations import StationChoice
from shoptwin.twin.policies.rules.watcher import Wait, Watcher
from shoptwin.twin.tasks import NONE, Task, TripTask, WorkTask


@dataclass(frozen=True)
class Rules:
    """`wip` is the most orders on the floor."""

    machines: MachineRule
    agvs: AgvRule
    wip: int | None = None


class Dispatching:
    """`orders` come in the order of their releases. The run ends when all are done."""

    def __init__(
        self,
        floor: Floor,
        watcher: Watcher,
        rules: Rules,
        starts: Starts,
        routings: list[Routing],
        orders: Iterable[Order],
    ) -> None:
        compiled = self._compiled = floor.compiled
        self._floor, self._clock, self._watcher = floor, floor.clock, watcher
        self._moments = moments = Moments(floor.clock, self._choose, starts.far)
        self._places = places = Places(floor, self._places_changed)
        self._choice = StationChoice(compiled, places, moments)
        self._crew = Crew(floor, starts, moments, self._worker_freed)
        pins = PinnedStarts(compiled, routings)
        self._machines = Machines(floor, rules.machines, self._crew, places, pins, moments)
        has_layout = compiled.shop.layout is not None
        self._fleet = (
            Fleet(floor, rules.agvs, places, self._choice, moments) if has_layout else None
        )
        self.gate = Gate(rules.wip, rules.machines.admission)
        self._subcontractor, self._numbers = Machine(floor, self, OUTSIDE), count()
        self._orders: Iterator[Order] | None = iter(orders)
        queues, shop = self._machines.queues, compiled.shop
        self._limited = [queue for queue in queues.values() if queue.station in places.doors]
        self._run_by = {
            worker.id: [queues[m] for group in worker.machines for m in shop.members[group]]
            for worker in shop.workers
        }
        # By their numbers, while they are on the floor.
        self.lots: dict[int, FloorLot] = {}
        # Those that may go on, those that wait for a place to walk to, and those for a tool.
        self._free: list[FloorLot] = []
        self._blocked: list[FloorLot] = []
        self._for_outside: list[FloorLot] = []

    def reside(self, orders: Iterable[Order]) -> None:
        """Puts the lots of orders that are under way where the shop's progress has left them."""
        lots = [lot for order in orders if order.is_let_in for lot in self._lots_of(order)]
        self._places.reside(sorted(lots, key=lambda lot: lot.number))

    def begin(self) -> None:
        compiled = self._compiled
        for tool, ends in compiled.start.tool_free.items():
            for end in sorted(ends)[-compiled.tools[tool] :]:
                self._machines.tools[tool] -= 1
                self._moments.at(end, partial(self._return_tool, tool))
        self._clock.process(self._release())

    def next_work(self, machine: str) -> Later[WorkTask | None]:
        queue, free = self._machines.queues[machine], self._compiled.start.machine_free[machine]
        if free > self._clock.now:
            yield self._clock.at(free)
        queue.asking = simpy.Event(self._clock)
        if queue.entries:
            self._machines.stirred[queue] = None
            self._moments.soon()
        work: WorkTask = yield queue.asking
        return work

    def next_spell(self, working: Working, last: HeldSpell | None) -> Later[HeldSpell]:
        return self._crew.next_spell(working, last)

    def next_errand(self, agv: str) -> Later[Errand]:
        assert self._fleet is not None
        return self._fleet.next_errand(agv)

    def may_load(self, trip: TripTask) -> Iterable[simpy.Event]:
        """An AGV is only sent for a lot that is ready."""
        lot, now = self.lots[trip.lot], self._clock.now
        self._watcher.lot_waited(Wait.PICKUP, trip.origin, lot.since, now)
        self._note_leaving(lot, trip.origin, now)
        return ()

    def spell_over(self, working: Working, held: HeldSpell) -> None:
        self._crew.spell_over(working, held)

    def work_over(self, work: WorkTask) -> None:
        if not work.step.outside:
            lot = self.lots[work.lot]
            lot.done_at = self._clock.now
            if self._choice.counts_work:
                self._choice.unbind(lot)
        if work.step.tool is not None:
            self._return_tool(work.step.tool)

    def lot_free(self, task: Task) -> None:
        lot = self.lots[task.lot]
        lot.since = self._clock.now
        if lot.since > lot.order.finish:
            lot.order.finish = lot.since
        self._free.append(lot)
        self._moments.soon()

    def close(self) -> None:
        """Reports what still waits, once the run has ended."""
        for lot in self.lots.values():
            if lot.entries:
                self._note_queue(lot, lot.entries[0][0], NEVER)
            self._note_leaving(lot, lot.station, NEVER)
        for lot in self._fleet.waiting if self._fleet else ():
            self._watcher.lot_waited(Wait.PICKUP, lot.station or "", lot.since, NEVER)
        for order in (*self.gate.on_floor, *self.gate.outside):
            self._watcher.order_ended(order, NEVER)

    def _release(self) -> Process:
        for order in self._orders or ():
            if order.release > self._clock.now and not order.lots:
                yield self._clock.at(order.release)
            self.gate.release(order)
            self._moments.soon()
        self._orders = None
        self._moments.soon()

    def _choose(self) -> None:
        now, gate = self._clock.now, self.gate
        while True:
            for order in gate.admit(now) if gate.ready else ():
                for lot in order.lots or self._lots_of(order):
                    if not lot.waits_for_parts:
                        self._start(lot, now)
            if not self._free:
                break
            lots, self._free = self._free, []
            for lot in sorted(lots, key=lambda lot: lot.number) if len(lots) > 1 else lots:
                self._go_on(lot, now)
        if self._blocked:
            self._walk_on(now)
        if self._for_outside:
            self._subcontract(now)
        if self._compiled.handover:
            self._crew.relieve(now)
        if self._machines.stirred:
            self._machines.choose(now, self._begin)
        if self._fleet:
            for fetch in self._fleet.choices(now):
                self._fleet.send(fetch.agv, self._trip(fetch))
        if self._orders is None and not (gate.on_floor or gate.outside):
            self._clock.stop()

    def _lots_of(self, order: Order) -> list[FloorLot]:
        for number, routing in enumerate(order.routings, start=order.first_lot):
            lot = self.lots[number] = FloorLot(number, order, routing, routing.lot.station)
            order.lots[lot] = None
        return list(order.lots)

    def _start(self, lot: FloorLot, now: int) -> None:
        """The lot may go, but for the work on it that was under way when the run began."""
        lot.since = max(now, lot.routing.lot.ready) if lot.order.is_let_in else now
        if lot.station in self._compiled.buffers:
            lot.done_at = lot.since
        if lot.since > now:
            self._moments.at(lot.since, lambda: self._free.append(lot))
        else:
            self._free.append(lot)

    def _go_on(self, lot: FloorLot, now: int) -> None:
        routing, position = lot.routing, lot.position
        if lot.ahead > position and position < len(routing.needs):
            # An AGV has brought it.
            self._line_up(lot, (lot.station,), now)
        elif position == len(routing.stops):
            self._finish(lot, now)
        elif self._fleet:
            self._ride_or_stay(lot, routing.stops[position], self._fleet, now)
        elif lot.visit:
            self._blocked.append(lot)
        else:
            if lot.done_at < now:
                self._note_leaving(lot, lot.station, now)
            lot.done_at = NEVER
            self._line_up(lot, routing.stops[position], now)

    def _ride_or_stay(self, lot: FloorLot, stations: Stations, fleet: Fleet, now: int) -> None:
        """A lot that could stay leaves only for a station at which it is sure of a place."""
        here = lot.station
        if here in stations:
            if lot.position == len(lot.routing.needs):
                self._finish(lot, now)
                return
            stations = tuple(s for s in stations if s != here and s not in self._places.doors)
            if self._choice.best(lot, (here, *stations), now) == (here,):
                self._move(lot, here, now)
                self._line_up(lot, (here,), now)
                return
        fleet.offer(lot, stations)

    def _walk_on(self, now: int) -> None:
        """Without a layout, a lot keeps its limited place until it has another."""
        before = 0
        while len(self._blocked) != before:
            lots, self._blocked, before = self._blocked, [], len(self._blocked)
            for lot in lots:
                stations = lot.routing.stops[lot.position]
                if (goal := self._choice.best(lot, stations, now)) is None:
                    self._blocked.append(lot)
                    continue
                self._move(lot, goal[0], now)
                unlimited = tuple(each for each in stations if each not in self._places.doors)
                self._line_up(lot, goal if lot.visit else unlimited, now)

    def _move(self, lot: FloorLot, station: str | None, now: int) -> None:
        """At once, with no AGV."""
        self._note_leaving(lot, lot.station, now)
        here, old = lot.visit, self._places.book(lot, station)
        if lot.visit and lot.visit is not here:
            self._floor.buffers.admit(lot.visit, now)
        if old:
            self._floor.buffers.leave(old, now)

    def _line_up(self, lot: FloorLot, stations: Stations, now: int) -> None:
        needs, lot.since = lot.needs, now
        if needs.step.outside:
            self._for_outside.append(lot)
            return
        if len(stations) == 1:
            if self._choice.counts_work:
                self._choice.bind(lot, stations[0] or "")
            self._machines.join(lot, needs.machines_at[stations[0]])
        else:
            self._machines.join(lot, (m for each in stations for m in needs.machines_at[each]))

    def _subcontract(self, now: int) -> None:
        lots, self._for_outside, tools = self._for_outside, [], self._machines.tools
        for lot in lots:
            needs, tool = lot.needs, lot.needs.step.tool
            if needs.pinned_start > now or (tool is not None and tools[tool] <= 0):
                self._for_outside.append(lot)
                if needs.pinned_start > now:
                    self._moments.at(needs.pinned_start)
                continue
            if tool is not None:
                tools[tool] -= 1
            lot.station = self._compiled.shop.station_of(OUTSIDE)
            work = self._work(lot, Course(now, now, needs.step.choices[0], None, 0), ALWAYS_OPEN)
            self._clock.process(self._subcontractor.do(work))

    def _begin(self, queue: MachineQueue, lot: FloorLot, course: Course) -> None:
        self._note_queue(lot, queue, course.start)
        if self._limited and queue.station in self._places.doors and not lot.visit:
            self._move(lot, queue.station, course.start)
        lot.station, needs = queue.station, lot.needs
        if self._choice.counts_work:
            self._choice.bind(lot, queue.station or "")
        work = self._work(lot, course, queue.hours)
        work.before = queue.before(lot)
        if course.bookings:
            self._crew.book(work, needs, course)
        asking, queue.asking = queue.asking, None
        assert asking is not None
        asking.succeed(work)

    def _work(self, lot: FloorLot, course: Course, hours: Calendar) -> WorkTask:
        step, choice = lot.needs.step, course.choice
        lot.begin_step()
        return WorkTask(
            index=next(self._numbers),
            lot=lot.number,
            op=step.op,
            after=NONE,
            wait=step.wait,
            step=step,
            row=None,
            machine=choice.machine,
            worker=course.worker,
            choice=choice,
            calendar=hours,
            hours=hours,
            visit=lot.visit,
            setup=course.setup,
        )

    def _trip(self, fetch: Fetch) -> TripTask:
        agv, lot, empty, loaded = fetch
        if lot.position < len(lot.routing.needs) and not lot.needs.step.outside:
            self._choice.bind(lot, loaded.destination)
        return TripTask(
            index=next(self._numbers),
            lot=lot.number,
            op=lot.routing.lot.next_op + lot.position,
            after=NONE,
            row=None,
            agv=agv.name,
            origin=loaded.origin,
            destination=loaded.destination,
            from_visit=self._places.book(lot, loaded.destination),
            to_visit=lot.visit,
            empty=empty,
            loaded=loaded,
        )

    def _finish(self, lot: FloorLot, now: int) -> None:
        order = lot.order
        if lot.visit or lot.done_at < now:
            self._move(lot, None, now)
        del order.lots[lot], self.lots[lot.number]
        if not order.lots:
            self._watcher.order_ended(order, order.finish)
            for waiting in self.gate.finish(order):
                self._start(waiting, now)

    def _note_queue(self, lot: FloorLot, queue: MachineQueue, until: int) -> None:
        wait = Wait.QUEUE if lot.station else Wait.QUEUE_OUTSIDE
        self._watcher.lot_waited(wait, queue.group, lot.since, until)

    def _note_leaving(self, lot: FloorLot, station: str | None, until: int) -> None:
        if lot.done_at < until and station is not None:
            group = self._compiled.shop.group_of.get(station, station)
            self._watcher.lot_waited(Wait.DONE, group, lot.done_at, until)
        lot.done_at = NEVER

    def _worker_freed(self, worker: str) -> None:
        self._machines.stir(self._run_by[worker])

    def _return_tool(self, tool: str) -> None:
        self._machines.tools[tool] += 1
        self._machines.stir(self._machines.queues.values())

    def _places_changed(self) -> None:
        # With a layout, lots have their places before they join a queue.
        self._machines.stir(() if self._fleet else self._limited)
