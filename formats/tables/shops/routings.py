"""Sheet Routings: the steps of each job, in order, with their machines and times."""

import re
from dataclasses import dataclass, field
from typing import Any

from shoptwin.formats.tables.reading.ids import Ids, natural, split_ids
from shoptwin.formats.tables.reading.row import DASHES, Row
from shoptwin.formats.tables.reading.table import Table
from shoptwin.formats.tables.sheet import Cell, CellError, folded, shown
from shoptwin.formats.tables.shops.cells import KnownIds, read_cell
from shoptwin.formats.tables.shops.shared import Shared, fields_in
from shoptwin.shop.fields import Declared, Duration
from shoptwin.shop.limits import MAX_OPERATIONS
from shoptwin.shop.model import Operation, Option

_NUMBER = re.compile(r"\d{1,15}(\.\d+)?")


@dataclass(kw_only=True)
class OperationRows(Shared):
    """The rows of one operation. `label` is what its column Step says."""

    label: str
    options: list[tuple[Option, Row]] = field(default_factory=list)

    def operation(self, position: int) -> Operation:
        # A step that goes by a word and not by a number has that word as its name.
        name = self.values.get("name") or ("" if re.search(r"\d", self.label) else self.label)
        values: dict[str, Any] = {**self.values, "name": name}
        values["id"] = None if self.label == str(position) else self.label
        return Operation(tuple(option for option, _ in self.options), **values)


@dataclass
class Routing:
    rows: list[Row] = field(default_factory=list)
    steps: dict[str, OperationRows] = field(default_factory=dict)


def count_steps(table: Table) -> int:
    """From the bare cells, so that an oversized table is refused before it is read."""
    steps, job = set(), None
    for row in table:
        job = row.cell("Job") or job
        if (step := row.cell("Step")) is not None:
            steps.add((job, step))
    return len(steps)


def too_many_steps(table: Table, count: int) -> bool:
    if count > MAX_OPERATIONS:
        cause = f"the shop has {count:,} operations or more; the limit is {MAX_OPERATIONS:,}."
        table.book.fault(table.sheet.place, cause)
    return count > MAX_OPERATIONS


def read_routings(table: Table, known: KnownIds, jobs: Ids) -> dict[str, Routing]:
    """A blank job or step is the one in the row above."""
    routings: dict[str, Routing] = {}
    of_operation = fields_in(table, Operation)
    of_option = [each for each in fields_in(table, Option) if each.name != "time"]
    job: str | None = None
    step: OperationRows | None = None
    for row in table:
        above, job = job, job if row.cell("Job") is None else row.id("Job", jobs)
        if job is None:
            if row is table.rows[0]:
                row.require("Job")
            continue
        routing = routings.setdefault(job, Routing())
        routing.rows.append(row)
        step = _step(row, job, routing, step if job == above else None)
        if step is not None:
            step.read(row, of_operation, known)
            _read_options(row, step, of_option, known)
    return routings


def _read_options(row: Row, step: OperationRows, further: list[Declared], known: KnownIds) -> None:
    if row.cell("Outside") not in (None, *DASHES):
        titles = ("Machine", "Time", "Worker", *(each.title for each in further))
        for title in (title for title in titles if row.cell(title) not in (None, 0, "0", *DASHES)):
            row.fault(title, "must be blank, as the step is done outside.")
        return
    options = _options(row, step, further, known)
    if step.options and options and row.cell("Step name") is None:
        machines = [step.options[0][0].machine, options[0].machine]
        # Lathe1 and Lathe2 are plainly alternatives; Weld and Sew may not be meant so.
        if len({re.sub(r"[\W\d_]+|\b\w$", "", folded(name)) for name in machines}) > 1:
            remark = (
                f"step {step.label} is in row {step.row.number} too, so it runs on "
                f"{' or '.join(machines)}, not on both. For steps that run side by side, make "
                "each a job, and name those under After of the job that joins them."
            )
            row.note("Step", "alternatives", remark)
    step.options += ((option, row) for option in options)


