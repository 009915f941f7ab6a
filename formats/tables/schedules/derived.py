"""Edits to the cells that an export only works out: rests, orders, names and piece counts."""

from collections import defaultdict
from typing import cast

from shoptwin.formats.tables.reading.columns import Columns
from shoptwin.formats.tables.reading.row import Row
from shoptwin.formats.tables.schedules.columns import AGVS, MACHINES, STAMP, WORKERS
from shoptwin.formats.tables.schedules.entries import COLUMNS, Entry, EntryReader
from shoptwin.formats.tables.schedules.export import Lists, Record
from shoptwin.formats.tables.sheet import folded, some

_SHOP = "comes from the shop, so a change here has no effect. Change the shop instead."
_PLANNED = "is planned around other AGVs, so a change here has no effect."
_TIMES = "follows from the operations, so a change here has no effect. Move operations instead."


def note_derived_edits(
    reader: EntryReader, was: Lists, entries: list[Entry], rests: list[Row], orders: list[Row]
) -> None:
    """`was` is the schedule as it was exported."""
    for entry in entries:
        if entry.planned:
            read = {COLUMNS[name] for name in entry.values} | {"List", STAMP}
            part = entry.part if entry.list_name == WORKERS else None
            others = tuple(title for title in entry.row.table.index if title not in read)
            _compare(reader, entry.row, was.record(0, entry.planned, part), others)
    _check_sequence(entries)
    _check_orders(reader, was, orders)
    worker_lists = [entry.row.table for entry in entries if entry.list_name == WORKERS]
    if worker_lists:
        _check_rests(reader, was, rests, worker_lists[0])


def _same(reader: EntryReader, row: Row, title: str, record: Record) -> bool:
    expected = record.get(title)
    if title in ("Start", "End", "Due"):
        return reader.moment(row, title, cast(float | None, expected)) == expected
    if title in ("Pieces", "Late by", "Set-up"):
        return (row.amount(title) if title == "Pieces" else row.duration(title)) == expected
    return folded(str(row.cell(title) or "")).removesuffix(".0") == folded(
        str(expected or "")
    ).removesuffix(".0")


def _compare(reader: EntryReader, row: Row, record: Record, titles: tuple[str, ...]) -> None:
    for title in titles:
        if row.table.has(title) and not _same(reader, row, title, record):
            cause = _TIMES if title in ("Start", "End", "Late by") else _SHOP
            cause = _PLANNED if title in ("Empty leg", "Route") else cause
            row.note(title, f"edit {title}", f"differs from the plan. It {cause}")


def _check_sequence(entries: list[Entry]) -> None:
    """Someone who moves a row up a list means the work to come earlier."""
    resource = {MACHINES: "machine", WORKERS: "worker", AGVS: "agv"}
    latest: dict[tuple[str, str | None], float] = {}
    for entry in entries:
        if entry.planned and not entry.edits:
            key = entry.list_name, entry.values.get(resource[entry.list_name])
            start = entry.exported("start")
            if start < latest.get(key, start):
                remark = "starts before the row above it. Moving a row has no effect: change Start."
                entry.row.note("Start", "sequence", remark)
            latest[key] = start


def _check_orders(reader: EntryReader, was: Lists, rows: list[Row]) -> None:
    records = {record["Job"]: record for record in was.orders()}
    for row in rows:
        if (record := records.pop(reader.id(row, "job"), None)) is None:
            row.note("Job", "new order", f"is a new or repeated order. The list of orders {_SHOP}")
        else:
            _compare(reader, row, record, ("Name", "Pieces", "Start", "End", "Due", "Late by"))
    if rows and records:
        remark = f"lacks {some([str(job) for job in records])}. The list of orders {_SHOP}"
        rows[0].book.note(rows[0].table.sheet.place, remark)


def _check_rests(reader: EntryReader, was: Lists, rows: list[Row], table: Columns) -> None:
    left = defaultdict(list)
    for record in was.rests():
        left[record["Worker"]].append(record)
    changed = False
    for row in rows:
        records = left[reader.id(row, "worker")]
        same = (r for r in records if all(_same(reader, row, t, r) for t in ("Start", "End")))
        if (found := next(same, None)) is None:
            row.note("Start", "rest", f"this rest is not in the plan. A rest {_TIMES}")
            changed = True
        else:
            records.remove(found)
    if not changed and (short := [str(worker) for worker, records in left.items() if records]):
        table.book.note(table.sheet.place, f"lacks rests of {some(short)}. A rest {_TIMES}")
