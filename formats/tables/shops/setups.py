"""Sheet Set-ups: a list, or one matrix for all machines."""

from shoptwin.formats.tables.reading.ids import Ids
from shoptwin.formats.tables.reading.row import Row
from shoptwin.formats.tables.reading.table import Table
from shoptwin.formats.tables.sheet import folded
from shoptwin.formats.tables.shops.matrix import matrix_sides
from shoptwin.formats.tables.shops.places import Places
from shoptwin.formats.tables.shops.specs import ANY
from shoptwin.shop.model import Setup

_ANY = (ANY, "(all)", "any", "all", "*", "-")


def read_setups(
    table: Table | None, machines: Ids, families: Ids, places: Places
) -> tuple[Setup, ...]:
    if table is None:
        return ()
    places.sheet(("setups",), table)
    found = _list(table, machines, families) if table.has("To") else _matrix(table, families)
    for i, (_, row) in enumerate(found):
        places.row(("setups", i), row, time="Time")
    return tuple(setup for setup, _ in found)


def _list(table: Table, machines: Ids, families: Ids) -> list[tuple[Setup, Row]]:
    found = []
    named: set[str] = set()
    for row in table:
        anywhere = _is_any(row, "Machine", machines, named)
        where: list[str | None] = [None] if anywhere else [*row.ids("Machine", machines)]
        origin = None if _is_any(row, "From", families, named) else row.id("From", families)
        row.require("To", "Time")
        to_any = row.cell("To") is not None and _is_any(row, "To", families, set())
        to, time = None if to_any else row.id("To", families), row.duration("Time", exact=True)
        if (to_any or to is not None) and time is not None:
            found += [(Setup(to, time, origin, machine), row) for machine in where]
    return found


def _is_any(row: Row, title: str, ids: Ids, named: set[str]) -> bool:
    """`named` holds the columns in which the row above names something."""
    cell = row.cell(title)
    if cell is None and title in named:
        row.fault(title, f"is empty, which could mean any, or as above. Write {ANY} or the name.")
        return False
    is_any = cell is None or (folded(str(cell)) in _ANY and cell not in ids.all)
    (named.discard if is_any else named.add)(title)
    return is_any


def _matrix(table: Table, families: Ids) -> list[tuple[Setup, Row]]:
    wild = {row.number for row in table if _is_any(row, "From", families, set())}
    rows, columns = matrix_sides(table, families)
    return [
        (Setup(to, time, None if row.number in wild else origin), row)
        for origin, row in rows.items()
        for to, x in columns.items()
        if (time := row.duration(x, exact=True)) is not None and (time or origin != to)
    ]
