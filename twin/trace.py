"""The raw record of one simulation, in ticks, and the objectives that follow from it."""

from collections.abc import Iterator
from functools import cached_property

from shoptwin.base.ticks import to_time
from shoptwin.shop.schedule import Spell
from shoptwin.shop.spans import Span
from shoptwin.twin.events import Kind
from shoptwin.twin.mechanics.paths import Drive
from shoptwin.twin.mechanics.phases import Phase
from shoptwin.twin.mechanics.recorder import Carrying, Driven, Level, Recorder, Worked
from shoptwin.twin.mechanics.stamina import Stamina
from shoptwin.twin.mechanics.working import Working
from shoptwin.twin.script import Script
from shoptwin.twin.tasks import NONE, ChargingStop, Visit, WorkTask

# For each station, its visits in the order in which they got in.
Arrivals = dict[str, list[int]]


class Trace(Recorder):
    """Lists are indexed like the script's tasks or visits; NONE is what never came about.

    `phases` cover a task from start to end, and `approach` all that an AGV did to get to a trip.
    `drives` are the loaded ones that were booked on the tracks. `charge` has each battery's level
    at every turn. `arrivals` lists each machine's visits as they got in.
    `tool_returns` lists when each tool came back, and from which task. `passed` counts each
    worker's planned spells that are behind them. `staminas` are there where the rest rule applies.
    Following a plan reads `end` and `tool_returns` while it runs.
    """

    def __init__(self, script: Script) -> None:
        self.script = script
        self.start = [NONE] * len(script.tasks)
        self.end = [NONE] * len(script.tasks)
        self.phases: dict[int, list[Phase]] = {}
        self.spells: dict[int, list[Worked]] = {}
        self.by_worker: dict[str, list[Worked]] = {worker: [] for worker in script.by_worker}
        self.passed: dict[str, int] = {}
        self.tool_returns: dict[str, list[tuple[int, int]]] = {}
        self.approach: dict[int, list[Driven]] = {}
        self.last_stops: dict[str, list[Driven]] = {}
        self.drives: dict[int, Drive | None] = {}
        first = script.compiled.first_charge
        self.charge = {agv: [(script.start.at, charge)] for agv, charge in first.items()}
        self.entered = [NONE] * len(script.visits)
        self.left = [NONE] * len(script.visits)
        self.arrivals: Arrivals = {}
        self.buffer_needed: dict[str, int] = {}
        self.staminas: dict[str, Stamina] = {}
        self.overtime = self.until = 0

    def work_began(self, working: Working, start: int) -> None:
        index = working.work.index
        self.start[index], self.phases[index] = start, working.phases

    def spell_began(self, work: WorkTask, spell: Worked) -> None:
        self.spells.setdefault(work.index, []).append(spell)
        self.by_worker[spell.worker].append(spell)

    def work_ended(self, working: Working, end: int) -> None:
        self.end[working.work.index] = end
        self.overtime += working.overtime

    def trip_taken(self, carrying: Carrying) -> None:
        self.approach[carrying.trip.index] = carrying.approach

    def trip_began(self, carrying: Carrying) -> None:
        index = carrying.trip.index
        self.start[index], self.phases[index] = carrying.start, carrying.phases
        self.drives[index] = carrying.drive

    def trip_ended(self, carrying: Carrying, end: int) -> None:
        self.end[carrying.trip.index] = end

    def stop_ended(self, agv: str, stop: Driven) -> None:
        self.last_stops.setdefault(agv, []).append(stop)

    def battery(self, agv: str, before: Level, after: Level) -> None:
        self.charge[agv] += before, after

    def lot_entered(self, visit: Visit, moment: int) -> None:
        self.entered[visit.index] = moment

    def lot_left(self, visit: Visit, moment: int) -> None:
        self.left[visit.index] = moment

    @cached_property
    def complete(self) -> bool:
        return NONE not in self.end

    def spells_of(self, task: int) -> tuple[Spell, ...]:
        """As a schedule's row states them."""
        return tuple(Spell(s.worker, *map(to_time, s.span)) for s in self.spells.get(task, ()))

    def approach_phases(self, task: int) -> list[Phase]:
        return [phase for driven in self.approach.get(task, ()) for phase in driven.phases]

    def stops(self) -> Iterator[tuple[str, ChargingStop, Driven]]:
        """Each charging stop that was made, with its AGV. Its last phase is the charging."""
        for agv, trips in self.script.by_agv.items():
            made = [(trip.stops, self.approach.get(trip.index, ())) for trip in trips if trip.stops]
            for stops, driven in (
                *made,
                (self.script.last_stops[agv], self.last_stops.get(agv, ())),
            ):
                yield from ((agv, *pair) for pair in zip(stops, driven, strict=False))

    def over(self, task: int) -> int:
        """When a task that has ended lets its lot go on."""
        return self.end[task] + self.script.tasks[task].wait

    @cached_property
    def finish(self) -> dict[str, int]:
        """When each job was done, for those that were."""
        shop, finish, stuck = self.script.shop, dict(self.script.start.finish), set()
        for lot, route in zip(self.script.start.lots, self.script.routes, strict=True):
            if route and self.end[route[-1].index] == NONE:
                stuck.add(lot.job.id)
            elif route:
                finish[lot.job.id] = max(finish.get(lot.job.id, 0), self.over(route[-1].index))
        return {job: finish[job] for job in shop.job_by_id if job in finish and job not in stuck}

    @cached_property
    def stretches(self) -> dict[str, list[Span]]:
        """Each worker's stretches, less those that were over when the schedule began."""
        script, found = self.script, {}
        min_rest = script.compiled.min_rest
        for worker, queue in self.by_worker.items():
            spans = list(script.start.stretches[worker])
            for spell in queue:
                for kind, since, until in spell.phases:
                    if kind is Kind.PAUSE or kind is Kind.REPAIR:
                        continue
                    if spans and since - spans[-1][1] < min_rest:
                        spans[-1] = (spans[-1][0], until)
                    else:
                        spans.append((since, until))
            found[worker] = [span for span in spans if span[1] > script.start.at]
        return found

    @property
    def makespan(self) -> int:
        return max(self.finish.values(), default=0)

    @property
    def continuous_work(self) -> int:
        return max((b - a for spans in self.stretches.values() for a, b in spans), default=0)

    @property
    def tardiness(self) -> int | None:
        return self.script.compiled.tardiness(self.finish)

    @property
    def weighted_tardiness(self) -> int | None:
        return self.script.compiled.weighted_tardiness(self.finish)
