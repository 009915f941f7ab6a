"""Actuals as JSON and as a table."""

from collections.abc import Iterable
from dataclasses import replace

from pydantic import Field

from shoptwin.base.clock import is_repeated
from shoptwin.base.errors import InputError
from shoptwin.base.remarks import UNHEARD, Remarks
from shoptwin.formats.by_extension import extension
from shoptwin.formats.documents import FilePath, Json, expect_format, read_json, refusal, write_json
from shoptwin.formats.model_json import shape_of
from shoptwin.formats.records import Number, Record, Whole, parse, to_json
from shoptwin.formats.shop_json import JobRecord
from shoptwin.formats.tables.files.look import Look
from shoptwin.formats.tables.files.targets import target_kind, write_sheets
from shoptwin.formats.tables.reading.book import Book, book_of, open_book
from shoptwin.formats.tables.reading.ids import Ids
from shoptwin.formats.tables.reading.row import Row
from shoptwin.formats.tables.reading.spec import Column, Spec
from shoptwin.formats.tables.reading.steps import hold_positions, read_step, step_cell
from shoptwin.formats.tables.sheet import Cell, Grid, Sheet, folded
from shoptwin.formats.tables.shops.cells import KnownIds, read_cell
from shoptwin.shop.actuals import KINDS, Actuals, Event
from shoptwin.shop.display import duration, from_datetime, to_datetime
from shoptwin.shop.fields import Share
from shoptwin.shop.model import OUTSIDE, Job, Shop
from shoptwin.shop.validation.findings import json_place

ACTUALS_FORMAT = "shoptwin-actuals/1"
SPEC = Spec(
    "Actuals",
    (
        Column("Event", "status, state", required=True, help=f"One of: {', '.join(KINDS)}."),
        Column("Job", "order, part"),
        Column("Lot", "batch", numeric=True, help="Needed for a job that moves in several lots."),
        Column("Step", "op, operation", help="As in the routings."),
        Column("Machine", "resource, work center"),
        Column("Worker", "operator"),
        Column("AGV", "vehicle"),
        Column("Start", "started, from, release", numeric=True),
        Column("End", "ended, until, finish", numeric=True),
        Column("Pieces", "quantity, qty", numeric=True, help="In all, not since the last replan."),
        Column("Like", "routing", help="For a rush order: the job whose routing it has."),
        Column("Due", "due date, deadline", numeric=True),
        Column("Charge", "state of charge, battery level", numeric=True, help="Of a battery: 80%."),
    ),
)
_SPELLINGS = {"not started": "waiting", "in progress": "running", "rush order": "order"}
_SPELLINGS |= {"canceled": "cancelled", "redo": "rework", "pin": "pinned", "unpin": "unpinned"}


class _EventRecord(Record):
    event: str
    job: str | None = None
    lot: Whole | None = None
    op: Whole | None = None
    machine: str | None = None
    worker: str | None = None
    agv: str | None = None
    start: Number | None = None
    end: Number | None = None
    pieces: Number | None = None
    like: str | None = None
    due: Number | None = None
    charge: Number | None = None


class _ActualsRecord(Record):
    format: str = ACTUALS_FORMAT
    events: list[_EventRecord] = Field(default_factory=list)
    jobs: list[JobRecord] = Field(default_factory=list)


def read_actuals(path: FilePath, shop: Shop, *, remarks: Remarks = UNHEARD) -> Actuals:
    if extension(path) == ".json":
        return actuals_from_dict(read_json(path), str(path))
    return _from_book(open_book(path, shop, remarks=remarks), shop, remarks)


def write_actuals(
    actuals: Actuals, shop: Shop, path: FilePath, *, remarks: Remarks = UNHEARD
) -> None:
    if extension(path) == ".json":
        write_json(path, actuals_to_dict(actuals), remarks=remarks)
        return
    if actuals.jobs:
        raise refusal(path, "a table cannot hold rush orders with their own routings; use .json.")
    sheets = {SPEC.title: actuals_to_rows(actuals, shop)}
    if target_kind(path) == "xlsx":
        sheets["Read me"] = [["Event", "Meaning"]]
        sheets["Read me"] += [[kind, meaning] for kind, (_, _, meaning) in KINDS.items()]
    write_sheets(path, sheets, {SPEC.title: Look(SPEC)})


