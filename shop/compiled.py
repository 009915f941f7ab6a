"""The shop in ticks, worked out once for the search, the checker, the twin, the bounds and exact.

It says what the work is and how long each part takes. When things happen is left to its readers.
"""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from graphlib import TopologicalSorter

from shoptwin.base.ticks import DECIMALS, SECONDS_PER_UNIT, TICKS_PER_UNIT, length_ticks, to_ticks
from shoptwin.layouts.network import Network
from shoptwin.shop.calendars import Calendars
from shoptwin.shop.charging import Charging
from shoptwin.shop.model import EmptyLeg, Pin, Progress, Shop
from shoptwin.shop.routes import Hop, hops_of
from shoptwin.shop.schedule import Charge, Schedule, Trip, errand_order
from shoptwin.shop.spans import Span, merge
from shoptwin.shop.start import Lot, Start, start_of
from shoptwin.shop.steps import Choice, Phases, Readiness, Step, steps_of

# Job, lot and operation, as a schedule's rows name them.
StepKey = tuple[str, int, int]
# In seconds.
_SMALL_SHIFT = 15 * 60


def compile_shop(shop: Shop) -> "CompiledShop":
    """The same object at every call. It is kept on the shop, as hashing a large shop is slow."""
    kept = vars(shop)
    if "_compiled" not in kept:
        kept["_compiled"] = CompiledShop(shop)
    compiled: CompiledShop = kept["_compiled"]
    return compiled


