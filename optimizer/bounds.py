"""Values that no schedule of a shop can beat."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from shoptwin.base.ticks import NEVER, to_time
from shoptwin.optimizer.setup_bounds import sure_setups
from shoptwin.shop.calendars import Calendar, Calendars
from shoptwin.shop.compiled import CompiledShop, compile_shop
from shoptwin.shop.features import features_of
from shoptwin.shop.model import Shop
from shoptwin.shop.start import Lot
from shoptwin.shop.steps import Choice, Step

# The features under which every bound here has been shown to hold.
SUPPORTED = (
    "workers",
    "per-worker times",
    "transport",
    "calendars",
    "set-ups",
    "lots",
    "releases",
    "due dates",
    "loading times",
    "return to depot",
    "work limit",
    "buffers",
    "progress",
    "set-ups per step",
    "fixed times",
    "unattended time",
    "waits",
    "outside steps",
    "tools",
    "machine groups",
    "assemblies",
    "weights",
    "handover",
    "batteries",
    "absent AGVs",
    "pins",
)
# Resource sets tried for a load bound. Any number gives a valid bound.
_MOST_GROUPS = 60
_MOST_WINDOWS = 2000


@dataclass(frozen=True)
class _Need:
    """A step at its best: its earliest start, least time and least time after it.

    `manned` is the least time for which it holds a worker.
    """

    head: int
    time: int
    manned: int
    tail: int
    machines: frozenset[str]
    workers: frozenset[str]
    pausable: bool
    tool: str | None
    step: int = -1


def lower_bounds(shop: Shop) -> dict[str, float]:
    """Bounds from each lot's chain with travel, and from machine, worker and AGV load.

    In a shop with a feature that they do not list, only the work already done bounds anything.
    """
    compiled = compile_shop(shop)
    start, finish = compiled.start, dict(compiled.start.finish)
    makespan, work = max(finish.values(), default=0), start.longest_stretch
    if set(features_of(shop)) <= set(SUPPORTED):
        floor = _Floor(compiled)
        needs = _needs(floor, finish)
        makespan = _makespan(
            floor, [*needs, *_setup_needs(compiled, needs)], max(finish.values(), default=0)
        )
        work = max(work, _continuous_work(compiled, needs))
    bounds = {"makespan": to_time(makespan), "continuous_work": to_time(work)}
    # A job with nothing done and nothing left has no finish, and counts as done at time 0.
    finish = dict.fromkeys(compiled.dues, 0) | finish
    if (tardiness := compiled.tardiness(finish)) is not None:
        bounds["tardiness"] = to_time(tardiness)
    if (weighted := compiled.weighted_tardiness(finish)) is not None:
        bounds["weighted_tardiness"] = to_time(weighted)
    return bounds


def _needs(floor: "_Floor", finish: dict[str, int]) -> list[_Need]:
    """Also enters each job's earliest finish."""
    compiled = floor.compiled
    turns = {job: turn for turn, job in enumerate(compiled.components_first)}
    chains = []
    for lot in sorted(compiled.start.lots, key=lambda lot: turns[lot.job.id]):
        ready = max([lot.ready, *(finish.get(job, 0) for job in lot.components)])
        chain, end = floor.chain(lot, ready)
        chains.append((lot, chain, end - ready))
        if chain or end > lot.ready:
            finish[lot.job.id] = max(end, finish.get(lot.job.id, 0))
    # What must follow a job, in the assemblies that wait for it.
    after: dict[str, int] = defaultdict(int)
    needs: list[_Need] = []
    for lot, chain, length in reversed(chains):
        tail = after[lot.job.id]
        needs += (replace(need, tail=need.tail + tail) for need in chain) if tail else chain
        for job in lot.components:
            after[job] = max(after[job], length + tail)
    return needs


def _setup_needs(compiled: CompiledShop, needs: list[_Need]) -> Iterator[_Need]:
    shop, by_step, ends = compiled.shop, {need.step: need for need in needs}, {}
    for time, machines, steps in sure_setups(compiled):
        if id(steps) not in ends:
            its = [by_step[step.index] for step in steps]
            ends[id(steps)] = steps, min(n.head for n in its), min(n.tail for n in its)
        _, head, tail = ends[id(steps)]
        crew = frozenset(w for machine in machines for w in shop.crews[shop.group_of[machine]])
        if time:
            yield _Need(head, time, time, tail, machines, crew, True, None)


