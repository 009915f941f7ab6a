"""Remarks as the public functions give them: each an InputWarning on the caller's line."""

import inspect
import warnings

from shoptwin.api import arguments
from shoptwin.base.errors import InputWarning
from shoptwin.base.remarks import Remarks


def as_warnings() -> Remarks:
    return Remarks(_warn)


def _warn(remark: str) -> None:
    """Every public function is entered through `typed`, so its caller is the frame above that."""
    frame, level = inspect.currentframe(), 2
    while frame and frame.f_globals is not vars(arguments):
        frame, level = frame.f_back, level + 1
    warnings.warn(remark, InputWarning, stacklevel=level)
