"""SimPy's environment, counting in ticks."""

from heapq import heappush

import simpy
from simpy.events import NORMAL, EventPriority


class Clock(simpy.Environment):
    _now: int

    @property
    def now(self) -> int:
        return self._now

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
