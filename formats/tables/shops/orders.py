"""Jobs, from sheet Orders and the steps on Routings."""

from typing import Any

from shoptwin.base.errors import did_you_mean
from shoptwin.formats.tables.reading.ids import Ids
from shoptwin.formats.tables.reading.row import Row
from shoptwin.formats.tables.reading.table import Table
from shoptwin.formats.tables.sheet import shown, some
from shoptwin.formats.tables.shops.cells import KnownIds, read_cell
from shoptwin.formats.tables.shops.places import Places
from shoptwin.formats.tables.shops.routings import (
    Routing,
    in_order,
    read_routings,
    too_many_steps,
)
from shoptwin.formats.tables.shops.shared import agreed
from shoptwin.formats.tables.shops.specs import ORDER_COLUMNS
from shoptwin.shop.fields import plain
from shoptwin.shop.model import Job, Option

_BY_TITLE = {field.title: field for field in plain(Job)}
# Each field of a job, with its title on sheet Routings.
_FIELDS = [*((_BY_TITLE[c.title], c.title) for c in ORDER_COLUMNS), (_BY_TITLE["Name"], "Job name")]
_OPTION_COLUMNS = {field.name: field.title for field in plain(Option)}


def listed(table: Table | None, title: str) -> dict[str, Row]:
    """Each row by its id, which must be there and must not repeat."""
    rows: dict[str, Row] = {}
    for row in table or ():
        if row.require(title) and (id_ := row.id(title)) and rows.setdefault(id_, row) is not row:
            row.fault(title, f"{shown(id_)} is in row {rows[id_].number} too.")
    return rows


def read_jobs(steps: Table, orders: Table | None, ids: KnownIds, places: Places) -> tuple[Job, ...]:
    ordered = listed(orders, "Job")
    routings = read_routings(steps, ids, Ids("job", ordered))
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
    ids["job"] = Ids("job", [id_ for id_, _, _ in plan])
    return tuple(
        _job(j, id_, row, product, routings[product], ids, places)
        for j, (id_, row, product) in enumerate(plan)
    )


def _check_quantity(id_: str, row: Row, values: dict[str, Any]) -> None:
    if values.get("quantity") is not None:
        return
    if row.table.has("Quantity"):
        row.note("Quantity", "quantity", f"is empty, so job {id_} is one piece.")
    elif values.get("transfer_lot"):
        cause = "is read as the transfer lot, but there is no column Quantity. Add or rename one."
        Row(row.table, row.table.header.row + 1, row.table.titles).fault("Transfer lot", cause)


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
    ids: KnownIds,
    places: Places,
) -> Job:
    places.row(("jobs", j), order or routing.rows[0])
    values: dict[str, Any] = {}
    for field, title in _FIELDS:
        name, listing = field.name, routing.rows if routing.rows[0].table.has(title) else ()
        rows = [row for row in listing if row.cell(title) is not None]
        for row in rows:
            stated = read_cell(field.kind, row, title, ids)
            values[name] = agreed(row, title, values.get(name), stated, rows[0])
            places.row(("jobs", j, name), rows[0], title)
        title = field.title
        if order is not None and (stated := read_cell(field.kind, order, title, ids)) is not None:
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
        step.place(("jobs", j, "operations", o), places)
        for k, (_, row) in enumerate(step.options):
            places.row(("jobs", j, "operations", o, "options", k), row, None, **_OPTION_COLUMNS)
    given = {name: value for name, value in values.items() if value is not None}
    return Job(id_, tuple(step.operation(n) for n, step in enumerate(steps, 1)), **given)
