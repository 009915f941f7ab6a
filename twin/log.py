"""Writing a trace out as the flat event log."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from operator import itemgetter

from shoptwin.layouts.layout import Layout
from shoptwin.shop.spans import merge
from shoptwin.twin.events import Event, Kind
from shoptwin.twin.mechanics.paths import Move
from shoptwin.twin.mechanics.recorder import Driven
from shoptwin.twin.tasks import NONE, TripTask, Visit, WorkTask
from shoptwin.twin.trace import Trace

# Job, lot, step, machine, worker and AGV.
_Who = tuple[str | None, int | None, int | None, None, None, str]
_AT_A_CHARGER = (Kind.STANDING, Kind.QUEUE, Kind.CHARGE)


def events_of(trace: Trace) -> tuple[Event, ...]:
    """Sorted by start, then by end."""
    log, events = _Log(trace), list[Event]()
    for task in trace.script.tasks:
        events += log.work(task) if isinstance(task, WorkTask) else log.trip(task)
    for agv, stops in trace.last_stops.items():
        for driven in stops:
            events += log.leg((None, None, None, None, None, agv), driven, loaded=False)
    for station in trace.script.compiled.buffers:
        events += log.waiting(station)
    for worker, spans in trace.stretches.items():
        events += (Event(Kind.REST, a[1], b[0], worker=worker) for a, b in pairwise(spans))
    return tuple(sorted(events, key=itemgetter(1, 2)))


class _Log:
    def __init__(self, trace: Trace) -> None:
        self.trace, self.script = trace, trace.script
        self.lots = [(lot.job.id, lot.number) for lot in trace.script.start.lots]
        self.stops: dict[tuple[str, str], list[str]] = {}

    def work(self, work: WorkTask) -> Iterator[Event]:
        trace, (job, lot) = self.trace, self.lots[work.lot]
        who = (job, lot, work.op, work.machine)
        spells = trace.spells.get(work.index, ())
        workers = {phase: spell.worker for spell in spells for phase in spell.phases}
        for phase in trace.phases.get(work.index, ()):
            kind, since, until = phase
            yield Event(kind, since, until, *who, workers.get(phase))
        if work.wait and trace.end[work.index] != NONE:
            yield Event(Kind.WAIT, trace.end[work.index], trace.over(work.index), *who)

    def trip(self, trip: TripTask) -> Iterator[Event]:
        who = (*self.lots[trip.lot], trip.op, None, None, trip.agv)
        phases = self.trace.phases.get(trip.index, [])
        if phases and self.trace.end[trip.index] == NONE:
            phases = [*phases, (Kind.FULL, phases[-1][2], self.trace.until)]
        for driven in self.trace.approach.get(trip.index, ()):
            yield from self.leg(who, driven, loaded=False)
        yield from self.leg(
            who, Driven(trip.loaded, phases, self.trace.drives.get(trip.index)), True
        )

    def leg(self, who: _Who, driven: Driven, loaded: bool) -> Iterator[Event]:
        origin, destination = driven.leg.origin, driven.leg.destination
        for kind, start, end in driven.phases:
            here = destination if kind in _AT_A_CHARGER else origin
            if start < end or kind is not Kind.CHARGE:
                yield Event(kind, start, end, *who, here, destination, loaded)
            if kind is not Kind.EMPTY and kind is not Kind.LOADED:
                continue
            way = (
                driven.drive.moves()
                if driven.drive
                else self._hops(origin, destination, start, end)
            )
            for since, until, a, b, parked in way:
                detail = Kind.GIVE_WAY if a == b else Kind.LANE
                yield Event(detail, since, until, *who, a, b, loaded, parked)

    def _hops(self, origin: str, destination: str, moment: int, until: int) -> Iterator[Move]:
        """A drive over a matrix, through the stations that a shortest route passes."""
        layout = self.script.shop.layout
        if layout is None or layout.tracks:
            return
        if not layout.shortest_routes:
            yield Move(moment, until, origin, destination)
            return
        if (origin, destination) not in self.stops:
            self.stops[origin, destination] = _stops(layout, origin, destination)
        for a, b in pairwise(self.stops[origin, destination]):
            yield Move(moment, moment + layout.drive_ticks(a, b), a, b)
            moment += layout.drive_ticks(a, b)

    def waiting(self, station: str) -> list[Event]:
        shop, size = self.script.shop, self.script.compiled.buffers[station]
        waits = [wait for visit in self.script.visits_to[station] for wait in self._waits(visit)]
        if size is None:
            return waits
        machines = shop.machine_by_id[station].count if shop.layout else 1
        return self._with_blocking(station, size + 1 - machines, waits)

    def _waits(self, visit: Visit) -> Iterator[Event]:
        """The lot's time at the machine outside its operations; `op` is the step that it awaits."""
        trace, lot = self.trace, self.script.start.lots[visit.lot]
        moment, op = trace.entered[visit.index], lot.next_op
        if moment == NONE:
            return
        moment = max(moment, lot.ready)
        until = trace.until if trace.left[visit.index] == NONE else trace.left[visit.index]
        for index in visit.works:
            op, start = self.script.tasks[index].op, trace.start[index]
            if start == NONE:
                break
            if start > moment:
                yield Event(Kind.BUFFER, moment, start, *self.lots[visit.lot], op, visit.machine)
            moment, op = trace.end[index], op + 1
        if until > moment:
            yield Event(Kind.BUFFER, moment, until, *self.lots[visit.lot], op, visit.machine)

    def _with_blocking(self, machine: str, size: int, waits: list[Event]) -> list[Event]:
        """While more lots wait than the buffer holds, the others are on a machine."""
        queue = self.script.by_machine.get(machine, [])
        turns = {(*self.lots[work.lot], work.op): turn for turn, work in enumerate(queue)}
        changes: dict[int, list[Event]] = defaultdict(list)
        for wait in waits:
            changes[wait.since].append(wait)
            changes[wait.until].append(wait)
        done = 0
        present: dict[Event, None] = {}
        blocked: dict[Event, list[tuple[int, int]]] = defaultdict(list)
        for since, until in pairwise(sorted(changes)):
            for wait in changes[since]:
                if wait.since == since:
                    present[wait] = None
                else:
                    del present[wait]
            while done < len(queue) and NONE != self.trace.end[queue[done].index] <= since:
                done += 1
            if len(present) > size:
                for wait in sorted(present, key=lambda w: _claim(w, turns, done))[
                    : len(present) - size
                ]:
                    blocked[wait].append((since, until))
        return [part for wait in waits for part in _split(wait, blocked[wait])]


def _claim(wait: Event, turns: dict[tuple[str, int, int], int], done: int) -> int:
    """The lot just finished stays on the machine; without one, the next may wait on it."""
    job, lot, op = wait.job or "", wait.lot or 0, wait.op or 0
    if turns.get((job, lot, op - 1)) == done - 1:
        return 0
    return 1 if turns.get((job, lot, op)) == done else 2


def _split(wait: Event, blocked: list[tuple[int, int]]) -> Iterator[Event]:
    moment = wait.since
    for since, until in merge(blocked):
        if since > moment:
            yield wait._replace(since=moment, until=since)
        yield wait._replace(kind=Kind.BLOCKED, since=since, until=until)
        moment = until
    if wait.until > moment:
        yield wait._replace(since=moment)


def _stops(layout: Layout, origin: str, destination: str) -> list[str]:
    import networkx as nx

    return list(nx.dijkstra_path(layout.graph, origin, destination, weight="ticks"))
