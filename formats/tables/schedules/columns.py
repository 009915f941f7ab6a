"""The columns of dispatch lists, and the stamp by which an edit is told from the plan."""

import json
from collections.abc import Sequence
from dataclasses import fields, replace
from typing import Any

from shoptwin.formats.records import to_json
from shoptwin.formats.schedule_json import ChargeRecord, RouteRecord
from shoptwin.formats.tables.reading.spec import Column, Spec
from shoptwin.formats.tables.sheet import Cell, CellError
from shoptwin.formats.tables.shops.specs import JOB_WORDS, MACHINE_WORDS, STEP_WORDS, WORKER_WORDS
from shoptwin.shop.schedule import Assignment, Charge, Route, Spell, Trip

MACHINES, WORKERS, AGVS, ORDERS = "Machines", "Workers", "AGVs", "Orders"
STAMP = "As planned"
REST, CHARGING = "Rest", "Charging"

_GARBLED = (ValueError, TypeError, OverflowError, RecursionError)
_NOT_AS_EXPORTED = "is not as it was exported. Clear the cell, or delete the column."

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
        Column("Tool"),
        Column("Empty leg"),
        Column("Route"),
        Column("Note"),
        Column("Due", numeric=True),
        Column("Late by", numeric=True),
        Column(STAMP),
    ),
)
# Written only where some row has one.
RARE = ("Tool", "Note", "Empty leg", "Route")
_JOB = ("Start", "End", "Job", "Name", "Lot", "Pieces", "Step")
TITLES = {
    MACHINES: ("Machine", *_JOB, "Activity", "Worker", "Set-up", "Tool", "Note", STAMP),
    WORKERS: ("Worker", *_JOB, "Activity", "Machine", "Tool", "Note", STAMP),
    AGVS: ("AGV", *_JOB, "Activity", "From", "To", "Empty leg", "Route", STAMP),
    ORDERS: ("Job", "Name", "Pieces", "Start", "End", "Due", "Late by"),
}


def stamp(index: int, row: Assignment | Trip, part: int = 0) -> str:
    """The row's place in its schedule, and its exact values; then its spells or its routes."""
    values = [getattr(row, name) for name in _stamped(type(row))]
    if isinstance(row, Assignment) and row.stated_spells is not None:
        values += [row.stated_spells, part]
    if isinstance(row, Trip) and (row.route or row.approach):
        values += [to_json(row.route), to_json(row.approach)]
    return json.dumps([index, *values], ensure_ascii=False, separators=(", ", ":"))


def read_stamp(
    cell: Cell, kind: type[Assignment] | type[Trip]
) -> tuple[int, Assignment | Trip, int]:
    try:
        index, *values = json.loads(str(cell)[:32_767])
        names, part = _stamped(kind), 0
        row = kind(*_checked(names, values[: len(names)]))
        if values[len(names) :] and isinstance(row, Trip):
            route, approach = map(_route, values[len(names) :])
            row = replace(row, route=route, approach=approach)
        elif values[len(names) :]:
            spells, part = values[len(names) :]
            stated = tuple(Spell(*_checked(_SPELL, spell)) for spell in spells)
            if not isinstance(row, Assignment) or part not in range(len(stated) or 1):
                raise ValueError(part)
            row = replace(row, stated_spells=stated)
        return int(index), row, int(part)
    except _GARBLED:
        raise CellError(_NOT_AS_EXPORTED) from None


def charge_stamp(charge: Charge) -> str:
    return json.dumps(to_json(charge), ensure_ascii=False, separators=(", ", ":"))


def read_charge_stamp(cell: Cell) -> Charge:
    try:
        return ChargeRecord.model_validate(json.loads(str(cell)[:32_767])).build()
    except _GARBLED:
        raise CellError(_NOT_AS_EXPORTED) from None


def _route(data: Any) -> Route | None:
    return None if data is None else RouteRecord.model_validate(data).build()


def _stamped(kind: type) -> list[str]:
    return [field.name for field in fields(kind) if field.name in _TYPES]


def _checked(names: Sequence[str], values: list[Any]) -> list[Any]:
    for name, value in zip(names, values, strict=True):
        too_large = isinstance(value, int | float) and not abs(value) < 1e12
        if too_large or not isinstance(value, _TYPES[name]):
            raise ValueError(name)
    return values


# A spell's worker, like a job, cannot be missing.
_SPELL = ("job", "start", "end")
_TYPES: dict[str, type | tuple[type, ...]] = {
    **dict.fromkeys(("job", "machine", "agv", "origin", "destination"), str),
    **dict.fromkeys(("op", "lot", "rank"), int),
    **dict.fromkeys(("start", "end"), (int, float)),
    "worker": (str, type(None)),
    "setup": (int, float, type(None)),
    "pieces": (int, type(None)),
}
