"""What every algorithm is given and what it gives back."""

import os
import threading
from collections.abc import Callable
from dataclasses import dataclass, field

from shoptwin.shop.schedule import Schedule

# With fewer, a limit on continuous work that falls between two of them can cost several percent.
FRONT_SIZE = 30
# The share of the open hours left that a repair may lose, for the sake of fewer changes.
CALM_TOLERANCE = 0.02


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
    is repaired. With `stay_close`, calm repairs of the first of them are sought too, with no
    stretch over `usual_stretch`; without `reoptimise`, only those. With a `confidence`, so are
    schedules that do well under the shop's disturbances with that chance.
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
    usual_stretch: float | None = None
    reoptimise: bool = True
    confidence: float | None = None
    # Whether routes are planned on tracks.
    traffic: bool = True


@dataclass(frozen=True)
class Result:
    """Schedules that state the algorithm's own objective values, sorted by the first objective.

    `time_limit` and `iterations` are the budget that applied. `seconds` leaves out compiling.
    `lower_bounds` holds what the algorithm proved, keyed like a schedule's objectives. `others`
    are the calm or steady schedules that were asked for, which need not be on the front.
    """

    schedules: tuple[Schedule, ...]
    stop_reason: str
    seconds: float
    time_limit: float | None = None
    iterations: int | None = None
    lower_bounds: dict[str, float] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    others: tuple[Schedule, ...] = ()
