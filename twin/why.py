"""Why a run ends when it does: the critical chain, and what its time goes into."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from shoptwin.base.errors import InputError, NoScheduleError, did_you_mean
from shoptwin.base.ticks import to_ticks, to_time
from shoptwin.shop.display import duration, resource_label
from shoptwin.shop.model import Shop
from shoptwin.twin.events import Kind
from shoptwin.twin.holds import Hold, Holds, Part, Wait
from shoptwin.twin.mechanics.paths import Drive
from shoptwin.twin.run import Run
from shoptwin.twin.tasks import NONE, Leg, Task, TripTask, WorkTask
from shoptwin.twin.trace import Trace

# The ticks of each part, by resource where one can be the bottleneck.
Totals = Counter[tuple[Part, str | None]]

# What the bottleneck is, and what takes the time.
_BOTTLENECKS = {
    Part.PROCESSING: ("the work itself", "processing"),
    Part.SETUP: ("changing over", "setting up"),
    Part.TRAVEL: ("distance", "carrying the lots"),
    Part.WAIT: ("the waits after steps", "drying, cooling or the like"),
    Part.OUTSIDE: ("subcontracting", "work outside"),
    Part.TOOL: ("tool {}", "waiting for it"),
    Part.MACHINE: ("machine {}", "waiting for it"),
    Part.WORKER: ("worker {}", "waiting for them"),
    Part.AGV: ("the AGV fleet", "waiting for an AGV"),
    Part.CHARGE: ("charging", "waiting for an AGV to charge"),
    Part.REST: ("rest", "waiting for workers to finish one"),
    Part.SHIFT: ("working hours", "waiting for a shift"),
    Part.BUFFER: ("the buffer at {}", "waiting for room there"),
    Part.TRAFFIC: ("traffic", "giving way"),
    Part.PLAN: ("the schedule itself", "waiting for planned starts"),
}
_OF_A_RESOURCE = {Part.MACHINE, Part.WORKER, Part.TOOL, Part.BUFFER}
_ON_THE_WAY = {Kind.STANDING: Part.CHARGE, Kind.QUEUE: Part.CHARGE, Kind.CHARGE: Part.CHARGE}
_AFTER = {None: "", Part.EARLIER: " left", Part.RELEASE: " after the release"}


@dataclass(frozen=True)
class Link:
    """Part of an operation, of the `trip` to it, or of that trip's `empty` leg."""

    part: Part
    start: float
    end: float
    job: str | None = None
    lot: int | None = None
    op: int | None = None
    trip: bool = False
    resource: str | None = None
    empty: bool = False


class Cause(NamedTuple):
    """A part of the time, with its resource where one can be the bottleneck."""

    part: Part
    resource: str | None


@dataclass(frozen=True)
class Bottleneck:
    """The largest cause along a chain, and its `share` of the time that the schedule decides.

    That time begins `after` the release or the replan, if the chain has one. Where the cause is
    the working hours, `within` is the largest one within them.
    """

    cause: Cause
    time: float
    share: float
    after: Part | None
    within: Cause | None


class _Piece(NamedTuple):
    """One task's links, and the index of the piece that comes before them."""

    links: list[Link]
    before: int


@dataclass(frozen=True)
class Why:
    """`chain` runs without a gap from time 0 to the finish, so `parts` add up to it exactly.

    Work that holds the next link up only by occupying a machine, worker, tool or AGV counts as
    waiting for that resource. `late` explains each late order's finish in the same way.
    """

    parts: dict[Part, float]
    bottleneck: str
    _pieces: list[_Piece] = field(repr=False, compare=False)
    _last: int = field(repr=False, compare=False)
    late: dict[str, Why] = field(default_factory=dict)
    _bottleneck: Bottleneck | None = field(default=None, repr=False, compare=False)

    @cached_property
    def chain(self) -> tuple[Link, ...]:
        """Put together when asked for: thousands of late orders share most of their links."""
        backwards, index = [], self._last
        while index != NONE:
            links, index = self._pieces[index]
            backwards.append(links)
        return tuple(chain.from_iterable(reversed(backwards)))


