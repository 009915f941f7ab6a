"""A schedule as the twin takes it: who does what, in which order, and not before when (ticks)."""

from dataclasses import dataclass, field
from functools import cached_property

from shoptwin.base.ticks import NEVER
from shoptwin.shop.calendars import Calendars
from shoptwin.shop.compiled import CompiledShop
from shoptwin.shop.display import lot_label, step_label
from shoptwin.shop.model import Shop
from shoptwin.shop.schedule import Charge
from shoptwin.shop.start import Start
from shoptwin.shop.violation import Violation
from shoptwin.twin.tasks import NONE, ChargingStop, PlannedSpell, Task, TripTask, Visit, WorkTask


@dataclass(eq=False)
class Script:
    """`faults` are the rows that could not be followed.

    `last_stops` come after an AGV's last trip. `unrouted` counts the drives over tracks for which
    the schedule states no route.
    """

    compiled: CompiledShop
    tasks: list[Task] = field(default_factory=list)
    visits: list[Visit] = field(default_factory=list)
    routes: list[list[Task]] = field(default_factory=list)
    works: list[WorkTask] = field(default_factory=list)
    by_machine: dict[str, list[WorkTask]] = field(default_factory=dict)
    by_worker: dict[str, list[PlannedSpell]] = field(default_factory=dict)
    by_tool: dict[str, list[WorkTask]] = field(default_factory=dict)
    by_agv: dict[str, list[TripTask]] = field(default_factory=dict)
    visits_to: dict[str, list[Visit]] = field(default_factory=dict)
    faults: list[Violation] = field(default_factory=list)
    last_stops: dict[str, list[ChargingStop]] = field(default_factory=dict)
    unrouted: int = 0

    @cached_property
    def shop(self) -> Shop:
        return self.compiled.shop

    @cached_property
    def start(self) -> Start:
        return self.compiled.start

    @cached_property
    def calendars(self) -> Calendars:
        return self.compiled.calendars

    @cached_property
    def trips(self) -> list[TripTask]:
        return [task for task in self.tasks if isinstance(task, TripTask)]

    @cached_property
    def last_tasks(self) -> dict[str, list[Task]]:
        """For each job, the last task of every lot that has one."""
        found: dict[str, list[Task]] = {job: [] for job in self.shop.job_by_id}
        for lot, route in zip(self.start.lots, self.routes, strict=True):
            found[lot.job.id] += route[-1:]
        return found

    @cached_property
    def ready(self) -> list[int]:
        """For each lot, when its release, and all that was under way, lets it go on."""
        finish = self.start.finish
        return [
            max(lot.ready, *(finish.get(job, 0) for job in lot.components))
            if lot.components
            else lot.ready
            for lot in self.start.lots
        ]

    def components(self, task: Task) -> list[Task]:
        """The tasks of other jobs that a lot's first task waits for."""
        jobs = self.start.lots[task.lot].components if task.after == NONE else ()
        return [last for job in jobs for last in self.last_tasks[job]]

    def ever_open(self, machine: str, worker: str | None) -> bool:
        calendars = self.calendars
        return calendars.always_open or calendars.of(machine, worker).window(0)[0] < NEVER

    def tools_under_way(self, tool: str) -> list[int]:
        """When each of a tool's pieces that is in use at the start comes back."""
        return sorted(self.start.tool_free.get(tool, ()))[-self.compiled.tools[tool] :]

    def fault(self, kind: str, task: Task, cause: str) -> None:
        self.faults.append(self.violation(kind, task, cause, task.row.start if task.row else None))

    def lot_name(self, lot: int) -> str:
        found = self.start.lots[lot]
        return lot_label(self.shop, found.job.id, found.number)

    def name(self, task: Task) -> str:
        if isinstance(task, TripTask):
            return f"the trip of {self.lot_name(task.lot)} from {task.origin} to {task.destination}"
        lot = self.start.lots[task.lot]
        return step_label(self.shop, lot.job.id, task.op, lot.number)

    def violation(self, kind: str, task: Task, cause: str, time: float | None) -> Violation:
        """`cause` goes on from the task's name."""
        lot, name = self.start.lots[task.lot], self.name(task)
        return Violation(
            kind=kind,
            message=f"{name if isinstance(task, WorkTask) else 'T' + name[1:]} {cause}.",
            job=lot.job.id,
            op=task.op,
            lot=lot.number,
            resource=task.machine if isinstance(task, WorkTask) else task.agv,
            time=time,
        )


def stop_name(row: Charge) -> str:
    return f"The charging stop of {row.agv} at {row.station}"
