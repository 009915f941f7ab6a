"""Traffic on a track network, free of deadlock by construction (ticks).

Before it leaves a station, an AGV books every node and lane of its way, each for a span of time,
around the bookings already made. It waits off the track until it can go, and leaves the track on
arrival. So no AGV on the track ever depends on one that sets off later.
"""

from bisect import insort
from collections import defaultdict
from collections.abc import Iterator
from heapq import heappop, heappush
from typing import NamedTuple

from shoptwin.base.ticks import NEVER
from shoptwin.layouts.network import Network, Place
from shoptwin.shop.routes import Hop, holds_of
from shoptwin.shop.spans import Span
from shoptwin.twin.mechanics.paths import Drive, Path

# (from, until, AGV), in order of time and never overlapping between AGVs.
Bookings = list[tuple[int, int, str]]
# Under chance, a wait of this share of a drive is not worth the search for a sooner way.
_BRIEF_WAIT = 0.25
# So many drives that are over may pile up before they are cleared away.
_MOST_PAST = 100


class _Stop(NamedTuple):
    """A node reached at `arrival`, which must be left by `leave_by`."""

    node: str
    arrival: int
    leave_by: int
    before: "_Stop | None"


class Traffic:
    def __init__(self, network: Network) -> None:
        self._network = network
        self._live: list[Drive] = []
        # Few drives meet another, so they are entered in the bookings only when one does.
        self._unentered: list[Drive] = []
        self._bookings: dict[Place, Bookings] = defaultdict(list)
        # The time, and of the drive that is looked for: its first moment, its AGV and its pace.
        self._now, self._ready, self._agv, self._pace = 0, 0, "", 1.0

    def hold(self, agv: str, hops: list[Hop]) -> None:
        """For a drive that is under way."""
        self.keep(Drive(agv, Path(self._network, hops), hops[0].leaves, hops[0].leaves, 1.0))

    def book(
        self,
        agv: str,
        wanted: Path,
        now: int,
        leaves: int,
        pace: float = 1.0,
        most_driving: int = NEVER,
    ) -> Drive:
        """The wanted path from `leaves` on if it is clear, or else the way that arrives first.

        `now` never goes back. Each lane takes `pace` times its usual time.
        """
        self._now, self._ready, self._agv, self._pace = now, now, agv, pace
        return self.keep(self._drive(wanted, leaves, most_driving))

    def find(self, agv: str, wanted: Path, now: int, ready: int, most_driving: int) -> Drive:
        """As `book`, for an AGV that is only `ready` later. Nothing is booked until `keep`."""
        self._now, self._ready, self._agv, self._pace = now, ready, agv, 1.0
        return self._drive(wanted, ready, most_driving)

    def keep(self, drive: Drive) -> Drive:
        self._live.append(drive)
        self._unentered.append(drive)
        if len(self._unentered) > len(self._live) + _MOST_PAST:
            self._unentered = [each for each in self._unentered if each.clear > self._now]
        return drive

    def _drive(self, wanted: Path, leaves: int, most_driving: int) -> Drive:
        agv, ready, pace = self._agv, self._ready, self._pace
        self._live = [each for each in self._live if each.clear > self._now]
        drive = first = Drive(agv, wanted, ready, leaves, pace)
        latest = leaves if pace == 1 else leaves + wanted.length * _BRIEF_WAIT
        if wanted.nodes[0] == wanted.nodes[-1]:
            # A round trip has no other way than to wait.
            latest = NEVER
        while delay := self._clash(drive):
            if drive.leaves + delay > latest:
                return self._cleared(first, most_driving)
            drive = Drive(agv, wanted, ready, drive.leaves + delay, pace)
        return drive

    def _clash(self, drive: Drive) -> int:
        for other in self._live:
            if other.agv != drive.agv and (delay := drive.clash(other)):
                return delay
        return 0

    def _cleared(self, drive: Drive, most_driving: int) -> Drive:
        self._enter_all()
        for place, since, until in holds_of(self._network, drive.hops()):
            if self._taken(place, since, until - since):
                return self._other_way(drive.path.nodes[0], drive.path.nodes[-1], most_driving)
        return drive

    def _enter_all(self) -> None:
        for drive in self._unentered:
            if drive.clear > self._now:
                for place, since, until in holds_of(self._network, drive.hops()):
                    insort(self._current(place), (since, until, drive.agv))
        self._unentered.clear()

    def _other_way(self, source: str, target: str, most_driving: int) -> Drive:
        stop = self._clear_way(source, target) or self._search(source, target, most_driving)
        hops = []
        while before := stop.before:
            leaves = stop.arrival - self._paced(self._network.exits[before.node][stop.node])
            hops.append(Hop(before.node, stop.node, leaves, stop.arrival))
            stop = before
        return Drive(
            self._agv,
            Path(self._network, hops[::-1], is_kept=False),
            self._ready,
            hops[-1].leaves,
            1.0,
        )

    def _paced(self, ticks: int) -> int:
        return max(1, round(ticks * self._pace))

    def _clear_way(self, source: str, target: str) -> _Stop | None:
        """A shortest way that needs no wait."""
        network, to_go = self._network, self._network.to_go(target)
        stack, seen = [_Stop(source, self._ready, NEVER, None)], set()
        while stack:
            stop = stack.pop()
            node, arrival = stop.node, stop.arrival
            if node in seen or self._taken(node, arrival, network.clearance[node]):
                continue
            if node == target:
                return stop
            seen.add(node)
            for onward, ticks in network.exits[node].items():
                if to_go.get(onward) == to_go[node] - ticks:
                    length = self._paced(ticks)
                    if not self._taken(frozenset((node, onward)), arrival, length):
                        stack.append(_Stop(onward, arrival + length, NEVER, stop))
        return None

    def _taken(self, place: Place, moment: int, length: int) -> bool:
        return bool(self._bookings.get(place)) and self._free(place, moment, length)[0][0] > moment

    def _search(self, source: str, target: str, most_driving: int) -> _Stop:
        """A* over the free spans of each node (safe interval path planning)."""
        network, to_go = self._network, self._network.to_go(target)
        # Ties go to the way with the least driving, then to the one furthest along.
        heap: list[tuple[float, int, int, int, _Stop]] = []
        for opens, leave_by in self._free(source, self._ready, network.clearance[source]):
            estimate, stop = (
                opens + self._pace * to_go[source],
                _Stop(source, opens, leave_by, None),
            )
            heap.append((estimate, to_go[source], -opens, len(heap), stop))
        seen, pushed, most_driving = set(), len(heap), max(most_driving, to_go[source])
        while True:
            _, driving, _, _, stop = heappop(heap)
            if stop.node == target:
                return stop
            if (stop.node, stop.leave_by) in seen:
                continue
            seen.add((stop.node, stop.leave_by))
            for node, ticks in network.exits[stop.node].items():
                total = driving - to_go[stop.node] + ticks + to_go.get(node, 2 * NEVER)
                if total > most_driving:
                    continue
                for onward in self._onward(stop, node, self._paced(ticks)):
                    pushed += 1
                    estimate = onward.arrival + self._pace * to_go[node]
                    heappush(heap, (estimate, total, -onward.arrival, pushed, onward))

    def _onward(self, stop: _Stop, node: str, ticks: int) -> Iterator[_Stop]:
        """The earliest arrival in each free span of the next node."""
        lane = frozenset((stop.node, node))
        for opens, leave_by in self._free(
            node, stop.arrival + ticks, self._network.clearance[node]
        ):
            leaves, _ = self._free(lane, opens - ticks, ticks)[0]
            if leaves > stop.leave_by:
                return
            if leaves + ticks <= leave_by:
                yield _Stop(node, leaves + ticks, leave_by, stop)

    def _free(self, place: Place, moment: int, length: int) -> list[Span]:
        """The first and last moment of each span, from `moment` on, at which `length` can begin."""
        spans = []
        for since, until, holder in self._current(place):
            if until > moment and holder != self._agv:
                if since - moment >= length:
                    spans.append((moment, since - length))
                moment = until
        spans.append((moment, NEVER))
        return spans

    def _current(self, place: Place) -> Bookings:
        bookings = self._bookings[place]
        while bookings and bookings[0][1] <= self._now:
            del bookings[0]
        return bookings
