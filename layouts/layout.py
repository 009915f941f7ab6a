"""A floor layout: stations, and the time it takes to drive between them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from shoptwin.base.ticks import to_ticks

if TYPE_CHECKING:
    import networkx as nx


@dataclass(frozen=True)
class Node:
    id: str
    x: float
    y: float


@dataclass(frozen=True)
class Lane:
    """`speed` is in length units per time unit of the shop."""

    origin: str
    destination: str
    length: float
    speed: float
    two_way: bool = False


@dataclass(frozen=True)
class Tracks:
    """A track network. `station_nodes[i]` is the node of the layout's i-th station."""

    nodes: tuple[Node, ...]
    lanes: tuple[Lane, ...]
    station_nodes: tuple[str, ...]


@dataclass(frozen=True)
class Layout:
    """`travel[i][j]` is the time from station i to station j.

    A matrix is used as given unless `shortest_routes` is set. With `tracks`, `travel` holds the
    free-flow shortest times. `positions` only serves drawings of a matrix layout.
    """

    depot: str
    stations: tuple[str, ...]
    travel: tuple[tuple[float, ...], ...]
    name: str = ""
    shortest_routes: bool = False
    positions: tuple[tuple[float, float], ...] | None = None
    tracks: Tracks | None = None

    @cached_property
    def index(self) -> dict[str, int]:
        return {station: i for i, station in enumerate(self.stations)}

    @cached_property
    def graph(self) -> nx.DiGraph[str]:
        """Stations joined by the matrix's entries, with the time as `ticks` on each edge."""
        import networkx as nx

        graph: nx.DiGraph[str] = nx.DiGraph()
        graph.add_nodes_from(self.stations)
        graph.add_edges_from(
            (origin, destination, {"ticks": to_ticks(time)})
            for origin, row in zip(self.stations, self.travel, strict=True)
            for destination, time in zip(self.stations, row, strict=True)
            if origin != destination
        )
        return graph

    @cached_property
    def ticks(self) -> list[list[int]]:
        """The driving times that plans use. Staying at a station takes none."""
        if self.shortest_routes:
            return self.shortest_ticks
        return [
            [0 if i == j else to_ticks(time) for j, time in enumerate(row)]
            for i, row in enumerate(self.travel)
        ]

    @cached_property
    def shortest_ticks(self) -> list[list[int]]:
        import networkx as nx

        shortest = nx.floyd_warshall_numpy(self.graph, list(self.stations), weight="ticks")
        return [[int(ticks) for ticks in row] for row in shortest.tolist()]

    def drive_ticks(self, origin: str, destination: str) -> int:
        return self.ticks[self.index[origin]][self.index[destination]]
