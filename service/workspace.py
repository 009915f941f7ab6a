"""The folder of shops, plans, studies and reviews. Nothing outside it is read or written."""

import itertools
import re
import shutil
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

from shoptwin.base.atomic import probe, unused_name
from shoptwin.base.errors import Fault, InputError

FOLDERS = ("shops", "plans", "studies", "reviews", "mappings")
LONGEST_STEM = 48
_FORMAT = re.compile(rb'"format"\s*:\s*"shoptwin-([a-z-]+)/\d+"')
_RESERVED_ON_WINDOWS = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)


def safe_stem(name: str) -> str:
    """A file name without folders, dots or anything else that a file system gives a meaning."""
    words = re.findall(r"[^\W_]+", unicodedata.normalize("NFC", name))
    stem = "-".join(words)[:LONGEST_STEM].strip("-") or "unnamed"
    return f"{stem}-file" if _RESERVED_ON_WINDOWS.fullmatch(stem) else stem


@lru_cache(maxsize=4096)
def _stated_kind(path: Path, version: tuple[int, int]) -> str | None:
    with path.open("rb") as file:
        found = _FORMAT.search(file.read(4096))
    return found[1].decode() if found else None


@dataclass(frozen=True)
class Workspace:
    """Files go by their path from `root`, such as "plans/week.json". None is ever overwritten."""

    root: Path

    @classmethod
    def open(cls, folder: str | Path) -> "Workspace":
        """Make the folder if need be, and make sure that it can be written."""
        root = Path(folder).resolve()
        try:
            root.mkdir(parents=True, exist_ok=True)
            probe(root)
        except OSError as error:
            cause = f"cannot be used as a workspace: {error.strerror}."
            raise InputError([Fault(str(folder), cause)]) from error
        return cls(root)

    def path(self, name: str) -> Path:
        path = (self.root / name).resolve()
        if not path.is_relative_to(self.root):
            raise InputError([Fault(name, "is outside the workspace.")])
        return path

    @contextmanager
    def reading(self, name: str) -> Iterator[Path]:
        """The file's path. Faults name the file as the workspace does, not by the server's path."""
        path = self.path(name)
        try:
            yield path
        except InputError as error:
            faults = (Fault(f.place.replace(str(path), name), f.cause) for f in error.faults)
            raise InputError(faults) from error

    def version(self, name: str) -> tuple[int, int]:
        """Changes whenever the file does."""
        stat = self.path(name).stat()
        return stat.st_mtime_ns, stat.st_size

    def files(self, kind: str) -> list[str]:
        """The files whose stated format is of this kind, such as "plan", newest first."""
        found = []
        for folder in ("", *FOLDERS):
            for entry in (self.root / folder).glob("*.json"):
                name = entry.relative_to(self.root).as_posix()
                try:
                    path, version = self.path(name), self.version(name)
                    if path.is_file() and _stated_kind(path, version) == kind:
                        found.append((version, name))
                except (OSError, InputError):
                    continue  # Gone since it was listed, or a link that leads outside.
        return [name for _, name in sorted(found, reverse=True)]

    def add(self, folder: str, title: str, write: Callable[[Path], None]) -> str:
        """Let `write` fill a new file named after the title, and return the file's name."""
        try:
            name = self._reserve(folder, safe_stem(title))
        except OSError as error:
            raise InputError([Fault(folder, f"cannot be written: {error.strerror}.")]) from error
        try:
            write(self.path(name))
        except BaseException:
            self.path(name).unlink()
            raise
        return name

    def _reserve(self, folder: str, stem: str) -> str:
        self.path(folder).mkdir(exist_ok=True)
        for number in itertools.count(1):
            name = f"{folder}/{stem}.json" if number == 1 else f"{folder}/{stem}-{number}.json"
            try:
                # Creating fails if the name is taken, so two people cannot get the same one.
                (self.root / name).touch(exist_ok=False)
            except FileExistsError:
                continue
            break
        return name

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        """A private folder for uploads and downloads, removed afterwards."""
        folder = unused_name(self.root)
        folder.mkdir(mode=0o700)
        try:
            yield folder
        finally:
            shutil.rmtree(folder, ignore_errors=True)