def _makespan(floor: "_Floor", needs: list[_Need], longest_chain: int) -> int:
    compiled = floor.compiled
    start, calendars, grain = compiled.start, compiled.calendars, compiled.grain
    carrying = sum(map(floor.least_carrying, start.lots))
    makespan = max(
        longest_chain,
        _load_bound([(n.machines, n) for n in needs if n.machines], calendars.machines, grain),
        _load_bound(
            [(n.workers, _manned(n)) for n in needs if n.workers], calendars.workers, grain
        ),
        _tool_bound(needs, compiled.tools),
        start.at + -(-carrying // compiled.shop.agvs) if carrying else 0,
    )
    return -(-makespan // grain) * grain


def _manned(need: _Need) -> _Need:
    """The part of a step that holds its worker."""
    if need.manned == need.time:
        return need
    return replace(need, time=need.manned)


def _tool_bound(needs: list[_Need], counts: dict[str, int]) -> int:
    by_tool: dict[str, list[_Need]] = defaultdict(list)
    for need in needs:
        if need.tool is not None:
            by_tool[need.tool].append(need)
    return max(
        (
            min(n.head for n in held)
            + sum(n.time for n in held) // counts[tool]
            + min(n.tail for n in held)
            for tool, held in by_tool.items()
        ),
        default=0,
    )


def _continuous_work(compiled: CompiledShop, needs: list[_Need]) -> int:
    if compiled.handover:
        # Any number of workers may share a step.
        return 0
    manned, calendars = [_manned(need) for need in needs if need.workers], compiled.calendars
    window = _shortest_window(compiled.shop, calendars) if manned else 0
    # Split in two, a step keeps one half whole; split more often, it fills a whole window.
    unbroken = (n.time if _unbroken(n, calendars) else min(n.time // 2, window) for n in manned)
    return max(unbroken, default=0)


class _Floor:
    """Cheapest ways of a lot through its stations."""

    def __init__(self, compiled: CompiledShop) -> None:
        self.compiled, self.trip = compiled, compiled.trip
        self._crews: dict[frozenset[tuple[str | None, ...]], frozenset[str]] = {}
        self._lot_counts = Counter(lot.job.id for lot in compiled.start.lots)

    def chain(self, lot: Lot, ready: int) -> tuple[list[_Need], int]:
        """What the lot's steps need, and its earliest finish if it had the shop to itself."""
        steps, home = self.compiled.route(lot), self.compiled.home(lot)
        times = list(map(self._times, steps))
        heads, ends = [], {lot.station: ready}
        for step, options in zip(steps, times, strict=True):
            starts = {m: min(t + self.trip(at, m) for at, t in ends.items()) for m in options}
            heads.append(min(starts.values()))
            ends = {m: starts[m] + time + step.wait for m, time in options.items()}
        needs, after = [], {home: 0}
        for step, options, head in zip(steps[::-1], times[::-1], heads[::-1], strict=True):
            tails = {
                m: step.wait + min(self.trip(m, to) + t for to, t in after.items()) for m in options
            }
            after = {m: tails[m] + time for m, time in options.items()}
            needs.append(self._need(step, head, min(options.values()), min(tails.values())))
        return needs, min(t + self.trip(at, home) for at, t in ends.items())

    def least_carrying(self, lot: Lot) -> int:
        if self.compiled.shop.layout is None:
            return 0
        costs = {lot.station: 0}
        for stations in map(self._times, self.compiled.route(lot)):
            costs = {m: min(t + self.trip(at, m) for at, t in costs.items()) for m in stations}
        return min(t + self.trip(at, self.compiled.home(lot)) for at, t in costs.items())

    def _need(self, step: Step, head: int, time: int, tail: int) -> _Need:
        machines = frozenset(choice.machine for choice in step.choices if not step.outside)
        manned, crew = time, self._crew(step)
        if step.attended is not None:
            manned = min(
                step.phases(self._setup(step, c), c.processing).manned for c in step.choices
            )
            crew = crew if manned else frozenset()
        return _Need(head, time, manned, tail, machines, crew, step.pausable, step.tool, step.index)

    def _setup(self, step: Step, choice: Choice) -> int:
        """A step's own set-up, where no other lot can spare it that."""
        if not choice.setup or self._lot_counts[step.lot.job.id] > 1:
            return 0
        last = self.compiled.readiness(choice.machine).operation
        return 0 if last == (step.lot.job.id, step.op) else choice.setup

    def _times(self, step: Step) -> dict[str | None, int]:
        """The least time at each station."""
        times: dict[str | None, int] = {}
        station_of = self.compiled.shop.station_of
        if self.compiled.handover and step.paces_differ:
            # One worker may do the set-up and another the rest.
            least = min(self._setup(step, c) for c in step.choices)
            return {
                station_of(c.machine): least + min(c.processing for c in step.choices)
                for c in step.choices
            }
        for choice in step.choices:
            station, time = (
                station_of(choice.machine),
                self._setup(step, choice) + choice.processing,
            )
            times[station] = min(time, times.get(station, NEVER))
        return times

    def _crew(self, step: Step) -> frozenset[str]:
        key = frozenset(choice.workers for choice in step.choices)
        if key not in self._crews:
            self._crews[key] = frozenset(worker for crew in key for worker in crew if worker)
        return self._crews[key]


def _unbroken(need: _Need, calendars: Calendars) -> bool:
    """Whether no pause can split the step into two stretches."""
    return (
        not need.pausable
        or calendars.always_open
        or (
            all(calendars.machines[machine].always_open for machine in need.machines)
            and all(calendars.workers[worker].always_open for worker in need.workers)
        )
    )


def _shortest_window(shop: Shop, calendars: Calendars) -> int:
    """The least time between two pauses of a machine and its worker, or 0 if too many to list."""
    shortest = NEVER
    for calendar in {
        calendars.of(m, w) for m, group in shop.group_of.items() for w in shop.crews[group]
    }:
        repeats_from = calendar.settled
        for count, (opens, closes) in enumerate(calendar.windows(0)):
            if opens > repeats_from + calendar.week:
                break
            if count > _MOST_WINDOWS:
                return 0
            shortest = min(shortest, closes - opens) if opens else shortest
    return shortest


def _load_bound(
    needs: list[tuple[frozenset[str], _Need]], calendars: dict[str, Calendar], grain: int
) -> int:
    """The steps that only a group of resources can do must fit into the group's open time."""
    by_group: dict[frozenset[str], list[_Need]] = defaultdict(list)
    for group, need in needs:
        by_group[group].append(need)
    busiest = sorted(by_group, key=lambda g: -sum(n.time for n in by_group[g]) / len(g))
    bound = 0
    for group in [frozenset(calendars), *busiest[:_MOST_GROUPS]] if needs else []:
        inside = [need for inner, some in by_group.items() if inner <= group for need in some]
        head, load = min(need.head for need in inside), sum(need.time for need in inside)
        end = _filled([calendars[resource] for resource in group], head, load, grain)
        bound = max(bound, end + min(need.tail for need in inside))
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
