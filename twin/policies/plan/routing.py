"""Turning a schedule's rows into each lot's tasks, mending whatever cannot be followed."""

import math
from collections.abc import Iterable
from operator import ne
from typing import TypeVar

from shoptwin.base.ticks import to_ticks, to_time
from shoptwin.shop.calendars import Calendar
from shoptwin.shop.display import step_id
from shoptwin.shop.schedule import Assignment, Schedule, Trip, planned_order
from shoptwin.shop.steps import Choice, Pair, Step
from shoptwin.shop.violation import Violation
from shoptwin.twin.script import Script
from shoptwin.twin.tasks import NONE, Task, TripTask, Visit, WorkTask

Row = TypeVar("Row", Assignment, Trip)


class Router:
    """Fills a script's tasks, visits and routes. The shop decides which tasks there are."""

    def __init__(self, script: Script, schedule: Schedule) -> None:
        self.script = script
        self.shop = script.shop
        self.operations = self._indexed(schedule.operations)
        self.trips = self._indexed(schedule.trips)
        self.agvs = set(self.shop.agv_ids)

    def route_all(self) -> None:
        for lot in range(len(self.script.start.lots)):
            self.script.routes.append([])
            self._route(lot)
        turns = {job: turn for turn, job in enumerate(self.script.compiled.components_first)}
        lots = self.script.start.lots
        for lot in sorted(range(len(lots)), key=lambda lot: turns[lots[lot].job.id]):
            self._order(lot)
        for row in self.operations.values():
            self._skip(row, "unknown step", "is not work that the shop has left to do")
        for trip in self.trips.values():
            self._skip(trip, "extra trip", "is not needed")

    def _indexed(self, rows: Iterable[Row]) -> dict[tuple[str, int, int], Row]:
        found: dict[tuple[str, int, int], Row] = {}
        timed = []
        for row in rows:
            if math.isfinite(row.start) and math.isfinite(row.end):
                timed.append(row)
            else:
                self._skip(row, "wrong duration", "has no real times")
        for row in sorted(timed, key=_fixed_order):
            if (row.job, row.lot, row.op) in found:
                self._skip(row, "duplicate", "is there more than once")
            else:
                found[row.job, row.lot, row.op] = row
        return found

    def _skip(self, row: Assignment | Trip, kind: str, cause: str) -> None:
        what, resource = ("trip to", row.agv) if isinstance(row, Trip) else ("row of", row.machine)
        lot = f" lot {row.lot}" if row.lot != 1 else ""
        step = step_id(self.shop, row.job, row.op)
        message = f"The {what} {row.job}{lot} step {step} {cause}; the twin left the row out."
        time = row.start if math.isfinite(row.start) else None
        self.script.faults.append(
            Violation(kind, message, row.job, row.op, row.lot, resource, time)
        )

    def _route(self, index: int) -> None:
        lot, compiled = self.script.start.lots[index], self.script.compiled
        station, visit = lot.station, None
        home = compiled.home(lot)
        stays = lot.remaining or home is not None or lot.ready > self.script.start.at
        if station in compiled.buffers and stays:
            visit = self._visit(index, station, None, resident=True)
        for step in compiled.route(lot):
            row = self.operations.pop(step.key, None)
            pair, choice = self._pair(step, row)
            goal = self.shop.station_of(pair[0])
            if visit is None or goal != station:
                earlier = visit
                visit = None if goal is None or step.outside else self._visit(index, goal, visit)
                if (
                    self.shop.layout
                    and station is not None
                    and goal is not None
                    and goal != station
                ):
                    trip = self._trip(index, step.op, station, goal, earlier)
                    trip.to_visit = visit
                station = goal
            self._work(index, step, row, pair, choice, visit)
        if home is not None and station is not None and station != home:
            self._trip(index, len(lot.job.operations) + 1, station, home, visit)

    def _visit(
        self, lot: int, machine: str, earlier: Visit | None, *, resident: bool = False
    ) -> Visit:
        visit = Visit(len(self.script.visits), lot, machine, resident)
        self.script.visits.append(visit)
        if earlier:
            earlier.onward = visit.index
        return visit

    def _pair(self, step: Step, row: Assignment | None) -> tuple[Pair, Choice]:
        """The row's machine and worker, or else the quickest that are most like them."""
        ever_open = self.script.ever_open
        if row:
            choice = step.choice(row.machine, row.worker)
            # A worker who only lends their pace to an unattended machine need not be in.
            if choice and ever_open(row.machine, row.worker if row.spells else None):
                return (row.machine, row.worker), choice
        wanted = (row.machine, row.worker) if row else (None, None)
        return min(
            (
                ((choice.machine, worker), choice)
                for choice in step.choices
                for worker in choice.workers
            ),
            key=lambda item: (
                not ever_open(*item[0]),
                *map(ne, item[0], wanted),
                item[1].processing,
            ),
        )

    def _work(
        self,
        lot: int,
        step: Step,
        row: Assignment | None,
        pair: Pair,
        choice: Choice,
        visit: Visit | None,
    ) -> None:
        calendars, (machine, worker) = self.script.calendars, pair
        shared = self.script.ever_open(machine, worker)
        ever_open = shared or (
            bool(row and not row.spells) and self.script.ever_open(machine, None)
        )
        work = WorkTask(
            index=len(self.script.tasks),
            lot=lot,
            op=step.op,
            after=self._last(lot),
            wait=step.wait,
            step=step,
            row=row,
            machine=machine,
            worker=worker,
            choice=choice,
            calendar=calendars.of(machine, worker) if shared else Calendar(),
            hours=calendars.of(machine, None) if ever_open else Calendar(),
            visit=visit,
            overtime_from=to_ticks(row.end) if row else 0,
        )
        self._add(work)
        if visit:
            visit.works.append(work.index)
        if not ever_open:
            self.script.fault("closed", work, "can never run; the twin left its calendars aside")
        if row is None:
            self.script.fault(
                "missing step", work, f"is not in the schedule; the twin ran it {_on(pair)}"
            )
        elif pair != (row.machine, row.worker):
            cause = f"cannot run {_on((row.machine, row.worker))}; the twin ran it {_on(pair)}"
            self.script.fault(
                "wrong machine" if pair[0] != row.machine else "wrong skill", work, cause
            )

    def _trip(
        self, lot: int, op: int, origin: str, destination: str, visit: Visit | None
    ) -> TripTask:
        found = self.script.start.lots[lot]
        row = self.trips.pop((found.job.id, found.number, op), None)
        fleet, index = self.shop.agv_ids, len(self.script.tasks)
        trip = TripTask(
            index=index,
            lot=lot,
            op=op,
            after=self._last(lot),
            row=row,
            agv=row.agv if row and row.agv in self.agvs else fleet[lot % len(fleet)],
            origin=origin,
            destination=destination,
            from_visit=visit,
        )
        self._add(trip)
        if visit:
            visit.exit = index
        if row is None:
            self.script.fault(
                "missing trip", trip, f"is not in the schedule; the twin sent {trip.agv}"
            )
        elif row.agv != trip.agv:
            self.script.fault(
                "unknown AGV", trip, f"has the unknown AGV {row.agv}; the twin sent {trip.agv}"
            )
        elif (row.origin, row.destination) != (origin, destination):
            self.script.fault(
                "wrong route", trip, f"is planned from {row.origin} to {row.destination}"
            )
        return trip

    def _last(self, lot: int) -> int:
        route = self.script.routes[lot]
        return route[-1].index if route else NONE

    def _add(self, task: Task) -> None:
        self.script.tasks.append(task)
        self.script.routes[task.lot].append(task)

    def _order(self, lot: int) -> None:
        """A task without a row queues once its lot is ready; a trip, when it is due to leave."""
        route = self.script.routes[lot]
        ready = to_time(self.script.start.lots[lot].ready)
        for position, task in enumerate(route):
            if task.row:
                task.not_before, task.order = to_ticks(task.row.start), planned_order(task.row)
                ready = task.row.end + to_time(task.wait)
                continue
            due = _next_start(route, position)
            if isinstance(task, TripTask) and self.shop.layout and due < math.inf:
                drive = self.shop.layout.drive_ticks(task.origin, task.destination)
                ready = max(ready, due - to_time(drive))
            task.order = (min(ready, due), min(ready, due), -math.inf)
            for earlier in route[position - 1 : position] or self.script.components(task):
                task.order = max(task.order, (*earlier.order, 1))


def _next_start(route: list[Task], position: int) -> float:
    rows = (route[later].row for later in range(position, len(route)))
    return next((row.start for row in rows if row), math.inf)


def _fixed_order(row: Assignment | Trip) -> tuple[object, ...]:
    """Tells doubled rows apart too, so that the file's order never decides between them."""
    if isinstance(row, Trip):
        return (*planned_order(row), row.agv, row.origin, row.destination)
    return (*planned_order(row), row.machine, row.worker or "")


def _on(pair: Pair) -> str:
    return f"on {pair[0]}" + (f" with {pair[1]}" if pair[1] else "")
