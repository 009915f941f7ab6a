"""Writing files so that a crash leaves either the old content or the new."""

import os
import uuid
from contextlib import suppress
from pathlib import Path

from shoptwin.base.errors import Fault, InputError


def write_atomic(path: str | os.PathLike[str], content: str | bytes) -> None:
    # Resolved, so that writing through a link updates its target and keeps the link.
    target = Path(os.path.realpath(path))
    draft = target.parent / f".shoptwin-{uuid.uuid4().hex}.tmp"
    data = content.encode("utf-8") if isinstance(content, str) else content
    try:
        if target.exists() and not target.is_file():
            raise InputError([Fault(str(path), "cannot be written: it is not a plain file.")])
        with open(draft, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            os.chmod(draft, target.stat().st_mode)
        os.replace(draft, target)
    except OSError as error:
        raise InputError([Fault(str(path), f"cannot be written: {error.strerror}.")]) from error
    finally:
        with suppress(OSError):
            draft.unlink()
