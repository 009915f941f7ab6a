"""Reading from a trace when each machine, worker and AGV was occupied."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import accumulate, pairwise

from shoptwin.shop.spans import Span, without
from shoptwin.twin.events import Kind
from shoptwin.twin.tasks import NONE, WorkTask
from shoptwin.twin.trace import Trace
from shoptwin.twin.use import BusyTimes


def busy_times_of(trace: Trace) -> BusyTimes:
    busy = BusyTimes()
    for task in trace.script.tasks:
        phases = trace.phases.get(task.index, [])
        if isinstance(task, WorkTask):
            busy.add("machine", task.machine, phases)
            continue
        for driven in trace.approach.get(task.index, ()):
            busy.add_drive(task.agv, driven.phases, driven.drive)
        busy.add_drive(task.agv, phases, trace.drives.get(task.index))
        if phases and trace.end[task.index] == NONE:
            busy.add("agv", task.agv, [(Kind.FULL, phases[-1][2], trace.until)])
    for agv, stops in trace.last_stops.items():
        for driven in stops:
            busy.add_drive(agv, driven.phases, driven.drive)
    for agv, span in _planned_queues(trace):
        busy.add("agv", agv, [(Kind.QUEUE, *span)])
    for worker, spells in trace.by_worker.items():
        for spell in spells:
            busy.add("worker", worker, spell.phases)
    return busy


def _planned_queues(trace: Trace) -> Iterator[tuple[str, Span]]:
    """An AGV that stands at a charger until its planned start queues while no place is free."""
    charging = trace.script.compiled.charging
    if charging is None:
        return
    changes: dict[str, Counter[int]] = defaultdict(Counter)
    standing: dict[tuple[str, str], list[Span]] = defaultdict(list)
    for agv, _, driven in trace.stops():
        for kind, since, until in driven.phases:
            if kind is Kind.CHARGE:
                changes[driven.leg.destination][since] += 1
                changes[driven.leg.destination][until] -= 1
            elif kind is Kind.STANDING:
                standing[driven.leg.destination, agv].append((since, until))
    for (station, agv), spans in standing.items():
        moments = sorted(changes[station])
        taken = accumulate(changes[station][moment] for moment in moments)
        places = charging.places[station]
        full = [span for span, n in zip(pairwise(moments), taken, strict=False) if n >= places]
        yield from ((agv, span) for span in without(spans, without(spans, full)))
