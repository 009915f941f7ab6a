"""Why a step or a trip starts when it does, in sentences."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from shoptwin.base.ticks import to_ticks, to_time
from shoptwin.dashboard.board.tasks import TaskKey
from shoptwin.reporting.wording import amount, task_label, when
from shoptwin.shop.display import resource_label
from shoptwin.twin.holds import Hold, Holds, Part
from shoptwin.twin.run import Run
from shoptwin.twin.tasks import NONE, Task, TripTask

_WAITS = {
    Part.REST: "{who} rests for {length}.",
    Part.SHIFT: "It waits {length} for the working hours of {who}.",
    Part.BUFFER: "It waits {length} for room at {who}.",
    Part.AGV: "It waits {length} for {who} to be back in service.",
    Part.PLAN: "It could start {length} of open time sooner, but is planned for {start}.",
}


class Reason(NamedTuple):
    """`task` is the other task that the sentence is about."""

    text: str
    task: TaskKey | None = None


def reasons_for(run: Run, key: TaskKey, *, pinned: bool = False) -> list[Reason]:
    """In the order of time. `pinned` says that a pin sets its start."""
    return list(_Reasons(run).of(key, pinned))


class _Reasons:
    def __init__(self, run: Run) -> None:
        self.shop, self.trace, self.script = run.shop, run.trace, run.trace.script

    def of(self, key: TaskKey, pinned: bool) -> Iterator[Reason]:
        task = next(t for t in self.script.tasks if t.op == key.op and self._key(t) == key)
        hold = Holds(self.trace).of(task)
        yield self._lot(task)
        if hold.part is not None and hold.free > self.script.start.at:
            yield self._resource(hold)
        waited = Counter[tuple[Part, str | None]]()
        for wait in hold.waits:
            waited[wait.part, wait.resource] += wait.until - wait.since
        start = self._when(self.trace.start[task.index])
        for (part, resource), ticks in waited.items():
            if not (pinned and part is Part.PLAN):
                sentence = _WAITS.get(part, f"It spends {{length}} {part}.")
                who, length = self._who(resource), amount(self.shop, to_time(ticks))
                yield Reason(sentence.format(who=who, length=length, start=start))
        if pinned:
            yield Reason(f"It is pinned to {start}.")
        elif not waited:
            yield Reason("It starts right then.")

    def _lot(self, task: Task) -> Reason:
        """When the lot itself was ready."""
        if task.after != NONE:
            before = self.script.tasks[task.after]
            over = self._when(self.trace.over(before.index))
            if isinstance(before, TripTask):
                return Reason(f"{before.agv} brings the lot at {over}.", self._key(before))
            ends = "and the wait after it end" if before.wait else "ends"
            return Reason(f"{self._label(before)} {ends} at {over}.", self._key(before))
        ready = self.script.ready[task.lot]
        last = max(self.script.components(task), key=self._over, default=None)
        if last and self._over(last) >= ready:
            key = self._key(last)
            return Reason(
                f"Its component {key.job} is done at {self._when(self._over(last))}.", key
            )
        if ready and ready == to_ticks(self.script.start.lots[task.lot].job.release):
            return Reason(f"The order is released at {self._when(ready)}.")
        if ready > self.script.start.at:
            return Reason(f"The lot is ready at {self._when(ready)}.")
        return Reason(f"The lot is ready when the plan {'takes over' if ready else 'begins'}.")

    def _resource(self, hold: Hold) -> Reason:
        who = ("Tool " if hold.part is Part.TOOL else "") + self._who(hold.resource)
        free = self._when(hold.free)
        other = None if hold.after == NONE else self.script.tasks[hold.after]
        if hold.part is Part.AGV:
            after = f", after the {self._label(other)}" if other else ""
            text = f"{who} gets there at {free}{after}."
        else:
            work = self._label(other) if other else "earlier work"
            text = f"{who} is busy with {work} until {free}."
        return Reason(text, self._key(other) if other else None)

    def _over(self, task: Task) -> int:
        return self.trace.over(task.index)

    def _key(self, task: Task) -> TaskKey:
        lot = self.script.start.lots[task.lot]
        return TaskKey(lot.job.id, lot.number, task.op, isinstance(task, TripTask))

    def _label(self, task: Task) -> str:
        key = self._key(task)
        return task_label(self.shop, key.job, key.op, key.lot, trip=key.trip)

    def _who(self, resource: str | None) -> str:
        return resource_label(self.shop, resource or "")

    def _when(self, ticks: int) -> str:
        return when(self.shop, to_time(ticks))
