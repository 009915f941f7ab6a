"""The moments at which the rules choose (ticks)."""

from collections.abc import Callable, Hashable

from simpy.events import EventPriority

from shoptwin.twin.mechanics.clock import Clock

# After every ordinary event of an instant.
_LAST = EventPriority(2)


class Moments:
    """Calls `choose` once all that happens in an instant has happened. None comes from `far` on."""

    def __init__(self, clock: Clock, choose: Callable[[], None], far: int) -> None:
        self._clock, self._choose, self._far = clock, choose, far
        self._is_due = False
        self._alarms: set[tuple[int, Hashable]] = set()

    def soon(self) -> None:
        if not self._is_due:
            self._is_due = True
            self._clock.at(0, _LAST).callbacks.append(self._come)

    def at(self, moment: int, first: Callable[[], None] | None = None) -> None:
        """Chooses then too, after calling `first`."""
        alarm = moment, first
        if moment >= self._far or alarm in self._alarms:
            return

        def ring(_: object) -> None:
            self._alarms.remove(alarm)
            if first:
                first()
            self.soon()

        self._alarms.add(alarm)
        self._clock.at(moment).callbacks.append(ring)

    def _come(self, _: object) -> None:
        self._is_due = False
        self._choose()
