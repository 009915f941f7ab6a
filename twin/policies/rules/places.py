"""The places at machines with limited buffers, given out so that lots never block each other.

A lot books its place before it moves. It gets one only if all lots could then still leave, one
after another, over the places that are free: the banker's test.
"""

from collections import deque
from collections.abc import Callable, Collection, Iterable, Mapping
from itertools import islice
from typing import NamedTuple

from shoptwin.twin.mechanics.floor import Floor
from shoptwin.twin.policies.rules.doors import DeliveryDoor, Door, WalkingDoor
from shoptwin.twin.policies.rules.lots import FloorLot
from shoptwin.twin.tasks import NONE, Visit

# The most states of the floor that are searched for a way out of a tangle.
_MOST_STATES = 5_000


class _Lodger(NamedTuple):
    """A lot at a station, whose steps from `ahead` on are still to be placed."""

    lot: FloorLot
    station: str
    ahead: int


class Places:
    """`changed` is called whenever a lot that was refused may now get a place."""

    def __init__(self, floor: Floor, changed: Callable[[], None]) -> None:
        compiled, self._buffers, self._changed = floor.compiled, floor.buffers, changed
        sizes = {station: size for station, size in compiled.buffers.items() if size is not None}
        kind = DeliveryDoor if compiled.shop.layout else WalkingDoor
        self.doors: dict[str | None, Door] = {}
        for station, size in sizes.items():
            door = (Door if station in compiled.pooled else kind)(size, self._left)
            self.doors[station] = floor.buffers.doors[station] = door
        self._capacity = {station: size + 1 for station, size in sizes.items()}
        # A lot that is about to be fetched takes up two places, but lodges only at the next.
        self._free = dict(self._capacity)
        self._lodgers = {station: dict[FloorLot, _Lodger]() for station in sizes}
        self._full: set[str] = set()
        self._stuck: dict[tuple[str | None, str], set[str]] = {}
        # A replanned shop may begin in a state that fails the test. Only this move then leads on.
        self._is_tangled = False
        self._way_out: _Lodger | None = None

    def reside(self, lots: Iterable[FloorLot]) -> None:
        """For the lots that are at a machine when the run begins."""
        for lot in lots:
            if lot.station is not None and lot.station in self._free:
                lot.visit = self._lodge(lot, lot.station)
                self._buffers.inside.add(lot.visit)
                self.doors[lot.station].reside(lot.visit)
        self._untangle()

    def has_room(self, station: str | None) -> bool:
        return station not in self._free or self._free[station] > 0

    def admits(self, lot: FloorLot, station: str | None) -> bool:
        """Whether the lot may book a place there for its next step."""
        if station is None or station not in self._free or (lot.visit and station == lot.station):
            return True
        if self._free[station] <= 0:
            return False
        asked = _Lodger(lot, station, lot.position + 1)
        if self._is_tangled:
            return asked == self._way_out
        if len(self._lodgers[station]) + 1 < self._capacity[station]:
            return True
        origin = lot.station if lot.visit else None
        full = self._full - {origin} | {station}
        if self._can_leave(asked, full):
            return True
        if (origin, station) not in self._stuck:
            lodgers = {each: self._lodgers[each].values() for each in full}
            self._stuck[origin, station] = self._still_full(full, lodgers)
        stuck = self._stuck[origin, station]
        return station not in stuck or self._can_leave(asked, stuck)

    def book(self, lot: FloorLot, station: str | None) -> Visit | None:
        """Gives the lot its next station. Returns the visit that it must still end, if any."""
        old, lot.ahead = lot.visit, lot.position + 1
        if old and station == lot.station:
            self._lodgers[old.machine][lot], old = _Lodger(lot, old.machine, lot.ahead), None
        else:
            if old:
                del self._lodgers[old.machine][lot]
                self._note_level(old.machine)
            is_limited = station is not None and station in self._free
            lot.visit = self._lodge(lot, station) if station is not None and is_limited else None
        lot.station = station
        if old or lot.visit:
            self._stuck.clear()
            if self._is_tangled:
                self._untangle()
            self._changed()
        return old

    def _lodge(self, lot: FloorLot, station: str) -> Visit:
        self._free[station] -= 1
        self._lodgers[station][lot] = _Lodger(lot, station, lot.ahead)
        self._note_level(station)
        return Visit(NONE, lot.number, station)

    def _note_level(self, station: str) -> None:
        if len(self._lodgers[station]) >= self._capacity[station]:
            self._full.add(station)
        else:
            self._full.discard(station)

    def _left(self, station: str) -> None:
        self._free[station] += 1
        self._changed()

    def _can_leave(self, lodger: _Lodger, full: Collection[str]) -> bool:
        """Whether it can get past all `full` stations, or to one without a limit."""
        lot, own, ahead = lodger
        routing, here = lot.routing, {own}
        for position in range(ahead, len(routing.stops)):
            onward = (each for at in here for each in routing.stations(position, at))
            here = set()
            for station in onward:
                if station is None or station not in self._free:
                    return True
                if station == own or station not in full:
                    here.add(station)
            if not here:
                return False
        return True

    def _still_full(self, full: set[str], lodgers: Mapping[str, Collection[_Lodger]]) -> set[str]:
        """The stations that stay full once every lot has left that can."""
        full, before = set(full), 0
        while len(full) != before:
            before = len(full)
            for station in list(full):
                too_many = max(1, len(lodgers[station]) - self._capacity[station] + 1)
                leaving = (each for each in lodgers[station] if self._can_leave(each, full))
                if len(list(islice(leaving, too_many))) == too_many:
                    full.remove(station)
        return full

    def _untangle(self) -> None:
        """Searches for the fewest moves after which the test is passed, and allows the first."""
        start = tuple(each for lodgers in self._lodgers.values() for each in lodgers.values())
        queue = deque[tuple[tuple[_Lodger, ...], _Lodger | None]]([(start, None)])
        seen = {start}
        while queue and len(seen) < _MOST_STATES:
            state, first = queue.popleft()
            lodgers = {s: [each for each in state if each.station == s] for s in self._free}
            full = {s for s, own in lodgers.items() if len(own) >= self._capacity[s]}
            if not self._still_full(full, lodgers):
                self._is_tangled, self._way_out = first is not None, first
                return
            for i, lodger in enumerate(state):
                for moved in self._moves(lodger, full):
                    after = (*state[:i], *moved, *state[i + 1 :])
                    if after not in seen:
                        seen.add(after)
                        # Staying and leaving need no permission, but must come first.
                        queue.append((after, first or (moved[0] if moved else lodger)))
        self._is_tangled, self._way_out = True, None

    def _moves(self, lodger: _Lodger, full: set[str]) -> list[tuple[_Lodger, ...]]:
        """Where it can be after its next move: nowhere, if it then takes up no limited place."""
        lot, own, ahead = lodger
        stations = lot.routing.stations(ahead, own) if ahead < len(lot.routing.stops) else (None,)
        if any(station not in self._free for station in stations):
            return [()]
        goals = [own] if own in stations else [s for s in stations if s and s not in full]
        return [(_Lodger(lot, goal, ahead + 1),) for goal in goals]
