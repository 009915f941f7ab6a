"""A digest of the code behind a study, so that no run saved by other code is reused."""

import functools
import hashlib
import re
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

_MENTION = re.compile(rb"shoptwin\.\w+")


@functools.cache
def code_digest() -> str:
    """Stands for shoptwin's version, and also tells edited copies of one version apart."""
    digest = hashlib.sha256(version("shoptwin").encode())
    for name, text in sorted(_sources().items()):
        digest.update(name.encode() + hashlib.sha256(text).digest())
    return digest.hexdigest()


def _sources() -> dict[str, bytes]:
    """The studies' package and the API, which a user's own algorithm may call, and all they use.

    Packages are found by following imports, lazy ones too, and Python says where each one is.
    A list of folders would silently cover nothing after a move or in another kind of install.
    """
    sources: dict[str, bytes] = {}
    waiting, seen = {".".join(__name__.split(".")[:2]), "shoptwin.__init__"}, set()
    while waiting:
        seen.add(package := waiting.pop())
        for name, path in _files(package).items():
            sources[name] = path.read_bytes()
            waiting |= {found.decode() for found in _MENTION.findall(sources[name])} - seen
    return sources


def _files(name: str) -> dict[str, Path]:
    """No files for a name that is no module, as `shoptwin.solve` in a comment."""
    if (spec := find_spec(name)) is None:
        return {}
    if spec.submodule_search_locations is None:
        return {name: Path(str(spec.origin))}
    return {
        f"{name}/{path.relative_to(folder).as_posix()}": path
        for folder in map(Path, spec.submodule_search_locations)
        for path in folder.rglob("*.py")
    }
