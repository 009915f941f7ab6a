"""A layout in JSON: inside a shop file, or as a file of its own."""

import math

from pydantic import Field

from shoptwin.base.errors import Fault, InputError
from shoptwin.formats.documents import Json, expect_format
from shoptwin.formats.records import Number, Pair, Record, parse, to_json, values_of
from shoptwin.layouts.layout import Lane, Layout, Node, Tracks
from shoptwin.layouts.tracks import track_layout
from shoptwin.shop.limits import MAX_STATIONS, MAX_TRACK_NODES
from shoptwin.shop.validation.findings import Findings, Location, json_place
from shoptwin.shop.validation.floor import check_layout

LAYOUT_FORMAT = "shoptwin-layout/1"


class NodeRecord(Record):
    id: str
    x: Number
    y: Number


class LaneRecord(Record):
    origin: str = Field(alias="from")
    destination: str = Field(alias="to")
    speed: Number
    length: Number | None = None
    two_way: bool = False

    def build(self, points: dict[str, tuple[float, float]]) -> Lane:
        ends = points.get(self.origin), points.get(self.destination)
        straight = math.dist(ends[0], ends[1]) if ends[0] and ends[1] else 1
        return Lane(**values_of(self, length=straight if self.length is None else self.length))


class TracksRecord(Record):
    nodes: list[NodeRecord]
    lanes: list[LaneRecord]
    station_nodes: dict[str, str]


class LayoutRecord(Record):
    format: str = LAYOUT_FORMAT
    name: str = ""
    depot: str
    stations: list[str]
    travel: list[list[Number]] | None = None
    shortest_routes: bool = False
    positions: list[Pair] | None = None
    tracks: TracksRecord | None = None

    def build(self, source: str, at: Location) -> Layout:
        """Raises InputError where no layout can be built; a matrix is validated later."""
        place = json_place(source, at)
        if (self.travel is None) == (self.tracks is None):
            raise InputError([Fault(place, 'a layout needs either "travel" or "tracks".')])
        if self.tracks is None:
            return Layout(**values_of(self))
        try:
            routed = track_layout(self.depot, self.stations, self._tracks(self.tracks), self.name)
        except InputError as error:
            place = json_place(source, (*at, "tracks"))
            raise InputError(Fault(place, fault.cause) for fault in error.faults) from None
        return Layout(**values_of(self, travel=routed.travel, tracks=routed.tracks))

    def _tracks(self, tracks: TracksRecord) -> Tracks:
        if len(tracks.nodes) > MAX_TRACK_NODES or len(self.stations) > MAX_STATIONS:
            raise InputError(
                f"the limit is {MAX_TRACK_NODES:,} nodes and {MAX_STATIONS:,} stations."
            )
        if odd := sorted(set(self.stations) ^ set(tracks.station_nodes)):
            raise InputError(
                f'"stations" and "station_nodes" must name the same stations: {", ".join(odd)}.'
            )
        points = {node.id: (node.x, node.y) for node in tracks.nodes}
        return Tracks(
            tuple(Node(**vars(node)) for node in tracks.nodes),
            tuple(lane.build(points) for lane in tracks.lanes),
            tuple(tracks.station_nodes[station] for station in self.stations),
        )


def layout_from_dict(data: Json, source: str = "") -> Layout:
    expect_format(data, LAYOUT_FORMAT, source)
    layout, found = parse(LayoutRecord, data, source).build(source, ()), Findings()
    check_layout(layout, (), found)
    if found.faults:
        raise InputError(Fault(json_place(source, at), cause) for at, cause in found.faults)
    return layout


def layout_to_dict(layout: Layout) -> Json:
    """The "layout" object of a shop file. With tracks, the travel times follow from them."""
    if layout.tracks is None:
        return dict(to_json(layout))
    station_nodes = dict(zip(layout.stations, layout.tracks.station_nodes, strict=True))
    data = to_json(layout, travel=None, tracks=to_json(layout.tracks, station_nodes=station_nodes))
    return {key: value for key, value in data.items() if key != "travel"}
