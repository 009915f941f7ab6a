"""Sheet Routings: the steps of each job, with their machines and times."""

import re
from dataclasses import dataclass, field, replace
from typing import Any

from shoptwin.formats.tables.reading.columns import Key
from shoptwin.formats.tables.reading.ids import Ids
from shoptwin.formats.tables.reading.numbers import denoised
from shoptwin.formats.tables.reading.row import DASHES, Row
from shoptwin.formats.tables.reading.table import Table
from shoptwin.formats.tables.sheet import folded, header_key, shown
from shoptwin.formats.tables.shops.cells import KnownIds, read_cell
from shoptwin.formats.tables.shops.routing_table import CANNOT
from shoptwin.formats.tables.shops.shared import Shared, fields_in
from shoptwin.formats.tables.shops.step_order import NUMBER, in_order, is_code
from shoptwin.formats.tables.shops.times import durations, step_times
from shoptwin.shop.fields import Declared, Duration
from shoptwin.shop.model import Operation, Option


@dataclass(kw_only=True)
class OperationRows(Shared):
    """The rows of one operation. `label` is what its column Step says, and `id` is unique.

    `sources` has each option's row and column, and `totals` those whose time is for the order.
    """

    label: str
    id: str
    options: list[Option] = field(default_factory=list)
    sources: list[tuple[Row, Key]] = field(default_factory=list)
    totals: set[int] = field(default_factory=set)

    def operation(self, position: int, quantity: float) -> Operation:
        # A step that goes by words and not by a number has those as its name.
        name = self.values.get("name") or ("" if is_code(self.label) else self.label)
        values: dict[str, Any] = {**self.values, "name": name}
        values["id"] = None if self.id == str(position) else self.id
        options = list(self.options)
        for k in self.totals if quantity > 0 else ():
            options[k] = replace(options[k], time=denoised(options[k].time / quantity))
        return Operation(tuple(options), **values)


@dataclass
class Routing:
    rows: list[Row] = field(default_factory=list)
    steps: dict[str, OperationRows] = field(default_factory=dict)

    def ordered(self, job: str) -> list[OperationRows]:
        keys = in_order(job, {key: step.row for key, step in self.steps.items()})
        return [self.steps[key] for key in keys]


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


def _step(
    row: Row, job: str, routing: Routing, above: OperationRows | None
) -> OperationRows | None:
    label: str | None = str(len(routing.steps) + 1)
    if row.table.has("Step"):
        if row.cell("Step") is None and above is not None:
            return above
        label = row.id("Step") if row.require("Step") else None
    if label is None:
        return None
    key = folded(label).replace(",", ".")
    if NUMBER.fullmatch(key):
        key, label = re.sub(r"^0+(?=\d)|\.0+$", "", key), re.sub(r"\.0+$", "", label)
    if above is not None and folded(above.label) == folded(label):
        return above
    step = routing.steps.setdefault(key, OperationRows(row, label=label, id=label))
    if step.row is row or step is above:
        return step
    if not is_code(label):
        return _repeat(row, job, routing, step)
    if row.cell("Job") is None:
        cause = f"is empty, but job {job} has its step {label} in row {step.row.number}."
        row.fault("Job", f"{cause} Name the job.")
    return step


def _repeat(row: Row, job: str, routing: Routing, first: OperationRows) -> OperationRows:
    """A name that comes back after other steps, like milling before and after hardening."""
    if routing.steps[next(reversed(routing.steps))].label == first.label:
        return routing.steps[next(reversed(routing.steps))]
    row.note(
        "Step",
        "repeat",
        f"job {job} has {shown(first.label)} in row {first.row.number} too. As other steps lie "
        "between them, these are two steps, not two machines for one.",
    )
    number = 2
    while folded(id_ := f"{first.label} ({number})") in routing.steps:
        number += 1
    return routing.steps.setdefault(folded(id_), OperationRows(row, label=first.label, id=id_))


def _read_options(row: Row, step: OperationRows, further: list[Declared], known: KnownIds) -> None:
    if row.cell("Outside") not in (None, *DASHES):
        titles = ("Machine", "Time", "Worker", *(each.title for each in further))
        for title in (title for title in titles if row.cell(title) not in (None, 0, "0", *DASHES)):
            row.fault(title, "must be blank, as the step is done outside.")
        return
    machines, before = known["machine"], len(step.options)
    if matrix := row.table.header.matrix:
        columns = [x for x in matrix if header_key(row.cell(x)) not in CANNOT]
        for x in columns:
            _add(row, step, x, [machines.find(matrix[x]) or matrix[x]], further, known)
        if not columns:
            row.fault(None, "has no time for any machine.")
        return
    if row.cell("Machine") is None and row.cell("Worker") is not None and step.options:
        names = [step.options[-1].machine]
    else:
        names = row.ids("Machine", machines) if row.require("Machine") else []
    _add(row, step, "Time", names, further, known)
    if 0 < before < len(step.options) and row.cell("Step name") is None:
        _note_unlike(row, step, [step.options[0].machine, step.options[before].machine])


def _note_unlike(row: Row, step: OperationRows, machines: list[str]) -> None:
    """Lathe1 and Lathe2 are plainly alternatives; Weld and Sew may not be meant so."""
    if len({re.sub(r"[\W\d_]+|\b\w$", "", folded(name)) for name in machines}) > 1:
        remark = (
            f"step {step.label} is in row {step.row.number} too, so it runs on "
            f"{' or '.join(machines)}, not on both. For steps that run side by side, make "
            "each a job, and name those under After of the job that joins them."
        )
        row.note("Step", "alternatives", remark)


def _add(
    row: Row,
    step: OperationRows,
    key: Key,
    names: list[str],
    further: list[Declared],
    known: KnownIds,
) -> None:
    """An option for each machine and worker, with the time under `key` and the `further` fields."""
    crew: list[str | None] = [*row.ids("Worker", known["worker"])] or [None]
    count = len(names) if len(names) > 1 or len(crew) == 1 else len(crew)
    stated = {each.name: _per_choice(row, each, count, known) for each in further}
    times, kind = [0.0] * count, "piece"
    if row.cell(key) is not None or row.cell("Fixed time") is None:
        missing = key if row.position(key) is not None else "Fixed time"
        if not (found := row.require(missing) and step_times(row, key, count)):
            return
        times, kind = found
    if kind == "lot":
        fixed = stated.get("fixed_time") or [0] * count
        stated["fixed_time"] = [a + b for a, b in zip(fixed, times, strict=False)]
        times = [0.0] * count
    if len(names) == 1 and len(crew) > 1:
        choices = [(k, names[0], who) for k, who in enumerate(crew)]
    else:
        choices = [(k, name, who) for k, name in enumerate(names) for who in crew]
    if kind == "order":
        step.totals.update(range(len(step.options), len(step.options) + len(choices)))
    step.sources += [(row, key)] * len(choices)
    step.options += (
        Option(name, times[k], who, **{each: its[k] for each, its in stated.items() if its})
        for k, name, who in choices
    )


def _per_choice(row: Row, each: Declared, count: int, known: KnownIds) -> list[Any] | None:
    if isinstance(each.kind, Duration):
        return durations(row, each.title, count)
    value = read_cell(each.kind, row, each.title, known)
    return None if value is None else [value] * count
