"""Paths over the tracks, and drives along them (ticks)."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from shoptwin.layouts.network import Network, Place
from shoptwin.shop.routes import Hop, holds_of


class Move(NamedTuple):
    """A lane driven, or a wait where `origin` is `destination`."""

    since: int
    until: int
    origin: str
    destination: str
    parked: bool = False


class Path:
    """Lanes and waits, timed from the moment of leaving.

    `holds` has each place's first and last moment, and the time to clear it. `driving` is what the
    lanes usually take, which is what they cost a battery.
    """

    __slots__ = ("_shared", "clearance", "driving", "holds", "hops", "is_kept", "length", "nodes")

    def __init__(self, network: Network, hops: list[Hop], *, is_kept: bool = True) -> None:
        zero, self.is_kept = hops[0].leaves, is_kept
        self.hops = [Hop(a, b, leaves - zero, arrives - zero) for a, b, leaves, arrives in hops]
        self.nodes = (hops[0].origin, *(hop.destination for hop in hops))
        self.length = self.hops[-1].arrives
        self.driving = sum(network.exits[hop.origin][hop.destination] for hop in hops)
        self.clearance = max(map(network.clearance.__getitem__, self.nodes))
        self.holds: dict[Place, tuple[int, int, int]] = {}
        for place, since, until in holds_of(network, self.hops):
            clearance = network.clearance[place] if isinstance(place, str) else 0
            self.holds[place] = self.holds.get(place, (since,))[0], until - clearance, clearance
        self._shared: dict[Path, list[tuple[int, int, int, int, int]]] = {}

    def shared(self, other: "Path") -> list[tuple[int, int, int, int, int]]:
        """For each place that both hold: this path's span, the other's, and the clearance."""
        if (found := self._shared.get(other)) is None:
            own, theirs = self.holds, other.holds
            found = [(*own[place][:2], *theirs[place]) for place in own.keys() & theirs.keys()]
            # A path that was found for one drive would only fill the memory.
            if other.is_kept:
                self._shared[other] = found
        return found


def shortest_path(network: Network, source: str, target: str) -> Path:
    to_go, hops, node = network.to_go(target), [], source
    while node != target:
        exits = network.exits[node].items()
        onward = [each for each, ticks in exits if to_go.get(each) == to_go[node] - ticks][-1]
        hops.append(Hop(node, onward, -to_go[node], -to_go[onward]))
        node = onward
    return Path(network, hops)


class Drive:
    """An AGV that was ready at `since` and `leaves` then or later. By `clear` it holds no place."""

    __slots__ = ("agv", "arrives", "clear", "leaves", "pace", "path", "since")

    def __init__(self, agv: str, path: Path, since: int, leaves: int, pace: float) -> None:
        self.agv, self.path, self.since, self.leaves, self.pace = agv, path, since, leaves, pace
        self.arrives = leaves + round(path.length * pace)
        self.clear = self.arrives + path.clearance

    def clash(self, other: "Drive") -> int:
        """How much later it must leave to pass behind the other where they would meet, or 0.

        Errs towards a meeting.
        """
        lead, pace, theirs, most = self.leaves - other.leaves, self.pace, other.pace, 0.0
        # A tick to spare, as times are rounded.
        spare = 0 if pace == theirs == 1 else 1
        for since, until, other_since, other_until, clearance in self.path.shared(other.path):
            early = other_until * theirs + clearance + spare - lead - since * pace
            if early > most and other_since * theirs - spare < lead + until * pace + clearance:
                most = early
        return math.ceil(most)

    def hops(self) -> list[Hop]:
        zero, pace = self.leaves, self.pace
        return [
            Hop(a, b, zero + round(leaves * pace), zero + round(arrives * pace))
            for a, b, leaves, arrives in self.path.hops
        ]

    def moves(self) -> Iterator[Move]:
        moment = self.since
        for number, (origin, destination, leaves, arrives) in enumerate(self.hops()):
            if leaves > moment:
                yield Move(moment, leaves, origin, origin, number == 0)
            yield Move(leaves, arrives, origin, destination)
            moment = arrives
