"""A hash of a source file together with all of shoptwin that it imports, directly or not."""

import functools
import hashlib
import re
from importlib.util import find_spec
from pathlib import Path

# Parsing the files instead would take ten times as long, at every start.
_IMPORT = re.compile(
    r"^[ \t]*(?:from (shoptwin[\w.]*) import (\([^)]*\)|.*)|import (shoptwin[\w.]*))", re.MULTILINE
)


def source_hash(path: Path) -> str:
    sources: dict[Path, bytes] = {}
    waiting = [path]
    while waiting:
        file = waiting.pop()
        if file not in sources:
            sources[file] = _read(file)
            waiting += _imported_files(sources[file])
    return hashlib.sha256(b"\0".join(sources.values())).hexdigest()


def _read(file: Path) -> bytes:
    if file.suffix != ".py" or not file.is_file():
        raise ImportError(
            f"Cannot tell whether cached kernels are stale: {file} is no source file."
        )
    return file.read_bytes()


@functools.cache
def _imported_files(source: bytes) -> tuple[Path, ...]:
    files = []
    for parent, names, module in _IMPORT.findall(source.decode()):
        file = _file_of(parent or module)
        files.append(file)
        if file.stem == "__init__":
            # What is imported from a package may be a module of it.
            members = (f"{parent}.{name}" for name in re.findall(r"\w+", names))
            files += [_file_of(member) for member in members if find_spec(member)]
    return tuple(files)


def _file_of(module: str) -> Path:
    spec = find_spec(module)
    if spec is None or spec.origin is None:
        raise ImportError(f"Cannot tell whether cached kernels are stale: {module} has no source.")
    return Path(spec.origin)
