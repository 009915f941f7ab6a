"""What happened when a schedule ran in the twin. Times are in the shop's unit."""

from __future__ import annotations

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate
from typing import TYPE_CHECKING

from shoptwin.base.ticks import to_ticks, to_time
from shoptwin.shop.model import Period, Shop
from shoptwin.shop.reserve import top_ups
from shoptwin.shop.schedule import Schedule
from shoptwin.shop.spans import Span
from shoptwin.twin.busy_times import busy_times_of
from shoptwin.twin.events import Event, Kind
from shoptwin.twin.log import events_of
from shoptwin.twin.use import BusyTimes, Use

if TYPE_CHECKING:
    from shoptwin.shop.violation import Violation
    from shoptwin.twin.trace import Trace

__all__ = ["Deadlock", "Run", "Use"]


@dataclass(frozen=True)
class Deadlock:
    """`cycle` holds one clause per wait; each waits on the next, and the last on the first."""

    time: float
    cycle: tuple[str, ...]

    def __str__(self) -> str:
        return "; ".join(self.cycle) + "."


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
    def busy_times(self) -> BusyTimes:
        return busy_times_of(self.trace)

    @property
    def use_period(self) -> Span:
        """In ticks, from the schedule's beginning until the last order is done or all is stuck."""
        trace, begins = self.trace, self.trace.script.start.at
        return begins, max(begins, trace.makespan if trace.complete else trace.until)

    @cached_property
    def use(self) -> Use:
        return self.busy_times.use(self.trace.script.compiled, *self.use_period)

    @cached_property
    def empty_share(self) -> float | None:
        """The share of AGV travel that carried nothing; None where nothing was driven."""
        empty, loaded = (self.busy_times.total("agv", kind) for kind in (Kind.EMPTY, Kind.LOADED))
        return empty / (empty + loaded) if empty + loaded else None

    @cached_property
    def charge(self) -> dict[str, tuple[tuple[float, float], ...]]:
        """For each AGV with a battery, (time, share of a full charge), joined by straight lines."""
        charging = self.trace.script.compiled.charging
        if charging is None:
            return {}
        charge = dict(self.trace.charge)
        for leg, since, until in top_ups(self.shop):
            if leg.agv in charge:
                (_, then), *later = charge[leg.agv]
                gained = (until - since) * charging.range // charging.charge_time
                charge[leg.agv] = [(since, then - gained), (until, then), *later]
        return {
            agv: tuple((to_time(at), charging.share(level)) for at, level in dict.fromkeys(levels))
            for agv, levels in charge.items()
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
