"""Small actions for the queue's tests. An activity's process imports them by name."""

import os
import time

from shoptwin.base.errors import NoScheduleError
from shoptwin.service.activities import Update


def until_stopped(controls):
    controls.report(Update("Searching", 0.5, ((10, 4),)))
    controls.stop.wait()
    return f"kept on {controls.threads} threads"


def save_when_stopped(folder, controls):
    (folder / "started").touch()
    controls.stop.wait()
    controls.report(Update("Nobody is listening"))
    (folder / "saved").touch()
    return "saved"


def refuse(controls):
    raise NoScheduleError("Nothing fits.")


def crash(controls):
    os._exit(3)


def wait_until(condition, seconds=300):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.05)
