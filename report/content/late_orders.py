"""The orders that are late, each with its reason.

A reason follows the order's own last lot. The critical chain, which leads on through the orders
ahead of it, is in `twin/why.py`.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from itertools import accumulate

from shoptwin.base.ticks import to_ticks, to_time
from shoptwin.reporting.content.cells import (
    Length,
    Moment,
    Phrase,
    Table,
    moment_of,
    phrase,
    table_of,
)
from shoptwin.shop.display import job_label, resource_label, step_label
from shoptwin.shop.model import Job
from shoptwin.shop.open_hours import open_spans
from shoptwin.twin.events import Kind
from shoptwin.twin.holds import Holds, Part, Wait
from shoptwin.twin.run import Run
from shoptwin.twin.tasks import NONE, Task, TripTask

_AWAITED = {
    Part.MACHINE: "machine {}",
    Part.WORKER: "worker {}",
    Part.TOOL: "tool {}",
    Part.AGV: "an AGV",
    Part.BUFFER: "room at {}",
    Part.REST: "{} to rest",
    Part.SHIFT: "the working hours of {}",
    Part.PLAN: "its planned start",
}
_OWN = {Kind.OUTSIDE: "at a subcontractor", Kind.WAIT: "drying or cooling"}


def late_orders_table(run: Run) -> Table:
    """The latest comes first. The run must have come to its end."""
    shop, reasons = run.shop, late_reasons(run)
    return table_of(
        {
            "Order": job_label(shop, job),
            "Due": moment_of(shop, shop.job_by_id[job].due),
            "Late by": phrase(Length(shop, run.lateness[job]), tone="bad"),
            "Why": reasons[job],
        }
        for job in sorted(reasons, key=lambda job: -run.lateness[job])
    )


def late_reasons(run: Run) -> dict[str, Phrase]:
    reasons = _Reasons(run)
    return {job: reasons.of(run.shop.job_by_id[job]) for job, by in run.lateness.items() if by > 0}


class _Reasons:
    def __init__(self, run: Run) -> None:
        self.shop, self.trace, self.script = run.shop, run.trace, run.trace.script
        self.holds = Holds(run.trace)
        self.open = open_spans(run.shop, 0, run.trace.makespan)
        self.open_before = list(accumulate((b - a for a, b in self.open), initial=0))

    def of(self, job: Job) -> Phrase:
        trace, finish = self.trace, self.trace.finish[job.id]
        last = next(
            (t for t in self.script.last_tasks[job.id] if trace.over(t.index) == finish), None
        )
        if last is None:
            return phrase("Its work was done or under way before this plan begins.")
        first, *others = self._sentences(job, self.script.routes[last.lot])
        return phrase(first, *(phrase(" ", other) for other in others))

    def _sentences(self, job: Job, route: list[Task]) -> Iterator[Phrase]:
        due, own = to_ticks(job.due or 0), self._own_time(route)
        ready, component = self._ready(route[0])
        takes = phrase("its own steps take ", self._length(own.total()), *self._mostly(own))
        after = f"its component {component} is done" if component else "it can begin"
        if due <= ready:
            yield phrase(f"It is due before {after}, at ", Moment(self.shop, to_time(ready)), ".")
        elif ready + own.total() > due:
            left = self._length(due - ready)
            yield phrase("It has ", left, f" from when {after}, and ", takes, ".")
        elif component:
            yield phrase(f"It waits until {after}, at ", Moment(self.shop, to_time(ready)), ".")
        waits = self._waits(route, ready)
        if waits:
            yield waits
        elif ready + own.total() <= due:
            yield phrase("It waits only for the shop to open, and ", takes, ".")
        finish = self.trace.finish[job.id]
        if 0 < 10 * (missing := self._open(due, finish)) < finish - due:
            yield phrase("In open hours it is only ", self._length(missing), " late.")

    def _ready(self, first: Task) -> tuple[int, str]:
        """When the lot can begin, and the component that it awaits until then, if any."""
        lots, over = self.script.start.lots, self.trace.over
        parts = [
            (over(task.index), lots[task.lot].job.id) for task in self.script.components(first)
        ]
        return max([(self.script.ready[first.lot], ""), *parts])

    def _own_time(self, route: list[Task]) -> Counter[Kind]:
        own: Counter[Kind] = Counter()
        for task in route:
            own[Kind.WAIT] += task.wait
            for kind, since, until in self.trace.phases.get(task.index, ()):
                own[kind] += 0 if kind in (Kind.PAUSE, Kind.FULL) else until - since
        return own

    def _mostly(self, own: Counter[Kind]) -> Iterator[Phrase]:
        for kind, words in _OWN.items():
            if 3 * own[kind] > own.total():
                yield phrase(" (", self._length(own[kind]), f" {words})")

    def _waits(self, route: list[Task], ready: int) -> Phrase | None:
        """All its waiting while the shop is open, and what it awaits longest."""
        freed = [ready, *(self.trace.over(task.index) for task in route[:-1])]
        starts = (self.trace.start[task.index] for task in route)
        waited = list(map(self._open, freed, starts))
        if not any(waited):
            return None
        longest = waited.index(max(waited))
        task = route[longest]
        hold = self.holds.of(task)
        first = [Wait(hold.part, freed[longest], hold.free, hold.resource)] if hold.part else []
        wait = max([*first, *hold.waits], key=lambda each: self._open(each.since, each.until))
        awaited, name = _AWAITED[wait.part], resource_label(self.shop, wait.resource or "")
        job, behind = self.script.start.lots[task.lot].job.id, ""
        if wait in first and hold.after != NONE:
            ahead = self.script.start.lots[self.script.tasks[hold.after].lot].job.id
            behind = ", behind its own other lots" if ahead == job else f", behind {ahead}"
        whole, part = sum(waited), self._open(wait.since, wait.until)
        what = f" for {awaited.format(name)} before {self._step(job, task)}{behind}."
        if part == whole:
            return phrase("It waits ", self._length(whole), what)
        return phrase(
            "It waits ", self._length(whole), " in all, longest (", self._length(part), ")", what
        )

    def _step(self, job: str, task: Task) -> str:
        if isinstance(task, TripTask) and task.op > len(self.shop.job_by_id[job].operations):
            return "its return"
        return step_label(self.shop, job, task.op).removeprefix(f"{job} ")

    def _open(self, since: int, until: int) -> int:
        return max(0, self._open_by(until) - self._open_by(since))

    def _open_by(self, moment: int) -> int:
        begun = bisect_right(self.open, moment, key=lambda span: span[0])
        return self.open_before[begun] - (max(0, self.open[begun - 1][1] - moment) if begun else 0)

    def _length(self, ticks: int) -> Length:
        return Length(self.shop, to_time(ticks))
