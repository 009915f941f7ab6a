"""Reading openTCS plant models, which count in millimetres and millimetres a second."""

import math
from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from shoptwin.base.errors import Fault, InputError, did_you_mean
from shoptwin.base.remarks import UNHEARD, Remarks
from shoptwin.layouts.layout import Node
from shoptwin.layouts.site import Edge, Site, note_unused

# What openTCS gives a path that nobody has measured, in metres.
_DEFAULT_LENGTH = 0.001


def opentcs_site(
    content: bytes, source: str, *, vehicle: str | None = None, remarks: Remarks = UNHEARD
) -> Site:
    """Speeds are capped by those of `vehicle`, or else of the model's slowest vehicle."""
    reader = _Reader(_model(content, source), source)
    nodes = tuple(reader.nodes())
    edges = tuple(reader.edges(vehicle, {node.id: (node.x, node.y) for node in nodes}))
    if reader.faults:
        raise InputError(reader.faults)
    model = reader.model
    locked = (_name(path) for path in model.iterfind("path") if _locked(path))
    note_unused(source, "locked paths are left out", locked, remarks)
    note_unused(
        source,
        "paths without a length of their own are taken as straight",
        reader.straight,
        remarks,
    )
    for way, vehicles in reader.unable.items():
        remark = f"no lane is driven {way}, as these vehicles cannot; choose another with --vehicle"
        note_unused(source, remark, vehicles, remarks)
    blocks = map(_name, model.iterfind("block"))
    note_unused(
        source, "blocks are not kept, so AGVs on different paths may share these", blocks, remarks
    )
    stations = {
        _name(location): tuple(link.get("point", "") for link in location.iterfind("link"))
        for location in model.iterfind("location")
    }
    return Site(source, _name(model), nodes, edges, stations)


def _model(content: bytes, source: str) -> Element:
    try:
        model: Element = ElementTree.fromstring(content, forbid_dtd=True)
    except DefusedXmlException:
        cause = "holds a DTD or entities, which a plant model has no need of."
    except (ParseError, LookupError, ValueError) as error:
        cause = f"this is not valid XML ({error})."
    else:
        if model.tag == "model":
            return model
        cause = f"is no openTCS plant model: it starts with <{model.tag}>, not <model>."
    raise InputError([Fault(source, cause)])


class _Reader:
    def __init__(self, model: Element, source: str) -> None:
        self.model, self.source = model, source
        self.faults: list[Fault] = []
        self.straight: list[str] = []
        self.unable: dict[str, list[str]] = {}

    def nodes(self) -> Iterator[Node]:
        for point in self.model.iterfind("point"):
            # Older models say xPosition and yPosition.
            old = "xPosition" in point.attrib
            keys = ("xPosition", "yPosition") if old else ("positionX", "positionY")
            yield Node(_name(point), *(self._metres(point, key, signed=True) for key in keys))

    def edges(self, vehicle: str | None, points: dict[str, tuple[float, float]]) -> Iterator[Edge]:
        forward, reverse = self._top_speeds(vehicle)
        for path in self.model.iterfind("path"):
            ends = path.get("sourcePoint", ""), path.get("destinationPoint", "")
            length = self._metres(path, "length") if "length" in path.attrib else 0
            if length <= _DEFAULT_LENGTH and all(end in points for end in ends):
                straight = math.dist(points[ends[0]], points[ends[1]])
                self.straight += [_name(path)] * (straight > _DEFAULT_LENGTH)
                length = max(length, straight)
            if path.get("locked", "0").strip() not in ("true", "1", "false", "0"):
                cause = f'locked must be true or false, not "{path.get("locked")}".'
                self.faults.append(Fault(f'{self.source}, path "{_name(path)}"', cause))
            for way, key, top in (
                (ends, "maxVelocity", forward),
                (ends[::-1], "maxReverseVelocity", reverse),
            ):
                limit = min(top, self._metres(path, key)) if key in path.attrib else 0
                if limit and not _locked(path):
                    yield Edge(way[0], way[1], length, limit)

    def _top_speeds(self, wanted: str | None) -> tuple[float, float]:
        vehicles = {_name(vehicle): vehicle for vehicle in self.model.iterfind("vehicle")}
        if wanted is not None and wanted not in vehicles:
            cause = f'there is no vehicle "{wanted}".{did_you_mean(wanted, vehicles)}'
            self.faults.append(Fault(self.source, cause))
        chosen = [vehicle for name, vehicle in vehicles.items() if wanted in (None, name)]
        tops = []
        for way, key in (("forwards", "maxVelocity"), ("in reverse", "maxReverseVelocity")):
            speeds = {_name(each): self._metres(each, key) for each in chosen if key in each.attrib}
            if any(path.get(key, "0") != "0" for path in self.model.iterfind("path")):
                self.unable[way] = [name for name, speed in speeds.items() if not speed]
            tops.append(min(speeds.values(), default=math.inf))
        return tops[0], tops[1]

    def _metres(self, element: Element, key: str, *, signed: bool = False) -> float:
        try:
            number = float(element.get(key, ""))
        except ValueError:
            number = math.nan
        if math.isfinite(number) and (signed or number >= 0):
            return number / 1000
        wanted = "a number" if signed else "a number of 0 or more"
        found = f'not "{element.get(key)}"' if key in element.attrib else "but is missing"
        place = f'{self.source}, {element.tag} "{_name(element)}"'
        self.faults.append(Fault(place, f"{key} must be {wanted}, {found}."))
        return 0


def _name(element: Element) -> str:
    return element.get("name", "")


def _locked(path: Element) -> bool:
    return path.get("locked", "").strip() in ("true", "1")
