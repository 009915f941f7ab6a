"""A run's steps and trips with their bars, as columns of numbers that a browser reads quickly."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NamedTuple, TypeVar

from shoptwin.reporting import looks
from shoptwin.reporting.looks import Look
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.model import Progress
from shoptwin.shop.schedule import Assignment, Schedule, Trip
from shoptwin.twin.events import Kind
from shoptwin.twin.run import Run

Item = TypeVar("Item", bound=Hashable)
Columns = dict[str, Sequence[Any]]
NONE = -1

_TASK_COLUMNS = "lot op trip past start end machine worker agv step name tool ability"
_BAR_COLUMNS = "task lot look start end machine worker agv"
# What an AGV does between trips. These belong to no lot, whichever it fetches next.
_STOPS = {Kind.CHARGE, Kind.QUEUE, Kind.STANDING, Kind.AWAY}


class TaskKey(NamedTuple):
    job: str
    lot: int
    op: int
    trip: bool = False


class Numbers(dict[Item, int]):
    """Numbers each thing from 0 when it is first asked for. None is NONE."""

    def __init__(self, items: Iterable[Item] = ()) -> None:
        super().__init__((item, number) for number, item in enumerate(items))

    def __missing__(self, item: Item) -> int:
        return NONE if item is None else self.setdefault(item, len(self))


class Tasks:
    """Each number in `tasks` and `bars` points into one of the tables here.

    An ability lists the machines that can do a step, each with the workers who can do it there.
    `number_of` has the tasks that are still to do.
    """

    def __init__(self, run: Run, planned: Schedule | None) -> None:
        self.shop = shop = run.shop
        self.compiled = compile_shop(shop)
        self.machines = Numbers[str | None](shop.singles)
        self.workers = Numbers[str | None](shop.worker_by_id)
        self.agvs = Numbers[str | None](shop.agv_ids)
        self.lots = Numbers(self.compiled.lot_by_key)
        self.texts = Numbers[str | None]()
        self.looks = Numbers[Look]()
        self.abilities = Numbers[tuple[tuple[str, tuple[str | None, ...]], ...]]()
        self.number_of: dict[TaskKey, int] = {}
        self._tasks: list[tuple[float, ...]] = []
        self._bars: list[tuple[float, ...]] = []
        for row in rows_of(run.schedule):
            self.number_of[_key(row)] = self._add_task(row, past=False)
        for row in rows_of(shop.progress):
            self._add_row_bars(row, self._add_task(row, past=True), looks.PAST)
        self._add_events(run)
        for row in rows_of(planned):
            self._add_row_bars(row, self.number_of.get(_key(row), NONE), looks.PLANNED)

    @property
    def tasks(self) -> Columns:
        return _columns(_TASK_COLUMNS, self._tasks)

    @property
    def bars(self) -> Columns:
        return _columns(_BAR_COLUMNS, self._bars)

    def _add_task(self, row: Assignment | Trip, *, past: bool) -> int:
        job, texts = self.shop.job_by_id[row.job], self.texts
        step = texts[job.step_id(row.op) if row.op <= len(job.operations) else None]
        if isinstance(row, Trip):
            way = texts[f"{row.origin} to {row.destination}"]
            own = (NONE, NONE, self.agvs[row.agv], step, way, NONE, NONE)
        else:
            operation = job.operations[row.op - 1]
            own = (
                *(self.machines[row.machine], self.workers[row.worker], NONE, step),
                *(texts[operation.name or None], texts[operation.tool]),
                NONE if past else self._ability(row),
            )
        lot, trip = self.lots[row.job, row.lot], int(isinstance(row, Trip))
        self._tasks.append((lot, row.op, trip, int(past), row.start, row.end, *own))
        return len(self._tasks) - 1

    def _ability(self, row: Assignment) -> int:
        step = self.compiled.step_by_key[row.job, row.lot, row.op]
        choices = () if step.outside else step.choices
        return self.abilities[
            tuple((c.machine, c.workers) for c in choices if c.workers or c.alone)
        ]

    def _add_row_bars(self, row: Assignment | Trip, task: int, look: Look) -> None:
        what = (task, self.lots[row.job, row.lot], self.looks[look])
        if isinstance(row, Trip):
            self._bars.append((*what, row.start, row.end, NONE, NONE, self.agvs[row.agv]))
            return
        self._bars.append((*what, row.start, row.end, self.machines[row.machine], NONE, NONE))
        for worker, start, end in row.spells:
            self._bars.append((task, NONE, what[2], start, end, NONE, self.workers[worker], NONE))

    def _add_events(self, run: Run) -> None:
        """A bar shows in the row of its lot, machine, worker and AGV, where it has one."""
        for event in run.events:
            if (look := looks.look_of(self.shop, event)) is None:
                continue
            task = lot = NONE
            by_agv = event.agv is not None
            if event.job is not None and event.lot and event.op and event.kind not in _STOPS:
                # A blocked lot names the step that it waits for, which is elsewhere.
                if event.kind is not Kind.BLOCKED:
                    task = self.number_of.get(TaskKey(event.job, event.lot, event.op, by_agv), NONE)
                if event.loaded or not by_agv:
                    lot = self.lots[event.job, event.lot]
            # A lot that waits holds no machine.
            machine = None if by_agv or event.kind is Kind.WAIT else event.machine
            where = (self.machines[machine], self.workers[event.worker], self.agvs[event.agv])
            self._bars.append((task, lot, self.looks[look], event.start, event.end, *where))


def rows_of(work: Schedule | Progress | None) -> tuple[Assignment | Trip, ...]:
    return (*work.operations, *work.trips) if work else ()


def _key(row: Assignment | Trip) -> TaskKey:
    return TaskKey(row.job, row.lot, row.op, isinstance(row, Trip))


def _columns(names: str, rows: list[tuple[float, ...]]) -> Columns:
    columns = zip(*rows, strict=True) if rows else [()] * len(names.split())
    return dict(zip(names.split(), columns, strict=True))
