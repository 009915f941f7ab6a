"""Where to draw a layout's stations and nodes."""

import numpy as np

from shoptwin.layouts.layout import Layout

_ROUNDS = 200


def positions(layout: Layout) -> dict[str, tuple[float, float]]:
    """Coordinates of a track network's nodes, or of a matrix's stations.

    A matrix without coordinates is drawn so that distances resemble its travel times.
    """
    if layout.tracks:
        return {node.id: (node.x, node.y) for node in layout.tracks.nodes}
    return dict(zip(layout.stations, layout.positions or _embed(layout), strict=True))


def place_of(layout: Layout, station: str) -> str:
    """The key of `positions` at which a station lies."""
    return layout.tracks.station_nodes[layout.index[station]] if layout.tracks else station


def _embed(layout: Layout) -> list[tuple[float, float]]:
    """Stress majorisation from a circle, which needs no chance and so always draws alike."""
    count = len(layout.stations)
    times = np.array(layout.shortest_ticks, dtype=float)
    wanted = (times + times.T) / max(1.0, 2 * times.max())
    # Some room between any two stations, so that those with no travel between stay apart.
    wanted = (wanted + 0.8 / np.sqrt(count)) * (1 - np.eye(count))
    angles = 2 * np.pi * np.arange(count) / count
    points = np.column_stack([np.cos(angles), np.sin(angles)])
    for _ in range(_ROUNDS):
        gaps = np.linalg.norm(points[:, None] - points[None], axis=2)
        pull = wanted / np.maximum(gaps, 1e-9)
        points = (pull.sum(axis=1)[:, None] * points - pull @ points) / count
    # The long side across, with the depot on the left.
    points = points @ np.linalg.eigh(points.T @ points)[1][:, ::-1]
    points *= np.where(points[layout.index[layout.depot]] > 0, -100, 100)
    return [(round(x, 2), round(y, 2)) for x, y in points.tolist()]
