"""What happened when a schedule ran in the twin. Times are in the shop's unit."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import accumulate
from typing import TYPE_CHECKING

from shoptwin.base.ticks import to_ticks, to_time
from shoptwin.shop.calendars import Calendar
from shoptwin.shop.model import Period, Shop
from shoptwin.shop.schedule import Schedule
from shoptwin.shop.spans import merge
from shoptwin.twin.events import Event, Kind
from shoptwin.twin.log import events_of

if TYPE_CHECKING:
    from shoptwin.shop.violation import Violation
    from shoptwin.twin.trace import Trace

_BUSY = {Kind.SETUP, Kind.PROCESS, Kind.EMPTY, Kind.LOAD, Kind.LOADED, Kind.UNLOAD}


@dataclass(frozen=True)
class Deadlock:
    """`cycle` holds one clause per wait; each waits on the next, and the last on the first."""

    time: float
    cycle: tuple[str, ...]

    def __str__(self) -> str:
        return "; ".join(self.cycle) + "."


@dataclass(frozen=True)
class Use:
    """The share of its open time, up to the end of the run, that each resource was busy.

    A machine that needs a worker for all its work is open only while one who can run it is in.
    """

    machines: dict[str, float]
    workers: dict[str, float]
    agvs: dict[str, float]


@dataclass(frozen=True)
class Run:
    """A replay. On tracks, `with_traffic` is the run in which every drive is booked lane by lane.

    For a schedule that states its routes, as every plan's does, the two are alike.

    `schedule` holds the times that really came about. After a deadlock the objectives are None,
    and the rest covers what ran until then. `buffer_needed` gives sizes with which no full buffer
    would hold this schedule up.
    """

    makespan: float | None
    continuous_work: float | None
    tardiness: float | None
    violations: tuple[Violation, ...]
    deadlock: Deadlock | None
    first_slip: Violation | None
    notes: tuple[str, ...]
    shop: Shop = field(repr=False)
    schedule: Schedule = field(repr=False)
    finish: dict[str, float] = field(repr=False)
    stretches: dict[str, tuple[Period, ...]] = field(repr=False)
    buffer_needed: dict[str, int] = field(repr=False)
    trace: Trace = field(repr=False, compare=False)
    with_traffic: Run | None = field(default=None, repr=False)
    weighted_tardiness: float | None = field(default=None, repr=False)

    @cached_property
    def events(self) -> tuple[Event, ...]:
        """The flat log, written out when first asked for."""
        return events_of(self.trace)

    @property
    def feasible(self) -> bool:
        return not self.violations

    @property
    def makespan_with_traffic(self) -> float | None:
        """None where no traffic was simulated, as on a travel matrix."""
        return self.with_traffic.makespan if self.with_traffic else None

    @property
    def traffic_delay(self) -> float | None:
        if self.makespan is None or self.makespan_with_traffic is None:
            return None
        return to_time(to_ticks(self.makespan_with_traffic) - to_ticks(self.makespan))

    @cached_property
    def lateness(self) -> dict[str, float]:
        """Finish minus due date, negative when early, for each finished order that has one."""
        late = self.trace.script.compiled.lateness(self.trace.finish)
        return {job: to_time(ticks) for job, ticks in late.items()}

    @cached_property
    def use(self) -> Use:
        busy: Counter[tuple[str, str | None]] = Counter()
        for event in self.events:
            if event.kind in _BUSY:
                for group in ("machine", "worker", "agv"):
                    busy[group, getattr(event, group)] += event.until - event.since
        script = self.trace.script
        begins = script.start.at
        ends = max((event.until for event in self.events), default=begins)

        @cache
        def open_ticks(calendars: frozenset[Calendar]) -> int:
            spans = merge(span for each in calendars for span in each.open_between(begins, ends))
            return max(1, sum(until - since for since, until in spans))

        def share(group: str, name: str, *calendars: Calendar) -> float:
            return busy[group, name] / open_ticks(frozenset(calendars))

        alone = {work.machine for work in script.works if work.step.attended is not None}

        def manned(machine: str) -> Iterator[Calendar]:
            crew = (machine not in alone and self.shop.crews[self.shop.group_of[machine]]) or (
                None,
            )
            return (script.calendars.of(machine, worker) for worker in crew)

        return Use(
            {m: share("machine", m, *manned(m)) for m in self.shop.singles},
            {w: share("worker", w, hours) for w, hours in script.calendars.workers.items()},
            {agv: share("agv", agv, Calendar()) for agv in self.shop.agv_ids},
        )

    @cached_property
    def empty_share(self) -> float | None:
        """The share of AGV travel that carried nothing; None where nothing was driven."""
        empty, loaded = (
            sum(event.until - event.since for event in self.events if event.kind is kind)
            for kind in (Kind.EMPTY, Kind.LOADED)
        )
        return empty / (empty + loaded) if empty + loaded else None

    @cached_property
    def charge(self) -> dict[str, tuple[tuple[float, float], ...]]:
        """For each AGV with a battery, (time, share of a full charge), joined by straight lines."""
        charging = self.trace.script.compiled.charging
        return {
            agv: tuple((to_time(at), level / charging.range) for at, level in dict.fromkeys(levels))
            for agv, levels in self.trace.charge.items()
            if charging
        }

    @cached_property
    def buffer_levels(self) -> dict[str, tuple[tuple[float, int], ...]]:
        """For each machine, (time, lots in its buffer from then on) at every change."""
        changes: dict[str | None, Counter[int]] = defaultdict(Counter)
        for event in self.events:
            if event.kind is Kind.BUFFER:
                changes[event.machine][event.since] += 1
                changes[event.machine][event.until] -= 1
        levels = {}
        for machine in self.trace.script.compiled.buffers:
            moments = sorted(moment for moment, change in changes[machine].items() if change)
            counts = accumulate(changes[machine][moment] for moment in moments)
            levels[machine] = tuple(zip(map(to_time, moments), counts, strict=True))
        return levels

    @cached_property
    def peak_buffers(self) -> dict[str, int]:
        return {
            machine: max((level for _, level in levels), default=0)
            for machine, levels in self.buffer_levels.items()
        }
