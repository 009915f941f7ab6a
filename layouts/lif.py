"""Reading the VDMA Layout Interchange Format (LIF). All layouts of a file form one network."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from pydantic import BaseModel, ConfigDict, Field
from pydantic.alias_generators import to_camel

from shoptwin.base.errors import Fault, InputError, did_you_mean
from shoptwin.layouts.layout import Node
from shoptwin.layouts.site import Edge, Site, note_unused

_CURVE_SAMPLES = 200
_MAX_DEGREE = 15


class _Part(BaseModel):
    """LIF holds much that only steers a vehicle, so unknown keys are no fault here."""

    model_config = ConfigDict(alias_generator=to_camel, allow_inf_nan=False, defer_build=True)


class _Point(_Part):
    x: float
    y: float
    weight: float = Field(1, gt=0)


class _Trajectory(_Part):
    degree: int = Field(1, ge=1, le=_MAX_DEGREE)
    knot_vector: list[float]
    control_points: list[_Point]


class _Passage(_Part):
    vehicle_type_id: str
    max_speed: float | None = Field(None, gt=0)
    trajectory: _Trajectory | None = None
    load_restriction: dict[str, Any] = {}


class _Edge(_Part):
    edge_id: str
    start_node_id: str
    end_node_id: str
    vehicle_type_edge_properties: list[_Passage]


class _Node(_Part):
    node_id: str
    node_position: _Point


class _Station(_Part):
    station_id: str
    station_name: str = ""
    interaction_node_ids: list[str]


class _Layout(_Part):
    layout_id: str = ""
    layout_name: str = ""
    nodes: list[_Node]
    edges: list[_Edge]
    stations: list[_Station] = []


class LifFile(_Part):
    layouts: list[_Layout] = Field(min_length=1)


def lif_site(file: LifFile, source: str, *, vehicle: str | None = None) -> Site:
    """The network that one type of vehicle may use; `vehicle` is needed if there are several."""
    nodes = tuple(
        Node(node.node_id, node.node_position.x, node.node_position.y)
        for layout in file.layouts
        for node in layout.nodes
    )
    edges = [edge for layout in file.layouts for edge in layout.edges]
    vehicle = _vehicle(edges, vehicle, source)
    passages = [
        (edge, passage)
        for edge in edges
        for passage in edge.vehicle_type_edge_properties
        if passage.vehicle_type_id == vehicle
    ]
    restricted = (edge.edge_id for edge, passage in passages if _restricts(passage))
    note_unused(
        source, "load restrictions are not kept, so any AGV may use these edges", restricted
    )
    stations = [station for layout in file.layouts for station in layout.stations]
    names = [station.station_name for station in stations]
    served = {
        station.station_name: tuple(station.interaction_node_ids)
        for station in stations
        if station.station_name and names.count(station.station_name) == 1
    } | {station.station_id: tuple(station.interaction_node_ids) for station in stations}
    name = file.layouts[0].layout_name or file.layouts[0].layout_id
    return Site(source, name, nodes, tuple(_edges(passages, nodes, source)), served)


def _vehicle(edges: list[_Edge], wanted: str | None, source: str) -> str | None:
    types = sorted({p.vehicle_type_id for e in edges for p in e.vehicle_type_edge_properties})
    if wanted in types or (wanted is None and len(types) <= 1):
        return wanted or next(iter(types), None)
    cause = (
        f'no edge is for the vehicle type "{wanted}"' if wanted else "it has several vehicle types"
    )
    raise InputError([Fault(source, f"{cause}. Choose with --vehicle from: {', '.join(types)}.")])


def _restricts(passage: _Passage) -> bool:
    rule = passage.load_restriction
    return not (rule.get("loaded", True) and rule.get("unloaded", True)) or "loadSetNames" in rule


def _edges(
    passages: list[tuple[_Edge, _Passage]], nodes: tuple[Node, ...], source: str
) -> Iterator[Edge]:
    points, faults = {node.id: (node.x, node.y) for node in nodes}, []
    for edge, passage in passages:
        place, ends = f'{source}, edge "{edge.edge_id}"', (edge.start_node_id, edge.end_node_id)
        if unknown := [end for end in ends if end not in points]:
            cause = f'there is no node "{unknown[0]}".{did_you_mean(unknown[0], points)}'
            faults.append(Fault(place, cause))
            continue
        try:
            curved = _curve_length(passage.trajectory) if passage.trajectory else 0
        except ValueError:
            faults.append(
                Fault(place, "the knots of its trajectory do not fit its control points.")
            )
            continue
        straight = math.dist(points[ends[0]], points[ends[1]])
        yield Edge(*ends, max(curved, straight), passage.max_speed)
    if faults:
        raise InputError(faults)


def _curve_length(curve: _Trajectory) -> float:
    """A NURBS curve is a B-spline through the weighted points, divided by its weight."""
    from scipy.interpolate import BSpline

    if len(curve.knot_vector) != len(curve.control_points) + curve.degree + 1:
        raise ValueError("wrong number of knots")
    weighted = [(p.x * p.weight, p.y * p.weight, p.weight) for p in curve.control_points]
    spline = BSpline(curve.knot_vector, weighted, curve.degree)
    first, last = curve.knot_vector[curve.degree], curve.knot_vector[-curve.degree - 1]
    samples = spline(np.linspace(first, last, _CURVE_SAMPLES))
    return float(np.hypot(*np.diff(samples[:, :2] / samples[:, 2:], axis=0).T).sum())
