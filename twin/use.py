"""How much each machine, worker and AGV is used, counted in the hours in which work can start."""

from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Literal, NamedTuple

import numpy as np

from shoptwin.base.ticks import to_ticks, to_time
from shoptwin.shop.compiled import CompiledShop
from shoptwin.shop.open_hours import machine_hours, open_in_any, open_spans
from shoptwin.shop.span_sums import SpanSum, Ticks
from shoptwin.shop.spans import without
from shoptwin.twin.events import Kind
from shoptwin.twin.mechanics.paths import Drive
from shoptwin.twin.mechanics.phases import Phase

Group = Literal["machine", "worker", "agv"]

_WORK, _REPAIR = "work", "repair"
# The part that each kind of phase counts towards. A repair is no use, and is shown apart.
_PARTS: dict[Group, dict[Kind, str]] = {
    "machine": {Kind.SETUP: _WORK, Kind.PROCESS: _WORK, Kind.REPAIR: _REPAIR},
    "worker": {Kind.SETUP: _WORK, Kind.PROCESS: _WORK},
    "agv": {
        Kind.LOADED: "loaded",
        Kind.EMPTY: "empty",
        Kind.LOAD: "handling",
        Kind.UNLOAD: "handling",
        Kind.CHARGE: "charging",
        Kind.GIVE_WAY: "waiting",
        Kind.FULL: "waiting",
        Kind.QUEUE: "waiting",
        Kind.REPAIR: _REPAIR,
    },
}


@dataclass(frozen=True)
class Use:
    """The share of its counted hours in which each resource was occupied; 0 if it had none.

    A machine's hours count while it is open and, if its work needs a worker at all, one who can
    run it is in. A worker's count while they are in, and an AGV's while the shop is open and the
    AGV in service.

    `agv_parts` splits each AGV's share into loaded, empty, handling, charging and waiting. The
    shares lost to repairs are no part of the use. Nor is the work beyond the counted hours, which
    is a time in the shop's unit.
    """

    machines: dict[str, float]
    workers: dict[str, float]
    agvs: dict[str, float]
    agv_parts: dict[str, dict[str, float]] = field(default_factory=dict)
    machine_repairs: dict[str, float] = field(default_factory=dict)
    agv_repairs: dict[str, float] = field(default_factory=dict)
    machines_beyond: dict[str, float] = field(default_factory=dict)
    workers_beyond: dict[str, float] = field(default_factory=dict)
    agvs_beyond: dict[str, float] = field(default_factory=dict)


class Tally(NamedTuple):
    """One resource's ticks in each period. `parts` and `repairs` lie within the counted hours."""

    counted: Ticks
    parts: dict[str, Ticks]
    repairs: Ticks
    beyond: Ticks

    @property
    def busy(self) -> Ticks:
        total: Ticks = np.sum(list(self.parts.values()), axis=0)
        return total


class BusyTimes:
    """The phases that count, in any order, at 16 bytes each.

    Work that was under way when the shop was replanned counts without being added.
    """

    def __init__(self) -> None:
        self._times: dict[Group, dict[str, dict[Kind, array[int]]]] = {
            group: defaultdict(partial(_no_times, group)) for group in _PARTS
        }

    def add(self, group: Group, name: str, phases: Iterable[Phase]) -> None:
        kept = self._times[group][name]
        for kind, since, until in phases:
            if kind in kept:
                times = kept[kind]
                times.append(since)
                times.append(until)

    def add_drive(self, agv: str, phases: Iterable[Phase], drive: Drive | None) -> None:
        """As `add`, but tells giving way from driving, which on tracks lie in one phase."""
        self.add("agv", agv, _with_giving_way(phases, drive) if drive else phases)

    def total(self, group: Group, kind: Kind) -> int:
        """The ticks that were added of one kind, at any hour."""
        kept = (each[kind] for each in self._times[group].values())
        return sum(sum(times[1::2]) - sum(times[::2]) for times in kept)

    def use(self, compiled: CompiledShop, since: int, until: int) -> Use:
        machines, workers, agvs = self.tallies(compiled, (since, until)).values()

        def share(ticks: Ticks, tally: Tally) -> float:
            return int(ticks[0]) / max(1, int(tally.counted[0]))

        def busy(tallies: dict[str, Tally]) -> dict[str, float]:
            return {name: share(each.busy, each) for name, each in tallies.items()}

        def repairs(tallies: dict[str, Tally]) -> dict[str, float]:
            return {name: share(each.repairs, each) for name, each in tallies.items()}

        def beyond(tallies: dict[str, Tally]) -> dict[str, float]:
            return {name: to_time(int(each.beyond[0])) for name, each in tallies.items()}

        return Use(
            machines=busy(machines),
            workers=busy(workers),
            agvs=busy(agvs),
            agv_parts={
                agv: {part: share(ticks, each) for part, ticks in each.parts.items()}
                for agv, each in agvs.items()
            },
            machine_repairs=repairs(machines),
            agv_repairs=repairs(agvs),
            machines_beyond=beyond(machines),
            workers_beyond=beyond(workers),
            agvs_beyond=beyond(agvs),
        )

    def curves(
        self, compiled: CompiledShop, edges: Sequence[int]
    ) -> dict[Group, dict[str, list[float | None]]]:
        """Each resource's use between consecutive edges; None where none of its hours count."""

        def curve(tally: Tally) -> list[float | None]:
            pairs = zip(tally.busy.tolist(), tally.counted.tolist(), strict=True)
            return [busy / counted if counted else None for busy, counted in pairs]

        return {
            group: {name: curve(tally) for name, tally in tallies.items()}
            for group, tallies in self.tallies(compiled, edges).items()
        }

    def tallies(
        self, compiled: CompiledShop, edges: Sequence[int]
    ) -> dict[Group, dict[str, Tally]]:
        """For the periods between consecutive edges, which must not fall."""
        begun = BusyTimes()
        for group, name, _, phase in under_way(compiled):
            begun.add(group, name, [phase])
        moments = np.array(edges, np.int64)
        return {
            group: {
                name: _tally(
                    group, [self._times[group][name], begun._times[group][name]], h, moments
                )
                for name, h in hours.items()
            }
            for group, hours in counted_hours(compiled, int(edges[0]), int(edges[-1])).items()
        }