@dataclass(frozen=True, eq=False)
class CompiledShop:
    """Each part is worked out when it is first read, so asking for one does not pay for all."""

    shop: Shop

    def __reduce__(self) -> tuple[type["CompiledShop"], tuple[Shop]]:
        """A shop sent to another process leaves the parts behind."""
        return CompiledShop, (self.shop,)

    @cached_property
    def calendars(self) -> Calendars:
        return Calendars(self.shop)

    @cached_property
    def start(self) -> Start:
        return start_of(self.shop, self.calendars)

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        """What is left to do, lot after lot."""
        return steps_of(self.shop, self.start.lots)

    @cached_property
    def step_by_key(self) -> dict[StepKey, Step]:
        return {step.key: step for step in self.steps}

    @cached_property
    def lot_by_key(self) -> dict[tuple[str, int], Lot]:
        return {(lot.job.id, lot.number): lot for lot in self.start.lots}

    def route(self, lot: Lot) -> tuple[Step, ...]:
        """The steps that the lot has left, in order."""
        if not lot.remaining:
            return ()
        first = self.step_by_key[lot.job.id, lot.number, lot.next_op].index
        return self.steps[first : first + len(lot.remaining)]

    @cached_property
    def components_first(self) -> tuple[str, ...]:
        """The jobs in an order in which each comes after its components."""
        return tuple(TopologicalSorter({j.id: j.after for j in self.shop.jobs}).static_order())

    def changeover(self, machine: str, previous: str | None, family: str | None) -> int:
        """The set-up for a family, on a machine that was last set up for `previous`."""
        shop = self.shop
        if not shop.setups or machine not in shop.group_of:
            return 0
        return length_ticks(shop.setup_time(shop.group_of[machine], previous, family))

    def readiness(self, machine: str) -> Readiness:
        """What a machine is set up for when the schedule begins."""
        start = self.start
        return Readiness(start.machine_family.get(machine), start.machine_operation.get(machine))

    def setup(self, step: Step, choice: Choice, before: Readiness) -> int:
        """A step's whole set-up, on a machine that is set up for `before`."""
        setup = (
            self.changeover(choice.machine, before.family, step.family) if self.shop.setups else 0
        )
        if choice.setup and before.operation != (step.lot.job.id, step.op):
            setup += choice.setup
        return setup

    def phases(self, step: Step, choice: Choice, before: Readiness) -> Phases:
        return step.phases(self.setup(step, choice, before), choice.processing)

    @cached_property
    def has_unattended(self) -> bool:
        operations = (operation for job in self.shop.jobs for operation in job.operations)
        return bool(self.shop.workers) and any(op.attended is not None for op in operations)

    @cached_property
    def unmanned(self) -> frozenset[str]:
        """In a shop with workers, the machines that have work and need nobody for any of it."""
        choices = [c for step in self.steps for c in step.choices] if self.has_unattended else []
        manned = {choice.machine for choice in choices if any(choice.workers)}
        return frozenset(choice.machine for choice in choices) - manned

    @cached_property
    def handover(self) -> bool:
        """Whether one worker may take a step over from another, who has left."""
        shop = self.shop
        return shop.rules.handover and len(shop.workers) > 1 and not self.calendars.always_open

    @cached_property
    def longest_break(self) -> int:
        """Plans let a step wait for a worker who is away no longer than this."""
        minutes = ((end - start) % 1440 for s in self.shop.shifts for start, end in s.breaks)
        unit = SECONDS_PER_UNIT[self.shop.time_unit or "min"]
        return -(-60 * max(minutes, default=0) * TICKS_PER_UNIT // unit)

    @cached_property
    def tools(self) -> dict[str, int]:
        """How many there are of each tool that an operation needs."""
        listed = {tool.id: tool.count for tool in self.shop.tools}
        needed = (operation.tool for job in self.shop.jobs for operation in job.operations)
        return {tool: listed.get(tool, 1) for tool in needed if tool is not None}

    @cached_property
    def buffers(self) -> dict[str, int | None]:
        """For each station with machines, its places for lots less one; None without a limit.

        Every machine has a place of its own besides its buffer.
        """
        machines = self.shop.machines if self.shop.layout else self.shop.singles.values()
        return {m.id: None if m.buffer is None else m.count * (m.buffer + 1) - 1 for m in machines}

    @cached_property
    def pooled(self) -> frozenset[str]:
        """The stations at which several machines share their places."""
        return frozenset(m.id for m in self.shop.machines if m.count > 1 and self.shop.layout)

    @cached_property
    def loading(self) -> int:
        return to_ticks(self.shop.rules.load_time)

    @cached_property
    def unloading(self) -> int:
        return to_ticks(self.shop.rules.unload_time)

    @cached_property
    def handling(self) -> int:
        """What a trip takes besides the drive."""
        return self.loading + self.unloading

    def home(self, lot: Lot) -> str | None:
        """The depot, if the lot must return to it."""
        layout = self.shop.layout
        return layout.depot if layout and lot.job.id in self.shop.returning else None

    def trip(self, origin: str | None, destination: str | None) -> int:
        """A trip's length between two stations, handling included; 0 where none is needed."""
        layout = self.shop.layout
        if layout is None or origin is None or destination is None or origin == destination:
            return 0
        return self.handling + layout.drive_ticks(origin, destination)

    @cached_property
    def network(self) -> Network | None:
        layout = self.shop.layout
        return Network(layout) if layout and layout.tracks else None

    @cached_property
    def under_way(self) -> list[tuple[str, list[Hop]]]:
        """The AGVs on the tracks when the schedule begins, where their routes are known."""
        past = self.shop.progress or Progress(at=0)
        drives: list[Trip | EmptyLeg] = [*past.trips, *past.empty_legs]
        return [
            (drive.agv, hops_of(self.network, drive.route))
            for drive in drives
            if self.network and drive.route
        ]

    def lacks_routes(self, schedule: Schedule) -> bool:
        """Whether some drive crosses the tracks with no traffic planned for it."""
        nodes, at = self.network.node_of if self.network else {}, dict(self.start.agv_station)
        errands: list[Trip | Charge] = [*schedule.trips, *schedule.charges] if nodes else []
        for errand in sorted(errands, key=errand_order):
            stops = (
                (errand.origin, errand.destination)
                if isinstance(errand, Trip)
                else (errand.station,) * 2
            )
            here, origin, destination = map(nodes.get, (at.get(errand.agv, ""), *stops))
            if (here != origin and not errand.approach) or (
                origin != destination and not getattr(errand, "route", None)
            ):
                return True
            at[errand.agv] = stops[1]
        return False

    @cached_property
    def charging(self) -> Charging | None:
        shop = self.shop
        return Charging(shop.battery, shop.layout) if shop.battery and shop.layout else None

    @cached_property
    def first_charge(self) -> dict[str, int]:
        """Each AGV's above the reserve, from when it is free. Empty without batteries."""
        if self.charging is None:
            return {}
        full, reserve = self.charging.range, self.charging.reserve
        stated = self.shop.progress.charge if self.shop.progress else ()
        left = {agv: min(full, to_ticks(charge) - reserve) for agv, charge in stated}
        return {agv: left.get(agv, full) for agv in self.shop.agv_ids}

    @cached_property
    def agv_absences(self) -> dict[str, tuple[Span, ...]]:
        """For the AGVs that have any."""
        spans: dict[str, list[Span]] = {}
        for away in self.shop.agv_unavailable:
            spans.setdefault(away.agv, []).append((to_ticks(away.start), to_ticks(away.end)))
        return {agv: merge(own) for agv, own in spans.items()}

    @cached_property
    def pins(self) -> dict[StepKey, Pin]:
        """Those of the steps that are left."""
        pins = self.shop.progress.pins if self.shop.progress else ()
        keyed = (((pin.job, pin.lot, pin.op), pin) for pin in pins)
        return {key: pin for key, pin in keyed if key in self.step_by_key}

    @cached_property
    def min_rest(self) -> int:
        return to_ticks(self.shop.rules.min_rest)

    @cached_property
    def small_shift(self) -> int:
        """A start that a replan moves by less is no real change."""
        return _SMALL_SHIFT * TICKS_PER_UNIT // SECONDS_PER_UNIT[self.shop.time_unit or "min"]

    @cached_property
    def overtime(self) -> int:
        return to_ticks(self.shop.rules.overtime)

    @cached_property
    def work_limit(self) -> int | None:
        """The longest stretch allowed; None without a limit or without workers."""
        limit = self.shop.rules.max_continuous_work
        return to_ticks(limit) if limit is not None and self.shop.workers else None

    @cached_property
    def dues(self) -> dict[str, int]:
        """The due date of each job that has one."""
        return {job.id: to_ticks(job.due) for job in self.shop.jobs if job.due is not None}

    def lateness(self, finish: Mapping[str, int]) -> dict[str, int]:
        """Finish minus due date, negative when early, for each job that has both."""
        return {job: finish[job] - due for job, due in self.dues.items() if job in finish}

    def tardiness(self, finish: Mapping[str, int]) -> int | None:
        """None where no job has a due date."""
        return sum(max(0, late) for late in self.lateness(finish).values()) if self.dues else None

    @cached_property
    def weighted(self) -> bool:
        return any(job.weight != 1 and job.due is not None for job in self.shop.jobs)

    def weighted_tardiness(self, finish: Mapping[str, int]) -> int | None:
        """None where no weight makes it differ from the tardiness."""
        if not self.weighted:
            return None
        jobs, lateness = self.shop.job_by_id, self.lateness(finish)
        return sum(jobs[job].weight * max(0, late) for job, late in lateness.items())

    @cached_property
    def grain(self) -> int:
        """The most ticks that divide every time on which a start can depend.

        So it divides the best makespan too.
        """
        return self.grain_with(self._stated_times)

    @cached_property
    def objective_grain(self) -> int:
        """The most ticks that divide those times and all that the objectives depend on."""
        start, rest = self.start, self.min_rest if self.shop.workers else 0
        others = (rest, start.longest_stretch, *start.finish.values(), *self.dues.values())
        return self.grain_with((*self._stated_times, *others, *self._floor_times()))

    def _floor_times(self) -> Iterator[int]:
        if network := self.network:
            yield from network.clearance.values()
            yield from (ticks for exits in network.exits.values() for ticks in exits.values())
            yield from (hop.leaves for _, hops in self.under_way for hop in hops)
        if charging := self.charging:
            yield from (charging.range, charging.charge_time, *self.first_charge.values())

    def grain_with(self, times: Iterable[int]) -> int:
        """The most ticks that divide `times`, and the set-ups, drives, calendars and start."""
        return math.gcd(*{*self._other_times(), *times}) or 1

    @cached_property
    def _stated_times(self) -> set[int]:
        jobs = self.shop.jobs
        times = {option.time for job in jobs for op in job.operations for option in op.options}
        whole = (to_ticks(time) for time in times if time == round(time, DECIMALS))
        return {self.loading, self.unloading, *whole}

    def _other_times(self) -> Iterator[int]:
        shop, start = self.shop, self.start
        yield start.at
        if self.work_limit is not None:
            yield from (self.work_limit, self.min_rest)
        yield from map(length_ticks, {setup.time for setup in shop.setups})
        for step in self.steps:
            yield from (step.wait, step.attended or 0)
            for choice in step.choices:
                yield from (choice.setup, choice.processing)
            if self.handover and step.paces_differ:
                # The share of the work that is left can be any number of ticks.
                yield 1
        yield from (start.finish.get(part, 0) for job in shop.jobs for part in job.after)
        yield from (free for times in start.tool_free.values() for free in times)
        yield from (lot.ready for lot in start.lots)
        yield from (*start.machine_free.values(), *start.agv_free.values())
        yield from (time for spans in self.agv_absences.values() for span in spans for time in span)
        yield from (to_ticks(pin.start or 0) for pin in self.pins.values())
        for span in start.last_stretch.values():
            yield from span or ()
        for row in shop.layout.ticks if shop.layout else ():
            yield from row
        for calendar in (*self.calendars.machines.values(), *self.calendars.workers.values()):
            yield from calendar.times()

    @cached_property
    def overhead(self) -> int:
        """The most that a step needs besides processing: an empty leg, a trip, a set-up, a rest."""
        shop = self.shop
        setup = to_ticks(max((setup.time for setup in shop.setups), default=0))
        # The matrix as given is never quicker than its shortest routes, which take long to find.
        drive = to_ticks(max(map(max, shop.layout.travel))) if shop.layout else 0
        carrying = 2 * drive + self.handling if shop.layout else 0
        carrying += drive + self.charging.charge_time if self.charging else 0
        return setup + carrying + (self.min_rest if shop.workers else 0)

    @cached_property
    def horizon(self) -> int:
        """When the steps are over if done one at a time, each at its slowest, with no closures."""
        ready = max((lot.ready for lot in self.start.lots), default=self.start.at)
        ready = max([ready, *(to_ticks(pin.start or 0) for pin in self.pins.values())])
        return ready + sum(step.slowest + step.wait + self.overhead for step in self.steps)
