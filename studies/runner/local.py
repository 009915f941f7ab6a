"""Calls on this machine.

Workers are plain child processes and not `multiprocessing` ones, which would run the user's
script again, or fork a process that has threads, and would outlive a study that is killed.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
from concurrent.futures import Future
from contextlib import suppress

import cloudpickle

from shoptwin.base.errors import ShoptwinError
from shoptwin.studies.runner.call import Call

_START_WORKER = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    "from shoptwin.studies.runner.worker import serve; serve()"
)
_ATTEMPTS = 2


class LocalPool:
    """Runs `size` calls at once, each in a process; a pool of one works in this process."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._waiting: queue.SimpleQueue[tuple[Call, Future[str]] | None] = queue.SimpleQueue()
        self._closed = threading.Event()
        self._threads: list[threading.Thread] = []
        self._children: list[subprocess.Popen[bytes]] = []
        self._lock = threading.Lock()

    def submit(self, call: Call) -> Future[str]:
        future: Future[str] = Future()
        self._waiting.put((call, future))
        if len(self._threads) < self._size:
            self._threads.append(threading.Thread(target=self._serve, daemon=True))
            self._threads[-1].start()
        return future

    def close(self) -> None:
        with self._lock:
            self._closed.set()
            for child in self._children:
                child.kill()
        for _ in self._threads:
            self._waiting.put(None)
        for thread in self._threads:
            # A user's function may ignore the stop event; its thread is then left behind.
            thread.join(timeout=2)

    def _serve(self) -> None:
        child = None
        while (item := self._waiting.get()) and not self._closed.is_set():
            call, future = item
            try:
                if self._size == 1:
                    future.set_result(call.run(self._closed))
                else:
                    child = self._run_in_child(child, call, future)
            except BaseException as error:
                future.set_exception(error)
        if child is not None:
            _end(child)

    def _run_in_child(
        self, child: subprocess.Popen[bytes] | None, call: Call, future: Future[str]
    ) -> subprocess.Popen[bytes]:
        """Settle the future, and give back the child that is ready for the next call."""
        for _ in range(_ATTEMPTS):
            child = child or self._start_child()
            assert child.stdout is not None
            try:
                _send(child, cloudpickle.dumps(call))
                answer = pickle.load(child.stdout)
            except (OSError, EOFError, pickle.UnpicklingError):
                _end(child)
                child = None
                continue
            (future.set_result if isinstance(answer, str) else future.set_exception)(answer)
            return child
        raise ShoptwinError(
            f"The process running {call.label or 'a run'} died twice, perhaps for lack of memory. "
            "Finished runs are saved; try again with fewer threads."
        )

    def _start_child(self) -> subprocess.Popen[bytes]:
        with self._lock:
            if self._closed.is_set():
                raise ShoptwinError("The study was stopped.")
            # Its own process group keeps Ctrl-C away from it; the study decides when it ends.
            child = subprocess.Popen(
                [sys.executable, "-P", "-c", _START_WORKER],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                process_group=None if sys.platform == "win32" else 0,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
            self._children.append(child)
        _send(child, [os.fspath(entry) for entry in sys.path])
        return child


def _send(child: subprocess.Popen[bytes], message: object) -> None:
    assert child.stdin is not None
    pickle.dump(message, child.stdin)
    child.stdin.flush()


def _end(child: subprocess.Popen[bytes]) -> None:
    # Leaving the block closes the pipes and waits for the process.
    with suppress(OSError), child:
        child.kill()
