"""How kernels are compiled and cached."""

import functools
import hashlib
import os
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from platformdirs import user_cache_path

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


def _compile(function: F, **options: object) -> F:
    folder = _cache_folder(Path(function.__code__.co_filename))
    config: Any = numba.config
    # numba reads the folder when it wraps a function; other numba code keeps its own.
    before, config.CACHE_DIR = config.CACHE_DIR, str(folder or "")
    try:
        settings: dict[str, Any] = {"_nrt": False, "error_model": "numpy", **options}
        return cast(F, numba.njit(nogil=True, cache=folder is not None, **settings)(function))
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
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        # No shared temporary folder instead: another user could plant code there.
        return None
    return folder
