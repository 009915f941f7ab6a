"""A child process and the pipes to it, for the studies' pool and the dashboard's long work.

`multiprocessing` would run the user's script again, or fork a process that has threads. loky does
neither, but its workers outlive a parent that is killed, the death of one fails the calls of all,
and a `random.py` in the working folder breaks their start. Nor can either library ask a running
call to stop and save what it has.
"""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any, BinaryIO, cast

_START = (
    "import sys; sys.path[:] = sys.argv[1:]; del sys.argv[1:]; "
    f"from {__name__} import _start; _start()"
)


class Line:
    """One end of a pair of pipes. Both methods raise EOFError once the other end is gone."""

    def __init__(self, incoming: BinaryIO, outgoing: BinaryIO) -> None:
        self._incoming, self._outgoing = incoming, outgoing
        self._sending = threading.Lock()

    def send(self, message: object) -> None:
        data = pickle.dumps(message)
        try:
            with self._sending:
                self._outgoing.write(data)
                self._outgoing.flush()
        except OSError as error:
            raise EOFError from error

    def receive(self) -> Any:
        try:
            return pickle.load(self._incoming)
        except (OSError, pickle.UnpicklingError) as error:
            raise EOFError from error

    def hang_up(self) -> None:
        """Send no more. To the other end this looks the same as the death of this process."""
        with self._sending, suppress(OSError):
            self._outgoing.close()


class Child(Line):
    """Runs `main(line to the parent)` in a new Python that finds modules where this one does."""

    def __init__(self, main: Callable[[Line], None]) -> None:
        # Its own process group keeps Ctrl-C away from it; the parent decides when it ends.
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, *map(os.fspath, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            process_group=None if sys.platform == "win32" else 0,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        super().__init__(cast(BinaryIO, self._process.stdout), cast(BinaryIO, self._process.stdin))
        # A child that died at once shows it at the next `receive`.
        with suppress(EOFError):
            self.send(main)

    def kill(self) -> None:
        self._process.kill()

    def close(self) -> None:
        """Close the pipes, and wait for the process to end."""
        self.hang_up()
        self._incoming.close()
        self._process.wait()


def _start() -> None:
    # On Windows, the first import of numpy hangs while another thread reads the standard input.
    import numpy  # noqa: F401

    # The pipes leave the standard streams, so that no `print` or `input` can disturb them.
    parent = Line(os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb"))
    with open(os.devnull, "rb") as nothing:
        os.dup2(nothing.fileno(), 0)
    os.dup2(2, 1)
    try:
        # A parent that is gone needs no traceback.
        with suppress(EOFError):
            parent.receive()(parent)
    finally:
        parent.hang_up()
