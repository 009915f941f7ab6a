"""The shape of JSON data, checked by pydantic and reported in plain words."""

import copy
import json
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import fields
from functools import cache, partial
from typing import Annotated, Any, TypeVar, get_args

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, ValidationError
from pydantic_core import ErrorDetails

from shoptwin.base.errors import Fault, InputError, did_you_mean
from shoptwin.formats.documents import Json
from shoptwin.shop.fields import default_of
from shoptwin.shop.schedule import Spell
from shoptwin.shop.validation.findings import Location, Place, json_place


def whole(number: float) -> float:
    """An int where the number is whole, so that files say 65 and not 65.0."""
    return int(number) if abs(number) < 2**53 and number == int(number) else float(number)


def two(items: list[Any]) -> list[Any]:
    if len(items) != 2:
        raise ValueError("must be a list of two")
    return items


def _as_int(value: object) -> object:
    return int(value) if isinstance(value, float) and value.is_integer() else value


# Programs that have one kind of number write 10 as 10.0.
Whole = Annotated[int, BeforeValidator(_as_int)]
Number = Annotated[float, AfterValidator(whole)]
Pair = Annotated[list[Number], AfterValidator(two)]


class Record(BaseModel):
    """No unknown keys, no text for numbers, no NaN."""

    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False, defer_build=True)


R = TypeVar("R", bound=BaseModel)

# For each kind of error: what was expected, and a stand-in that lets reading go on.
_EXPECTED: dict[str, tuple[str, Any]] = {
    "string_type": ("text in quotes", "?"),
    "string_unicode": ("valid Unicode text", "?"),
    "int_type": ("a whole number", 1),
    "float_type": ("a number", 1),
    "finite_number": ("a finite number", 1),
    "bool_type": ("true or false", False),
    "list_type": ("a list in [ ]", []),
    "dict_type": ("an object in { }", {}),
    "model_type": ("an object in { }", {}),
}
_MENDING_ROUNDS = 6
_MOST_HINTS = 200


def parse(model: type[R], data: Any, source: str) -> R:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        raise InputError(_faults(model, error.errors(), partial(json_place, source))) from None


def salvage(model: type[R], data: Json, place: Place) -> tuple[R, list[Fault], set[Location]]:
    """The record with stand-ins for what is malformed, the faults, and where the stand-ins are.

    That lets a reader go on to check what the data means, and so list all faults at once.
    """
    faults: list[Fault] = []
    mended: set[Location] = set()
    for _ in range(_MENDING_ROUNDS):
        try:
            return model.model_validate(data), faults, mended
        except ValidationError as error:
            errors = error.errors()
        if not faults:
            faults, data = _faults(model, errors, place), copy.deepcopy(data)
        for details in errors:
            mended.add(details["loc"] or ("",))
            with suppress(LookupError, TypeError):
                _mend(data, details)
    raise InputError(faults)


def _mend(data: Any, error: ErrorDetails) -> None:
    *path, key = error["loc"] or (None,)
    for step in path:
        data = data[step]
    if error["type"] == "missing":
        data[key] = None
    elif error["type"] in _EXPECTED:
        data[key] = copy.copy(_EXPECTED[error["type"]][1])
    elif isinstance(data, dict):
        del data[key]
    else:
        data[key] = [0, 0]


def _faults(model: type[BaseModel], errors: list[ErrorDetails], place: Place) -> list[Fault]:
    faults = []
    for number, error in enumerate(errors):
        location, kind = error["loc"], error["type"]
        if kind == "extra_forbidden":
            keys = _keys_at(model, location[:-1]) if number < _MOST_HINTS else ()
            cause = f'unknown key "{location[-1]}".{did_you_mean(str(location[-1]), keys)}'
            location = location[:-1]
        elif kind == "missing":
            cause, location = f'"{location[-1]}" is missing.', location[:-1]
        elif kind in _EXPECTED:
            cause = f"must be {_EXPECTED[kind][0]}, not {_shown(error['input'])}."
        else:
            said = error["msg"].removeprefix("Value error, ").replace("Input should", "must")
            cause = f"{said}, not {_shown(error['input'])}."
        faults.append(Fault(place(location), cause))
    return faults


def _shown(value: Any) -> str:
    text = json.dumps(value, ensure_ascii=False, default=str)
    return text if len(text) <= 40 else text[:37] + "..."


def _keys_at(model: type[BaseModel], location: Location) -> list[str]:
    def keys(of: type[BaseModel]) -> dict[str | int, Any]:
        return {field.alias or name: field.annotation for name, field in of.model_fields.items()}

    for step in location:
        model = next(_models_in(keys(model).get(step)), model)
    return [str(key) for key in keys(model)]


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for inner in get_args(annotation):
        yield from _models_in(inner)


def frozen(value: Any) -> Any:
    """Lists as tuples, at any depth."""
    return tuple(map(frozen, value)) if isinstance(value, list) else value


def values_of(record: BaseModel, **replaced: Any) -> dict[str, Any]:
    """A record's fields, as arguments for the frozen class with the same field names."""
    given = vars(record).items()
    return {k: frozen(v) for k, v in given if k != "format" and k not in replaced} | replaced


_KEYS = {"from_": "from", "origin": "from", "destination": "to", "stated_spells": "spells"}


def key_of(name: str) -> str:
    """A field's key in a file."""
    return _KEYS.get(name, name)


def to_json(value: Any, **replaced: Any) -> Any:
    """A frozen object as JSON data, without the fields that hold their default."""
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, Spell):
        return to_json(value._asdict())
    if isinstance(value, tuple | list):
        return [to_json(item) for item in value]
    if isinstance(value, dict):
        return {key: to_json(item) for key, item in value.items()}
    if not hasattr(value, "__dataclass_fields__"):
        return whole(value)
    data = {}
    for name, key, default in _fields_of(value.__class__):
        if (item := getattr(value, name)) != default:
            data[key] = replaced[name] if name in replaced else to_json(item)
    return data


@cache
def _fields_of(kind: Any) -> list[tuple[str, str, Any]]:
    """Each field's name, its key in a file, and its default."""
    return [(field.name, key_of(field.name), default_of(field)) for field in fields(kind)]
