"""The model's classes as JSON records, derived from their fields."""

from collections.abc import Callable
from dataclasses import MISSING, fields, is_dataclass
from datetime import date, datetime
from functools import cache, partial
from types import NoneType, UnionType
from typing import Any, NamedTuple, get_args, get_origin

from pydantic import Field, create_model

from shoptwin.formats.calendar_json import Date, DateAndTime, ShiftRecord
from shoptwin.formats.records import Number, Pair, Record, Whole, key_of
from shoptwin.shop.fields import default_of, type_of
from shoptwin.shop.model import Period, Shift


class Shape(NamedTuple):
    """How a type stands in JSON, and what makes the model's value of it; None keeps it as it is."""

    annotation: Any
    build: Callable[[Any], Any] | None = None

    def read(self, value: Any) -> Any:
        return self.build(value) if self.build else value


_SHAPES: dict[Any, Shape] = {
    str: Shape(str),
    int: Shape(Whole),
    bool: Shape(bool),
    float: Shape(Number),
    Period: Shape(Pair, tuple),
    date: Shape(Date, date.fromisoformat),
    datetime: Shape(DateAndTime, datetime.fromisoformat),
    Shift: Shape(ShiftRecord, ShiftRecord.build),
}


@cache
def shape_of(kind: Any) -> Shape:
    if kind in _SHAPES:
        return _SHAPES[kind]
    if is_dataclass(kind):
        return record_shape(kind)
    inner, *rest = get_args(kind)
    annotation, build = shape_of(inner)
    if get_origin(kind) is UnionType and rest == [NoneType]:
        return Shape(annotation | None, build)
    if get_origin(kind) is tuple and rest == [...]:
        each = tuple if build is None else lambda items: tuple(map(build, items))
        return Shape(list[annotation], each)  # type: ignore[valid-type]
    raise TypeError(f"No JSON for {kind}.")


def record_shape(
    kind: Any, *, order: tuple[str, ...] = (), base: type[Record] = Record, **own: Shape
) -> Shape:
    """A record with the class's fields, those in `order` first. `own` replaces fields' shapes."""
    by_name = {field.name: field for field in fields(kind)}
    keys: dict[str, Any] = {}
    builders = {}
    for name in dict.fromkeys((*order, *by_name)):
        field = by_name[name]
        annotation, build = own.get(name) or shape_of(type_of(field))
        default = default_of(field)
        if is_dataclass(default):
            keys[name] = annotation, Field(default_factory=annotation)
        else:
            keys[name] = (
                annotation,
                Field(... if default is MISSING else default, alias=key_of(name)),
            )
        if build:
            builders[name] = build
    record = create_model(f"{kind.__name__}Record", __base__=base, **keys)
    return Shape(record, partial(_build, kind, builders, tuple(base.model_fields)))


def _build(kind: Any, builders: dict[str, Any], extra: tuple[str, ...], record: Record) -> Any:
    values = vars(record)
    if builders or extra:
        values = values.copy()
        for name in extra:
            del values[name]
        for name, build in builders.items():
            if values[name] is not None:
                values[name] = build(values[name])
    return kind(**values)
