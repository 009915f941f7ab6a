"""Signatures, objects and JSON as facts that a user's program may rely on.

A fact is a subject and one thing that holds for it. An addition only adds facts, whereas a removal
or a change takes one away.
"""

import dataclasses
import inspect
import re
from collections.abc import Mapping
from enum import Enum
from numbers import Real

# The twin's working state, which Run keeps so that it can work out its figures later.
INTERNAL = {"replay().trace"}


def of_signature(label, function):
    parameters = inspect.signature(function).parameters.values()
    # As one fact, since one more required argument breaks every call.
    yield label, f"requires ({', '.join(p.name for p in parameters if p.default is p.empty)})"
    for place, each in enumerate(parameters, 1):
        where = "" if each.kind is each.KEYWORD_ONLY else f"{place}:"
        kind = "" if each.kind in (each.KEYWORD_ONLY, each.POSITIONAL_OR_KEYWORD) else each.kind
        default = "" if each.default is each.empty else f"={_default(each.default)}"
        yield label, f"{where}{each.name}{default} {kind}".strip()


def of_value(owner, name, value, public=(), above=()):
    """All that can be reached from `value`, named by the way there, as classes may be renamed.

    The way starts anew at the `public` classes, and where a class holds one of its own kind.
    """
    label = owner + name
    if name:
        yield owner, name
    if value is None or label in INTERNAL:
        return
    if isinstance(value, Enum):
        yield from ((label, f"may be {member.value!r}") for member in type(value))
    if inspect.ismethod(value):
        yield from of_signature(label, value)
    elif type(value).__module__.startswith("shoptwin.") and not isinstance(value, Enum):
        yield from _of_object(owner, name, value, public, above)
    else:
        yield owner, f"{name} is {_kind(value)}".strip()
        for key, item in value.items() if isinstance(value, Mapping) else ():
            yield from of_value(label, f"[{_key(key)}]", item, public, above)
        for item in value if isinstance(value, tuple | list) else ():
            yield from of_value(owner, f"{name}[]", item, public, above)


def _of_object(owner, name, value, public, above):
    label, kind = owner + name, type(value)
    if any(value is seen for _, seen in above):
        return
    known = {type(seen): way for way, seen in above} | {each: each.__name__ for each in public}
    if kind in known:
        yield owner, f"{name} is like {known[kind]}".strip()
        label = known[kind]
    if isinstance(value, tuple):
        yield from ((label, f"[{place}] is .{field}") for place, field in enumerate(value._fields))
    if dataclasses.is_dataclass(value) and kind.__dataclass_params__.frozen:
        yield label, "frozen"
    inherited = dir(Exception if isinstance(value, Exception) else tuple)
    own, above = getattr(value, "__dict__", {}), (*above, (label, value))
    for field in dir(value):
        if not field.startswith("_") and (field in own or field not in inherited):
            yield from of_value(label, f".{field}", getattr(value, field), public, above)


def _key(key):
    """Our own keys are lower-case words. The ids in the inputs are not."""
    return key if isinstance(key, str) and re.fullmatch(r"[a-z][\w -]*", key) else "*"


def _kind(value):
    for kind, word in ((bool, "bool"), (Real, "number"), (str, "text"), (Mapping, "mapping")):
        if isinstance(value, kind):
            return word
    return "function" if callable(value) else type(value).__name__


def _default(value):
    """A default that is a record may gain fields."""
    return "<record>" if dataclasses.is_dataclass(value) else repr(value)
