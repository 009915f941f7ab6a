"""The finished runs of studies, one file each."""

import json
import os
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

from platformdirs import user_cache_path

from shoptwin.base.atomic import write_atomic
from shoptwin.base.errors import Fault, InputError
from shoptwin.base.remarks import Remarks

_KEPT_SECONDS = 30 * 86400


class Store:
    """A folder that the user names must be writable; the default one is only a convenience."""

    def __init__(self, folder: str | os.PathLike[str] | None, remarks: Remarks) -> None:
        self._remarks = remarks
        self._optional = folder is None
        self._folder = user_cache_path("shoptwin") / "runs" if folder is None else Path(folder)
        self._writable = True
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            cause = f"cannot hold the study's runs: {error.strerror}."
            self._give_up(InputError([Fault(str(self._folder), cause)]))
        if self._optional:
            self._drop_old_runs()

    def load(self, key: str) -> Any:
        """The saved result, or None. A damaged file counts as none, so its run is repeated."""
        with suppress(OSError, ValueError, KeyError, TypeError, RecursionError):
            saved = json.loads(self._path(key).read_bytes())
            if saved["key"] == key:
                return saved["result"]
        return None

    def save(self, key: str, result: Any) -> None:
        if self._writable:
            try:
                write_atomic(self._path(key), json.dumps({"key": key, "result": result}))
            except InputError as error:
                self._give_up(error)

    def _path(self, key: str) -> Path:
        return self._folder / f"run-{key[:32]}.json"

    def _give_up(self, error: InputError) -> None:
        if not self._optional:
            raise error
        self._writable = False
        self._remarks.add(f"{error} This study cannot be resumed.")

    def _drop_old_runs(self) -> None:
        with suppress(OSError):
            for path in self._folder.glob("run-*.json"):
                if time.time() - path.stat().st_mtime > _KEPT_SECONDS:
                    path.unlink()
