"""Where a run departed from its schedule, or from the rules."""

from collections.abc import Iterator

from shoptwin.base.ticks import NEVER, to_ticks, to_time
from shoptwin.shop.display import duration, moment
from shoptwin.shop.schedule import Assignment, Schedule, Spell, Trip
from shoptwin.shop.violation import Violation
from shoptwin.twin.events import Kind
from shoptwin.twin.floor_verdict import floor_faults
from shoptwin.twin.holds import Hold, Holds, Part
from shoptwin.twin.tasks import NONE, Task, TripTask, WorkTask
from shoptwin.twin.trace import Trace

_RESOURCES = {Part.MACHINE: "machine", Part.WORKER: "worker", Part.AGV: "AGV", Part.TOOL: "tool"}


class Verdict:
    def __init__(self, trace: Trace) -> None:
        self.trace, self.script, self.shop = trace, trace.script, trace.script.shop
        self.holds = Holds(trace)
        self.knock_ons = 0

    def slips(self) -> list[Violation]:
        """Departures from the planned times, earliest first; mere knock-on delays are counted."""
        found = []
        for task in self.script.tasks:
            if task.row and self.trace.start[task.index] != NONE:
                found += [*self._late(task), *self._length(task, to_ticks(task.row.end))]
        return sorted(found, key=lambda violation: violation.time or 0)

    def _late(self, task: Task) -> Iterator[Violation]:
        start = self.trace.start[task.index]
        if start == task.not_before:
            return
        hold = self.holds.of(task)
        before = self.script.tasks[hold.after].row if hold.after != NONE else None
        if before and self._planned_free(hold, before) <= task.not_before < self._free(hold):
            self.knock_ons += 1
            return
        cause = (
            f"is planned to start at {self._at(task.not_before)}, but starts at {self._at(start)}"
        )
        kind, reason = self._reason(task, hold)
        yield self.script.violation(kind, task, f"{cause}: {reason}", to_time(task.not_before))

    def _free(self, hold: Hold) -> int:
        return self.trace.end[hold.after] if hold.part is Part.AGV else hold.free

    def _planned_free(self, hold: Hold, row: Assignment | Trip) -> int:
        """When the plan has the task before let go of what this one waited for."""
        before = self.script.tasks[hold.after]
        if hold.part is Part.WORKER and isinstance(before, WorkTask):
            ends = (s.end or 0 for s in before.spells if s.worker == hold.resource)
            return max(ends, default=0)
        return to_ticks(row.end) + (before.wait if hold.part is None else 0)

    def _reason(self, task: Task, hold: Hold) -> tuple[str, str]:
        name, lot = self.script.name, self.script.lot_name(task.lot)
        before = self.script.tasks[hold.after] if hold.after != NONE else None
        if hold.free <= task.not_before:
            wait = next(wait for wait in hold.waits if wait.until > task.not_before)
            if wait.part is Part.BUFFER:
                return "buffer", f"{wait.resource} has no room for it"
            if wait.part is Part.REST:
                return "rest", f"{wait.resource} first takes the planned rest"
            if wait.part is Part.AGV:
                return "AGV absent", f"{wait.resource} is out of service"
            return "closed", "its machine or worker is away, or leaves before it could be done"
        if hold.part is Part.AGV and self.trace.approach_phases(task.index):
            done = f", after {name(before)}" if before else ""
            return "empty leg", f"{hold.resource} must first drive there empty{done}"
        if hold.part is not None:
            busy = f"busy with {name(before)}" if before else "not free"
            return (
                f"{_RESOURCES[hold.part]} overlap",
                f"{hold.resource} is {busy} until {self._at(hold.free)}",
            )
        carried = not isinstance(task, WorkTask)
        if before and before.lot != task.lot:
            part = self.script.lot_name(before.lot)
            return "before component", f"its component {part} is only done at {self._at(hold.free)}"
        if before and before.wait:
            kind = "early pick-up" if carried else "wait"
            return kind, f"the wait after {name(before)} lasts until {self._at(hold.free)}"
        if before:
            kind = "early pick-up" if carried else "step order"
            return kind, f"{name(before)} only ends at {self._at(hold.free)}"
        kind = "early pick-up" if carried else "early start"
        return kind, f"{lot} is not ready before {self._at(hold.free)}"

    def _length(self, task: Task, planned_end: int) -> Iterator[Violation]:
        start, end = self.trace.start[task.index], self.trace.end[task.index]
        if end == NONE:
            return
        waited = 0
        for kind, since, until in self.trace.phases[task.index]:
            if kind is Kind.FULL and not isinstance(task, WorkTask):
                waited = until - since
                cause = f"waits {self._for(waited)} on {task.agv} for room at {task.destination}"
                yield self.script.violation("buffer", task, cause, to_time(end - waited))
        takes, planned = end - start - waited, planned_end - task.not_before
        # Once a task has moved, its pauses differ through no fault of its row.
        moved = (
            isinstance(task, WorkTask)
            and start != task.not_before
            and (not task.calendar.always_open or len(task.spells) > 1)
        )
        # Nor does a late trip meet the traffic that was planned.
        moved |= (
            isinstance(task, TripTask) and start != task.not_before and bool(task.loaded.planned)
        )
        if takes != planned and not moved:
            cause = f"is planned to take {self._for(planned)}, but takes {self._for(takes)}"
            yield self.script.violation(
                "wrong duration", task, cause, to_time(min(end, planned_end))
            )
        elif isinstance(task, WorkTask) and task.row and start == task.not_before:
            yield from self._spells(task, task.row)

    def _spells(self, work: WorkTask, row: Assignment) -> Iterator[Violation]:
        if row.worker != work.worker or (row.stated_spells is None and work.step.attended is None):
            return
        real = self.trace.spells_of(work.index)
        if len(real) != len(row.spells) or not all(map(_same, real, row.spells)):
            parts = (
                f"{s.worker} from {moment(self.shop, s.start)} to {moment(self.shop, s.end)}"
                for s in real
            )
            cause = (
                f"does not keep to its stated spells: it has {', then '.join(parts) or 'no worker'}"
            )
            yield self.script.violation("wrong spell", work, cause, row.start)

    def broken_rules(self) -> Iterator[Violation]:
        for task in self.script.tasks:
            if isinstance(task, WorkTask) and task.index in self.trace.phases:
                yield from self._unfit(task)
                yield from self._off_its_pin(task)
        yield from floor_faults(self.trace)
        yield from self.overwork()

    def overwork(self) -> Iterator[Violation]:
        if (limit := self.shop.rules.max_continuous_work) is not None:
            for worker in self.script.by_worker:
                yield from self._overworked(worker, limit)

    def _off_its_pin(self, work: WorkTask) -> Iterator[Violation]:
        if (pin := self.script.compiled.pins.get(work.step.key)) is None:
            return
        start = self.trace.start[work.index]
        for wanted, kept in (
            (pin.machine, pin.machine in (work.machine, self.shop.group_of.get(work.machine))),
            (pin.worker, work.worker in (None, pin.worker)),
            (
                pin.start is not None and moment(self.shop, pin.start),
                to_ticks(pin.start or 0) == start,
            ),
        ):
            if wanted and not kept:
                yield self.script.violation("pin", work, f"is pinned to {wanted}", to_time(start))

    def _overworked(self, worker: str, limit: float) -> Iterator[Violation]:
        # Stretches that the schedule adds nothing to are not its fault.
        first = next((spell.span[0] for spell in self.trace.by_worker[worker]), NEVER)
        for since, until in self.trace.stretches[worker]:
            if until - since > to_ticks(limit) and until >= first:
                message = (
                    f"{worker} works {self._for(until - since)} without a rest from "
                    f"{self._at(since)}; the limit is {duration(self.shop, limit)}."
                )
                yield Violation("work limit", message, resource=worker, time=to_time(since))

    def _unfit(self, work: WorkTask) -> Iterator[Violation]:
        start = to_time(self.trace.start[work.index])
        phases = self.trace.phases[work.index]
        if not work.step.pausable and any(kind is Kind.PAUSE for kind, _, _ in phases):
            cause = "must not pause, but with its set-up it fits no open hours from then on"
            yield self.script.violation("paused", work, cause, start)
        if work.row and work.row.setup is not None and to_ticks(work.row.setup) != work.setup:
            stated = duration(self.shop, work.row.setup)
            cause = f"states a set-up of {stated}, but needs {self._for(work.setup)}"
            yield self.script.violation("wrong set-up", work, cause, start)

    def misstated(self, schedule: Schedule) -> Iterator[Violation]:
        tardiness, weighted = self.trace.tardiness or 0, self.trace.weighted_tardiness
        weighted = tardiness if weighted is None else weighted
        objectives = [
            ("continuous work", schedule.continuous_work, self.trace.continuous_work),
            ("makespan", schedule.makespan, self.trace.makespan),
            ("tardiness", schedule.tardiness, tardiness),
            ("weighted tardiness", schedule.weighted_tardiness, weighted),
        ]
        for name, stated, real in objectives:
            if stated is not None and not abs(stated - to_time(real)) < to_time(1) / 2:
                yield Violation(
                    "wrong objective",
                    f"The schedule states its {name} as {duration(self.shop, stated)}, "
                    f"but it is {self._for(real)}.",
                )

    def _at(self, ticks: int) -> str:
        return moment(self.shop, to_time(ticks))

    def _for(self, ticks: int) -> str:
        return duration(self.shop, to_time(ticks))


def _same(real: Spell, stated: Spell) -> bool:
    off = max(abs(real.start - stated.start), abs(real.end - stated.end))
    return real.worker == stated.worker and off < to_time(1) / 2