def actuals_from_dict(data: Json, source: str = "") -> Actuals:
    # Without the format line, the key "jobs" would be taken for the sign of a shop.
    expect_format(
        data if "machines" in data else {"format": ACTUALS_FORMAT} | data, ACTUALS_FORMAT, source
    )
    record = parse(_ActualsRecord, data, source)
    events = tuple(
        Event(**vars(event), place=json_place(source, ("events", i)))
        for i, event in enumerate(record.events)
    )
    return Actuals(events, tuple(map(shape_of(Job).read, record.jobs)), source)


def actuals_to_dict(actuals: Actuals) -> Json:
    events = [to_json(replace(event, place="")) for event in actuals.events]
    jobs = {"jobs": to_json(actuals.jobs)} if actuals.jobs else {}
    return {"format": ACTUALS_FORMAT, "events": events, **jobs}


def actuals_to_rows(actuals: Actuals, shop: Shop) -> Grid:
    rows: Grid = [[column.title for column in SPEC.columns]]
    charges = shop.battery is not None or any(event.charge is not None for event in actuals.events)
    jobs = _routings(shop, ((e.job, e.like) for e in actuals.events))
    for e in actuals.events:
        step = None if e.op is None else step_cell(jobs.get(e.job), e.op)
        start, end, due = (_time_cell(shop, time) for time in (e.start, e.end, e.due))
        who: list[Cell] = [e.event, e.job, e.lot, step, e.machine, e.worker, e.agv]
        rows.append([*who, start, end, e.pieces, e.like, due, e.charge])
    return rows if charges else [row[:-1] for row in rows]


def _routings(shop: Shop, likes: Iterable[tuple[str | None, str | None]]) -> dict[str | None, Job]:
    """For each order, rush orders included, a job with its steps."""
    jobs: dict[str | None, Job] = {job.id: job for job in shop.jobs}
    for order, like in likes:
        if order is not None and like in jobs:
            jobs.setdefault(order, jobs[like])
    return jobs


def _time_cell(shop: Shop, time: float | None) -> Cell:
    if time is None or (when := to_datetime(shop, time)) is None:
        return time
    if (
        not when.microsecond
        and from_datetime(shop, when) == time
        and not is_repeated(when, shop.time_zone)
    ):
        return when
    return duration(replace(shop, time_unit=shop.time_unit or "min"), time)


def actuals_from_rows(
    rows: Grid, shop: Shop, source: str = "Actuals", *, remarks: Remarks = UNHEARD
) -> Actuals:
    sheets = [Sheet(SPEC.title, source, rows)]
    return _from_book(book_of(sheets, source, shop), shop, remarks)


def _from_book(book: Book, shop: Shop, remarks: Remarks) -> Actuals:
    ids = {
        "job": Ids("job", shop.job_by_id),
        "machine": Ids("machine", [*shop.machine_by_id, *shop.singles, OUTSIDE], "in the plan"),
        "worker": Ids("worker", shop.worker_by_id, "in the plan"),
        "agv": Ids("AGV", shop.agv_ids, "in the plan"),
    }
    table = book.table(SPEC, any_name=True)
    if table is None and not book.faults:
        raise InputError(f"{book.source}: there is no sheet Actuals, nor one with a column Event.")
    rows = [(row, row.id("Job", ids["job"])) for row in table or ()]
    jobs = _routings(shop, ((job, row.id("Like", ids["job"])) for row, job in rows))
    positions = hold_positions((row, jobs.get(job)) for row, job in rows)
    events = tuple(
        _event(row, job, read_step(row, jobs.get(job), positions=positions), ids)
        for row, job in rows
    )
    book.finish(remarks)
    return Actuals(events, source=book.source)


def _event(row: Row, job: str | None, op: int | None, ids: dict[str, Ids]) -> Event:
    row.require("Event")
    kind = folded(row.text("Event") or "")
    return Event(
        _SPELLINGS.get(kind, kind),
        job=job,
        lot=row.whole("Lot"),
        op=op,
        machine=row.id("Machine", ids["machine"]),
        worker=row.id("Worker", ids["worker"]),
        agv=row.id("AGV", ids["agv"]),
        start=row.moment("Start"),
        end=row.moment("End", end_of_day=kind in ("down", "absent")),
        pieces=row.amount("Pieces"),
        like=row.id("Like", ids["job"]),
        due=row.moment("Due", end_of_day=True),
        charge=read_cell(Share(), row, "Charge", KnownIds()),
        place=row.place(),
    )
