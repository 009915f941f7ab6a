"""Reading openTCS plant models, which count in millimetres and millimetres a second."""

import math
from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree

from shoptwin.base.errors import Fault, InputError, did_you_mean
from shoptwin.layouts.layout import Node
from shoptwin.layouts.site import Edge, Site, note_unused


def opentcs_site(content: bytes, source: str, *, vehicle: str | None = None) -> Site:
    """Speeds are capped by those of `vehicle`, or else of the model's slowest vehicle."""
    reader = _Reader(_model(content, source), source)
    nodes, edges = tuple(reader.nodes()), tuple(reader.edges(vehicle))
    if reader.faults:
        raise InputError(reader.faults)
    model = reader.model
    locked = (_name(path) for path in model.iterfind("path") if _locked(path))
    note_unused(source, "locked paths are left out", locked)
    blocks = map(_name, model.iterfind("block"))
    note_unused(source, "blocks are not kept, so AGVs on different paths may share these", blocks)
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

    def nodes(self) -> Iterator[Node]:
        for point in self.model.iterfind("point"):
            # Older models say xPosition and yPosition.
            old = "xPosition" in point.attrib
            keys = ("xPosition", "yPosition") if old else ("positionX", "positionY")
            yield Node(_name(point), *(self._metres(point, key, signed=True) for key in keys))

    def edges(self, vehicle: str | None) -> Iterator[Edge]:
        forward, reverse = self._top_speeds(vehicle)
        for path in self.model.iterfind("path"):
            ends = path.get("sourcePoint", ""), path.get("destinationPoint", "")
            length = self._metres(path, "length")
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
        forward, reverse = (
            min((self._metres(v, key) for v in chosen if key in v.attrib), default=math.inf)
            for key in ("maxVelocity", "maxReverseVelocity")
        )
        return forward, reverse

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
    return path.get("locked") == "true"
