"""Uploads and downloads. Both pass through a scratch folder inside the workspace."""

import os
import re
import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from shoptwin.base.atomic import write_atomic
from shoptwin.base.errors import Fault, InputError
from shoptwin.base.remarks import Remarks
from shoptwin.formats.by_extension import holds_tables, read_plan, read_shop
from shoptwin.formats.documents import kind_of, read_json
from shoptwin.formats.tables.review.trial import sheets_of_a_shop
from shoptwin.formats.tables.sheet import Sheet
from shoptwin.service.workspace import Workspace, safe_stem
from shoptwin.shop.model import Shop
from shoptwin.shop.plan import Plan


class Upload(NamedTuple):
    """`name` is whatever the browser sent, and never becomes a path as it is."""

    name: str
    content: bytes

    @property
    def stem(self) -> str:
        return safe_stem(os.path.splitext(re.split(r"[/\\]", self.name)[-1])[0])

    @property
    def file_name(self) -> str:
        suffix = re.search(r"\.[A-Za-z0-9]{1,8}$", self.name)
        return self.stem + (suffix[0].lower() if suffix else ".unknown")


@contextmanager
def received(
    workspace: Workspace, uploads: Sequence[Upload], remarks: Remarks
) -> Iterator[tuple[Path, Remarks]]:
    """The uploaded file, or the folder of several, and where remarks on it go.

    Those and the faults name the files, not the scratch folder.
    """
    names = [upload.file_name for upload in uploads]
    if len(names) > 1 and not all(name.endswith((".csv", ".tsv")) for name in names):
        raise InputError("Upload one file at a time, or several CSV files that make one workbook.")
    if len({name.casefold() for name in names}) < len(names):
        raise InputError("Two of the files have the same name. Upload each table once.")
    with workspace.scratch() as scratch:
        folder = scratch / "upload"
        folder.mkdir()

        def tidy(text: str) -> str:
            return text.replace(f"{folder}{os.sep}", "").replace(str(folder), "the upload")

        for name, upload in zip(names, uploads, strict=True):
            write_atomic(folder / name, upload.content)
        try:
            path = folder / names[0] if len(names) == 1 else folder
            yield path, Remarks(lambda remark: remarks.add(tidy(remark)))
        except InputError as error:
            raise InputError(Fault(tidy(f.place), tidy(f.cause)) for f in error.faults) from error


def read_upload(
    workspace: Workspace, uploads: Sequence[Upload], remarks: Remarks
) -> Shop | Plan | list[Sheet]:
    """Tables come as their sheets, as the planner has a say in how they are read."""
    with received(workspace, uploads, remarks) as (path, on_file):
        if holds_tables(path):
            folder = f"{path if path.is_dir() else path.parent}{os.sep}"
            sheets = sheets_of_a_shop(path, remarks=on_file)
            return [replace(s, place=s.place.removeprefix(folder)) for s in sheets]
        if path.suffix == ".json" and kind_of(read_json(path)) == "plan":
            return read_plan(path, remarks=on_file)
        return read_shop(path, remarks=on_file)


def as_download(workspace: Workspace, name: str, write: Callable[[Path], object]) -> bytes:
    """What `write` makes, as a download; a folder comes as a zip file."""
    with workspace.scratch() as scratch:
        path = scratch / name
        write(path)
        if path.is_dir():
            path = Path(shutil.make_archive(str(path), "zip", path))
        return path.read_bytes()
