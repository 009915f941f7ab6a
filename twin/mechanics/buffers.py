"""The lots at the stations, and the room for them."""

from typing import Protocol

import simpy

from shoptwin.twin.mechanics.clock import Clock
from shoptwin.twin.mechanics.policy import Process
from shoptwin.twin.mechanics.recorder import Recorder
from shoptwin.twin.tasks import TripTask, Visit, WorkTask


class Door(Protocol):
    """A policy's say on who gets into one station when."""

    def enter(self, visit: Visit, trip: TripTask | None) -> simpy.Event | None:
        """What the lot must wait for, if anything. `trip` is the one that brings it."""

    def begin(self, work: WorkTask) -> None:
        """A machine of the station has taken its next step, which may start later."""

    def leave(self, visit: Visit) -> None: ...


class Buffers:
    """A station without a door lets every lot in at once."""

    def __init__(self, clock: Clock, recorder: Recorder) -> None:
        self._clock, self._recorder = clock, recorder
        self.doors: dict[str, Door] = {}
        self.inside: set[Visit] = set()

    def enter(self, visit: Visit, trip: TripTask | None = None) -> Process:
        if (door := self.doors.get(visit.machine)) and (room := door.enter(visit, trip)):
            yield room
        self.put(visit, self._clock.now)

    def admit(self, visit: Visit, moment: int) -> None:
        """For a lot whose place is booked, so that its door lets it in at once."""
        self.doors[visit.machine].enter(visit, None)
        self.put(visit, moment)

    def put(self, visit: Visit, moment: int) -> None:
        """For a lot that need not ask."""
        self.inside.add(visit)
        self._recorder.lot_entered(visit, moment)

    def begin(self, work: WorkTask) -> None:
        if door := self.doors.get(work.machine):
            door.begin(work)

    def leave(self, visit: Visit, moment: int) -> None:
        self.inside.remove(visit)
        self._recorder.lot_left(visit, moment)
        if door := self.doors.get(visit.machine):
            door.leave(visit)
