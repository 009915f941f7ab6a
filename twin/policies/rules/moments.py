"""The moments at which the rules choose (ticks)."""

from collections.abc import Callable, Hashable

from shoptwin.twin.mechanics.clock import Clock


class Moments:
    """Calls `choose` once all that happens in an instant has happened. None comes from `far` on."""

    def __init__(self, clock: Clock, choose: Callable[[], None], far: int) -> None:
        self._clock, self._choose, self._far = clock, choose, far
        self._alarms: set[tuple[int, Hashable]] = set()

    def soon(self) -> None:
        self._clock.at_end_of_instant = self._choose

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
