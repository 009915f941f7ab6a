"""A track network, from the sheets Nodes, Lanes and Stations."""

import math

from shoptwin.formats.tables.reading.ids import Ids
from shoptwin.formats.tables.reading.row import Row
from shoptwin.formats.tables.reading.table import Table
from shoptwin.formats.tables.shops.orders import listed
from shoptwin.layouts.layout import Lane, Node, Tracks
from shoptwin.shop.limits import MAX_TRACK_NODES


def point(row: Row) -> tuple[float, float]:
    row.require("X", "Y")
    return row.decimal("X") or 0, row.decimal("Y") or 0


def read_tracks(nodes: Table, lanes: Table, stations: list[Row]) -> Tracks:
    if len(nodes.rows) > MAX_TRACK_NODES:
        cause = f"has {len(nodes.rows):,} nodes; the limit is {MAX_TRACK_NODES:,}."
        nodes.book.fault(nodes.sheet.place, cause)
    points = {id_: point(row) for id_, row in listed(nodes, "Node").items()}
    known = Ids("node", points, "on sheet Nodes")
    return Tracks(
        tuple(Node(id_, x, y) for id_, (x, y) in points.items()),
        tuple(lane for row in lanes if (lane := _lane(row, known, points))),
        tuple(row.id("Node", known) or "" for row in stations if row.require("Node")),
    )


def _lane(row: Row, known: Ids, points: dict[str, tuple[float, float]]) -> Lane | None:
    row.require("From", "To", "Speed")
    origin, destination = row.id("From", known), row.id("To", known)
    length, speed, two_way = row.decimal("Length"), row.decimal("Speed"), row.flag("Two-way")
    if origin is None or destination is None or speed is None:
        return None
    if length is None:
        length = math.dist(points[origin], points[destination])
    if origin == destination:
        row.fault("To", "the lane ends where it starts.")
    for title, value in (("Length", length), ("Speed", speed)):
        if value <= 0:
            row.fault(title, "must be above 0.")
    return Lane(origin, destination, length, speed, bool(two_way))
