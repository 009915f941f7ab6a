"""Track networks: checking them, and the free-flow routes that plans use."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from shoptwin.base.errors import Fault, InputError, did_you_mean
from shoptwin.base.ticks import MAX_TIME, to_ticks, to_time
from shoptwin.layouts.layout import Lane, Layout, Tracks

if TYPE_CHECKING:
    import networkx as nx


def track_layout(depot: str, stations: Sequence[str], tracks: Tracks, name: str = "") -> Layout:
    """The layout whose travel times are the shortest ways over `tracks`.

    Raises InputError with every fault of the network, naming each station that is cut off.
    """
    _refuse(
        [*_node_faults(tracks), *_lane_faults(tracks), *_station_faults(depot, stations, tracks)]
    )
    graph = track_graph(tracks)
    ticks = {node: ticks_to(graph, node) for node in set(tracks.station_nodes)}
    node_of = dict(zip(stations, tracks.station_nodes, strict=True))
    _refuse(list(_cut_off(depot, node_of, ticks)))
    travel = tuple(
        tuple(to_time(ticks[destination][origin]) for destination in tracks.station_nodes)
        for origin in tracks.station_nodes
    )
    return Layout(depot, tuple(stations), travel, name, tracks=tracks)


def lane_ticks(lane: Lane) -> int:
    return max(1, to_ticks(lane.length / lane.speed))


def track_graph(tracks: Tracks) -> nx.DiGraph[str]:
    """An edge for each way that a lane can be driven, with its time as `ticks`."""
    import networkx as nx

    graph: nx.DiGraph[str] = nx.DiGraph()
    graph.add_nodes_from(node.id for node in tracks.nodes)
    # Slowest first, so that the quickest of parallel lanes stays.
    for lane in sorted(tracks.lanes, key=lane_ticks, reverse=True):
        graph.add_edge(lane.origin, lane.destination, ticks=lane_ticks(lane))
        if lane.two_way:
            graph.add_edge(lane.destination, lane.origin, ticks=lane_ticks(lane))
    return graph


def ticks_to(graph: nx.DiGraph[str], destination: str) -> dict[str, int]:
    """The free-flow time to `destination` from every node that can reach it."""
    import networkx as nx

    backwards = graph.reverse(copy=False)
    lengths = nx.single_source_dijkstra_path_length(backwards, destination, weight="ticks")
    return {node: int(ticks) for node, ticks in lengths.items()}


def _refuse(causes: list[str]) -> None:
    if causes:
        raise InputError(Fault("tracks", cause) for cause in causes)


def _node_faults(tracks: Tracks) -> Iterator[str]:
    for node_id, count in Counter(node.id for node in tracks.nodes).items():
        if count > 1:
            yield f'node "{node_id}" is listed {count} times.'
    for node in tracks.nodes:
        if not (math.isfinite(node.x) and math.isfinite(node.y)):
            yield f'node "{node.id}" needs numbers as its coordinates.'


def _lane_faults(tracks: Tracks) -> Iterator[str]:
    nodes = {node.id for node in tracks.nodes}
    for lane in tracks.lanes:
        name = f'the lane from "{lane.origin}" to "{lane.destination}"'
        for end in dict.fromkeys((lane.origin, lane.destination)):
            if end not in nodes:
                yield f'{name} names the unknown node "{end}".{did_you_mean(end, nodes)}'
        if lane.origin == lane.destination:
            yield f"{name} ends where it starts."
        if not (0 < lane.length < math.inf and 0 < lane.speed < math.inf):
            yield f"{name} needs a length and a speed above 0."
        elif lane.length / lane.speed > MAX_TIME:
            yield f"{name} takes longer to drive than the limit of {MAX_TIME:,}."


def _station_faults(depot: str, stations: Sequence[str], tracks: Tracks) -> Iterator[str]:
    nodes = {node.id for node in tracks.nodes}
    if depot not in stations:
        yield f'the depot "{depot}" is not among the stations.{did_you_mean(depot, stations)}'
    if len(stations) != len(tracks.station_nodes):
        yield f"there are {len(stations)} stations, but nodes for {len(tracks.station_nodes)}."
    for station, count in Counter(stations).items():
        if count > 1:
            yield f'station "{station}" is listed {count} times.'
    for station, node in zip(stations, tracks.station_nodes, strict=False):
        if node not in nodes:
            yield f'station "{station}" is on the unknown node "{node}".{did_you_mean(node, nodes)}'


def _cut_off(
    depot: str, node_of: dict[str, str], ticks: dict[str, dict[str, int]]
) -> Iterator[str]:
    # With a way to and from the depot, every station reaches every other.
    home = node_of[depot]
    for station, node in node_of.items():
        if home not in ticks[node]:
            yield f'station "{station}" (node "{node}") cannot be reached from the depot "{depot}".'
        elif node not in ticks[home]:
            yield f'station "{station}" (node "{node}") has no way back to the depot "{depot}".'
