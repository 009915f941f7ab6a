"""One lot's history: what earlier replans recorded, brought up to date with the events."""

from dataclasses import dataclass, field, replace

from shoptwin.base.errors import Fault
from shoptwin.base.remarks import Remarks
from shoptwin.shop.actuals import Event
from shoptwin.shop.display import step_label
from shoptwin.shop.model import Job, Shop
from shoptwin.shop.schedule import Assignment, Spell, Trip
from shoptwin.shop.start import lot_sizes, tidy
from shoptwin.shop.steps import Step, lone_step

Row = Assignment | Trip


@dataclass(eq=False)
class Entry:
    """A trip ("moved") or a run of a step ("done", "running", "stopped").

    `event` is what is reported now. `row` supplies the rest: it was `recorded` by an earlier
    replan, or else is the plan's. `pieces` is how many of the lot have passed the step, if known.
    The other fields are worked out later, the times in ticks. A step's `station` is its machine.
    """

    kind: str
    op: int
    row: Row | None
    recorded: bool = False
    event: Event | None = None
    pieces: float = 0
    station: str = ""
    worker: str | None = None
    agv: str = ""
    origin: str = ""
    start: int = 0
    end: int = 0
    # Whether one worker, if any, is needed from its start to its end.
    plain: bool = True
    spells: tuple[Spell, ...] = ()

    @property
    def is_last_run(self) -> bool:
        return self.kind in ("done", "running")


