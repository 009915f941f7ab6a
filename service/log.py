"""Remarks on the workspace's own files, for which no user is waiting, go to the server's log."""

import logging

from shoptwin.base.remarks import Remarks

_log = logging.getLogger(__name__)


def logged() -> Remarks:
    return Remarks(_log.warning)
