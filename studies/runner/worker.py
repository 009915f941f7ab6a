"""The loop of a local worker process: calls come in, answers go out."""

import os
import pickle
import queue
import threading
import traceback
import warnings

import cloudpickle

from shoptwin.base.errors import InputWarning
from shoptwin.studies.runner.process import Line


def serve(study: Line) -> None:
    # A user's own algorithm may load its input anew here, which the study has warned of already.
    warnings.simplefilter("ignore", InputWarning)
    calls: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(study, calls), daemon=True).start()
    while True:
        study.send(_answer(calls.get()))


def _listen(study: Line, calls: queue.SimpleQueue[bytes]) -> None:
    try:
        while True:
            calls.put(study.receive())
    finally:
        # The pipe closes however the study ends, so no worker is ever left running.
        os._exit(0)


def _answer(call: bytes) -> bytes:
    try:
        return pickle.dumps(pickle.loads(call).run(threading.Event()))
    except Exception as error:
        trace = traceback.format_exc()
        error.add_note(f"In the worker process:\n{trace}")
        try:
            answer: bytes = cloudpickle.dumps(error)
            pickle.loads(answer)
        except Exception:
            return pickle.dumps(RuntimeError(trace))
        return answer
