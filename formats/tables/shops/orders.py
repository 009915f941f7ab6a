"""Jobs, from sheet Orders and the steps on Routings."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from shoptwin.base.errors import did_you_mean
from shoptwin.formats.tables.reading.ids import Ids
from shoptwin.formats.tables.reading.row import Row
from shoptwin.formats.tables.reading.table import Table
from shoptwin.formats.tables.sheet import shown, some
from shoptwin.formats.tables.shops.cells import KnownIds, read_cell
from shoptwin.formats.tables.shops.places import Places
from shoptwin.formats.tables.shops.priorities import priority_weights
from shoptwin.formats.tables.shops.routing_table import too_many
from shoptwin.formats.tables.shops.routings import Routing, read_routings
from shoptwin.formats.tables.shops.shared import agreed
from shoptwin.formats.tables.shops.specs import ORDER_COLUMNS
from shoptwin.shop.fields import plain
from shoptwin.shop.model import Job

_BY_TITLE = {field.title: field for field in plain(Job)}
# Each field of a job, with its title on sheet Routings.
_FIELDS = [*((_BY_TITLE[c.title], c.title) for c in ORDER_COLUMNS), (_BY_TITLE["Name"], "Job name")]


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
    choices = {
        name: sum(len(s.options) for s in its.steps.values()) for name, its in routings.items()
    }
    if cause := too_many(
        sum(len(routings[product].steps) for _, _, product in plan),
        sum(choices[product] for _, _, product in plan),
    ):
        steps.book.fault(steps.sheet.place, cause)
        return ()
    ids["job"] = Ids("job", [id_ for id_, _, _ in plan])
    jobs = [
        _job(j, id_, row, product, routings[product], ids, places)
        for j, (id_, row, product) in enumerate(plan)
    ]
    for table in filter(None, (steps, orders)):
        if weights := priority_weights(table):
            rows = (
                [row] if table is orders else routings[product].rows for _, row, product in plan
            )
            jobs = [_weighed(job, its, weights, table) for job, its in zip(jobs, rows, strict=True)]
    return tuple(jobs)


def _weighed(job: Job, rows: Sequence[Row | None], weights: dict[Row, int], table: Table) -> Job:
    stating = [row for row in rows if row and row in weights]
    for row in stating:
        if weights[row] != weights[stating[0]]:
            row.fault("Priority", f"differs from row {stating[0].number} of the same job.")
    return replace(job, weight=weights[stating[0]] if stating else table.normal_weight)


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
    steps = routing.ordered(id_)
    for o, step in enumerate(steps):
        step.place(("jobs", j, "operations", o), places)
        places.options(("jobs", j, "operations", o), step.sources)
    given = {name: value for name, value in values.items() if value is not None}
    pieces = given.get("quantity", 1)
    return Job(id_, tuple(step.operation(n, pieces) for n, step in enumerate(steps, 1)), **given)