def explain(shop: Shop, run: Run, *, job: str | None = None) -> Why:
    """Explains the makespan, or the finish of `job`. For traffic, pass `run.with_traffic`."""
    if run.shop != shop:
        raise InputError("The run is of another shop.")
    if run.deadlock:
        raise NoScheduleError(f"The schedule never ends, as it deadlocks: {run.deadlock}")
    chains = _Chains(run.trace)
    finish = run.trace.finish
    if job is not None:
        if job not in shop.job_by_id:
            raise InputError(f'There is no job "{job}".{did_you_mean(job, shop.job_by_id)}')
        return chains.why(job)
    late = {order: chains.why(order) for order, lateness in run.lateness.items() if lateness > 0}
    return replace(chains.why(max(finish, key=finish.__getitem__, default=None)), late=late)


def bottleneck_of(why: Why) -> Bottleneck | None:
    """What `why.bottleneck` says, as data. None where nothing that is left decides the finish."""
    return why._bottleneck


class _Chains:
    def __init__(self, trace: Trace) -> None:
        self.trace, self.script, self.holds = trace, trace.script, Holds(trace)
        self.lasts = {
            (self.script.start.lots[route[-1].lot].job.id, trace.over(route[-1].index)): route[-1]
            for route in self.script.routes
            if route
        }
        self.pieces: list[_Piece] = []
        # For each piece, the ticks of the whole chain up to it.
        self.totals: list[Totals] = []
        self.known: dict[tuple[int, Part | None, int], int] = {}

    def why(self, job: str | None) -> Why:
        finish = self.trace.finish.get(job or "", 0)
        task = self.lasts.get((job or "", finish))
        last = (
            self._ending_with(task) if task else self._add([Link(Part.EARLIER, 0, to_time(finish))])
        )
        ticks = dict.fromkeys(Part, 0)
        for (part, _), total in self.totals[last].items():
            ticks[part] += total
        parts = {part: to_time(total) for part, total in ticks.items() if total}
        found = _bottleneck(self.totals[last])
        sentence = bottleneck_sentence(self.script.shop, found, duration)
        return Why(parts, sentence, self.pieces, last, _bottleneck=found)

    def _add(self, links: list[Link], before: int = NONE) -> int:
        totals: Totals = Counter() if before == NONE else self.totals[before].copy()
        for link in links:
            named = link.part in _OF_A_RESOURCE
            length = to_ticks(link.end) - to_ticks(link.start)
            totals[link.part, link.resource if named else None] += length
        self.pieces.append(_Piece(links, before))
        self.totals.append(totals)
        return len(self.pieces) - 1

    def _ending_with(self, task: Task) -> int:
        new, hold = [], Hold(self.trace.over(task.index), task.index)
        last = _key(hold)
        while hold.after != NONE and (key := _key(hold)) not in self.known:
            links, hold = self._links(self.script.tasks[hold.after], hold)
            new.append((key, links))
        before = self.known.get(_key(hold), NONE)
        for key, links in reversed(new):
            before = self.known[key] = self._add(links, before)
        return self.known[last]

    def _links(self, task: Task, holds_up: Hold) -> tuple[list[Link], Hold]:
        """From the end of the task that held this one up to where this one lets go."""
        hold, lot = self.holds.of(task), self.script.start.lots[task.lot]
        waits = [*hold.waits, *self._doing(task, holds_up)]
        if holds_up.part is None and task.wait:
            waits.append(Wait(Part.WAIT, self.trace.end[task.index], self.trace.over(task.index)))
        elif holds_up.part is Part.WORKER:
            # The step may run on without this worker.
            waits = [wait._replace(until=min(wait.until, holds_up.free)) for wait in waits]
        empty: list[Wait] = []
        if isinstance(task, TripTask) and hold.part is Part.AGV:
            for leg, phases, drive in self.trace.approach[task.index]:
                for kind, since, until in phases:
                    wait = Wait(_ON_THE_WAY.get(kind, Part.AGV), since, until, task.agv)
                    empty += self._drive(leg, drive, wait) if kind is Kind.EMPTY else [wait]
        waits[:0] = empty
        if hold.after == NONE:
            waits[:0] = self._lead_in(task, hold, waits[0].since)
        who = (lot.job.id, lot.number, task.op, isinstance(task, TripTask))
        links: list[Link] = []
        for wait in (wait for wait in waits if wait.until > wait.since):
            start, end = to_time(wait.since), to_time(wait.until)
            link = Link(wait.part, start, end, *who, wait.resource, wait in empty)
            if links and replace(links[-1], start=start, end=end) == link:
                link = replace(link, start=links.pop().start)
            links.append(link)
        return links, hold

    def _lead_in(self, task: Task, hold: Hold, until: int) -> list[Wait]:
        release = to_ticks(self.script.start.lots[task.lot].job.release)
        replanned = self.script.start.at if hold.part is None and release == until else until
        return [Wait(Part.EARLIER, 0, replanned), Wait(Part.RELEASE, replanned, until)]

    def _doing(self, task: Task, holds_up: Hold) -> Iterator[Wait]:
        for kind, since, until in self.trace.phases[task.index]:
            if isinstance(task, WorkTask):
                if kind is Kind.PAUSE:
                    yield from self.holds.paused(task, since, until)
                elif kind is Kind.OUTSIDE:
                    yield Wait(Part.OUTSIDE, since, until)
                elif kind is Kind.SETUP:
                    yield Wait(Part.SETUP, since, until, task.machine)
                else:
                    resource = holds_up.resource or task.machine
                    yield Wait(holds_up.part or Part.PROCESSING, since, until, resource)
            elif kind is Kind.FULL:
                yield Wait(Part.BUFFER, since, until, task.destination)
            else:
                wait = Wait(holds_up.part or Part.TRAVEL, since, until, task.agv)
                drive = self.trace.drives[task.index] if kind is Kind.LOADED else None
                yield from self._drive(task.loaded, drive, wait)

    def _drive(self, leg: Leg, drive: Drive | None, whole: Wait) -> list[Wait]:
        """Giving way is traffic, and so is the driving beyond the free-flow time."""
        if drive is None:
            return [whole]
        left, waits = leg.shortest.driving if leg.shortest else 0, list[Wait]()
        for move in drive.moves():
            free = min(left, move.until - move.since) if move.origin != move.destination else 0
            left -= free
            waits.append(Wait(whole.part, move.since, move.since + free, drive.agv))
            waits.append(Wait(Part.TRAFFIC, move.since + free, move.until, drive.agv))
        return waits