def _step(
    row: Row, job: str, routing: Routing, above: OperationRows | None
) -> OperationRows | None:
    if row.cell("Step") is None and above is not None:
        return above
    if not row.require("Step") or (label := row.id("Step")) is None:
        return None
    key = folded(label).replace(",", ".")
    if _NUMBER.fullmatch(key):
        key = re.sub(r"^0+(?=\d)|\.0+$", "", key)
    step = routing.steps.setdefault(key, OperationRows(row, label=label))
    if step.row is not row and step is not above:
        if row.cell("Job") is None:
            cause = f"is empty, but job {job} has its step {label} in row {step.row.number}."
            row.fault("Job", f"{cause} Name the job.")
        elif not re.search(r"\d", label):
            cause = f"job {job} has {shown(label)} in row {step.row.number} too."
            row.fault("Step", f"{cause} Number the steps, to tell a repeat from another machine.")
    return step


def _options(
    row: Row, step: OperationRows, further: list[Declared], known: KnownIds
) -> list[Option]:
    """One for each machine and worker of the row, with its time and its `further` fields."""
    machines, workers = known["machine"], known["worker"]
    if row.cell("Machine") is None and row.cell("Worker") is not None and step.options:
        names = [step.options[-1][0].machine]
    else:
        names = row.ids("Machine", machines) if row.require("Machine") else []
    crew: list[str | None] = [*row.ids("Worker", workers)] or [None]
    count = len(names) if len(names) > 1 or len(crew) == 1 else len(crew)
    per_lot = row.cell("Time") is None and row.cell("Fixed time") is not None
    times = [0.0] * count if per_lot else row.require("Time") and _times(row, "Time", count)
    if not times:
        return []
    if len(names) == 1 and len(crew) > 1:
        choices = [(k, names[0], who) for k, who in enumerate(crew)]
    else:
        choices = [(k, name, who) for k, name in enumerate(names) for who in crew]
    stated = {each.name: _per_choice(row, each, count, known) for each in further}
    return [
        Option(name, times[k], who, **{key: its[k] for key, its in stated.items() if its})
        for k, name, who in choices
    ]


def _per_choice(row: Row, each: Declared, count: int, known: KnownIds) -> list[Any] | None:
    if isinstance(each.kind, Duration):
        return _times(row, each.title, count)
    value = read_cell(each.kind, row, each.title, known)
    return None if value is None else [value] * count


def _times(row: Row, title: str, count: int) -> list[float] | None:
    return row.value(title, lambda cell: _parse_times(row, title, cell, count))


def _parse_times(row: Row, title: str, cell: Cell, count: int) -> list[float]:
    """One time for each of `count` choices, from 80/65 or from a time that they share."""
    parts: list[Cell] = [cell]
    if isinstance(cell, str) and not cell[0].isalpha() and not re.search(r"\d+/\d+/\d{4}", cell):
        if re.search(r"[/;|\n、]|, ", cell):
            parts = [part.strip() for part in re.split(r"[/;|\n、]|, ", cell)]
        elif count > 2 and cell.count(",") == count - 1:
            parts = [*split_ids(cell)]
        elif count == 2 and "," in cell and _listed_with_commas(row):
            raise CellError(
                f"{shown(cell)} could be one time or two. Write {cell.replace(',', '/')} "
                f"or {cell.replace(',', '.')}."
            )
    times = [row.parse_duration(title, part, exact=True) for part in parts]
    if count and len(parts) not in (1, count):
        raise CellError(
            f"{shown(cell)} gives {len(parts)} times for {count} machine{'s' * (count > 1)}. "
            "Give one time, or one for each."
        )
    return times * count if len(times) == 1 else times


def _listed_with_commas(row: Row) -> bool:
    return any("," in str(row.cell(title)) for title in ("Machine", "Worker"))


def in_order(job: str, routing: Routing) -> list[OperationRows]:
    """Numbered steps (10, 20 or O11, O12) go by their numbers, named ones by their rows."""
    keys = list(routing.steps)
    if all(_NUMBER.fullmatch(key) for key in keys):
        by_value, by_parts = sorted(keys, key=float), sorted(keys, key=natural)
        if by_value != by_parts and keys not in (by_value, by_parts):
            cause = f"job {job} has steps like 1.5 and 1.25, whose order is unclear."
            routing.rows[0].fault("Step", f"{cause} Use whole numbers.")
        elif by_value == by_parts:
            keys = by_value
    elif all(re.search(r"\d", key) for key in keys) and len({natural(k)[0][0] for k in keys}) == 1:
        keys.sort(key=natural)
    elif any(_NUMBER.fullmatch(key) for key in keys):
        odd = next(routing.steps[key] for key in keys if not _NUMBER.fullmatch(key))
        odd.row.fault("Step", f"{shown(odd.label)} is no number, like the other steps of {job}.")
    return [routing.steps[key] for key in keys]
