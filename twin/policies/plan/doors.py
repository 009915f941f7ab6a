"""Who gets into a buffer when: SimPy resources that keep to the plan's order."""

from bisect import insort
from collections.abc import Iterator, Sequence

from simpy.events import Event, EventPriority
from simpy.resources.base import BaseResource, Get, Put

from shoptwin.shop.schedule import planned_order
from shoptwin.twin.mechanics.clock import Clock
from shoptwin.twin.script import Script
from shoptwin.twin.tasks import NONE, TripTask, Visit, WorkTask
from shoptwin.twin.trace import Trace

# Later than every ordinary event of an instant.
_LATE = 2


class Arrival(Put):
    """Of the arrivals of one instant, those with the lowest `rank` get in first."""

    def __init__(self, door: "TurnDoor", visit: Visit, rank: int) -> None:
        self.visit, self.rank = visit, rank
        super().__init__(door)


class _ByTurn(list[Arrival]):
    def append(self, arrival: Arrival) -> None:
        insort(self, arrival, key=lambda each: each.visit.turn)


class TurnDoor(BaseResource):
    """Lets lots into a station in their planned turn. `needed` is the largest size called for.

    Arrivals are settled one by one at the end of their instant, when whoever can leave has left.
    """

    PutQueue = _ByTurn

    def __init__(self, clock: Clock, size: int | None) -> None:
        super().__init__(clock, capacity=float("inf") if size is None else size)
        self._clock = clock
        self.present: set[int] = set()
        self.admitted: list[int] = []
        self.departures = 0
        self.needed = 0

    def enter(self, visit: Visit, trip: TripTask | None) -> Arrival:
        return Arrival(self, visit, 0)

    def leave(self, visit: Visit) -> None:
        self.present.remove(visit.index)
        self.departures += 1
        self._trigger_put(None)

    def begin(self, work: WorkTask) -> None:
        """The machine takes up its next operation."""

    def size_for(self, visit: Visit) -> int:
        """The smallest buffer that would let the visit in now. Lots come in the planned order."""
        return visit.turn - self.departures

    def _admits(self, visit: Visit) -> bool:
        return self.size_for(visit) <= self.capacity

    def _candidates(self) -> Sequence[Arrival]:
        """If the first in turn cannot come in, none of the thousands behind it can."""
        return self.put_queue[:1]

    def _next_in(self) -> tuple[int, Arrival] | None:
        by_priority = (
            (_LATE + 2 * arrival.rank + (self.size_for(arrival.visit) > self.needed), arrival)
            for arrival in self._candidates()
            if self._admits(arrival.visit)
        )
        return min(by_priority, key=lambda pair: (pair[0], pair[1].visit.turn), default=None)

    def _trigger_put(self, get_event: Get | None) -> None:
        if self.put_queue and (found := self._next_in()):
            late = self._clock.at(self._clock.now, EventPriority(found[0]))
            late.callbacks.append(lambda _: self._settle(found[0]))

    def _settle(self, priority: int) -> None:
        found = self._next_in()
        if found and found[0] <= priority:
            self._admit(found[1])
        self._trigger_put(None)

    def _admit(self, arrival: Arrival) -> None:
        self.put_queue.remove(arrival)
        self.needed = max(self.needed, self.size_for(arrival.visit))
        self.present.add(arrival.visit.index)
        self.admitted.append(arrival.visit.index)
        arrival.succeed()


class DeliveryDoor(TurnDoor):
    """Lets lots in that AGVs deliver, in whatever order they come.

    With `order`, an order of arrivals known to work, a lot overtakes others only if that leaves
    room for them all. Delays then cannot cause a deadlock. Where several machines share their
    places, any lot may take any place.
    """

    def __init__(
        self,
        clock: Clock,
        size: int | None,
        trace: Trace,
        station: str,
        on_machine: int,
        order: Sequence[int],
    ) -> None:
        super().__init__(clock, size)
        self._trace, self._pooled = trace, station in trace.script.compiled.pooled
        works = () if self._pooled else trace.script.by_machine[station]
        self._turns = (work.visit.index for work in works if work.visit)
        self._on_machine, self._next = on_machine, next(self._turns, NONE)
        self._position = {visit: position for position, visit in enumerate(order)}
        self._first_due = 0
        self._early: set[int] = set()
        self._watchers: list[Event] = []

    def enter(self, visit: Visit, trip: TripTask | None) -> Arrival:
        return Arrival(self, visit, self._rank(visit, trip) if trip else 0)

    def begin(self, work: WorkTask) -> None:
        self._on_machine, self._next = self._next, next(self._turns, NONE)
        self._wake()

    def leave(self, visit: Visit) -> None:
        super().leave(visit)
        self._wake()

    def promise(self, visit: Visit) -> Iterator[Event]:
        """Waits until the lot would get in at once. With an `order`, that then stays so."""
        while not self._admits(visit):
            self._watchers.append(self._clock.event())
            yield self._watchers[-1]

    def _wake(self) -> None:
        while self._watchers:
            self._watchers.pop().succeed()

    def _rank(self, visit: Visit, trip: TripTask) -> int:
        """Deliveries that make room again in the same instant go in ahead of those that stay."""
        tasks, now = self._trace.script.tasks, self._clock.now
        following = tasks[trip.agv_next] if trip.agv_next != NONE else None
        goes_on = following is not None and following.not_before <= now
        if goes_on and isinstance(following, TripTask) and following.origin == trip.destination:
            return 0 if following.after == NONE or self._trace.end[following.after] != NONE else 1
        work = tasks[visit.works[0]]
        passes = isinstance(work, WorkTask) and not sum(work.parts) + work.wait
        return 1 if goes_on or (passes and work.not_before <= now) else 2

    def size_for(self, visit: Visit) -> int:
        takes_no_room = (self._on_machine, self._next)
        spared = visit.index in takes_no_room or not self.present.isdisjoint(takes_no_room)
        return len(self.present) + (not spared and not self._pooled)

    def _candidates(self) -> Sequence[Arrival]:
        return self.put_queue

    def _admits(self, visit: Visit) -> bool:
        if not self._position or (position := self._position[visit.index]) == self._first_due:
            return super()._admits(visit)
        overtaken = position - self._first_due - sum(early < position for early in self._early)
        return len(self.present) + overtaken < self.capacity

    def _admit(self, arrival: Arrival) -> None:
        super()._admit(arrival)
        self._wake()
        if self._position:
            self._early.add(self._position[arrival.visit.index])
            while self._first_due in self._early:
                self._early.remove(self._first_due)
                self._first_due += 1


def doors_of(
    clock: Clock,
    trace: Trace,
    sizes: dict[str, int | None],
    arrivals: dict[str, list[int]],
) -> dict[str, TurnDoor]:
    """One for each station in `sizes`, with the lots that are there from the start."""
    script, doors = trace.script, dict[str, TurnDoor]()
    last = left_on_machines(script) if sizes and script.shop.layout else {}
    for station, size in sizes.items():
        if script.shop.layout:
            order = arrivals.get(station, ()) if size is not None else ()
            door: TurnDoor = DeliveryDoor(
                clock, size, trace, station, last.get(station, NONE), order
            )
        else:
            door = TurnDoor(clock, size)
        door.present.update(visit.index for visit in script.visits_to[station] if visit.resident)
        doors[station] = door
    return doors


def left_on_machines(script: Script) -> dict[str, int]:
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
