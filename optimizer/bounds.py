"""Values that no schedule of a shop can beat."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from shoptwin.base.ticks import NEVER, to_ticks, to_time
from shoptwin.shop.calendars import Calendar, Calendars
from shoptwin.shop.model import Operation, Shop
from shoptwin.shop.objectives import finish_times, measured
from shoptwin.shop.schedule import Schedule
from shoptwin.shop.start import Lot, Start, start_of

# Resource sets tried for a load bound. Any number gives a valid bound.
_MOST_GROUPS = 60
_MOST_WINDOWS = 2000


@dataclass(frozen=True)
class _Step:
    """An operation at its best: its earliest start, least time and least time after it."""

    head: int
    time: int
    tail: int
    machines: frozenset[str]
    workers: frozenset[str]
    pausable: bool


def lower_bounds(shop: Shop) -> dict[str, float]:
    """Bounds from each lot's chain with travel, and from machine, worker and AGV load."""
    start, calendars, floor = start_of(shop), Calendars(shop), _Floor(shop)
    past = measured(shop, Schedule(()))
    finish = {job: to_ticks(time) for job, time in finish_times(shop, Schedule(())).items()}
    steps: list[_Step] = []
    carrying = 0
    for lot in start.lots:
        chain, end = floor.chain(lot)
        steps += chain
        carrying += floor.least_carrying(lot)
        if chain or end > lot.ready:
            finish[lot.job.id] = max(end, finish.get(lot.job.id, 0))
    grain = _grain(shop, start, calendars)
    makespan = max(
        max(finish.values(), default=0),
        _load_bound([(s.machines, s) for s in steps], calendars.machines, grain),
        _load_bound([(s.workers, s) for s in steps if s.workers], calendars.workers, grain),
        start.at + -(-carrying // shop.agvs) if carrying else 0,
    )
    manned = [step for step in steps if step.workers]
    window = _shortest_window(shop, calendars) if manned else 0
    # Split in two, a step keeps one half whole; split more often, it fills a whole window.
    unbroken = (s.time if _unbroken(s, calendars) else min(s.time // 2, window) for s in manned)
    bounds = {
        "makespan": to_time(-(-makespan // grain) * grain),
        "continuous_work": max(to_time(max(unbroken, default=0)), past.continuous_work or 0),
    }
    if past.tardiness is not None:
        dues = ((job.id, to_ticks(job.due)) for job in shop.jobs if job.due is not None)
        bounds["tardiness"] = to_time(sum(max(0, finish.get(job, 0) - due) for job, due in dues))
    return bounds


class _Floor:
    """Cheapest ways of a lot through its machines."""

    def __init__(self, shop: Shop) -> None:
        self.shop = shop
        self.handling = to_ticks(shop.rules.load_time) + to_ticks(shop.rules.unload_time)
        self.home = shop.layout.depot if shop.layout and shop.rules.return_to_depot else None
        self._crews: dict[tuple[frozenset[str], frozenset[str]], frozenset[str]] = {}

    def trip(self, origin: str | None, destination: str | None) -> int:
        layout = self.shop.layout
        if layout is None or origin is None or destination is None or origin == destination:
            return 0
        return layout.drive_ticks(origin, destination) + self.handling

    def chain(self, lot: Lot) -> tuple[list[_Step], int]:
        """The lot's steps, and its earliest finish if it had the shop to itself."""
        operations = [lot.job.operations[op - 1] for op in lot.remaining]
        times = [_times(o, lot.pieces(op)) for o, op in zip(operations, lot.remaining, strict=True)]
        heads, ends = [], {lot.station: lot.ready}
        for options in times:
            starts = {m: min(t + self.trip(at, m) for at, t in ends.items()) for m in options}
            heads.append(min(starts.values()))
            ends = {m: starts[m] + time for m, time in options.items()}
        steps, after = [], {self.home: 0}
        for operation, options, head in zip(
            operations[::-1], times[::-1], heads[::-1], strict=True
        ):
            tails = {m: min(self.trip(m, to) + t for to, t in after.items()) for m in options}
            after = {m: tails[m] + time for m, time in options.items()}
            time, tail, crew = min(options.values()), min(tails.values()), self._crew(operation)
            steps.append(_Step(head, time, tail, frozenset(options), crew, operation.pausable))
        return steps, min(t + self.trip(at, self.home) for at, t in ends.items())

    def least_carrying(self, lot: Lot) -> int:
        if self.shop.layout is None:
            return 0
        costs = {lot.station: 0}
        for op in lot.remaining:
            machines = {option.machine for option in lot.job.operations[op - 1].options}
            costs = {m: min(t + self.trip(at, m) for at, t in costs.items()) for m in machines}
        return min(t + self.trip(at, self.home) for at, t in costs.items())

    def _crew(self, operation: Operation) -> frozenset[str]:
        named = frozenset(option.worker for option in operation.options if option.worker)
        key = named, frozenset(o.machine for o in operation.options if o.worker is None)
        if key not in self._crews:
            self._crews[key] = named.union(*(self.shop.crews[machine] for machine in key[1]))
        return self._crews[key]


def _times(operation: Operation, pieces: int) -> dict[str, int]:
    times: dict[str, int] = {}
    for option in operation.options:
        ticks = to_ticks(option.time) * pieces
        times[option.machine] = min(ticks, times.get(option.machine, ticks))
    return times


def _unbroken(step: _Step, calendars: Calendars) -> bool:
    """Whether no pause can split the step into two stretches."""
    return (
        not step.pausable
        or calendars.always_open
        or (
            all(calendars.machines[machine].always_open for machine in step.machines)
            and all(calendars.workers[worker].always_open for worker in step.workers)
        )
    )


def _shortest_window(shop: Shop, calendars: Calendars) -> int:
    """The least time between two pauses of a machine and its worker, or 0 if too many to list."""
    shortest = NEVER
    for calendar in {calendars.of(m, w) for m, crew in shop.crews.items() for w in crew}:
        repeats_from = calendar.once[-1][1] if calendar.once else 0
        for count, (opens, closes) in enumerate(calendar.windows(0)):
            if opens > repeats_from + calendar.week:
                break
            if count > _MOST_WINDOWS:
                return 0
            shortest = min(shortest, closes - opens) if opens else shortest
    return shortest


def _load_bound(
    needs: list[tuple[frozenset[str], _Step]], calendars: dict[str, Calendar], grain: int
) -> int:
    """The steps that only a group of resources can do must fit into the group's open time."""
    by_group: dict[frozenset[str], list[_Step]] = defaultdict(list)
    for group, step in needs:
        by_group[group].append(step)
    busiest = sorted(by_group, key=lambda g: -sum(s.time for s in by_group[g]) / len(g))
    bound = 0
    for group in [frozenset(calendars), *busiest[:_MOST_GROUPS]] if needs else []:
        steps = [step for inner, some in by_group.items() if inner <= group for step in some]
        head, load = min(step.head for step in steps), sum(step.time for step in steps)
        end = _filled([calendars[resource] for resource in group], head, load, grain)
        bound = max(bound, end + min(step.tail for step in steps))
    return bound


def _filled(calendars: list[Calendar], since: int, load: int, grain: int) -> int:
    """The first moment by which the calendars have been open for `load` in all."""
    if all(calendar.always_open for calendar in calendars):
        return since + -(-load // len(calendars))
    copies = {calendar: calendars.count(calendar) for calendar in calendars}
    reach = max(load // len(calendars), grain)
    while True:
        spans = [(*s, n) for c, n in copies.items() for s in c.open_between(since, since + reach)]
        if sum((end - start) * count for start, end, count in spans) >= load:
            break
        if len(spans) > _MOST_WINDOWS * len(copies) or reach > NEVER // 4:
            return since + reach
        reach *= 2
    starts, ends, counts = np.array(spans, np.int64).reshape(-1, 3).T
    low, high = since, since + reach
    while low < high:
        middle = (low + high) // 2
        if ((np.clip(middle, starts, ends) - starts) * counts).sum() >= load:
            high = middle
        else:
            low = middle + 1
    return low


def _grain(shop: Shop, start: Start, calendars: Calendars) -> int:
    """The largest tick count that divides every time of the shop, and so the best makespan."""
    rules = shop.rules
    times: list[float] = [rules.load_time, rules.unload_time]
    if rules.max_continuous_work is not None:
        times += [rules.max_continuous_work, rules.min_rest]
    times += [setup.time for setup in shop.setups]
    times += {option.time for job in shop.jobs for o in job.operations for option in o.options}
    every = (*calendars.machines.values(), *calendars.workers.values())
    rows: Iterable[Iterable[int]] = (
        map(to_ticks, times),
        (lot.ready for lot in start.lots),
        (start.at, *start.machine_free.values(), *start.agv_free.values()),
        *(shop.layout.ticks if shop.layout else ()),
        *(span for span in start.last_stretch.values() if span),
        *(span for c in every for span in (*c.once, *c.weekly, (c.week,))),
    )
    return math.gcd(*(math.gcd(*row) for row in rows)) or 1
