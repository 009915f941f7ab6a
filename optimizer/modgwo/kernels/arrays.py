"""The flat arrays that the kernels work on.

A task is an operation or the trip before it. A lot's tasks have consecutive numbers; with a layout
trips are even and operations odd. Lots, machines, workers and AGVs each have a slot in a row of
state. Number 0 of slots, stations, AGVs and families stands for none.
"""

from collections.abc import Callable
from typing import Any, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

Records = NDArray[Any]
Record = Any
Ints = NDArray[np.int64]
Floats = NDArray[np.float64]

# In a kernel int() leaves an unsigned number unsigned.
signed = cast(Callable[[Any], int], np.int64)

# A hold that asks for a rest before the operation. Holds above 0 are earliest starts.
REST = -1


def _record(**kinds: str) -> np.dtype[Any]:
    fields = [(name, kind) for kind, names in kinds.items() for name in names.split()]
    return np.dtype(fields, align=True)


# `option`, `who` (the worker's slot or the AGV's number) and `hold` are genes; the rest follows.
# Slots are unsigned, which spares numba a test for negative indexes.
TASK = _record(
    i8="time hold",
    f8="weight",
    u4="lot first second agv origin to",
    i4="option who",
)
# What never changes about a task. `was_*` is the old plan, for staying close to it.
STEP = _record(
    i8="remaining was_start",
    i4="options option_count family was_option was_who",
    b1="opens closes pausable",
)
OPTION = _record(i8="time", u4="machine station crew")
LOT = _record(i8="task end station machine job")
JOB = _record(i8="due finish")
# `room` is where the machine's places start in a row, or 0 if its buffer is unlimited.
MACHINE = _record(i8="room places setups")
# Rows of paths are saved every 2**stride tasks, and exact rows every 2**exact_stride.
SIZES = _record(
    i8="machines workers agvs slots now handling min_rest horizon makespan stride exact_stride",
    b1="has_layout has_calendars has_setups has_buffers has_dues has_past",
)
# After the slots' ready times, a row holds one note per slot (a machine's family, the start of a
# worker's stretch, an AGV's station), then these totals, then the buffers' places.
LONGEST, EXCESS, BROKEN, CHANGES, TOTALS = range(5)
# A machine's block of places starts with its last arrival and the number of lots too many.
ARRIVAL, OVERFLOW, PLACES = range(3)


class Problem(NamedTuple):
    """A shop. `sizes.machines`, `.workers` and `.agvs` are the first slot of each kind."""

    sizes: Records
    steps: Records
    options: Records
    lots: Records
    jobs: Records
    machines: Records  # by slot
    crews: NDArray[np.int32]  # [crew]: the count, then the workers' slots
    able: NDArray[np.bool_]  # [crew, worker's slot - first worker's slot]
    travel: Ints  # [station, station]
    setups: Ints  # [table, previous family, family]
    calendars: Ints  # [machine, worker]: first window
    windows: Ints  # [window]: opens, closes, its calendar's first window
    first_row: Ints


AIM = _record(
    i8="cap",
    f8="heat cooling sharpness softness penalty"
    " load_weight finish_weight crew_weight second_weight change_weight",
    b1="tardiness exact",
)
# How a first schedule picks the next lot, and then that lot's machine and worker.
RULE = _record(
    f8="urgency impatience nearness readiness loyalty thrift travel_thrift setup_thrift noise",
    i8="cap most_inside",
)
ENTRY = _record(i8="task machine station remaining", f8="head_start")
SCORE = _record(i8="broken excess first longest changes second makespan tardiness")
STATE = _record(i8="low high edits load kept_load exact_rows front_rows back_rows mark moves")


class Genes(NamedTuple):
    """A solution under change, with what it takes to undo the change."""

    state: Records
    order: NDArray[np.uint32]
    tasks: Records
    kept_order: NDArray[np.uint32]
    edited: NDArray[np.uint32]
    kept_tasks: Records
    carried: NDArray[np.uint32]
    marks: Ints
    option_weights: Floats
    travel_weights: Floats  # [empty or loaded, station, station]
    stream: NDArray[np.uint64]


class Rows(NamedTuple):
    """State saved along the order. The last row of each table is scratch."""

    exact: Ints
    front: Floats
    back: Floats
    front_stations: NDArray[np.uint32]
    back_stations: NDArray[np.uint32]
    times: Ints  # [task]: start, end, set-up, window last used


class Best(NamedTuple):
    scores: Records  # the best, then the last decoded
    order: NDArray[np.uint32]
    tasks: Records
