"""Getting kernels ready before a search's clock starts."""

import threading
from collections.abc import Callable
from concurrent.futures import Future

from numba.core import event

from shoptwin.optimizer.request import Request, Status


class _CompileWatch(event.Listener):
    def __init__(self) -> None:
        self.started = threading.Event()

    def on_start(self, _: event.Event) -> None:
        self.started.set()

    def on_end(self, _: event.Event) -> None:
        pass


def warm_up(call_kernels: Callable[[], object], request: Request) -> bool:
    """Load or compile kernels by calling them, and report it if that means compiling.

    Returns False if the request was stopped first. The compiler cannot be interrupted, so it runs
    on a thread that is left behind in that case.
    """
    outcome: Future[object] = Future()

    def work() -> None:
        try:
            outcome.set_result(call_kernels())
        except BaseException as error:
            outcome.set_exception(error)

    watch, told = _CompileWatch(), False
    thread = threading.Thread(target=work, daemon=True)
    with event.install_listener("numba:compile", watch):
        thread.start()
        while thread.is_alive():
            thread.join(0.05)
            if watch.started.is_set() and not told:
                told = True
                request.report(Status("compiling"))
            if told and request.stop.is_set():
                return False
    outcome.result()
    return True
