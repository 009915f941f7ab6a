"""What every algorithm is given and what it gives back."""

import os
import threading
from collections.abc import Callable
from dataclasses import dataclass, field

from shoptwin.shop.schedule import Schedule

# With fewer, a limit on continuous work that falls between two of them can cost several percent.
FRONT_SIZE = 30


@dataclass(frozen=True)
class Status:
    """A progress report. `stage` is "compiling" or "searching"; `done` runs from 0 to 1.

    `front` holds (first objective, continuous work) of the best schedules so far.
    """

    stage: str
    done: float = 0
    front: tuple[tuple[float, float], ...] = ()


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


@dataclass(frozen=True)
class Request:
    """With neither budget an algorithm picks its own; with both, the first to run out ends it.

    `starts` are schedules to begin from. They may stem from a similar shop: what no longer fits
    is repaired. With `stay_close`, fewer changes from the first of them win among equals.
    `report` is called on the calling thread, and setting `stop` ends the search within a second.
    """

    objective: str = "front"
    time_limit: float | None = None
    iterations: int | None = None
    seed: int = 0
    threads: int = field(default_factory=usable_cores)
    starts: tuple[Schedule, ...] = ()
    stay_close: bool = False
    report: Callable[[Status], None] = lambda status: None
    stop: threading.Event = field(default_factory=threading.Event)
    # The shop's lower bounds, where the caller has them already.
    bounds: dict[str, float] | None = None
    # There is no time to replay more.
    most_schedules: int = FRONT_SIZE


@dataclass(frozen=True)
class Result:
    """Schedules that state the algorithm's own objective values, sorted by the first objective.

    `time_limit` and `iterations` are the budget that applied. `seconds` leaves out compiling.
    `lower_bounds` holds what the algorithm proved, keyed like a schedule's objectives.
    """

    schedules: tuple[Schedule, ...]
    stop_reason: str
    seconds: float
    time_limit: float | None = None
    iterations: int | None = None
    lower_bounds: dict[str, float] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
