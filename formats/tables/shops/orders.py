"""Jobs, from sheet Orders and the steps on Routings."""

from collections.abc import Callable
from typing import Any

from shoptwin.base.errors import did_you_mean
from shoptwin.formats.tables.reading.ids import Ids
from shoptwin.formats.tables.reading.row import Row
from shoptwin.formats.tables.reading.table import Table
from shoptwin.formats.tables.sheet import shown, some
from shoptwin.formats.tables.shops.places import Places
from shoptwin.formats.tables.shops.steps import (
    Routing,
    agreed,
    in_order,
    read_routings,
    too_many_steps,
)
from shoptwin.shop.model import Job

Readers = dict[str, tuple[str, Callable[[Row, str], Any]]]


def listed(table: Table | None, title: str) -> dict[str, Row]:
    """Each row by its id, which must be there and must not repeat."""
    rows: dict[str, Row] = {}
    for row in table or ():
        if row.require(title) and (id_ := row.id(title)) and rows.setdefault(id_, row) is not row:
            row.fault(title, f"{shown(id_)} is in row {rows[id_].number} too.")
    return rows


def read_jobs(
    steps: Table, orders: Table | None, machines: Ids, workers: Ids, families: Ids, places: Places
) -> tuple[Job, ...]:
    ordered = listed(orders, "Job")
    routings = read_routings(steps, machines, workers, Ids("job", ordered))
    known = Ids("job", routings, "on sheet Routings")
    plan: list[tuple[str, Row | None, str]] = [
        (id_, row, product) for id_, row in ordered.items() if (product := _product(row, known))
    ]
    used = {product for _, _, product in plan}
    spare = [name for name in routings if name not in used]
    if not ordered or all(id_ == product for id_, _, product in plan):
        plan += ((name, None, name) for name in spare)
        remark = f"has no row for {some(spare)}. Each is planned by sheet Routings alone."
    else:
        remark = f"has no order for {some(spare)}, so those routings are not planned."
    if orders and spare:
        steps.book.note(orders.sheet.place, remark)
    places.sheet(("jobs",), steps)
    if too_many_steps(steps, sum(len(routings[product].steps) for _, _, product in plan)):
        return ()
    return tuple(
        _job(j, id_, row, product, routings[product], families, places)
        for j, (id_, row, product) in enumerate(plan)
    )


def _check_quantity(id_: str, row: Row, values: dict[str, Any]) -> None:
    if values.get("quantity") is not None:
        return
    if row.table.has("Quantity"):
        row.note("Quantity", "quantity", f"is empty, so job {id_} is one piece.")
    elif values.get("transfer_lot"):
        cause = "is read as the transfer lot, but there is no column Quantity. Add or rename one."
        row.table.head.fault("Transfer lot", cause)


def _product(row: Row, known: Ids) -> str | None:
    """The routing that an order follows: its own, or else its product's."""
    id_, product = row.id("Job") or "", row.id("Product")
    if id_ in known and (product is None or product not in known):
        return row.id("Job", known)
    if product is not None:
        return row.id("Product", known)
    hint = did_you_mean(id_, known.all) if len(row.book.faults) < 50 else ""
    row.fault("Job", f"job {shown(id_)} has no steps on sheet Routings.{hint}")
    return None


def _job(
    j: int,
    id_: str,
    order: Row | None,
    product: str,
    routing: Routing,
    families: Ids,
    places: Places,
) -> Job:
    places.row(("jobs", j), order or routing.rows[0])
    readers: Readers = {
        "quantity": ("Quantity", Row.whole),
        "transfer_lot": ("Transfer lot", Row.whole),
        "release": ("Release", Row.moment),
        "due": ("Due", lambda row, key: row.moment(key, end_of_day=True)),
        "family": ("Family", lambda row, key: row.id(key, families)),
        "name": ("Job name", Row.text),
    }
    values: dict[str, Any] = {}
    for name, (title, read) in readers.items():
        rows = [row for row in routing.rows if row.cell(title) is not None]
        for row in rows:
            values[name] = agreed(row, title, values.get(name), read(row, title), rows[0])
            places.row(("jobs", j, name), rows[0], title)
        title = title.replace("Job name", "Name")
        if order is not None and (stated := read(order, title)) is not None:
            # An order's own value stands before its product's, but one job cannot have two.
            if id_ == product and values.get(name) not in (None, stated):
                order.fault(title, f"differs from row {rows[0].number} of sheet Routings.")
            values[name] = stated
            places.row(("jobs", j, name), order, title)
    if order is not None and not values.get("name") and order.id("Product") != id_:
        values["name"] = order.id("Product")
    _check_quantity(id_, order or routing.rows[0], values)
    steps = in_order(id_, routing)
    for o, step in enumerate(steps):
        places.row(("jobs", j, "operations", o), step.row)
        for k, (_, row) in enumerate(step.options):
            places.row(("jobs", j, "operations", o, "options", k), row, time="Time")
    given = {name: value for name, value in values.items() if value is not None}
    return Job(id_, tuple(step.operation() for step in steps), **given)
