"""The columns of dispatch lists, and the stamp by which an edit is told from the plan."""

import json
from dataclasses import fields

from shoptwin.formats.tables.reading.spec import Column, Spec
from shoptwin.formats.tables.sheet import Cell, CellError
from shoptwin.formats.tables.shops.specs import JOB_WORDS, MACHINE_WORDS, STEP_WORDS, WORKER_WORDS
from shoptwin.shop.schedule import Assignment, Trip

MACHINES, WORKERS, AGVS, ORDERS = "Machines", "Workers", "AGVs", "Orders"
STAMP = "As planned"
REST = "Rest"

DISPATCH = Spec(
    "Schedule",
    (
        Column("List"),
        Column("Machine", MACHINE_WORDS),
        Column("Worker", WORKER_WORDS),
        Column("AGV", "vehicle"),
        Column(
            "Start",
            "start time, begin, starts, start date, planned start",
            numeric=True,
            help="For an operation, the start of its set-up. For a trip, the start of loading.",
        ),
        Column(
            "End",
            "finish, end time, finish time, ends, end date, planned end, completion, stop",
            numeric=True,
            help="After changing a start, a machine or a worker, clear this: it is worked out.",
        ),
        Column("Job", JOB_WORDS, required=True),
        Column("Name", "job name"),
        Column("Lot", "sublot, batch", numeric=True),
        Column("Pieces", numeric=True),
        Column("Step", STEP_WORDS),
        Column("Activity", "step name, operation name, operation"),
        Column("From", "origin"),
        Column("To", "destination"),
        Column("Set-up", "setup time", numeric=True),
        Column("Due", numeric=True),
        Column("Late by", numeric=True),
        Column(STAMP),
    ),
)
_JOB = ("Start", "End", "Job", "Name", "Lot", "Pieces", "Step")
TITLES = {
    MACHINES: ("Machine", *_JOB, "Activity", "Worker", "Set-up", STAMP),
    WORKERS: ("Worker", *_JOB, "Activity", "Machine", STAMP),
    AGVS: ("AGV", *_JOB, "From", "To", STAMP),
    ORDERS: ("Job", "Name", "Pieces", "Start", "End", "Due", "Late by"),
}


def stamp(index: int, row: Assignment | Trip) -> str:
    """The row's place in its schedule, and its exact values."""
    values = (getattr(row, field.name) for field in fields(row))
    return json.dumps([index, *values], ensure_ascii=False, separators=(", ", ":"))


def read_stamp(cell: Cell, kind: type[Assignment] | type[Trip]) -> tuple[int, Assignment | Trip]:
    try:
        index, *values = json.loads(str(cell)[:10_000])
        for field, value in zip(fields(kind), values, strict=True):
            expected = _TYPES[field.name]
            if not isinstance(value, expected) or (
                isinstance(value, int | float) and not abs(value) < 1e12
            ):
                raise ValueError(field.name)
        return int(index), kind(*values)
    except (ValueError, TypeError, OverflowError, RecursionError):
        raise CellError(
            "is not as it was exported. Clear the cell, or delete the column."
        ) from None


_TYPES: dict[str, type | tuple[type, ...]] = {
    **dict.fromkeys(("job", "machine", "agv", "origin", "destination"), str),
    **dict.fromkeys(("op", "lot", "rank"), int),
    **dict.fromkeys(("start", "end"), (int, float)),
    "worker": (str, type(None)),
    "setup": (int, float, type(None)),
    "pieces": (int, type(None)),
}
