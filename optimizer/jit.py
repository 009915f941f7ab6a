"""How kernels are compiled and cached."""

import functools
import hashlib
import os
import tempfile
import threading
from collections.abc import Callable
from concurrent.futures import Future
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event
from platformdirs import user_cache_path

from shoptwin.optimizer.request import Request, Status

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile without the GIL and without numba's runtime, so a kernel cannot allocate.

    That also drops reference counting, which costs more than the work in small kernels.
    """
    return _compile(function)


def inlined(function: F) -> F:
    """A small kernel that LLVM copies into its callers."""
    return _compile(function, forceinline=True)


def internal(function: F) -> F:
    """A kernel that only kernels call. Leaving out its Python entry point saves compile time."""
    return _compile(function, no_cpython_wrapper=True, no_cfunc_wrapper=True)


def part(function: F) -> F:
    """An internal kernel that LLVM copies into its callers."""
    return _compile(function, forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True)


def summing(function: F) -> F:
    """A part that may add its floats in any order, which lets LLVM use vector instructions."""
    return _compile(
        function,
        forceinline=True,
        no_cpython_wrapper=True,
        no_cfunc_wrapper=True,
        fastmath={"reassoc", "nsz"},
    )


def _compile(function: F, **options: object) -> F:
    folder = _cache_folder(Path(function.__code__.co_filename).parent)
    config: Any = numba.config
    # numba reads the folder when it wraps a function; other numba code keeps its own.
    before, config.CACHE_DIR = config.CACHE_DIR, str(folder or "")
    try:
        settings: dict[str, Any] = {"_nrt": False, "error_model": "numpy", **options}
        return cast(F, numba.njit(nogil=True, cache=folder is not None, **settings)(function))
    finally:
        config.CACHE_DIR = before


@functools.cache
def _cache_folder(package: Path) -> Path | None:
    """A writable folder named after the sources, as numba misses edits in files a kernel calls."""
    digest = hashlib.sha256(os.environ.get("NUMBA_BOUNDSCHECK", "").encode())
    shared = Path(__file__).parent
    for source in [shared / "jit.py", shared / "random_stream.py", *sorted(package.glob("*.py"))]:
        digest.update(source.read_bytes())
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("shoptwin"))
    folder = root / f"kernels-{digest.hexdigest()[:16]}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        # No shared temporary folder instead: another user could plant code there.
        return None
    return folder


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
