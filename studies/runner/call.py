"""One run of a study, and the key that tells it from every other run."""

import dataclasses
import functools
import hashlib
import inspect
import json
import threading
from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import date
from pathlib import Path
from typing import Any

import cloudpickle

from shoptwin.studies.runner.sources import code_digest


@dataclasses.dataclass(frozen=True)
class Call:
    """`function(**arguments, stop=event)`, which returns plain JSON data other than None.

    Arguments are JSON values, dataclasses or callables. All of them go into the key, so a setting
    cannot be left out of it by mistake.
    """

    function: Callable[..., Any]
    arguments: Mapping[str, Any]
    label: str = ""

    @functools.cached_property
    def key(self) -> str:
        content = [code_digest(), self.function, dict(self.arguments)]
        text = json.dumps(content, sort_keys=True, default=_described)
        return hashlib.sha256(text.encode()).hexdigest()

    def run(self, stop: threading.Event) -> str:
        """The result as JSON text, so that a fresh result and a saved one read the same."""
        return json.dumps(self.function(**self.arguments, stop=stop))


def _described(value: Any) -> object:
    if isinstance(value, date):
        return value.isoformat()
    if callable(value):
        return _callable_digest(value)
    if dataclasses.is_dataclass(value):
        return [getattr(value, field.name) for field in dataclasses.fields(value)]
    raise TypeError(f"a call cannot take a {type(value).__name__}")


def _callable_digest(function: Callable[..., Any]) -> str:
    digest = hashlib.sha256(cloudpickle.dumps(function))
    # An importable function is pickled by name, which would miss an edit to it.
    while isinstance(function, functools.partial):
        function = function.func
    module = inspect.getmodule(function)
    if module is not None and module.__name__ != "__main__":
        with suppress(OSError, TypeError):
            digest.update(Path(inspect.getfile(module)).read_bytes())
    return digest.hexdigest()
