"""The algorithms of an experiment, as users name them: `nsga2`, `modgwo@0.1`, `mine.py:search`."""

import functools
import math
import sys
import traceback
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

from shoptwin.base.errors import Fault, InputError, did_you_mean
from shoptwin.formats.documents import decode_text, read_bytes, refusal
from shoptwin.optimizer.algorithms import find_algorithm
from shoptwin.optimizer.request import Request
from shoptwin.shop.model import Shop

OwnAlgorithm = Callable[[Shop, Request], Any]
Algorithms = Iterable[str | OwnAlgorithm] | Mapping[str, str | OwnAlgorithm]

SEVEN = ("modgwo", "modgwo-paper", "modgwo-ri", "modgwo-wls", "mojaya", "mopso", "nsga2")


@dataclass(frozen=True)
class Entry:
    """`share` is the part of the experiment's budget that this algorithm gets."""

    name: str
    algorithm: str | OwnAlgorithm
    share: float = 1


@dataclass(frozen=True)
class _Script:
    """A function in a file. It carries the source, so a cluster's workers need no copy."""

    path: str
    source: str
    function: str

    def __call__(self, shop: Shop, request: Request) -> Any:
        return getattr(_module(self.path, self.source), self.function)(shop, request)


def entries_of(algorithms: Algorithms) -> list[Entry]:
    """The keys of a mapping replace the algorithms' own names."""
    listed = [algorithms] if isinstance(algorithms, str) else algorithms
    named = listed.items() if isinstance(listed, Mapping) else [("", each) for each in listed]
    entries: list[Entry] = []
    faults: list[Fault] = []
    for name, algorithm in named:
        try:
            entry = _entry(algorithm)
            entries.append(Entry(name or entry.name, entry.algorithm, entry.share))
        except InputError as error:
            faults += error.faults
    for name, times in Counter(entry.name for entry in entries).items():
        if times > 1:
            faults.append(Fault("", f'{times} algorithms have the name "{name}".'))
    if faults or not entries:
        raise InputError(faults or "An experiment needs at least one algorithm.")
    return entries


def failure(error: BaseException) -> str:
    """What a researcher's code raised and where, in one line."""
    where = "" if isinstance(error, SyntaxError) else _last_line_run(error)
    return f"{type(error).__name__}: {error}{where}"


def _last_line_run(error: BaseException) -> str:
    frame = traceback.extract_tb(error.__traceback__)[-1]
    return f" ({Path(frame.filename).name}, line {frame.lineno})"


def _entry(algorithm: str | OwnAlgorithm) -> Entry:
    if callable(algorithm):
        return Entry(getattr(algorithm, "__name__", "own"), algorithm)
    text, share, suffix = algorithm, 1.0, ""
    head, at, tail = algorithm.rpartition("@")
    if at and ".py" not in tail:
        text, share, suffix = head, _share(algorithm, tail), at + tail
    path, _, function = text.rpartition(":")
    if path.endswith(".py"):
        return Entry(function + suffix, _script(path, function), share)
    if text.endswith(".py"):
        raise refusal(text, f"say which function is the algorithm, as in {text}:search.")
    find_algorithm(text)
    return Entry(algorithm, text, share)


def _share(algorithm: str, text: str) -> float:
    try:
        share = float(text)
    except ValueError:
        share = math.nan
    if not 0 < share <= 1:
        raise refusal(algorithm, "after @ comes a share of the budget, above 0 and up to 1.")
    return share


def _script(path: str, function: str) -> _Script:
    script = _Script(str(Path(path).resolve()), decode_text(read_bytes(path), path), function)
    try:
        names = vars(_module(script.path, script.source))
    except (Exception, SystemExit) as error:
        raise refusal(path, f"cannot be loaded: {failure(error)}") from error
    if not callable(names.get(function)):
        raise refusal(path, f'has no function "{function}".{did_you_mean(function, names)}')
    return script


@functools.cache
def _module(path: str, source: str) -> ModuleType:
    module = ModuleType(f"shoptwin_own_{Path(path).stem}")
    module.__file__ = path
    sys.modules[module.__name__] = module
    # As for any script, the files beside it can be imported.
    sys.path.append(str(Path(path).parent))
    exec(compile(source, path, "exec"), vars(module))
    return module
