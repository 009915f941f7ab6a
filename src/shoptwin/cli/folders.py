"""Output folders of commands that write several files."""

import tempfile
from pathlib import Path

from shoptwin.base.errors import Fault, InputError


def ensure_folder(path: Path) -> None:
    """Make the folder, and refuse before any long work if it cannot be written to."""
    try:
        path.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=path).close()
    except OSError as error:
        cause = "it is a file" if path.is_file() else error.strerror
        raise InputError([Fault(str(path), f"cannot be the output folder: {cause}.")]) from error
