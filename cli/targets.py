"""The files and folders that commands write, vetted before any long work."""

import os
import tempfile
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from shoptwin.base.atomic import probe
from shoptwin.base.errors import InputError
from shoptwin.cli.printing.terminal import note
from shoptwin.formats.documents import FilePath, kind_of, read_json, refusal

_KINDS = {"fleet": "fleet study", "whatif": "what-if study", "risk": "risk study"}


def kind_name(kind: str) -> str:
    """What a file of that format holds, as in "a fleet study"."""
    return "actuals" if kind == "actuals" else f"a {_KINDS.get(kind, kind)}"


def ensure_writable(path: FilePath | None, kind: str, *inputs: FilePath | None) -> None:
    """For a "report" in HTML, or for a JSON file that holds a `kind`, such as "plan"."""
    if path is None:
        return
    target, suffix = Path(os.path.realpath(path)), ".html" if kind == "report" else ".json"
    try:
        if target.exists() and not target.is_file():
            raise refusal(path, "cannot be written: it is not a plain file.")
        if Path(path).suffix.lower() != suffix:
            raise refusal(path, f"the name must end in {suffix}.")
        probe(target.parent)
    except FileNotFoundError:
        raise refusal(path, "cannot be written: its folder does not exist.") from None
    except OSError as error:
        raise refusal(path, f"cannot be written: {error.strerror}.") from error
    ensure_replaceable(path, kind, *inputs)


def ensure_replaceable(path: FilePath, kind: str, *inputs: FilePath | None) -> None:
    """A result may replace an earlier one of its kind, but no input and no other kind of file."""
    if not os.path.exists(path):
        return
    if any(os.path.exists(each) and os.path.samefile(path, each) for each in filter(None, inputs)):
        raise refusal(path, "is also the input, and would be overwritten. Choose another name.")
    held = None
    if Path(path).suffix.lower() == ".json":
        with suppress(InputError):
            held = kind_of(read_json(path))
    if held and held != kind:
        raise refusal(
            path, f"holds {kind_name(held)}, which would be overwritten. Choose another name."
        )


def ensure_folder(path: Path) -> None:
    """Make the folder, and refuse if it cannot be written to."""
    try:
        path.mkdir(parents=True, exist_ok=True)
        probe(path)
    except OSError as error:
        cause = "it is a file" if path.is_file() else error.strerror
        raise refusal(path, f"cannot be the output folder: {cause}.") from error


def keep(path: Path | None, write: Callable[[Path], None]) -> None:
    """Write a result that took long. If its place has gone meanwhile, rescue it before failing."""
    if path is None:
        return
    try:
        write(path)
    except InputError as error:
        try:
            spare = Path(tempfile.mkdtemp(prefix="shoptwin-"), path.name)
            write(spare)
        except (InputError, OSError):
            raise error from None
        note(f"The result is in {spare} instead.")
        raise
