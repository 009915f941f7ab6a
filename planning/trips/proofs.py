"""Reasons, which a planner can check, why no trips at all keep a schedule's times (ticks)."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from shoptwin.base.ticks import NEVER, to_time
from shoptwin.shop.checker import check
from shoptwin.shop.display import count, duration, moment
from shoptwin.shop.schedule import Schedule
from shoptwin.shop.violation import CANNOT_RUN, Violation
from shoptwin.twin.policies.plan.safe_order import safe_order
from shoptwin.twin.policies.plan.windows import Window
from shoptwin.twin.run import Deadlock
from shoptwin.twin.script import Script
from shoptwin.twin.tasks import TripTask

_MOST_NAMED = 6
# Only so many trips that are needed one after another make a proof, which keeps the cost linear.
_NEARBY = 2000


def proof(
    script: Script, windows: dict[int, Window], schedule: Schedule, deadlock: Deadlock | None
) -> Violation | None:
    """The simplest that is found. `deadlock` is the one that the dispatcher ended in, if any."""
    # The twin leaves out rows without real times, which the checker cannot read.
    rows = (row for row in schedule.operations if math.isfinite(row.start + row.end))
    schedule = Schedule(tuple(rows), charges=schedule.charges)
    # Whether an AGV gets to its stated stops hangs on the trips, but not whether there is a place.
    faults = check(script.shop, replace(schedule, charges=()))
    of_stops = check(script.shop, schedule) if schedule.charges else ()
    for fault in (*faults, *(each for each in of_stops if each.kind == "charger")):
        if fault.kind != "missing trip":
            message = f"Whatever the trips, this fault remains: {fault.message}"
            return replace(fault, kind=CANNOT_RUN, message=message)
    proofs = _Proofs(script, windows)
    for found in (proofs.short_gaps, proofs.too_much_driving, proofs.too_many_at_once):
        if violation := next(found(), None):
            return violation
    if deadlock and safe_order(script, windows).none_exists:
        message = (
            f"With the planned order of the steps and {count(script.shop.agvs, 'AGV')}, every "
            f"order of the trips ends in a deadlock, such as this: {deadlock}"
        )
        return Violation(CANNOT_RUN, message, time=deadlock.time)
    return None


class _Proofs:
    def __init__(self, script: Script, windows: dict[int, Window]) -> None:
        self._script, self._shop = script, script.shop
        needed = (trip for trip in script.trips if windows[trip.index].closes < NEVER)
        self._trips = sorted(needed, key=lambda trip: windows[trip.index].closes)
        self._windows = [windows[trip.index] for trip in self._trips]
        times = np.array([window[:3] for window in self._windows], np.int64).reshape(-1, 3)
        self._opens, self._closes, self._lengths = times.T

    def short_gaps(self) -> Iterator[Violation]:
        short = np.flatnonzero(self._opens + self._lengths > self._closes)
        for number in short[:1]:
            trip, (opens, _, length, work, _) = self._trips[number], self._windows[number]
            assert work is not None
            others = f"; {count(len(short), 'gap')} are too short in all" if len(short) > 1 else ""
            direct = work.after == trip.index
            goal = f"{self._script.name(work)} is planned to start at {self._at(work.not_before)}"
            cause = f"cannot start before {self._at(opens)} and takes {self._for(length)}, but "
            if not direct:
                cause += f"must be over by {self._at(self._windows[number].closes)}, as "
            yield self._about(trip, cause + goal + others, opens)

    def too_much_driving(self) -> Iterator[Violation]:
        """The shortest span whose own trips take longer than all AGVs are in service."""
        found = []
        for since in np.unique(self._opens).tolist():
            first = int(np.searchsorted(self._closes, since))
            inside = first + np.flatnonzero(self._opens[first : first + _NEARBY] >= since)
            needed, until = np.cumsum(self._lengths[inside]), self._closes[inside]
            for last in np.flatnonzero(needed > self._in_service(since, until))[:1]:
                found.append((int(until[last]) - since, since))
        for length, since in sorted(found)[:1]:
            until = since + length
            inside = np.flatnonzero((self._opens >= since) & (self._closes <= until))
            needed, there = self._lengths[inside].sum(), self._in_service(since, np.array([until]))
            message = (
                f"Between {self._at(since)} and {self._at(until)}, {count(len(inside), 'trip')} "
                f"must be made: {self._names(inside.tolist())}. That takes "
                f"{self._for(int(needed))} without any empty leg, but the fleet of "
                f"{self._shop.agvs} has only {self._for(int(there[0]))} in that time."
            )
            yield Violation(CANNOT_RUN, message, time=to_time(since))

    def too_many_at_once(self) -> Iterator[Violation]:
        """More trips than AGVs, of which no AGV can make two in time."""
        layout, agvs = self._shop.layout, self._shop.agvs
        assert layout is not None
        # An AGV may get there by way of other errands, where the matrix has shortcuts.
        drive = np.array(layout.shortest_ticks, np.int64)
        origins = np.array([layout.index[trip.origin] for trip in self._trips], np.int64)
        ends = np.array([layout.index[trip.destination] for trip in self._trips], np.int64)
        over, latest = self._opens + self._lengths, self._closes - self._lengths

        def clashing(one: int, among: np.ndarray) -> np.ndarray:
            not_after = over[one] + drive[ends[one], origins[among]] > latest[among]
            not_before = over[among] + drive[ends[among], origins[one]] > latest[one]
            clashes: np.ndarray = among[not_after & not_before & (among != one)]
            return clashes

        for first in range(len(self._trips)):
            nearby = np.arange(max(0, first - _NEARBY // 2), min(len(over), first + _NEARBY // 2))
            group, rivals = [first], clashing(first, nearby)
            rivals = rivals[np.argsort(latest[rivals] - self._opens[rivals], kind="stable")]
            while len(group) <= agvs < len(group) + len(rivals):
                group.append(int(rivals[0]))
                rivals = clashing(group[-1], rivals)
            if len(group) > agvs:
                message = (
                    f"No AGV can make two of these {len(group)} trips in time, with the empty leg "
                    f"between them, and the fleet has {agvs}: {self._names(sorted(group))}."
                )
                yield Violation(CANNOT_RUN, message, time=to_time(int(self._opens[group].min())))

    def _in_service(self, since: int, until: np.ndarray) -> np.ndarray:
        """The AGVs' time from `since` to each of `until`. In floats, as the sum can be huge."""
        total, compiled = np.zeros(len(until)), self._script.compiled
        free = [max(since, each) for each in self._script.start.agv_free.values()]
        for begins in set(free):
            total += free.count(begins) * np.maximum(0.0, until - begins)
        for agv, spans in compiled.agv_absences.items():
            for away, back in spans:
                away = max(away, since, self._script.start.agv_free[agv])
                total -= np.maximum(0, np.minimum(back, until) - away)
        return total

    def _names(self, numbers: list[int]) -> str:
        names = [
            f"{self._script.name(self._trips[number])} (ready at {self._at(self._opens[number])}, "
            f"needed at {self._at(self._closes[number])})"
            for number in numbers[:_MOST_NAMED]
        ]
        more = len(numbers) - len(names)
        return ", ".join(names) + (f" and {more:,} more" if more else "")

    def _about(self, trip: TripTask, cause: str, time: int) -> Violation:
        return replace(
            self._script.violation(CANNOT_RUN, trip, cause, to_time(time)), resource=None
        )

    def _at(self, ticks: int) -> str:
        return moment(self._shop, to_time(int(ticks)))

    def _for(self, ticks: int) -> str:
        return duration(self._shop, to_time(ticks))
