"""The kinds of field that the model declares.

A field's declaration is all that its JSON key, its column, its range check and its feature are
derived from: `cooling: Annotated[float, Duration(help="...")] = 0`.
"""

from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, MISSING, Field, dataclass, fields, is_dataclass
from functools import cache, cached_property
from operator import attrgetter
from typing import Annotated, Any, get_args, get_origin

from shoptwin.shop.limits import MAX_QUANTITY


@dataclass(frozen=True)
class Kind:
    """What any declaration can say. A blank title, noun or feature follows from the field's name.

    `title` and `synonyms` (comma-separated, the likeliest first) are its headers in tables, and
    `noun` is what a fault calls it. A shop has the `feature` once the field is off its default;
    None says that the field has no bearing on schedules. With `stated`, tables show the default.
    """

    title: str = ""
    synonyms: str = ""
    _: KW_ONLY
    help: str = ""
    noun: str = ""
    feature: str | None = ""
    stated: bool = False


class Text(Kind):
    """Any text."""


class Flag(Kind):
    """Yes or no."""


class Share(Kind):
    """A ratio from 0 up, which tables also take as a percentage."""


class Amount(Kind):
    """A quantity above 0, which may have decimals."""


class Zone(Kind):
    """The IANA name of a time zone."""


class DateTime(Kind):
    """A date with its clock time."""


class Part(Kind):
    """What gives the shop its structure. Tables and validation have code of their own for it."""


@dataclass(frozen=True, kw_only=True)
class Id(Kind):
    """The id of something that needs no listing elsewhere, such as a family."""

    of: str


@dataclass(frozen=True, kw_only=True)
class IdList(Kind):
    """Ids from one of the shop's lists: with `of="shift"`, from `Shop.shifts`."""

    of: str


@dataclass(frozen=True, kw_only=True)
class Duration(Kind):
    """An `exact` one keeps all its decimals, as it may be multiplied or added up."""

    positive: bool = False
    exact: bool = False


@dataclass(frozen=True, kw_only=True)
class Moment(Kind):
    """The time since time 0. Without a clock time, the date of a `deadline` is that day's end."""

    before_zero: bool = False
    deadline: bool = False


@dataclass(frozen=True, kw_only=True)
class Whole(Kind):
    """With `unlimited`, a table may say so in words, which is read as a blank."""

    least: int = 0
    most: int = MAX_QUANTITY
    unlimited: bool = False


@dataclass(frozen=True, kw_only=True)
class OneOf(Kind):
    values: tuple[str, ...]


class TimeUnit(OneOf):
    """Tables also take it spelled out."""


@dataclass(frozen=True, eq=False)
class Declared:
    """A field of the model with its declaration. A required field's default is MISSING."""

    owner: type
    name: str
    type: Any
    default: Any
    kind: Kind

    def __repr__(self) -> str:
        return f"{self.owner.__name__}.{self.name}"

    @cached_property
    def words(self) -> str:
        return self.name.replace("_", " ")

    @cached_property
    def title(self) -> str:
        return self.kind.title or self.words.capitalize()

    @cached_property
    def noun(self) -> str:
        return self.kind.noun or self.words

    @cached_property
    def feature(self) -> str | None:
        return self.words if self.kind.feature == "" else self.kind.feature

    @cached_property
    def holds(self) -> Any:
        """The class with declared fields of which this holds one or several, or None."""
        for inner in (self.type, *get_args(self.type)):
            if is_dataclass(inner) and any(map(_kind_of, fields(inner))):
                return inner
        return None


def _kind_of(field: Field[Any]) -> Kind | None:
    return get_args(field.type)[1] if get_origin(field.type) is Annotated else None


def type_of(field: Field[Any]) -> Any:
    return get_args(field.type)[0] if _kind_of(field) else field.type


def default_of(field: Field[Any]) -> Any:
    return field.default if field.default_factory is MISSING else field.default_factory()


@cache
def declared(owner: Any) -> tuple[Declared, ...]:
    """The class's fields, in order. One that lacks a declaration would be lost, so it fails."""
    found = []
    for field in fields(owner):
        if (kind := _kind_of(field)) is None:
            raise TypeError(f"{owner.__name__}.{field.name} is not declared.")
        found.append(Declared(owner, field.name, type_of(field), default_of(field), kind))
    return tuple(found)


def plain(owner: Any) -> tuple[Declared, ...]:
    """The fields whose columns and checks are derived."""
    return tuple(field for field in declared(owner) if not isinstance(field.kind, Part))


def declared_within(owner: Any) -> Iterator[Declared]:
    """The fields of the class and of the classes that it holds, at any depth."""
    for field in declared(owner):
        yield field
        if field.holds:
            yield from declared_within(field.holds)


def in_use(item: object) -> list[Declared]:
    """The optional fields that are off their default anywhere in the item."""
    return list(_in_use(type(item), [item]))


def _in_use(owner: Any, items: Sequence[object]) -> Iterator[Declared]:
    for field in declared(owner):
        if field.default is MISSING and not field.holds:
            continue
        values = list(map(attrgetter(field.name), items))
        if field.default is not MISSING and values.count(field.default) < len(values):
            yield field
        if field.holds:
            several = get_origin(field.type) is tuple
            held = [each for value in values for each in value] if several else values
            yield from _in_use(field.holds, [each for each in held if each is not None])
