"""Entries of a travel matrix that a detour beats."""

from typing import NamedTuple

from shoptwin.base.ticks import to_time
from shoptwin.layouts.layout import Layout


class Shortcut(NamedTuple):
    origin: str
    destination: str
    direct: float
    shortest: float


def shortcuts(layout: Layout) -> list[Shortcut]:
    """The greatest saving first. A layout that takes the shortest routes has none."""
    if layout.tracks or layout.shortest_routes:
        return []
    found = [
        Shortcut(origin, destination, to_time(direct), to_time(shortest))
        for origin, *rows in zip(layout.stations, layout.ticks, layout.shortest_ticks, strict=True)
        for destination, direct, shortest in zip(layout.stations, *rows, strict=True)
        if shortest < direct
    ]
    return sorted(found, key=lambda shortcut: shortcut.shortest - shortcut.direct)


def detour(layout: Layout, shortcut: Shortcut) -> list[str]:
    """The stations that the quicker way passes through."""
    import networkx as nx

    path = nx.dijkstra_path(layout.graph, shortcut.origin, shortcut.destination, weight="ticks")
    return list(path[1:-1])