def _key(hold: Hold) -> tuple[int, Part | None, int]:
    """Holds with one key have the same chain behind them."""
    return hold.after, hold.part, hold.free if hold.part is Part.WORKER else 0


def _bottleneck(ticks: Totals) -> Bottleneck | None:
    ahead = Counter({Cause(*key): t for key, t in ticks.items() if t and key[0] in _BOTTLENECKS})
    if not ahead:
        return None
    (cause, most), *others = ahead.most_common(2)
    after = next((part for part in (Part.RELEASE, Part.EARLIER) if ticks[part, None]), None)
    # Nights outweigh all else in a shop with one shift, and a planner cannot do without them.
    within = others[0][0] if cause.part is Part.SHIFT and others else None
    return Bottleneck(cause, to_time(most), most / ahead.total(), after, within)


def bottleneck_sentence(
    shop: Shop, found: Bottleneck | None, length: Callable[[Shop, float], str]
) -> str:
    """`length` writes a length of time."""
    if found is None:
        return "There is no bottleneck: nothing that is left to do decides the finish."

    def words(cause: Cause) -> tuple[str, str]:
        subject, doing = _BOTTLENECKS[cause.part]
        return subject.format(resource_label(shop, cause.resource or "")), doing

    subject, doing = words(found.cause)
    sentence = f"The bottleneck is {subject}: {doing} takes {length(shop, found.time)}"
    sentence += f", {found.share:.0%} of the time{_AFTER[found.after]}"
    if found.within:
        sentence += f"; within them it is {words(found.within)[0]}"
    return f"{sentence}."
