"""Calls on an existing Dask cluster."""

import logging
import pickle
import threading
import uuid
from concurrent.futures import CancelledError, Future
from importlib.metadata import version
from typing import Any

import cloudpickle

from shoptwin.base.errors import Fault, InputError, ShoptwinError
from shoptwin.base.remarks import Remarks
from shoptwin.studies.runner.call import Call

_CONNECT_SECONDS = 10
_CLIENT_LOG = logging.getLogger("distributed.client")


class ClusterPool:
    """Dask reruns the calls of a worker that dies, so losing one costs only time."""

    def __init__(self, address: str, remarks: Remarks) -> None:
        try:
            from distributed import Client
        except ImportError as error:
            raise InputError(
                'A Dask scheduler needs the extra "cluster": pip install "shoptwin[cluster]".'
            ) from error
        self._address = address
        _CLIENT_LOG.addFilter(self._is_news)
        try:
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            _CLIENT_LOG.removeFilter(self._is_news)
            cause = "no Dask scheduler answers there. An address reads like tcp://127.0.0.1:8786."
            raise InputError([Fault(address, cause)]) from error
        # Dask drops a call when the last reference to its future goes.
        self._running: set[Any] = set()
        if not self._client.nthreads():
            message = f"{address}: the cluster has no workers; the study waits for some."
            remarks.add(message)

    def submit(self, call: Call) -> Future[str]:
        future: Future[str] = Future()
        # A name of its own, as Dask shares one result between equal calls, also of other users.
        name = f"shoptwin-{uuid.uuid4().hex}"
        arguments = cloudpickle.dumps(call), version("shoptwin")
        remote = self._client.submit(_run, *arguments, key=name)
        self._running.add(remote)
        remote.add_done_callback(lambda ended: self._settle(ended, future))
        return future

    def close(self) -> None:
        self._client.close()
        _CLIENT_LOG.removeFilter(self._is_news)

    def _is_news(self, record: logging.LogRecord) -> bool:
        """Dask logs a lost scheduler with a traceback. The study says it in a sentence."""
        return not record.exc_info and "reconnect" not in str(record.msg)

    def _settle(self, remote: Any, future: Future[str]) -> None:
        from distributed import KilledWorker

        try:
            future.set_result(remote.result())
        except (CancelledError, KilledWorker, OSError, ImportError) as error:
            reason = str(error).split("\n")[-1].rstrip(".")
            if self._client.status != "running":
                reason = "the connection to its scheduler was lost"
            cause = f"the cluster could not finish a run ({reason}). Finished runs are saved."
            future.set_exception(ShoptwinError(f"{self._address}: {cause}"))
        except BaseException as error:
            future.set_exception(error)
        self._running.discard(remote)


def _run(call: bytes, wanted: str) -> str:
    from distributed import get_worker

    if (found := version("shoptwin")) != wanted:
        raise InputError(f"A worker of the cluster has shoptwin {found}; this study uses {wanted}.")
    worker, stop = get_worker(), threading.Event()
    state = worker.state.tasks[worker.get_current_task()]

    def watch() -> None:
        # Dask only marks a running call as cancelled; it does not end it.
        while not stop.wait(0.2):
            if state.state == "cancelled":
                stop.set()

    threading.Thread(target=watch, daemon=True).start()
    try:
        result: str = pickle.loads(call).run(stop)
        if stop.is_set():
            raise CancelledError("the run was cut short")
        return result
    finally:
        stop.set()
