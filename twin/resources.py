"""Buffers as SimPy resources that keep to the plan's order."""

from bisect import insort
from collections.abc import Sequence

import simpy
from simpy.events import EventPriority
from simpy.resources.base import BaseResource, Get, Put

from shoptwin.twin.tasks import NONE, Visit, WorkTask

# Later than every ordinary event of an instant.
_LATE = 2


class _Moment(simpy.Event):
    """Comes in this instant, after all events of a lower priority."""

    def __init__(self, env: simpy.Environment, priority: int) -> None:
        super().__init__(env)
        # As in SimPy's own Timeout: `succeed` takes no priority.
        self._ok, self._value = True, None
        env.schedule(self, EventPriority(priority))


class Arrival(Put):
    """Of the arrivals of one instant, those with the lowest `patience` get in first."""

    def __init__(self, buffer: "Buffer", visit: Visit, patience: int) -> None:
        self.visit, self.patience = visit, patience
        super().__init__(buffer)


class _ByTurn(list[Arrival]):
    def append(self, arrival: Arrival) -> None:
        insort(self, arrival, key=lambda each: each.visit.turn)


class Buffer(BaseResource):
    """The room at one machine. `needed` is the largest size that any arrival called for.

    Arrivals are settled one by one at the end of their instant, when whoever can leave has left.
    """

    PutQueue = _ByTurn

    def __init__(self, env: simpy.Environment, size: int | None) -> None:
        super().__init__(env, capacity=float("inf") if size is None else size)
        self.present: set[int] = set()
        self.admitted: list[int] = []
        self.departures = 0
        self.needed = 0

    def enter(self, visit: Visit, patience: int = 0) -> Arrival:
        return Arrival(self, visit, patience)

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
        ranked = (
            (_LATE + 2 * arrival.patience + (self.size_for(arrival.visit) > self.needed), arrival)
            for arrival in self._candidates()
            if self._admits(arrival.visit)
        )
        return min(ranked, key=lambda pair: (pair[0], pair[1].visit.turn), default=None)

    def _trigger_put(self, get_event: Get | None) -> None:
        if self.put_queue and (found := self._next_in()):
            _Moment(self._env, found[0]).callbacks.append(lambda _: self._settle(found[0]))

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


class DeliveryBuffer(Buffer):
    """A buffer that AGVs deliver to, in whatever order they come.

    With `order`, an order of arrivals known to work, a lot overtakes others only if that leaves
    room for them all. Delays then cannot cause a deadlock. Where several machines share their
    places, `works` is None, and any lot may take any place.
    """

    def __init__(
        self,
        env: simpy.Environment,
        size: int | None,
        works: Sequence[WorkTask] | None,
        on_machine: int,
        order: Sequence[int] = (),
    ) -> None:
        super().__init__(env, size)
        self._pooled = works is None
        self._turns = (work.visit for work in works or ())
        self._on_machine, self._next = on_machine, next(self._turns, NONE)
        self._position = {visit: position for position, visit in enumerate(order)}
        self._first_due = 0
        self._early: set[int] = set()

    def begin(self, work: WorkTask) -> None:
        self._on_machine, self._next = work.visit, next(self._turns, NONE)

    def size_for(self, visit: Visit) -> int:
        takes_no_room = (self._on_machine, self._next)
        spared = visit.index in takes_no_room or not self.present.isdisjoint(takes_no_room)
        return len(self.present) + (not spared and not self._pooled)

    def _candidates(self) -> Sequence[Arrival]:
        return self.put_queue

    def _admits(self, visit: Visit) -> bool:
        position = self._position.get(visit.index, self._first_due)
        if position == self._first_due:
            return super()._admits(visit)
        overtaken = position - self._first_due - sum(early < position for early in self._early)
        return len(self.present) + overtaken < self.capacity

    def _admit(self, arrival: Arrival) -> None:
        super()._admit(arrival)
        if self._position:
            self._early.add(self._position[arrival.visit.index])
            while self._first_due in self._early:
                self._early.remove(self._first_due)
                self._first_due += 1
