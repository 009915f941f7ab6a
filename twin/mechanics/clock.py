"""SimPy's environment, counting in ticks."""

from collections.abc import Callable
from heapq import heappush
from operator import attrgetter

import simpy
from simpy.events import NORMAL, EventPriority

_EVENTS_BETWEEN_LOOKS = 2_000


class Clock(simpy.Environment):
    _now: int
    # If set, it is called once when the present instant has no event left.
    at_end_of_instant: Callable[[], None] | None = None

    # Without a Python call, as it is read several times for every event.
    now: int = property(attrgetter("_now"))  # type: ignore[assignment]

    def at(self, moment: int, priority: EventPriority = NORMAL) -> simpy.Event:
        """Comes then, or now if that is past. Of one instant, lower priorities come first."""
        # As SimPy's own Timeout, which takes no priority and costs twice as much.
        event = simpy.Event(self)
        event._ok, event._value = True, None
        moment = moment if moment > self._now else self._now
        heappush(self._queue, (moment, priority, next(self._eid), event))
        return event

    def stop(self) -> None:
        """Nothing that is waited for will come."""
        self._queue.clear()
        self.at_end_of_instant = None

    def run_until(self, until: float, look_up: Callable[[], None]) -> None:
        """Through that moment, or until nothing more can happen. Now and then it looks up."""
        queue, step = self._queue, self.step
        while True:
            for _ in range(_EVENTS_BETWEEN_LOOKS):
                if self.at_end_of_instant and not (queue and queue[0][0] == self._now):
                    last, self.at_end_of_instant = self.at_end_of_instant, None
                    last()
                elif queue and queue[0][0] <= until:
                    step()
                else:
                    return
            look_up()
