"""Reading the VDMA Layout Interchange Format (LIF). All layouts of a file form one network."""

import math
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
from pydantic import BaseModel, ConfigDict, Field
from pydantic.alias_generators import to_camel

from shoptwin.base.errors import Fault, InputError, did_you_mean
from shoptwin.base.remarks import UNHEARD, Remarks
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
    weight: float = Field(1, ge=0)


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
    vehicle_type_edge_properties: list[_Passage] = []


class _Admission(_Part):
    vehicle_type_id: str


class _Node(_Part):
    node_id: str
    node_position: _Point
    vehicle_type_node_properties: list[_Admission] = []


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


def refuse_newer_lif(data: dict[str, Any], source: str) -> None:
    meta = data.get("metaInformation")
    version = str(meta.get("lifVersion", "")) if isinstance(meta, dict) else ""
    if not re.match(r"\D*([01]\b|$)", version) or ("origins" in data and "layouts" not in data):
        cause = (
            f"is in LIF version {version or 2}, but shoptwin reads version 1. Export it as 1.0.0."
        )
        raise InputError([Fault(source, cause)])


def lif_site(
    file: LifFile, source: str, *, vehicle: str | None = None, remarks: Remarks = UNHEARD
) -> Site:
    """The network that one type of vehicle may use; `vehicle` is needed if there are several."""
    nodes = tuple(
        Node(node.node_id, node.node_position.x, node.node_position.y)
        for layout in file.layouts
        for node in layout.nodes
    )
    edges = [edge for layout in file.layouts for edge in layout.edges]
    vehicle = _vehicle(file, vehicle, source)
    passages = _passages(
        edges, vehicle, _barred_nodes(file, vehicle, source, remarks), source, remarks
    )
    restricted = (edge.edge_id for edge, passage in passages if _restricts(passage))
    note_unused(
        source,
        "load restrictions are not kept, so any AGV may use these edges",
        restricted,
        remarks,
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


def _vehicle(file: LifFile, wanted: str | None, source: str) -> str | None:
    """Where no edge names a type, the nodes may."""
    on_edges = (e.vehicle_type_edge_properties for layout in file.layouts for e in layout.edges)
    on_nodes = (n.vehicle_type_node_properties for layout in file.layouts for n in layout.nodes)
    types = sorted(
        {each.vehicle_type_id for its in on_edges for each in its}
        or {each.vehicle_type_id for its in on_nodes for each in its}
    )
    if wanted in types or (wanted is None and len(types) <= 1):
        return wanted or next(iter(types), None)
    cause = (
        f'no edge is for the vehicle type "{wanted}"' if wanted else "it has several vehicle types"
    )
    raise InputError([Fault(source, f"{cause}. Choose with --vehicle from: {', '.join(types)}.")])


def _barred_nodes(file: LifFile, vehicle: str | None, source: str, remarks: Remarks) -> set[str]:
    barred = [
        node.node_id
        for layout in file.layouts
        for node in layout.nodes
        if (types := {each.vehicle_type_id for each in node.vehicle_type_node_properties})
        and vehicle is not None
        and vehicle not in types
    ]
    note_unused(
        source, f'nodes that are not for the vehicle type "{vehicle}" are left out', barred, remarks
    )
    return set(barred)


def _passages(
    edges: list[_Edge], vehicle: str | None, barred: set[str], source: str, remarks: Remarks
) -> list[tuple[_Edge, _Passage]]:
    """The edges that the vehicle may drive, each with what holds for it there."""
    # A common editor writes every edge so.
    bare = (edge.edge_id for edge in edges if not edge.vehicle_type_edge_properties)
    note_unused(source, "edges that name no vehicle type are taken as open to all", bare, remarks)
    free = _Passage.model_validate({"vehicleTypeId": vehicle or ""})
    passages = [
        (edge, passage)
        for edge in edges
        for passage in edge.vehicle_type_edge_properties or [free]
        if passage.vehicle_type_id == (vehicle or "")
        and barred.isdisjoint((edge.start_node_id, edge.end_node_id))
    ]
    closed = (edge.edge_id for edge, passage in passages if _closes(passage))
    note_unused(
        source, "edges closed to loaded and empty vehicles alike are left out", closed, remarks
    )
    return [(edge, passage) for edge, passage in passages if not _closes(passage)]


def _closes(passage: _Passage) -> bool:
    return not any(passage.load_restriction.get(state, True) for state in ("loaded", "unloaded"))


def _restricts(passage: _Passage) -> bool:
    rule = passage.load_restriction
    return not (rule.get("loaded", True) and rule.get("unloaded", True)) or bool(
        rule.get("loadSetNames")
    )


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
    # Where only points without weight count, the curve has no place.
    samples = samples[samples[:, 2] > 0]
    return float(np.hypot(*np.diff(samples[:, :2] / samples[:, 2:], axis=0).T).sum())
