"""The shop in ticks, worked out once for the search, the checker, the twin, the bounds and exact.

It says what the work is and how long each part takes. When things happen is left to its readers.
"""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from shoptwin.base.ticks import to_ticks
from shoptwin.shop.calendars import Calendars
from shoptwin.shop.model import Shop
from shoptwin.shop.start import Lot, Start, start_of
from shoptwin.shop.steps import Step, steps_of

# Job, lot and operation, as a schedule's rows name them.
StepKey = tuple[str, int, int]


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
        """What is left to do, lot after lot. A step comes after its predecessors."""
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

    def setup(self, machine: str, previous: str | None, step: Step) -> int:
        """The set-up before the step, on a machine that was last set up for family `previous`."""
        return to_ticks(self.shop.setup_time(machine, previous, step.family))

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

    @cached_property
    def home(self) -> str | None:
        """The depot, if lots must return to it."""
        layout = self.shop.layout
        return layout.depot if layout and self.shop.rules.return_to_depot else None

    def trip(self, origin: str | None, destination: str | None) -> int:
        """A trip's length, handling included; 0 where the lot needs none."""
        layout = self.shop.layout
        if layout is None or origin is None or destination is None or origin == destination:
            return 0
        return self.handling + layout.drive_ticks(origin, destination)

    @cached_property
    def min_rest(self) -> int:
        return to_ticks(self.shop.rules.min_rest)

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
        return self.grain_with((*self._stated_times, *others))

    def grain_with(self, times: Iterable[int]) -> int:
        """The most ticks that divide `times`, and the set-ups, drives, calendars and start."""
        return math.gcd(*{*self._other_times(), *times}) or 1

    @cached_property
    def _stated_times(self) -> set[int]:
        jobs = self.shop.jobs
        times = {option.time for job in jobs for op in job.operations for option in op.options}
        return {self.loading, self.unloading, *map(to_ticks, times)}

    def _other_times(self) -> Iterator[int]:
        shop, start = self.shop, self.start
        yield start.at
        if self.work_limit is not None:
            yield from (self.work_limit, self.min_rest)
        yield from map(to_ticks, {setup.time for setup in shop.setups})
        yield from (lot.ready for lot in start.lots)
        yield from (*start.machine_free.values(), *start.agv_free.values())
        for span in start.last_stretch.values():
            yield from span or ()
        for row in shop.layout.ticks if shop.layout else ():
            yield from row
        for calendar in (*self.calendars.machines.values(), *self.calendars.workers.values()):
            yield calendar.week
            for span in (*calendar.once, *calendar.weekly):
                yield from span

    @cached_property
    def overhead(self) -> int:
        """The most that a step needs besides processing: an empty leg, a trip, a set-up, a rest."""
        shop = self.shop
        setup = to_ticks(max((setup.time for setup in shop.setups), default=0))
        # The matrix as given is never quicker than its shortest routes, which take long to find.
        drive = to_ticks(max(map(max, shop.layout.travel))) if shop.layout else 0
        carrying = 2 * drive + self.handling if shop.layout else 0
        return setup + carrying + (self.min_rest if shop.workers else 0)

    @cached_property
    def horizon(self) -> int:
        """When the steps are over if done one at a time, each at its slowest, with no closures."""
        ready = max((lot.ready for lot in self.start.lots), default=self.start.at)
        return ready + sum(step.slowest + self.overhead for step in self.steps)
