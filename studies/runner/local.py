"""Calls on this machine. `process.py` says why the pool is not a library's."""

import pickle
import queue
import threading
from concurrent.futures import Future

import cloudpickle

from shoptwin.base.errors import ShoptwinError
from shoptwin.studies.runner.call import Call
from shoptwin.studies.runner.process import Child
from shoptwin.studies.runner.worker import serve

_ATTEMPTS = 2


class LocalPool:
    """Runs `size` calls at once, each in a process; a pool of one works in this process."""

    def __init__(self, size: int) -> None:
        self._size = size
        self._waiting: queue.SimpleQueue[tuple[Call, Future[str]] | None] = queue.SimpleQueue()
        self._closed = threading.Event()
        self._threads: list[threading.Thread] = []
        self._children: list[Child] = []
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

    def _run_in_child(self, child: Child | None, call: Call, future: Future[str]) -> Child:
        """Settle the future, and give back the child that is ready for the next call."""
        for _ in range(_ATTEMPTS):
            child = child or self._start_child()
            try:
                child.send(cloudpickle.dumps(call))
                answer = pickle.loads(child.receive())
            except EOFError:
                _end(child)
                child = None
                continue
            (future.set_result if isinstance(answer, str) else future.set_exception)(answer)
            return child
        raise ShoptwinError(
            f"The process running {call.label or 'a run'} died twice, perhaps for lack of memory. "
            "Finished runs are saved; try again with fewer threads."
        )

    def _start_child(self) -> Child:
        with self._lock:
            if self._closed.is_set():
                raise ShoptwinError("The study was stopped.")
            self._children.append(Child(serve))
            return self._children[-1]


def _end(child: Child) -> None:
    child.kill()
    child.close()
