"""Naming a deadlock as its cycle of who waits for whom."""

from collections.abc import Iterable

from shoptwin.base.ticks import to_time
from shoptwin.twin.run import Deadlock
from shoptwin.twin.tasks import NONE, Task, TripTask, Visit, WorkTask
from shoptwin.twin.trace import Trace


def find_deadlock(trace: Trace) -> Deadlock:
    """In an incomplete run every task left waits for another, so following them leads round."""
    waits = _Waits(trace)
    task = waits.first_left(sorted(trace.script.tasks, key=lambda task: task.not_before))
    clauses: dict[int, str] = {}
    while task.index not in clauses:
        reason, awaited = waits.of(task)
        clauses[task.index] = f"{trace.script.name(task)} {reason}"
        task = awaited
    cycle = list(clauses.values())[list(clauses).index(task.index) :]
    return Deadlock(to_time(trace.until), tuple(cycle))


class _Waits:
    def __init__(self, trace: Trace) -> None:
        self.trace, self.script = trace, trace.script

    def first_left(self, tasks: Iterable[Task]) -> Task:
        return next(task for task in tasks if self.trace.end[task.index] == NONE)

    def of(self, task: Task) -> tuple[str, Task]:
        script = self.script
        own = self.first_left(script.routes[task.lot])
        if own is not task:
            return f"must come after {script.name(own)}", own
        for last in script.components(task):
            if self.trace.end[last.index] == NONE:
                return f"waits for its component {script.lot_name(last.lot)}", last
        if isinstance(task, TripTask):
            first = self.first_left(script.by_agv[task.agv])
            if first is not task:
                return f"waits for {task.agv}, which must first finish {script.name(first)}", first
            return self._for_room(task.to_visit, f"waits on {task.agv}")
        return self._of_work(task)

    def _of_work(self, work: WorkTask) -> tuple[str, Task]:
        script, trace, tool = self.script, self.trace, work.step.tool
        firsts = [(work.machine, self.first_left(script.by_machine[work.machine]))]
        if tool is not None and work.tool_returns > len(trace.tool_returns[tool]):
            firsts.append((f"tool {tool}", self.first_left(script.by_tool[tool])))
        for spell in work.spells[-1:]:
            firsts.append(
                (spell.worker, script.by_worker[spell.worker][trace.passed[spell.worker]].work)
            )
        for resource, first in firsts:
            if first is not work:
                return f"waits for {resource}, which must first do {script.name(first)}", first
        return self._for_room(work.visit, "waits")

    def _for_room(self, visit: Visit | None, waits: str) -> tuple[str, Task]:
        assert visit is not None, "only a station with machines can be full"
        script, trace = self.script, self.trace
        for other in script.visits_to[visit.machine]:
            if trace.entered[other.index] != NONE and trace.left[other.index] == NONE:
                reason = (
                    f"{waits} for room at {visit.machine}, held by {script.lot_name(other.lot)}"
                )
                return reason, self.first_left(script.routes[other.lot])
        station_of = script.shop.station_of
        first = self.first_left(w for w in script.works if station_of(w.machine) == visit.machine)
        return f"{waits} for {visit.machine}, which must first do {script.name(first)}", first
