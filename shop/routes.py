"""The routes that a schedule states, lane by lane (ticks)."""

import math
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from shoptwin.base.ticks import MAX_TIME, to_ticks, to_time
from shoptwin.layouts.network import Network, Place
from shoptwin.shop.schedule import Route


class Hop(NamedTuple):
    """One lane driven."""

    origin: str
    destination: str
    leaves: int
    arrives: int


def route_fault(
    network: Network | None, route: Route, origin: str | None = None, destination: str | None = None
) -> str | None:
    """Why the route cannot be driven, or does not join the stations that are given."""
    if network is None:
        return "the layout has no tracks"
    nodes, inner = route.nodes, range(2, len(route.nodes))
    if len(nodes) < 2:
        return "it has fewer than two nodes"
    for a, b in pairwise(nodes):
        if b not in network.exits.get(a, ()):
            return f'no lane leads from "{a}" to "{b}"'
    for verb, node, station in (("begins", nodes[0], origin), ("ends", nodes[-1], destination)):
        if station is not None and node != network.node_of.get(station):
            return f'it {verb} at "{node}", which is not the node of {station}'
    if not (math.isfinite(route.leaves) and abs(route.leaves) <= MAX_TIME):
        return "it leaves at no real time"
    if any(at not in inner or not 0 <= length <= MAX_TIME for at, length in route.waits):
        return "a wait must be at a node between its ends, and 0 or longer"
    return None


def hops_of(network: Network, route: Route) -> list[Hop]:
    """For a route without a fault."""
    waits = [0] * len(route.nodes)
    for at, length in route.waits:
        waits[at - 1] += to_ticks(length)
    hops, moment = [], to_ticks(route.leaves)
    for (a, b), wait in zip(pairwise(route.nodes), waits, strict=False):
        hops.append(Hop(a, b, moment + wait, moment := moment + wait + network.exits[a][b]))
    return hops


def route_of(hops: list[Hop]) -> Route:
    stands = ((at, b.leaves - a.arrives) for at, (a, b) in enumerate(pairwise(hops), start=2))
    return Route(
        to_time(hops[0].leaves),
        (hops[0].origin, *(hop.destination for hop in hops)),
        tuple((at, to_time(length)) for at, length in stands if length),
    )


def driving_time(hops: list[Hop]) -> int:
    return sum(hop.arrives - hop.leaves for hop in hops)


def holds_of(network: Network, hops: list[Hop]) -> Iterator[tuple[Place, int, int]]:
    """Each node and lane of a drive, with the span in which no other AGV may be there."""
    arrived = hops[0].leaves
    for origin, destination, leaves, arrives in hops:
        yield origin, arrived, leaves + network.clearance[origin]
        yield frozenset((origin, destination)), leaves, arrives
        arrived = arrives
    yield destination, arrived, arrived + network.clearance[destination]
