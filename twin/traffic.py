"""Traffic on a track network, free of deadlock by construction.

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
from shoptwin.layouts.layout import Layout
from shoptwin.layouts.tracks import ticks_to, track_graph
from shoptwin.shop.spans import Span

# An AGV clears a node in this fraction of the time of the quickest lane there.
_CLEARANCE = 10

# (from, until, AGV), in order of time and never overlapping between AGVs.
Bookings = list[tuple[int, int, str]]


class Move(NamedTuple):
    """A lane driven, or a wait where `origin` is `destination`."""

    since: int
    until: int
    origin: str
    destination: str
    parked: bool = False


class _Stop(NamedTuple):
    """A node reached at `arrival`, which must be left by `leave_by`."""

    node: str
    arrival: int
    leave_by: int
    before: "_Stop | None"


class Traffic:
    """The lanes between two nodes hold one AGV at a time, in either direction; so does a node."""

    def __init__(self, layout: Layout) -> None:
        assert layout.tracks is not None
        self._node_of = dict(zip(layout.stations, layout.tracks.station_nodes, strict=True))
        self._graph = track_graph(layout.tracks)
        self._to: dict[str, dict[str, int]] = {}
        self._nodes: dict[str, Bookings] = defaultdict(list)
        self._exits: dict[str, dict[str, tuple[int, Bookings]]] = defaultdict(dict)
        self._clearance: dict[str, int] = {}
        self._now = 0
        blocks: dict[frozenset[str], Bookings] = defaultdict(list)
        for origin, destination, ticks in self._graph.edges(data="ticks", default=0):
            self._exits[origin][destination] = ticks, blocks[frozenset((origin, destination))]
            for node in (origin, destination):
                clearance = max(1, ticks // _CLEARANCE)
                self._clearance[node] = min(self._clearance.get(node, NEVER), clearance)

    def book(self, agv: str, origin: str, destination: str, now: int) -> list[Move]:
        """The way that arrives first, waits and detours included. `now` never goes back."""
        source, target = self._node_of[origin], self._node_of[destination]
        if source == target:
            return []
        self._now = now
        if target not in self._to:
            self._to[target] = ticks_to(self._graph, target)
        stop = self._clear_way(agv, source, target) or self._search(agv, source, target, now)
        self._hold(stop.node, stop.arrival, stop.arrival, agv)
        moves = []
        while before := stop.before:
            ticks, block = self._exits[before.node][stop.node]
            leaves, parked = stop.arrival - ticks, before.before is None
            insort(block, (leaves, stop.arrival, agv))
            self._hold(before.node, leaves if parked else before.arrival, leaves, agv)
            moves.append(Move(leaves, stop.arrival, before.node, stop.node))
            waits_from = now if parked else before.arrival
            if leaves > waits_from:
                moves.append(Move(waits_from, leaves, before.node, before.node, parked))
            stop = before
        return moves[::-1]

    def _hold(self, node: str, arrival: int, leaves: int, agv: str) -> None:
        insort(self._nodes[node], (arrival, leaves + self._clearance[node], agv))

    def _clear_way(self, agv: str, source: str, target: str) -> _Stop | None:
        """A shortest way that needs no wait. Most legs have one, and are spared the search."""
        to_go, stack, seen = self._to[target], [_Stop(source, self._now, NEVER, None)], set()
        while stack:
            stop = stack.pop()
            node, arrival = stop.node, stop.arrival
            if node in seen or self._taken(self._nodes[node], agv, arrival, self._clearance[node]):
                continue
            if node == target:
                return stop
            seen.add(node)
            for onward, (ticks, block) in self._exits[node].items():
                shortest = to_go.get(onward) == to_go[node] - ticks
                if shortest and not self._taken(block, agv, arrival, ticks):
                    stack.append(_Stop(onward, arrival + ticks, NEVER, stop))
        return None

    def _taken(self, bookings: Bookings, agv: str, moment: int, length: int) -> bool:
        return bool(bookings) and self._free(bookings, agv, moment, length)[0][0] > moment

    def _search(self, agv: str, source: str, target: str, now: int) -> _Stop:
        """A* over the free spans of each node (safe interval path planning)."""
        to_go = self._to[target]
        # Ties go to the way with the least driving, then to the one furthest along.
        heap: list[tuple[int, int, int, int, _Stop]] = []
        for opens, leave_by in self._free_stays(source, agv, now):
            stop = _Stop(source, opens, leave_by, None)
            heap.append((opens + to_go[source], to_go[source], -opens, len(heap), stop))
        seen, pushed = set(), len(heap)
        while True:
            _, driving, _, _, stop = heappop(heap)
            if stop.node == target:
                return stop
            if (stop.node, stop.leave_by) in seen:
                continue
            seen.add((stop.node, stop.leave_by))
            for node, (ticks, block) in self._exits[stop.node].items():
                if node not in to_go:
                    continue
                total = driving - to_go[stop.node] + ticks + to_go[node]
                for onward in self._onward(stop, node, ticks, block, agv):
                    pushed += 1
                    estimate = onward.arrival + to_go[node]
                    heappush(heap, (estimate, total, -onward.arrival, pushed, onward))

    def _onward(
        self, stop: _Stop, node: str, ticks: int, block: Bookings, agv: str
    ) -> Iterator[_Stop]:
        """The earliest arrival in each free span of the next node."""
        for opens, leave_by in self._free_stays(node, agv, stop.arrival + ticks):
            leaves, _ = self._free(block, agv, opens - ticks, ticks)[0]
            if leaves > stop.leave_by:
                return
            if leaves + ticks <= leave_by:
                yield _Stop(node, leaves + ticks, leave_by, stop)

    def _free_stays(self, node: str, agv: str, moment: int) -> list[Span]:
        return self._free(self._nodes[node], agv, moment, self._clearance[node])

    def _free(self, bookings: Bookings, agv: str, moment: int, length: int) -> list[Span]:
        """The first and last moment of each span, from `moment` on, at which `length` can begin."""
        while bookings and bookings[0][1] <= self._now:
            del bookings[0]
        spans = []
        for since, until, holder in bookings:
            if until > moment and holder != agv:
                if since - moment >= length:
                    spans.append((moment, since - length))
                moment = until
        spans.append((moment, NEVER))
        return spans
