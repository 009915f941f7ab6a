"""Writing files so that a crash leaves either the old content or the new."""

import os
import uuid
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from shoptwin.base.errors import Fault, InputError


def write_atomic(path: str | os.PathLike[str], content: str | bytes) -> None:
    write_all({Path(path): content.encode("utf-8") if isinstance(content, str) else content})


def write_all(files: Mapping[Path, bytes]) -> None:
    """All of the files or, if one cannot be written, none."""
    # Resolved, so that writing through a link updates its target and keeps the link.
    targets = {path: Path(os.path.realpath(path)) for path in files}
    drafts = {path: unused_name(target.parent) for path, target in targets.items()}
    try:
        for path, target in targets.items():
            _write_draft(path, target, drafts[path], files[path])
        _swap_in(targets, drafts)
    finally:
        for draft in drafts.values():
            with suppress(OSError):
                draft.unlink()


def _write_draft(path: object, target: Path, draft: Path, data: bytes) -> None:
    try:
        if target.exists() and not target.is_file():
            raise _refusal(path, "it is not a plain file")
        with open(draft, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            os.chmod(draft, target.stat().st_mode)
    except OSError as error:
        raise _refusal(path, error.strerror) from error


def _swap_in(targets: dict[Path, Path], drafts: dict[Path, Path]) -> None:
    replaced: dict[Path, bytes | None] = {}
    for path, target in targets.items():
        try:
            old = target.read_bytes() if len(targets) > 1 and target.exists() else None
            os.replace(drafts[path], target)
            replaced[target] = old
        except OSError as error:
            _restore(replaced)
            # Windows refuses to replace a file that a program has open.
            locked = isinstance(error, PermissionError) and target.exists()
            advice = ". If it is open in Excel or another program, close it and try again"
            raise _refusal(path, f"{error.strerror}{advice * locked}") from error


def _restore(replaced: dict[Path, bytes | None]) -> None:
    for target, old in replaced.items():
        with suppress(OSError, InputError):
            if old is None:
                target.unlink()
            else:
                write_atomic(target, old)


def _refusal(path: object, cause: str | None) -> InputError:
    return InputError([Fault(str(path), f"cannot be written: {cause}.")])


def unused_name(folder: Path) -> Path:
    """In place of `tempfile`, which on Windows can retry for hours in a read-only folder."""
    return folder / f".shoptwin-{uuid.uuid4().hex}.tmp"


def probe(folder: Path) -> None:
    """Raises OSError unless a file can be made in the folder."""
    name = unused_name(folder)
    name.touch(exist_ok=False)
    name.unlink()
