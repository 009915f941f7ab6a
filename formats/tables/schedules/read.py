"""A schedule from dispatch lists: an export, edited or not, or another tool's table."""

from dataclasses import replace

from shoptwin.base.remarks import UNHEARD, Remarks
from shoptwin.formats.documents import FilePath
from shoptwin.formats.tables.reading.book import Book, open_book
from shoptwin.formats.tables.reading.find_header_row import find_header
from shoptwin.formats.tables.reading.row import Row
from shoptwin.formats.tables.reading.table import Table
from shoptwin.formats.tables.schedules.columns import (
    AGVS,
    CHARGING,
    DISPATCH,
    MACHINES,
    ORDERS,
    REST,
    WORKERS,
)
from shoptwin.formats.tables.schedules.complete import complete_operations, complete_trips
from shoptwin.formats.tables.schedules.derived import note_derived_edits
from shoptwin.formats.tables.schedules.entries import COLUMNS, Entry, EntryReader, new_entry
from shoptwin.formats.tables.schedules.errands import (
    drop_routes_of_edits,
    read_charges,
    without_stray_routes,
)
from shoptwin.formats.tables.schedules.export import Lists
from shoptwin.formats.tables.schedules.merge import groups_of, merged
from shoptwin.formats.tables.sheet import Sheet, folded, shown
from shoptwin.formats.tables.shops.routing_table import routing_header
from shoptwin.shop.limits import MAX_OPERATIONS
from shoptwin.shop.model import Shop
from shoptwin.shop.objectives import measured
from shoptwin.shop.schedule import Assignment, Schedule, Trip
from shoptwin.shop.validation.size import latest_time

_LISTS = {folded(name): name for name in (MACHINES, WORKERS, AGVS, ORDERS)}
_WITH_STEPS = replace(
    DISPATCH,
    columns=tuple(
        replace(c, required=c.title in ("Job", "Step", "Start")) for c in DISPATCH.columns
    ),
)


def hold_a_schedule(sheets: list[Sheet]) -> bool:
    if any(map(routing_header, sheets)):
        # Routings may carry a start of their own, and a schedule may carry durations.
        return len(sheets) == 1 and {"Start", "End"} <= _titles(sheets[0])
    return any({"Job", "Step", "Start"} <= _titles(sheet) for sheet in sheets)


def _titles(sheet: Sheet) -> set[str]:
    header = find_header(sheet, _WITH_STEPS)
    return set(header.index) if header else set()


def read_table_schedule(path: FilePath, shop: Shop, *, remarks: Remarks = UNHEARD) -> Schedule:
    """An operation is on the machines' and on the workers' list, and an edit on either counts."""
    book = open_book(path, shop, remarks=remarks)
    entries, rests, orders, stops = _sorted_rows(book)
    reader, planned = EntryReader(shop, entries), _as_exported(entries)
    for entry in entries:
        reader.fill(entry)
    edited = any(entry.planned is None or entry.edits for entry in entries)
    charges = read_charges(reader, stops)
    as_exported = [replace(entry) for entry in entries]
    drop_routes_of_edits(entries)
    schedule = _schedule(book, shop, entries, edited) if not book.faults else Schedule(())
    schedule = without_stray_routes(reader, replace(schedule, charges=charges))
    if not book.faults and planned:
        note_derived_edits(reader, Lists(shop, planned), as_exported, rests, orders)
    elif rests or orders:
        remark = "rests and the list of orders follow from the operations, and are not read."
        book.note(book.source, remark)
    book.finish(remarks)
    return schedule if edited else measured(shop, schedule)


def _sorted_rows(book: Book) -> tuple[list[Entry], list[Row], list[Row], list[Row]]:
    """The operations and trips, the rests, the orders and the charging stops."""
    entries: list[Entry] = []
    rests: list[Row] = []
    orders: list[Row] = []
    stops: list[Row] = []
    for table in _tables(book):
        for row in table:
            name = _list_of(row)
            if name == ORDERS:
                orders.append(row)
            elif row.cell("Job") is None and folded(str(row.cell("Activity"))) == folded(REST):
                rests.append(row)
            elif row.cell("Job") is None and folded(str(row.cell("Activity"))) == folded(CHARGING):
                stops.append(row)
            elif name is not None:
                entries.append(new_entry(row, Trip if name == AGVS else Assignment, name))
    if len(entries) > 4 * MAX_OPERATIONS:
        book.fault(
            book.source, f"has more rows than {MAX_OPERATIONS:,} operations, the limit, need."
        )
        return [], [], [], []
    return entries, rests, orders, stops


def _tables(book: Book) -> list[Table]:
    """Every sheet that is named like a list, or has the columns of one."""
    tables = []
    sheets = book.unread[:]
    for sheet in sheets:
        titles = _titles(sheet)
        is_orders = folded(sheet.name) == folded(ORDERS) and "Step" not in titles
        named = len(sheets) == 1 or (folded(sheet.name) in _LISTS and not is_orders)
        if named or {"Job", "Start"} <= titles or {"Job", "Step"} <= titles:
            book.take(sheet)
            table = book.table_in(sheet, DISPATCH if is_orders else _WITH_STEPS)
            tables += [table] if table else []
    if not tables and not book.faults:
        book.fault(book.source, "has no table with the columns Job, Step, Machine and Start.")
    return tables


def _list_of(row: Row) -> str | None:
    if row.cell("List") is not None:
        if (name := _LISTS.get(folded(str(row.cell("List"))))) is None:
            row.fault("List", f"{shown(row.cell('List'))} is none of {', '.join(_LISTS.values())}.")
        return name
    table = row.table
    if not table.has("Step"):
        return ORDERS
    if table.has("AGV") and not table.has("Machine"):
        return AGVS
    if row.cell("AGV") is not None and row.cell("Machine") is None:
        return AGVS
    if row.cell("AGV") is not None:
        row.note("AGV", "agv", "an AGV beside an operation is not read: a trip needs its own row.")
    by_worker = table.index.get("Worker", 1e9) < table.index.get("Machine", -1)
    return WORKERS if by_worker or folded(table.sheet.name) == folded(WORKERS) else MACHINES


def _schedule(book: Book, shop: Shop, entries: list[Entry], edited: bool) -> Schedule:
    drafts = [(group[0], merged(shop, group, edited)) for group in groups_of(shop, entries)]
    drafts.sort(key=lambda draft: len(entries) if draft[0].index is None else draft[0].index)
    for _, (values, row) in drafts:
        for name in ("start", "end"):
            if abs(values.get(name) or 0) > latest_time(shop):
                row.fault(COLUMNS[name], f"lies past the limit of {latest_time(shop):,}.")
    work = [draft for entry, draft in drafts if entry.kind is Assignment]
    rides = [draft for entry, draft in drafts if entry.kind is Trip]
    if not book.faults:
        complete_operations(shop, work)
    if book.faults:
        return Schedule(())
    operations = tuple(Assignment(**values) for values, _ in work)
    complete_trips(shop, rides, operations)
    return Schedule(operations, () if book.faults else tuple(Trip(**values) for values, _ in rides))


def _as_exported(entries: list[Entry]) -> Schedule | None:
    rows = list(dict.fromkeys(entry.planned for entry in entries if entry.planned))
    operations = tuple(row for row in rows if isinstance(row, Assignment))
    return Schedule(operations, tuple(r for r in rows if isinstance(r, Trip))) if rows else None
