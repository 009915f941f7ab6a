"""Flags that come in groups: a command takes one dataclass, and typer sees its fields."""

from collections.abc import Callable
from dataclasses import fields, is_dataclass
from inspect import Parameter, Signature, signature
from typing import Any, get_type_hints


def flattened(command: Callable[..., None], **supplied: object) -> Callable[..., None]:
    """What is `supplied` is no flag, and goes to a command that has a parameter of its name."""
    hints = get_type_hints(command, include_extras=True)
    groups = {name: hint for name, hint in hints.items() if is_dataclass(hint)}
    supplied = {name: value for name, value in supplied.items() if name in hints}
    parameters = []
    for name, parameter in signature(command).parameters.items():
        if name in groups:
            parameters += [_flag(f.name, f.type, f.default) for f in fields(groups[name])]
        elif name not in supplied:
            parameters.append(_flag(name, hints[name], parameter.default))

    def run(**given: Any) -> None:
        for name, group in groups.items():
            members = {field.name: given.pop(field.name) for field in fields(group)}
            given[name] = hints[name](**members)
        command(**given, **supplied)

    run.__doc__ = command.__doc__
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    run.__signature__ = Signature(parameters)  # type: ignore[attr-defined]
    return run


def _flag(name: str, annotation: object, default: object) -> Parameter:
    return Parameter(name, Parameter.KEYWORD_ONLY, default=default, annotation=annotation)