@dataclass(eq=False)
class LotHistory:
    """`size` is the lot's size as ordered. `gone` of those pieces have left it, finished.

    Pieces are always counted against `size`, so that a count means the same in every replan.
    `scrap` holds the pieces lost at each step. `redone` are the rows of work that had to be done
    again, and `kept` the pieces of such a step that did not.
    """

    shop: Shop
    job: Job
    lot: int
    size: float
    gone: float
    faults: list[Fault]
    remarks: Remarks
    planned: dict[tuple[int, bool], Row] = field(default_factory=dict)
    entries: list[Entry] = field(default_factory=list)
    scrap: dict[int, float] = field(default_factory=dict)
    redone: list[Row] = field(default_factory=list)
    kept: dict[int, float] = field(default_factory=dict)

    @property
    def good(self) -> float:
        """The pieces that are not lost."""
        return tidy(self.size - sum(self.scrap.values()))

    def arriving(self, op: int) -> float:
        """The pieces that reach a step."""
        return tidy(self.size - sum(lost for at, lost in self.scrap.items() if at < op))

    def step(self, op: int, made: float | None = None) -> Step:
        """The step for the pieces that are not made yet."""
        made = self.made(op) if made is None else made
        before = sum(lot_sizes(self.shop, self.job)[: self.lot - 1])
        return lone_step(self.shop, self.job, op, max(0, tidy(self.arriving(op) - made)), before)

    def label(self, op: int) -> str:
        return step_label(self.shop, self.job.id, op, self.lot)

    def fault(self, entry: Entry, cause: str) -> None:
        """At the entry's event, or if it is only implied, at the event that implies it."""
        later = self.entries[self.entries.index(entry) :] + self.entries
        place = next((each.event.place for each in later if each.event), "")
        self.faults.append(Fault(place, f"{self.label(entry.op)} {cause}"))

    def made(self, op: int) -> float:
        """The pieces that had passed the step when it last stopped."""
        stops = [e.pieces for e in self.entries if e.op == op and e.kind == "stopped"]
        return max([tidy(self.gone + self.kept.get(op, 0)), *stops])

    def finished(self) -> float:
        """The pieces that have passed the job's last step."""
        last = [e for e in self.entries if e.op == len(self.job.operations)]
        return max([self.gone, *(self.good if e.kind == "done" else e.pieces for e in last)])

    def recall(self, row: Row, then: float) -> None:
        """Add a row of the progress at time `then`."""
        if row.redone:
            self.redone.append(row)
            if isinstance(row, Assignment):
                self.kept[row.op] = row.pieces or 0
            return
        entry = Entry("moved", row.op, row, recorded=True)
        if isinstance(row, Assignment):
            entry.kind = "running" if row.end > then else "done"
            if row.pieces is not None:
                entry.kind, entry.pieces = "stopped", tidy(self.made(row.op) + row.pieces)
        self.entries.append(entry)

    def update(self, events: list[Event]) -> None:
        # Stops come after the last run, which has the first claim to a row that was running.
        turn = {"stopped": 1, "waiting": 2}
        for event in sorted(events, key=lambda e: (turn.get(e.event, 0), e.op, e.pieces or 0)):
            if event.event == "waiting":
                self._unstart(event)
            else:
                self._report(self._counted(event))
        self._imply()
        self._sort()
        for event in events:
            if event.event == "waiting" and self._last_run(event.op or 0):
                self._refuse(event, "is reported as waiting, but it or a later step has started.")
        self._check_order()

    def _refuse(self, event: Event, cause: str) -> None:
        self.faults.append(event.fault(f"{self.label(event.op or 0)} {cause}"))

    def _counted(self, event: Event) -> Event:
        """Takes note of scrap, and of pieces too many, which later steps then have too."""
        op, pieces = event.op or 0, event.pieces
        if pieces is None:
            return event
        arriving = self.arriving(op)
        if pieces > arriving and self.scrap.get(op) != tidy(arriving - pieces):
            remark = f"{self.label(op)} has {pieces} pieces made, but the lot held {arriving}."
            self.remarks.add(event.fault(remark))
        if event.event == "running":
            return replace(event, pieces=min(pieces, arriving))
        if pieces < self.gone and event.event == "done":
            self._refuse(event, f"is done with {pieces} pieces, but {self.gone} are finished.")
        elif event.event == "done" or pieces > arriving:
            self.scrap[op] = tidy(arriving - pieces)
            return replace(event, event="done")
        return event

    def _last_run(self, op: int) -> Entry | None:
        return next((e for e in self.entries if e.op == op and e.is_last_run), None)

    def _unstart(self, event: Event) -> None:
        entry = self._last_run(event.op or 0)
        if entry and entry.kind == "running" and not entry.event:
            self.entries.remove(entry)

    def _report(self, event: Event) -> None:
        op, kind = event.op or 0, event.event
        if kind == "stopped" and event.pieces == self.arriving(op):
            kind = "done"
        if kind == "stopped":
            entry = self._stop_for(event, op)
        else:
            entry = self._trip_for(event, op) if kind == "moved" else self._last_run(op)
        if entry is None:
            self.entries.append(entry := Entry(kind, op, self.planned.get((op, kind == "moved"))))
        if entry.event is not None:
            if entry.event != event:
                self._refuse(event, f"is reported twice, differently; see {entry.event.place}.")
            return
        entry.kind, entry.event = kind, event
        entry.pieces = 0 if kind == "moved" else max(event.pieces or 0, self.gone)

    def _trip_for(self, event: Event, op: int) -> Entry | None:
        """A step has a second trip only after it stopped and was planned on another machine."""
        trips = [e for e in self.entries if e.op == op and e.kind == "moved"]
        for entry in trips:
            if isinstance(entry.row, Trip) and entry.row.start == event.start:
                return entry
        planned = self.planned.get((op, True))
        if isinstance(planned, Trip) and event.machine in (None, planned.destination):
            trips = [entry for entry in trips if not entry.recorded]
        return trips[-1] if trips else None

    def _stop_for(self, event: Event, op: int) -> Entry | None:
        pieces = max(event.pieces or 0, self.gone)
        stops = [e for e in self.entries if e.op == op and e.kind == "stopped" and e.recorded]
        for entry in stops:
            assert isinstance(entry.row, Assignment)
            same = entry.pieces == pieces and event.machine in (None, entry.row.machine)
            later = event.start is not None and event.start >= entry.row.end > entry.row.start
            if not entry.event and ((same and not later) or entry.row.start == event.start):
                return entry
        if pieces < self.made(op):
            self._refuse(event, f"has {event.pieces} pieces made, but had {self.made(op)} before.")
        last = self._last_run(op)
        if last and last.recorded and not last.event:
            if last.kind == "running":
                return last
            self._refuse(event, "is reported as stopped, but was done at the last replan.")
        return None

    def _imply(self) -> None:
        """A step that has begun means that earlier ones are done, and that the lot was brought."""
        reached = max((entry.op for entry in self.entries), default=0)
        for op in range(1, reached + 1):
            here = [entry for entry in self.entries if entry.op == op]
            last = self._last_run(op)
            if op < reached and last is None:
                if not any(e.event and not e.recorded and e.kind == "stopped" for e in here):
                    here.append(Entry("done", op, self.planned.get((op, False))))
                    self.entries.append(here[-1])
            elif op < reached and last and not last.event:
                last.kind = "done"
            new = [entry.kind for entry in here if not entry.recorded]
            if new and "moved" not in new and (op, True) in self.planned:
                self.entries.append(Entry("moved", op, self.planned[op, True]))

    def _sort(self) -> None:
        def position(entry: Entry) -> tuple[int, bool, bool, bool]:
            new = not entry.recorded
            return entry.op, entry.is_last_run, new, new and entry.kind != "moved"

        self.entries.sort(key=position)

    def _check_order(self) -> None:
        for entry, after in zip(self.entries, self.entries[1:], strict=False):
            if after.op > entry.op and entry.kind != "done":
                step = self.job.step_id(entry.op)
                self.fault(
                    after,
                    f"cannot have begun while step {step} is {entry.kind}: a lot moves on "
                    'whole. Report complete pieces as "finished".',
                )
