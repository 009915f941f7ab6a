"""A track network as another tool describes it, before its stations are matched to a shop."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from shoptwin.base.errors import Fault, InputError, did_you_mean
from shoptwin.base.remarks import UNHEARD, Remarks
from shoptwin.base.ticks import SECONDS_PER_UNIT
from shoptwin.layouts.layout import Lane, Layout, Node, Tracks
from shoptwin.layouts.tracks import track_graph, track_layout

DEFAULT_SPEED = 1.0
# Turning on the spot is an edge between two nodes in one place.
_SHORTEST_LANE = 0.001


class Edge(NamedTuple):
    """One direction of a lane, in metres and metres a second; `limit` is None where none is set."""

    origin: str
    destination: str
    length: float
    limit: float | None


@dataclass(frozen=True)
class Site:
    """`stations` gives the nodes from which each can be served. Coordinates are in metres."""

    source: str
    name: str
    nodes: tuple[Node, ...]
    edges: tuple[Edge, ...]
    stations: dict[str, tuple[str, ...]]


def site_layout(
    site: Site,
    places: Mapping[str, str],
    *,
    depot: str,
    time_unit: str = "min",
    speed: float | None = None,
    remarks: Remarks = UNHEARD,
) -> Layout:
    """`places` says at which station or node of the site the depot and each machine is.

    `speed` is the AGVs' top speed in metres a second.
    """
    if speed is not None and not 0 < speed < math.inf:
        raise InputError("The speed must be above 0, in metres a second.")
    choices = _choices(site, places, depot, remarks)
    tracks = Tracks(site.nodes, _lanes(site, SECONDS_PER_UNIT[time_unit], speed, remarks), ())
    tracks = replace(tracks, station_nodes=_connected(tracks, choices, depot))
    try:
        return track_layout(depot, list(choices), tracks, site.name)
    except InputError as error:
        raise InputError(Fault(site.source, fault.cause) for fault in error.faults) from None


def note_unused(source: str, what: str, names: Iterable[str], remarks: Remarks) -> None:
    """Remarks on something in the file that a layout has no place for."""
    if names := list(dict.fromkeys(names)):
        more = f" and {len(names) - 5} more" if names[5:] else ""
        remarks.add(f"{source}: {what}: {', '.join(names[:5])}{more}.")


def _choices(
    site: Site, places: Mapping[str, str], depot: str, remarks: Remarks
) -> dict[str, tuple[str, ...]]:
    nodes = {node.id: (node.id,) for node in site.nodes}
    known = {f"node:{name}": node for name, node in nodes.items()} | nodes | site.stations
    for station, place in places.items():
        if place in nodes and known[place] and place not in known[place]:
            remarks.add(
                f'{site.source}: "{place}" is a station and a node. {station} is put at the '
                f'station, on node "{known[place][0]}". For the node, say {station}=node:{place}.'
            )
    causes = [] if depot in places else [f'say where the depot is, as in {depot}="its station".']
    for station, place in places.items():
        if place not in known:
            hint = did_you_mean(place, nodes | site.stations)
            causes.append(f'there is no station or node "{place}" for {station}.{hint}')
        elif not known[place]:
            causes.append(f'station "{place}", given for {station}, is linked to no node.')
    if causes:
        raise InputError(Fault(site.source, cause) for cause in causes)
    return {station: known[places[station]] for station in dict.fromkeys((depot, *places))}


def _lanes(site: Site, seconds: int, speed: float | None, remarks: Remarks) -> tuple[Lane, ...]:
    """Of parallel edges the slowest counts. Two alike in opposite directions are one lane."""
    if speed is None and any(edge.limit is None for edge in site.edges):
        message = f"{site.source}: lanes without a speed limit are driven at {DEFAULT_SPEED:g} m/s."
        remarks.add(f"{message} Set another with --speed.")
    directed = []
    for origin, destination, length, limit in site.edges:
        top = min(filter(None, (limit, speed)), default=DEFAULT_SPEED)
        metres = max(round(length, 3), _SHORTEST_LANE)
        directed.append(Lane(origin, destination, metres, float(f"{top * seconds:.12g}")))
    slowest: dict[tuple[str, str], Lane] = {}
    for lane in directed:
        rivals = (slowest.get((lane.origin, lane.destination), lane), lane)
        slowest[lane.origin, lane.destination] = max(rivals, key=lambda r: r.length / r.speed)
    lanes: dict[tuple[str, str], Lane] = {}
    for (origin, destination), lane in slowest.items():
        back = lanes.get((destination, origin))
        if back and (back.length, back.speed) == (lane.length, lane.speed):
            lanes[destination, origin] = replace(back, two_way=True)
        elif origin != destination:
            lanes[origin, destination] = lane
    return tuple(lanes.values())


def _connected(tracks: Tracks, choices: dict[str, tuple[str, ...]], depot: str) -> tuple[str, ...]:
    """For each station its first node that has a way to the depot and back, if it has one."""
    import networkx as nx

    def stations_served(part: set[str]) -> int:
        return sum(not part.isdisjoint(nodes) for nodes in choices.values())

    parts = nx.strongly_connected_components(track_graph(tracks))
    with_depot = (part for part in parts if not part.isdisjoint(choices[depot]))
    best = max(with_depot, key=stations_served, default=set[str]())
    return tuple(next((n for n in nodes if n in best), nodes[0]) for nodes in choices.values())
