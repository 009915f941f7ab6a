"""Which AGV fetches what for a schedule without trips, with foresight of its starts (ticks).

Trips are handed out in a safe order, shortly before they are due. Each goes to the AGV that is in
time with the least empty driving, or else soonest. That AGV first takes what lies on its way.
"""

from collections import deque
from dataclasses import dataclass, field
from functools import partial
from itertools import islice

from shoptwin.base.ticks import NEVER, to_ticks
from shoptwin.twin.mechanics.floor import Floor
from shoptwin.twin.policies.plan.bookings import Bookings, Move
from shoptwin.twin.policies.plan.windows import Window, before, length_of
from shoptwin.twin.tasks import NONE, Task, TripTask, WorkTask
from shoptwin.twin.trace import Trace

# So many of the most urgent trips are tried as a load on the way, which keeps the cost linear.
_TRIED = 30


@dataclass(slots=True)
class Duty:
    """The trips that an AGV has yet to begin. It expects to be `free` at `station` after them."""

    agv: str
    station: str
    free: int
    trips: deque[TripTask] = field(default_factory=deque)


class Dispatcher:
    """`swaps` are the trips that must load before their lot has a place."""

    def __init__(
        self, floor: Floor, trace: Trace, windows: dict[int, Window], order: list[Move]
    ) -> None:
        script, layout = trace.script, trace.script.shop.layout
        assert layout is not None
        self._floor, self._trace, self._script, self._windows = floor, trace, script, windows
        self._drive, self._order = layout.drive_ticks, deque(order)
        self._bookings = Bookings(script, windows)
        self.duties = {
            agv: Duty(agv, station, script.start.agv_free[agv])
            for agv, station in script.start.agv_station.items()
        }
        self.swaps: set[TripTask] = set()
        self._to_come: dict[str, list[TripTask]] = {s: [] for s in self._bookings.sizes}
        for trip, _, unloads in order:
            if unloads and trip.to_visit and trip.destination in self._to_come:
                self._to_come[trip.destination].append(trip)
        charging = script.compiled.charging
        # Long enough to get anywhere by way of a full charge.
        self._notice = 2 * max(map(max, layout.ticks)) + (charging.charge_time if charging else 0)
        self._expected: dict[int, int] = {}
        self._expect([each for each in self._bookings.sure if isinstance(each, WorkTask)])

    def hand_out(self, idle: Duty) -> int:
        """Until the idle AGV has a trip, or none is due. Returns when the next one is."""
        bookings, now = self._bookings, self._floor.clock.now
        while self._order:
            trip, loads, _ = move = self._order[0]
            if trip in bookings.sure:
                self._order.popleft()
            elif not loads:
                self._book(move)
            elif idle.trips:
                break
            elif (due := self._first_due(trip)) > now:
                return due
            else:
                duty = min(self._free_duties(), key=partial(self._rank, trip, self.ready(trip)))
                extra = self._on_the_way(duty, trip)
                self._give(duty, Move(extra) if extra else self._order.popleft())
        return NEVER

    def ready(self, task: Task) -> int:
        """When the lot is expected to be there for a task that is sure to come."""
        earlier = (self._end(each.index) + each.wait for each in before(self._script, task))
        return max([self._script.ready[task.lot], *earlier])

    def _end(self, task: int) -> int:
        end = self._trace.end[task]
        return max(self._expected[task], self._floor.clock.now) if end == NONE else end

    def _expect(self, tasks: list[Task]) -> None:
        """A step is expected to end as planned, unless its lot or its machine comes too late."""
        for work in tasks:
            if isinstance(work, WorkTask):
                free = self._end(work.machine_after) if work.machine_after != NONE else 0
                end = max(self.ready(work), free) + length_of(self._script, work)
                self._expected[work.index] = max(end, to_ticks(work.row.end) if work.row else 0)

    def _first_due(self, urgent: TripTask) -> int:
        """Now, or when the first of the most urgent trips should be handed out."""
        due = NEVER
        for trip in (urgent, *islice(self._bookings.ready, _TRIED)):
            due = min(due, self.ready(trip) - self._notice)
            if due <= self._floor.clock.now:
                break
        return due

    def _free_duties(self) -> list[Duty]:
        held = {trip.agv for trip in self._bookings.aboard}
        return [duty for duty in self.duties.values() if duty.agv not in held]

    def _start(self, duty: Duty, trip: TripTask, ready: int) -> int:
        state, empty = self._floor.agvs[duty.agv], self._drive(duty.station, trip.origin)
        leaves = state.in_service(max(duty.free, self._floor.clock.now), empty)
        return state.in_service(max(leaves + empty, ready), self._windows[trip.index].length)

    def _rank(self, trip: TripTask, ready: int, duty: Duty) -> tuple[int, int, int]:
        start = self._start(duty, trip, ready)
        late = max(start, self._windows[trip.index].latest)
        return late, self._drive(duty.station, trip.origin), start

    def _on_the_way(self, duty: Duty, urgent: TripTask) -> TripTask | None:
        """A trip that fits before the urgent one, or saves empty driving and leaves it in time."""
        drive, start = self._drive, self._start(duty, urgent, self.ready(urgent))
        latest = max(start, self._windows[urgent.index].latest)
        found: list[tuple[int, int, int, TripTask]] = []
        for trip in islice(self._bookings.ready, _TRIED):
            onward, length = (
                drive(trip.destination, urgent.origin),
                self._windows[trip.index].length,
            )
            empty = drive(duty.station, trip.origin) + onward
            if trip is urgent or duty.free + empty + length > latest:
                continue
            arrives = self._start(duty, trip, self.ready(trip)) + length + onward
            allowed = latest if empty < drive(duty.station, urgent.origin) else start
            if arrives <= allowed and self._may_overtake(trip):
                found.append((arrives - length - onward, empty, len(found), trip))
        return min(found)[-1] if found else None

    def _may_overtake(self, trip: TripTask) -> bool:
        """Only if that leaves room for all that it overtakes, so that the order stays safe."""
        bookings, station = self._bookings, trip.destination
        if trip.to_visit is None or station not in bookings.sizes:
            return True
        room = bookings.sizes[station] - len(bookings.present[station])
        return trip in self._to_come[station][: max(1, room)] and bookings.admits(trip)

    def _give(self, duty: Duty, move: Move) -> None:
        trip = move.trip
        end = self._start(duty, trip, self.ready(trip)) + self._windows[trip.index].length
        trip.agv, duty.station, duty.free = duty.agv, trip.destination, end
        self._expected[trip.index] = end
        duty.trips.append(trip)
        if not move.unloads:
            self.swaps.add(trip)
        self._book(move)

    def _book(self, move: Move) -> None:
        trip = move.trip
        if move.unloads and trip in (to_come := self._to_come.get(trip.destination, [])):
            to_come.remove(trip)
        self._expect(self._bookings.make(move))
