"""The rows of dispatch lists, each read as what it says and what the export said."""

from contextlib import suppress
from dataclasses import dataclass, field, fields
from datetime import date, datetime
from typing import Any

from shoptwin.formats.tables.reading.columns import Columns
from shoptwin.formats.tables.reading.dates import midnight, parse_date
from shoptwin.formats.tables.reading.ids import Ids
from shoptwin.formats.tables.reading.row import Row
from shoptwin.formats.tables.reading.steps import hold_positions, read_step
from shoptwin.formats.tables.schedules.columns import STAMP, WORKERS, read_stamp
from shoptwin.formats.tables.schedules.export import shown_moment
from shoptwin.formats.tables.sheet import CellError
from shoptwin.shop.display import from_datetime
from shoptwin.shop.model import Job, Shop
from shoptwin.shop.schedule import Assignment, Spell, Trip

Kind = type[Assignment] | type[Trip]
COLUMNS = {
    "job": "Job", "op": "Step", "lot": "Lot", "start": "Start", "end": "End",
    "machine": "Machine", "worker": "Worker", "setup": "Set-up",
    "agv": "AGV", "origin": "From", "destination": "To",
}  # fmt: skip


@dataclass(eq=False)
class Entry:
    """`values` holds a field for each column that the list has. `index` orders the schedule.

    On a worker's list, a row tells of spell number `part` of its step.
    """

    row: Row
    kind: Kind
    list_name: str
    index: int | None = None
    planned: Assignment | Trip | None = None
    part: int = 0
    values: dict[str, Any] = field(default_factory=dict)

    @property
    def spell(self) -> Spell | None:
        """The exported spell, where the row shows that and not the whole step."""
        stated = self.planned.stated_spells if isinstance(self.planned, Assignment) else None
        return stated[self.part] if stated and self.list_name == WORKERS else None

    def exported(self, name: str) -> Any:
        return getattr(
            self.spell if self.spell and name in Spell._fields else self.planned, name, None
        )

    @property
    def edits(self) -> dict[str, Any]:
        """The values that are not as exported; without a stamp, all that are given."""
        return {name: value for name, value in self.values.items() if value != self.exported(name)}


def new_entry(row: Row, kind: Kind, list_name: str) -> Entry:
    index, planned, part = row.read(STAMP, lambda cell: read_stamp(cell, kind)) or (None, None, 0)
    return Entry(row, kind, list_name, index, planned, part)


class EntryReader:
    """Unknown ids pass, for the checker to name. Moments find their exact value again."""

    def __init__(self, shop: Shop, entries: list[Entry]) -> None:
        self.shop = shop
        stations = Ids("station", shop.layout.stations if shop.layout else (), "known")
        self.ids = {
            "job": Ids("job", shop.job_by_id, "known"),
            "machine": Ids("machine", shop.singles, "known"),
            "worker": Ids("worker", shop.worker_by_id, "known"),
            "agv": Ids("AGV", shop.agv_ids, "known"),
            "origin": stations,
            "destination": stations,
        }
        planned = [entry.spell or entry.planned for entry in entries if entry.planned]
        unstamped = (entry.row for entry in entries if not entry.planned)
        self.positions = hold_positions((row, self._job(row)) for row in unstamped)
        self.exact = {
            shown_moment(shop, t): t for row in planned if row for t in (row.start, row.end)
        }
        self.coarse: set[Columns] = set()
        texts = {entry.row.table for entry in entries if entry.row.table.sheet.delimiter}
        for table in texts if shop.start and planned else ():
            self._study_dates(table, [e for e in entries if e.row.table is table and e.planned])

    def _study_dates(self, table: Columns, entries: list[Entry]) -> None:
        """A spreadsheet that saves a CSV file again rewrites its dates and drops their seconds."""

        def pairs(day_first: bool) -> list[tuple[datetime, datetime]]:
            found = []
            for entry in entries:
                for name in ("start", "end"):
                    was = shown_moment(self.shop, entry.exported(name))
                    with suppress(CellError):
                        now = parse_date(entry.row.cell(COLUMNS[name]), day_first)
                        if isinstance(now, datetime) and isinstance(was, datetime):
                            found.append((now, was))
            return found

        read = {order: pairs(order) for order in (True, False)}
        same = {order: sum(a.date() == b.date() for a, b in read[order]) for order in read}
        if table.day_first is None and same[True] != same[False]:
            table.day_first = same[True] > same[False]
        seen = read[bool(table.day_first)]
        cut = sum(bool(was.second) for _, was in seen)
        if cut > 1 and not any(now.second for now, _ in seen):
            self.coarse.add(table)

    def fill(self, entry: Entry) -> None:
        row, values = entry.row, entry.values
        row.require("Job", "Step", "Start", "AGV" if entry.kind is Trip else "Machine")
        for name in (each.name for each in fields(entry.kind)):
            title = COLUMNS.get(name, "")
            if not row.table.has(title):
                continue
            if name in self.ids:
                values[name] = self.id(row, name)
            elif name in ("start", "end"):
                values[name] = self.moment(row, title, entry.exported(name))
            elif name == "op":
                values[name] = self._step(entry)
            elif name == "lot":
                lot = row.whole(title)
                values[name] = 1 if lot is None else lot
            elif row.cell(STAMP) is None:  # An export only works its set-ups out.
                values[name] = row.duration(title)
        if entry.edits.keys() & {"job", "op", "lot"}:
            entry.planned = None  # Cells were moved without the hidden stamp, which is another's.

    def id(self, row: Row, name: str) -> str | None:
        text = row.id(COLUMNS[name])
        if text is None or (name == "worker" and text == "-" and text not in self.ids[name]):
            return None
        if name == "agv" and text.isdigit():
            text = f"A{text}"
        return self.ids[name].find(text) or text

    def moment(self, row: Row, title: str, planned: float | None) -> float | None:
        """The planned time if the cell still shows it; a time shown elsewhere is exact too."""
        try:
            when = parse_date(row.cell(title), row.table.day_first)
        except CellError:
            when = None
        if self.shop.start is None or not isinstance(when, date):
            return row.moment(title)
        when = when if isinstance(when, datetime) else midnight(when)
        was = None if planned is None else shown_moment(self.shop, planned)
        if isinstance(was, datetime) and row.table in self.coarse:
            was = was.replace(second=0)
        if when == was or when in self.exact:
            return planned if when == was else self.exact[when]
        return row.moment(title) if self.shop.time_zone else from_datetime(self.shop, when)

    def _job(self, row: Row) -> Job | None:
        return self.shop.job_by_id.get(self.id(row, "job") or "")

    def _step(self, entry: Entry) -> int | None:
        """The stamp tells whether an export counted the steps from 1."""
        row, planned = entry.row, entry.planned
        counted = planned is not None and str(row.cell("Step")).removesuffix(".0") == str(
            planned.op
        )
        return read_step(row, self._job(row), positions=counted or self.positions)
