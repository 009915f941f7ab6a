"""The twin's flat event log, from which every figure, chart and animation derives."""

from enum import StrEnum
from typing import NamedTuple

from shoptwin.base.ticks import to_time


class Kind(StrEnum):
    # A step: together these cover it from start to end. They name no worker while it has none.
    SETUP = "set-up"
    PROCESS = "processing"
    PAUSE = "pause"
    OUTSIDE = "outside"
    # The wait after a step, as for drying. At a machine, BUFFER or BLOCKED cover it too.
    WAIT = "wait"
    # A broken machine or AGV.
    REPAIR = "repair"
    # A worker between two stretches.
    REST = "rest"
    # A lot at a machine but not in work: in the buffer, or on the machine for want of room.
    BUFFER = "in buffer"
    BLOCKED = "blocked"
    # An AGV, between stations. FULL is a loaded AGV that waits for room in a buffer.
    EMPTY = "empty"
    LOAD = "loading"
    LOADED = "loaded"
    FULL = "buffer full"
    UNLOAD = "unloading"
    # At a charger: until the planned start, until a place is free, and on that place.
    STANDING = "standing"
    QUEUE = "queue at charger"
    CHARGE = "charging"
    # An AGV that is out of service, and would otherwise set off.
    AWAY = "out of service"
    # The detail of an EMPTY or LOADED drive: one lane driven, or a wait for the way to clear.
    LANE = "lane"
    GIVE_WAY = "giving way"


class Event(NamedTuple):
    """What went on from `since` to `until` (ticks); `start` and `end` are in the shop's unit.

    `origin` and `destination` are stations, but for LANE and GIVE_WAY they are keys of
    `layouts.drawing.positions`. An AGV's events name the lot that it carries or is fetching.
    """

    kind: Kind
    since: int
    until: int
    job: str | None = None
    lot: int | None = None
    op: int | None = None
    machine: str | None = None
    worker: str | None = None
    agv: str | None = None
    origin: str | None = None
    destination: str | None = None
    loaded: bool = False
    # A GIVE_WAY spent off the track, before setting off from a station.
    parked: bool = False

    @property
    def start(self) -> float:
        return to_time(self.since)

    @property
    def end(self) -> float:
        return to_time(self.until)