def counted_hours(
    compiled: CompiledShop, since: int, until: int
) -> dict[Group, dict[str, SpanSum]]:
    shop, hours = compiled.shop, cache(lambda each: SpanSum(open_in_any(each, since, until)))
    shop_open = open_spans(shop, since, until) if shop.agv_ids else ()
    return {
        "machine": {name: hours(machine_hours(compiled, name)) for name in shop.singles},
        "worker": {name: hours(frozenset([c])) for name, c in compiled.calendars.workers.items()},
        "agv": {
            agv: SpanSum(without(shop_open, compiled.agv_absences.get(agv, ())))
            for agv in shop.agv_ids
        },
    }


def under_way(compiled: CompiledShop) -> Iterator[tuple[Group, str, str | None, Phase]]:
    """What is left of the tasks that ran at a replan, with their jobs. No run lays these out."""
    past, now, calendars = compiled.shop.progress, compiled.start.at, compiled.calendars
    if past is None:
        return
    for row in past.operations:
        alone, end = max(now, to_ticks(row.start)), to_ticks(row.end)
        if end <= now or row.machine not in calendars.machines:
            continue
        for worker, since, until in row.spells:
            if worker in calendars.workers and to_ticks(until) > now:
                alone = to_ticks(until)
                hours = calendars.of(row.machine, worker)
                for span in hours.open_between(max(now, to_ticks(since)), alone):
                    yield "worker", worker, row.job, (Kind.PROCESS, *span)
                    yield "machine", row.machine, row.job, (Kind.PROCESS, *span)
        for span in calendars.machines[row.machine].open_between(alone, end):
            yield "machine", row.machine, row.job, (Kind.PROCESS, *span)
    for trip in past.trips:
        start, end = to_ticks(trip.start), to_ticks(trip.end)
        leaves = min(end, start + compiled.loading)
        arrives = max(leaves, end - compiled.unloading)
        parts = (
            (Kind.LOAD, start, leaves),
            (Kind.LOADED, leaves, arrives),
            (Kind.UNLOAD, arrives, end),
        )
        yield from (("agv", trip.agv, trip.job, part) for part in parts if part[2] > now)
    for leg in past.empty_legs:
        end = to_ticks(leg.end)
        arrives = end if leg.charges_from is None else max(now, to_ticks(leg.charges_from))
        if end > now:
            yield "agv", leg.agv, None, (Kind.EMPTY, now, arrives)
            yield "agv", leg.agv, None, (Kind.CHARGE, arrives, end)


def _no_times(group: Group) -> "dict[Kind, array[int]]":
    return {kind: array("q") for kind in _PARTS[group]}


def _with_giving_way(phases: Iterable[Phase], drive: Drive) -> Iterator[Phase]:
    for kind, since, until in phases:
        drives = kind is Kind.EMPTY or kind is Kind.LOADED
        if drives and until - since > round(drive.path.driving * drive.pace):
            for move in drive.moves():
                waits = move.origin == move.destination
                yield Kind.GIVE_WAY if waits else kind, move.since, move.until
        else:
            yield kind, since, until


def _tally(
    group: Group, kept: "list[dict[Kind, array[int]]]", hours: SpanSum, edges: Ticks
) -> Tally:
    counted, nothing = hours.until(edges), np.zeros(len(edges) - 1, np.int64)
    parts, beyond = dict.fromkeys(_PARTS[group].values(), nothing), nothing
    for kind, times in (pair for each in kept for pair in each.items() if pair[1]):
        spans, part = np.array(times, np.int64), _PARTS[group][kind]
        # On a clock that runs only in the counted hours, a span is as long as its part in them.
        within = np.diff(SpanSum(hours.until(spans)).until(counted))
        parts[part] = parts[part] + within
        if part != _REPAIR:
            beyond = beyond + np.diff(SpanSum(spans).until(edges)) - within
    repairs = parts.pop(_REPAIR, nothing)
    return Tally(np.diff(counted), parts, repairs, beyond)
