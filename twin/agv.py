"""One AGV in a run: its drives, its absences and its battery (ticks)."""

from collections.abc import Generator, Sequence
from typing import Any

import simpy

from shoptwin.base.ticks import NEVER
from shoptwin.twin.disturbances import Wear
from shoptwin.twin.events import Kind
from shoptwin.twin.paths import Drive
from shoptwin.twin.tasks import ChargingStop, Leg
from shoptwin.twin.trace import Driven, Trace
from shoptwin.twin.traffic import Traffic
from shoptwin.twin.working import Phase, lay_out_drive

Process = Generator[simpy.Event, Any, None]


class Agv:
    """It books the routes that the schedule states, and with `books_all` every other drive too."""

    def __init__(
        self,
        env: simpy.Environment,
        trace: Trace,
        name: str,
        traffic: Traffic | None,
        books_all: bool,
        chargers: dict[str, simpy.Resource],
        wear: Wear | None,
    ) -> None:
        self._env, self._name, self._traffic, self._books_all = env, name, traffic, books_all
        self._chargers, self._wear, compiled = chargers, wear, trace.script.compiled
        self._charging, self.absences = compiled.charging, compiled.agv_absences.get(name, ())
        self._charge = compiled.first_charge.get(name, NEVER)
        self._away: list[Phase] = []
        self._levels = trace.charge.setdefault(name, []) if self._charging else None
        if self._levels is not None:
            self._levels.append((compiled.start.at, self._charge))

    def present(self, moment: int, length: int) -> int:
        """The first moment from which it is in service for so long."""
        for since, until in self.absences:
            if moment < until and moment + length > since:
                moment = until
        return moment

    def drive(self, leg: Leg, kind: Kind, pace: float, phases: list[Phase]) -> Drive | None:
        """Lays a drive out from now. A repair on tracks is made aside, and holds nobody else up."""
        now, drive, driving = int(self._env.now), None, leg.driving
        path, leaves = leg.planned, leg.leaves
        if path is None or leaves < now:
            path, leaves = leg.shortest if path or self._books_all else None, now
        if path and self._traffic:
            most = self._charge - leg.keep
            drive = self._traffic.book(self._name, path, now, leaves, pace, most)
            driving, arrives = drive.path.driving, drive.arrives
            phases.append((kind, now, arrives))
            if self._wear and (repairs := self._wear.run(round(driving * pace))):
                phases.append((Kind.REPAIR, arrives, arrives + repairs))
        else:
            phases += lay_out_drive(kind, now, round(driving * pace), self._wear)
        if self._levels is not None:
            self._note_charge(drive.leaves if drive else now, phases[-1][2], -driving)
        return drive

    def _note_charge(self, since: int, until: int, change: int) -> None:
        assert self._levels is not None
        self._levels += (since, self._charge), (until, self._charge + change)
        self._charge += change

    def come_back(self, leg: Leg) -> Process:
        """Waits until it is in service for the whole leg."""
        now = int(self._env.now)
        if leg.driving and (back := self.present(now, leg.driving)) > now:
            self._away = [(Kind.AWAY, now, back)]
            yield self._env.timeout(back - now)

    def drive_empty(self, leg: Leg, pace: float, driven: list[Driven]) -> int:
        """Lays the leg out from now, and returns its end."""
        phases, self._away = self._away, []
        moves = leg.origin != leg.destination or leg.planned
        driven.append(
            Driven(leg, phases, self.drive(leg, Kind.EMPTY, pace, phases) if moves else None)
        )
        return phases[-1][2] if phases else 0

    def ride(self, drive: Drive | None, until: int) -> Process:
        # Lane by lane where it was never planned: which of two goes first in a tie hangs on that.
        if drive and self._books_all and drive.pace == 1:
            for move in list(drive.moves())[:-1]:
                yield self._env.timeout(move.until - self._env.now)
        yield self._env.timeout(until - self._env.now)

    def make_stops(
        self, stops: Sequence[ChargingStop], pace: float, driven: list[Driven]
    ) -> Process:
        """A late AGV charges only until the planned end, unless it needs more to get on."""
        env, charging = self._env, self._charging
        assert charging is not None
        for stop in stops:
            yield from self.come_back(stop.leg)
            arrives = self.drive_empty(stop.leg, pace, driven)
            if driven[-1].phases:
                yield from self.ride(driven[-1].drive, arrives)
            arrived, least = int(env.now), charging.time_to_gain(stop.need - self._charge)
            start = max(arrived, stop.start)
            start = self.present(start, max(least, stop.end - start))
            yield env.timeout(start - arrived)
            end = start
            if least or start < stop.end:
                with self._chargers[stop.leg.destination].request() as place:
                    yield place
                    queued, start = start, self.present(int(env.now), least)
                    end = max(stop.end, start + least)
                    yield env.timeout(end - env.now)
            else:
                queued = start
            waits = (Kind.STANDING, arrived, queued), (Kind.QUEUE, queued, start)
            driven[-1].phases.extend(wait for wait in waits if wait[2] > wait[1])
            driven[-1].phases.append((Kind.CHARGE, start, end))
            self._note_charge(start, end, charging.after(self._charge, end - start) - self._charge)
