"""Questions about Routings that only the whole table can raise."""

import re

from shoptwin.formats.tables.reading.advice import column_flag
from shoptwin.formats.tables.reading.columns import Key
from shoptwin.formats.tables.reading.ids import Ids
from shoptwin.formats.tables.reading.row import TIMED_BY_ROW, Row
from shoptwin.formats.tables.reading.table import Table
from shoptwin.formats.tables.sheet import shown

_RANGE = re.compile(r"([^\W\d]+[ _]?)(\d+) ?(?:[-–~]|\.\.+| to ) ?\1(\d+)")
_JOINED = re.compile(r" ?[-–~+&] ?| and | ")


def unit_of(table: Table, *, lone: bool) -> str | None:
    """The unit that the table's own times name."""
    keys: list[Key] = ["Time", "Fixed time", *table.header.matrix]
    named = (table.heading(key).unit for key in keys)
    minutes = lone and (table.unit_columns or table.heading("Time").minutes_first)
    return next(filter(None, named), "min" if minutes else None)


def note_bare_times(table: Table) -> None:
    """Set-ups are often in minutes beside times in seconds or hours."""
    for title in TIMED_BY_ROW:
        x = table.index.get(title)
        if x is None or table.heading(x).unit or x in table.unit_columns:
            continue
        if any(not re.search(r"[a-z:]", str(cell)) for cell in table.values(x)):
            other = column_flag(f"{title} (min)", table.full_title(x))
            remark = f"names no unit, so it is read in {table.book.unit}. For minutes, add {other}."
            table.book.note(table.head.place(x), remark)


def ask_about_times(table: Table) -> None:
    fit = table.header.fit("Time")
    for title in ("Basis", "Per lot"):
        if fit is None and not table.header.matrix and table.values(title):
            table.head.fault(title, "speaks of a column Time, but there is only a time per lot.")
    basis = table.heading("Time").basis
    if not fit or fit.mapped or not basis or basis.kind != "order" or table.header.system:
        return
    if fit.rank == 0 and table.values("Set-up"):
        flag = column_flag("Time (total)", table.full_title(fit.x))
        table.head.fault(fit.x, f"does this total include the set-up? If not, add {flag}.")


def machines_in_use(table: Table) -> Ids:
    """Without a sheet Machines, a cell like "M1-M3" must not pass for one machine's name."""
    machines = Ids("machine", table.header.matrix.values())
    firsts: dict[str, Row] = {}
    for row in table:
        for machine in row.ids("Machine", machines):
            firsts.setdefault(machine, row)
    for machine, row in firsts.items():
        ends, parts = _RANGE.fullmatch(machine), _JOINED.split(machine)
        spans = ends is not None and int(ends[2]) < int(ends[3])
        joins = len(parts) > 1 and all(part in machines for part in parts)
        if (spans or joins) and f'"{machine}"' not in str(row.cell("Machine")):
            row.fault(
                "Machine",
                f"is {shown(machine)} one machine or several? List a choice like M1/M2/M3. For one "
                "machine, put its name in quotation marks, or on a sheet Machines.",
            )
    return machines


def machine_counts(table: Table, machines: Ids) -> dict[str, int]:
    """What a column Machine count says, for a table that has no sheet Machines beside it."""
    counts: dict[str, int] = {}
    for row in table if table.has("Machine count") else ():
        count = row.whole("Machine count")
        for machine in row.ids("Machine", machines) if count is not None else ():
            if count is not None and counts.setdefault(machine, count) != count:
                row.fault("Machine count", f"another row has {counts[machine]} of {machine}.")
    return counts
