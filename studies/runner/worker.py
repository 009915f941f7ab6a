"""The loop of a local worker process: calls come in on stdin, answers go out on stdout."""

import os
import pickle
import queue
import sys
import threading
import traceback
import warnings
from typing import BinaryIO

import cloudpickle

from shoptwin.base.errors import InputWarning


def serve() -> None:
    answers = os.fdopen(os.dup(1), "wb")
    # What a call prints must not end up among the answers.
    os.dup2(2, 1)
    # The study has already told the user about its input.
    warnings.simplefilter("ignore", InputWarning)
    calls: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(sys.stdin.buffer, calls), daemon=True).start()
    while True:
        answers.write(_answer(calls.get()))
        answers.flush()


def _listen(study: BinaryIO, calls: queue.SimpleQueue[bytes]) -> None:
    try:
        while True:
            calls.put(pickle.load(study))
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
