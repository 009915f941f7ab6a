"""How kernels are compiled and cached."""

import functools
import hashlib
import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from platformdirs import user_cache_path

from shoptwin.base.atomic import probe
from shoptwin.optimizer.sources import source_hash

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


class _ForgivingCache(FunctionCache):
    """A file that a power cut or a full disk has spoilt costs a compilation, and no more."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:
            self._forget()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            super().save_overload(sig, data)
        except Exception:
            # The index may now name a file that holds older code.
            self._forget()

    def _forget(self) -> None:
        with suppress(OSError):
            self.flush()


def _compile(function: F, **options: object) -> F:
    folder = _cache_folder(Path(function.__code__.co_filename))
    config: Any = numba.config
    # numba reads the folder when it wraps a function; other numba code keeps its own.
    before, config.CACHE_DIR = config.CACHE_DIR, str(folder or "")
    try:
        settings: dict[str, Any] = {"_nrt": False, "error_model": "numpy", **options}
        compiled: Any = numba.njit(nogil=True, **settings)(function)
        # numba raises this if it finds no folder that it can write to.
        with suppress(RuntimeError):
            if folder is not None:
                compiled._cache = _ForgivingCache(function)
        return cast(F, compiled)
    finally:
        config.CACHE_DIR = before


@functools.cache
def _cache_folder(source: Path) -> Path | None:
    """A writable folder named after a kernel's file and all that it imports.

    numba watches only that one file, though it also freezes functions and constants of others.
    """
    bounds_check = os.environ.get("NUMBA_BOUNDSCHECK", "")
    digest = hashlib.sha256(f"{source_hash(source)} {bounds_check}".encode())
    root = Path(os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("shoptwin"))
    folder = root / f"kernels-{digest.hexdigest()[:16]}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        probe(folder)
    except OSError:
        # No shared temporary folder instead: another user could plant code there.
        return None
    return folder
