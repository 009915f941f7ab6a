"""Naming a deadlock as its cycle of who waits for whom."""

from collections.abc import Iterable

from shoptwin.base.ticks import to_time
from shoptwin.twin.run import Deadlock
from shoptwin.twin.tasks import NONE, Haul, Step, Visit, Work
from shoptwin.twin.trace import Trace


def find_deadlock(trace: Trace) -> Deadlock:
    """In an incomplete run every step left waits for another, so following them leads round."""
    waits = _Waits(trace)
    step = waits.first_left(sorted(trace.script.steps, key=lambda step: step.not_before))
    clauses: dict[int, str] = {}
    while step.index not in clauses:
        reason, awaited = waits.of(step)
        clauses[step.index] = f"{trace.script.name(step)} {reason}"
        step = awaited
    cycle = list(clauses.values())[list(clauses).index(step.index) :]
    return Deadlock(to_time(trace.until), tuple(cycle))


class _Waits:
    def __init__(self, trace: Trace) -> None:
        self.trace, self.script = trace, trace.script

    def first_left(self, steps: Iterable[Step]) -> Step:
        return next(step for step in steps if self.trace.end[step.index] == NONE)

    def of(self, step: Step) -> tuple[str, Step]:
        script = self.script
        own = self.first_left(script.routes[step.lot])
        if own is not step:
            return f"must come after {script.name(own)}", own
        if isinstance(step, Haul):
            first = self.first_left(script.by_agv[step.agv])
            if first is not step:
                return f"waits for {step.agv}, which must first finish {script.name(first)}", first
            return self._for_room(script.visits[step.enters], f"waits on {step.agv}")
        return self._of_work(step)

    def _of_work(self, work: Work) -> tuple[str, Step]:
        script = self.script
        queues = [(work.machine, script.by_machine[work.machine])]
        queues += [(work.worker, script.by_worker[work.worker])] if work.worker else []
        for resource, queue in queues:
            first = self.first_left(queue)
            if first is not work:
                return f"waits for {resource}, which must first do {script.name(first)}", first
        return self._for_room(script.visits[work.visit], "waits")

    def _for_room(self, visit: Visit, waits: str) -> tuple[str, Step]:
        script, trace = self.script, self.trace
        for other in script.visits_to[visit.machine]:
            if trace.entered[other.index] != NONE and trace.left[other.index] == NONE:
                reason = (
                    f"{waits} for room at {visit.machine}, held by {script.lot_name(other.lot)}"
                )
                return reason, self.first_left(script.routes[other.lot])
        first = self.first_left(script.by_machine[visit.machine])
        return f"{waits} for {visit.machine}, which must first do {script.name(first)}", first
