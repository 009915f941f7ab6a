"""The places at machines with limited buffers, given out so that lots never block each other.

A lot books its place before it moves. It gets one only if all lots could then still leave, one
after another, over the places that are free: the banker's test.
"""

from collections import deque
from collections.abc import Callable, Collection, Iterable, Mapping
from functools import cache
from typing import NamedTuple

from shoptwin.twin.mechanics.floor import Floor
from shoptwin.twin.policies.rules.doors import DeliveryDoor, Door, WalkingDoor
from shoptwin.twin.policies.rules.lots import FloorLot
from shoptwin.twin.policies.rules.routings import Stations
from shoptwin.twin.tasks import NONE, Visit

# The most states of the floor that are searched for a way out of a tangle.
_MOST_STATES = 5_000


class _Lodger(NamedTuple):
    """A lot at a station, whose steps from `ahead` on are still to be placed.

    To leave, it needs a place at one station of each of its `gates`. A set of stations is an
    integer here, with a bit for each.
    """

    lot: FloorLot
    station: str
    ahead: int
    gates: tuple[int, ...]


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
        self._lodging = {station: each.values() for station, each in self._lodgers.items()}
        self._bit = {station: 1 << number for number, station in enumerate(sizes)}
        self._gate, self._full = cache(self._find_gate), 0
        # For some sets of full stations, those of them that would stay so.
        self._stuck: dict[int, int] = {}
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
        if self._is_tangled:
            return self._lodger(lot, station, lot.position + 1) == self._way_out
        if len(self._lodgers[station]) + 1 < self._capacity[station]:
            return True
        asked, bit = self._lodger(lot, station, lot.position + 1), self._bit[station]
        full = self._full & ~(self._bit[lot.visit.machine] if lot.visit else 0) | bit
        # The floor passed the test before, so it does if this station does not stay full.
        if _can_leave(asked, full):
            return True
        if full not in self._stuck:
            self._stuck[full] = self._still_full(full, self._lodging)
        return not self._stuck[full] & bit or _can_leave(asked, self._stuck[full])

    def book(self, lot: FloorLot, station: str | None) -> Visit | None:
        """Gives the lot its next station. Returns the visit that it must still end, if any."""
        old, lot.ahead = lot.visit, lot.position + 1
        if old and station == lot.station:
            self._lodgers[old.machine][lot], old = self._lodger(lot, old.machine, lot.ahead), None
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
        self._lodgers[station][lot] = self._lodger(lot, station, lot.ahead)
        self._note_level(station)
        return Visit(NONE, lot.number, station)

    def _note_level(self, station: str) -> None:
        if len(self._lodgers[station]) >= self._capacity[station]:
            self._full |= self._bit[station]
        else:
            self._full &= ~self._bit[station]

    def _left(self, station: str) -> None:
        self._free[station] += 1
        self._changed()

    def _lodger(self, lot: FloorLot, station: str, ahead: int) -> _Lodger:
        gates = []
        for stations in lot.routing.stops[ahead:]:
            if (gate := self._gate(stations)) is None:
                break
            # Its own place is free once it has left it.
            if not gate & self._bit[station]:
                gates.append(gate)
        return _Lodger(lot, station, ahead, tuple(gates))

    def _find_gate(self, stations: Stations) -> int | None:
        """None if one of them has no limit: a lot that gets there is out of everyone's way."""
        limited = [self._bit[each] for each in stations if each is not None and each in self._bit]
        return sum(limited) if len(limited) == len(stations) else None

    def _still_full(self, full: int, lodgers: Mapping[str, Collection[_Lodger]]) -> int:
        """The stations that stay full once every lot has left that can."""
        before = 0
        while full != before:
            before = full
            for station, bit in self._bit.items():
                if not full & bit:
                    continue
                too_many = len(lodgers[station]) - self._capacity[station] + 1
                for lodger in lodgers[station]:
                    if _can_leave(lodger, full) and (too_many := too_many - 1) <= 0:
                        full ^= bit
                        break
        return full

    def _untangle(self) -> None:
        """Searches for the fewest moves after which the test is passed, and allows the first."""
        start = tuple(each for lodgers in self._lodgers.values() for each in lodgers.values())
        queue = deque[tuple[tuple[_Lodger, ...], _Lodger | None]]([(start, None)])
        seen = {start}
        while queue and len(seen) < _MOST_STATES:
            state, first = queue.popleft()
            lodgers: dict[str, list[_Lodger]] = {station: [] for station in self._bit}
            for lodger in state:
                lodgers[lodger.station].append(lodger)
            full = sum(self._bit[s] for s, own in lodgers.items() if len(own) >= self._capacity[s])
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

    def _moves(self, lodger: _Lodger, full: int) -> list[tuple[_Lodger, ...]]:
        """Where it can be after its next move: nowhere, if it then takes up no limited place."""
        lot, own, ahead, _ = lodger
        stations = lot.routing.stops[ahead] if ahead < len(lot.routing.stops) else (None,)
        if self._gate(stations) is None:
            return [()]
        goals = [own] if own in stations else [s for s in stations if s and not full & self._bit[s]]
        return [(self._lodger(lot, goal, ahead + 1),) for goal in goals]


def _can_leave(lodger: _Lodger, full: int) -> bool:
    for gate in lodger.gates:  # noqa: SIM110 (a generator would take three times as long)
        if not gate & ~full:
            return False
    return True
