"""The column Step of dispatch lists and actuals: the planner's own id, or else a position."""

import re
from collections.abc import Iterable

from shoptwin.formats.tables.reading.row import Row
from shoptwin.formats.tables.sheet import Cell, folded, shown, some
from shoptwin.shop.model import Job

# In place of a step, for the trip after the last.
DEPOT = "(depot)"


def step_cell(job: Job | None, op: int) -> Cell:
    if job is None or all(operation.id is None for operation in job.operations):
        return op
    return DEPOT if op == len(job.operations) + 1 else job.step_id(op)


def hold_positions(rows: Iterable[tuple[Row, Job | None]]) -> bool:
    """Whether the steps count from 1 throughout, as in tables from before steps had ids.

    With the ids 2, 3, 4, a step 1 shows that, unless there is a step 4 too.
    """
    proof = None
    for row, job in rows:
        if job is None or not isinstance(cell := row.cell("Step"), str | int | float):
            continue
        position, by_id = _position(job, cell), _by_id(job, cell)
        if by_id and not position:
            return False
        proof = proof or (row if position and not by_id else None)
    if proof:
        remark = "is no step's id, so the steps in this table are read as counted from 1."
        proof.note("Step", "positions", f"{shown(proof.cell('Step'))} {remark}")
    return proof is not None


def read_step(row: Row, job: Job | None, *, positions: bool) -> int | None:
    """The step's position. A number that is no step is passed on, for later checks to name."""
    cell = row.cell("Step")
    if job is None or not isinstance(cell, str | int | float):
        return row.whole("Step")
    if op := (positions and _position(job, cell)) or _by_id(job, cell):
        return op
    text = _key(cell)
    if text in (DEPOT, "depot"):
        return len(job.operations) + 1
    named = [n for n, operation in enumerate(job.operations, 1) if folded(operation.name) == text]
    if len(named) == 1:
        return named[0]
    if text.isdecimal() or all(operation.id is None for operation in job.operations):
        return row.whole("Step")
    steps = some([job.step_id(n) for n in range(1, len(job.operations) + 1)], 12)
    row.fault("Step", f"job {job.id} has no step {shown(cell)}. Its steps are {steps}.")
    return None


def _key(cell: str | float) -> str:
    """A spreadsheet makes 10 of 0010, and a database 10.0."""
    text = folded(cell if isinstance(cell, str) else repr(cell))
    return re.sub(r"^0+(?=\d)|\.0+$", "", text) if re.fullmatch(r"[\d.]+", text) else text


def _by_id(job: Job, cell: str | float) -> int | None:
    ids = [job.step_id(op) for op in range(1, len(job.operations) + 1)]
    if cell in ids:
        return ids.index(str(cell)) + 1
    key = _key(cell)
    return next((op for op, id_ in enumerate(ids, 1) if _key(id_) == key), None)


def _position(job: Job, cell: str | float) -> int | None:
    key = _key(cell)
    fits = key.isdecimal() and len(key) < 9 and 1 <= int(key) <= len(job.operations)
    return int(key) if fits else None
