"""A track network as AGVs share it (ticks).

The lanes between two nodes hold one AGV at a time, in either direction, and so does a node.
"""

from shoptwin.base.ticks import NEVER
from shoptwin.layouts.layout import Layout
from shoptwin.layouts.tracks import ticks_to, track_graph

# An AGV clears a node in this fraction of the time of the quickest lane there.
_CLEARANCE = 10

# A node, or the lanes between two nodes.
Place = str | frozenset[str]


class Network:
    """`exits` has the time of each lane that leaves a node, and `node_of` each station's node."""

    def __init__(self, layout: Layout) -> None:
        assert layout.tracks is not None
        self.node_of = dict(zip(layout.stations, layout.tracks.station_nodes, strict=True))
        self._graph = track_graph(layout.tracks)
        self._to_go: dict[str, dict[str, int]] = {}
        self.exits: dict[str, dict[str, int]] = {node: {} for node in self._graph}
        self.clearance: dict[str, int] = {}
        for origin, destination, ticks in self._graph.edges(data="ticks", default=0):
            self.exits[origin][destination] = ticks
            for node in (origin, destination):
                clearance = max(1, ticks // _CLEARANCE)
                self.clearance[node] = min(self.clearance.get(node, NEVER), clearance)

    def to_go(self, target: str) -> dict[str, int]:
        """The free-flow time to a node from every node that can reach it."""
        if target not in self._to_go:
            self._to_go[target] = ticks_to(self._graph, target)
        return self._to_go[target]
