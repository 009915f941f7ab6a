"""A compiled shop as the kernels' arrays, with the names needed to translate back."""

from collections import defaultdict
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from shoptwin.base.ticks import NEVER, to_ticks
from shoptwin.optimizer.modgwo.first_row import first_row, lay_out_row
from shoptwin.optimizer.modgwo.kernels import arrays
from shoptwin.optimizer.modgwo.kernels.arrays import Ints
from shoptwin.optimizer.modgwo.numbering import Numbering
from shoptwin.optimizer.records import Records, records, records_of
from shoptwin.shop.calendars import Calendar
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.model import Shop
from shoptwin.shop.steps import Step

# Later than any schedule, with room to add every step's time and to weigh the sum.
FAR = NEVER // 64


class _Option(NamedTuple):
    duration: int
    machine: int
    station: int
    crew: int


class Encoding:
    """Times are in grains: the most ticks that divide every time of the shop."""

    def __init__(self, shop: Shop) -> None:
        self.shop, self.compiled = shop, compile_shop(shop)
        compiled, self.grain = self.compiled, self.compiled.objective_grain
        self.numbering = numbering = Numbering(compiled)
        # Tasks for each step: with a layout, its trip comes first.
        self.width = 2 if shop.layout else 1
        # Lot and operation number. The way home counts as a step that needs nothing.
        self.steps = [
            (lot, op)
            for lot in numbering.lots
            for op in range(lot.next_op, lot.remaining.stop + bool(compiled.home))
        ]
        self._crews: dict[tuple[int, ...], int] = {(): 0}
        self._known_options: dict[int, list[_Option]] = {}
        # Longer rows are saved more seldom, so that memory grows in step with the shop.
        stride = max(3, (numbering.slots // 16).bit_length())
        self.sizes = records(
            arrays.SIZES,
            1,
            first_machine=numbering.first_machine,
            first_worker=numbering.first_worker,
            first_agv=numbering.first_agv,
            slots=numbering.slots,
            now=compiled.start.at // self.grain,
            handling=compiled.handling // self.grain,
            min_rest=max(1, compiled.min_rest // self.grain),
            listed_until=FAR,
            past_makespan=max(compiled.start.finish.values(), default=0) // self.grain,
            path_stride=stride,
            exact_stride=stride + 2,
            has_layout=bool(shop.layout),
            has_dues=bool(compiled.dues),
            has_calendars=not compiled.calendars.always_open,
            has_setups=bool(numbering.families),
        )
        self.problem = self._problem()

    def grains(self, time: float) -> int:
        return to_ticks(time) // self.grain

    def step_task(self, step: int) -> int:
        """The task of `steps[step]`. Its trip is the task before."""
        return (step + 1) * self.width - 1

    def _problem(self) -> arrays.Problem:
        sizes, numbering = self.sizes[0], self.numbering
        facts, options = self._work()
        crew_members, in_crew = self._list_crews(options)
        machines = records(arrays.MACHINE, numbering.first_worker)
        setups = self._setups(machines)
        row_length = lay_out_row(numbering, sizes, machines)
        sizes["has_buffers"] = machines["places"].any()
        sizes["is_plain"] = not any(sizes[["has_calendars", "has_setups", "has_buffers"]])
        travel = np.zeros((len(numbering.stations) + 1,) * 2, np.int64)
        if self.shop.layout:
            travel[1:, 1:] = np.array(self.shop.layout.ticks) // self.grain
        return arrays.Problem(
            sizes=self.sizes,
            facts=facts,
            options=options,
            lots=self._lots(),
            jobs=self._jobs(),
            machines=machines,
            crew_members=crew_members,
            in_crew=in_crew,
            travel=travel,
            setups=setups,
            calendars=np.zeros((1, 1), np.int64),
            windows=records(arrays.WINDOW, 1),
            first_row=first_row(numbering, sizes, machines, row_length),
        )

    def _work(self) -> tuple[Records, Records]:
        """The facts of each task, and the options of each step."""
        compiled, numbering = self.compiled, self.numbering
        facts: list[dict[str, int]] = []
        options: list[_Option] = []
        for lot in numbering.lots:
            route = [
                (self._options(step), numbering.families.get(step.family, 0), step.pausable)
                for step in compiled.route(lot)
            ]
            if compiled.home:
                depot = numbering.stations[compiled.home]
                route.append(([_Option(duration=0, machine=0, station=depot, crew=0)], 0, True))
            work_left = sum(quickest.duration for (quickest, *_), _, _ in route)
            for i, (own, family, pausable) in enumerate(route):
                facts.append(
                    {
                        "work_left": work_left,
                        "first_option": len(options),
                        "option_count": len(own),
                        "family": family,
                        "is_first": i == 0,
                        "is_last": i == len(route) - 1,
                        "pausable": pausable,
                    }
                )
                work_left -= own[0].duration
                options += own
        table = np.repeat(records_of(arrays.FACTS, facts), self.width)
        table["old_start"] = table["old_option"] = -1
        columns = dict(zip(_Option._fields, zip(*options, strict=True), strict=False))
        return table, records(arrays.OPTION, len(options), **columns)

    def _options(self, step: Step) -> list[_Option]:
        """One for each machine and time, quickest first."""
        # Lots of one size share their choices, and hashing those would cost as much as this.
        if id(step.choices) not in self._known_options:
            numbering = self.numbering
            crews: dict[tuple[int, int, str], list[int]] = defaultdict(list)
            for machine, workers, piece_time, _ in step.choices:
                if workers:
                    crew = crews[piece_time, numbering.machines[machine], machine]
                    crew += [numbering.workers[worker] for worker in workers if worker]
            self._known_options[id(step.choices)] = [
                _Option(
                    duration=piece_time // self.grain * step.pieces,
                    machine=slot,
                    station=numbering.stations.get(machine, 0),
                    crew=self._crews.setdefault(tuple(sorted(crew)), len(self._crews)),
                )
                for (piece_time, slot, machine), crew in sorted(crews.items())
            ]
        return self._known_options[id(step.choices)]

    def _list_crews(self, options: Records) -> tuple[Records, Records]:
        """`Problem.crew_members` and `in_crew`. Each option is told where its crew is listed."""
        listed = [members or (0,) for members in self._crews]
        options["first_member"] = np.array([0, *accumulate(map(len, listed))])[options["crew"]]
        options["crew_size"] = np.array([len(members) for members in self._crews])[options["crew"]]
        in_crew = np.zeros((len(self._crews), max(1, len(self.shop.workers))), np.bool_)
        for members, crew in self._crews.items():
            in_crew[crew, np.array(members, np.int64) - self.numbering.first_worker] = True
        return np.array([slot for members in listed for slot in members], np.int32), in_crew

    def _lots(self) -> Records:
        numbering, jobs = self.numbering, {job.id: i for i, job in enumerate(self.shop.jobs)}
        lots, task = [{"first_task": 0}], 0
        for lot in numbering.lots:
            end = task + self.width * (len(lot.remaining) + bool(self.compiled.home))
            lots.append(
                {
                    "first_task": task,
                    "end_task": end,
                    "station": numbering.stations.get(lot.station or "", 0),
                    "machine": numbering.machines.get(lot.station or "", 0),
                    "job": jobs[lot.job.id],
                }
            )
            task = end
        return records_of(arrays.LOT, lots)

    def _jobs(self) -> Records:
        jobs, dues, finish = self.shop.jobs, self.compiled.dues, self.compiled.start.finish
        return records(
            arrays.JOB,
            len(jobs),
            # Without a due date, a job is never late, not even in a broken schedule.
            due=[dues[job.id] // self.grain if job.id in dues else 4 * FAR for job in jobs],
            past_finish=[finish.get(job.id, 0) // self.grain for job in jobs],
        )

    def _setups(self, machines: Records) -> Ints:
        """Table 0 is for the machines that no set-up names."""
        families = self.numbering.families
        named = list(dict.fromkeys(setup.machine for setup in self.shop.setups if setup.machine))
        examples = {families[s.family]: s for s in self.compiled.steps if s.family in families}
        tables = np.zeros((len(named) + 1, *(len(families) + 1,) * 2), np.int64)
        for table, machine in enumerate(["", *named]):
            machines["setup_table"][self.numbering.machines.get(machine, 0)] = table
            for row, previous in enumerate([None, *families]):
                tables[table, row, list(examples)] = [
                    self.compiled.setup(machine, previous, step) // self.grain
                    for step in examples.values()
                ]
        return tables

    def list_windows_until(self, end: int) -> None:
        """List the calendars' windows up to `end`. A schedule that ends later is broken."""
        shop, grain, numbering = self.shop, self.grain, self.numbering
        firsts: dict[Calendar, int] = {}
        windows: list[tuple[int, int, int]] = []
        table = np.zeros((len(shop.machines), max(1, len(shop.workers))), np.int64)
        for row, machine in enumerate(numbering.machines):
            for worker in shop.crews[machine] or (None,):
                calendar = self.compiled.calendars.of(machine, worker)
                if calendar not in firsts:
                    first = firsts[calendar] = len(windows)
                    spans = calendar.open_between(self.compiled.start.at, end * grain)
                    windows += [(opens // grain, closes // grain, first) for opens, closes in spans]
                    # A last window that never closes, so that every step fits somewhere.
                    windows.append((2 * end, NEVER, first))
                column = numbering.workers[worker] - numbering.first_worker if worker else 0
                table[row, column] = firsts[calendar]
        opens, closes, calendars = zip(*windows, strict=True)
        listed = records(
            arrays.WINDOW, len(windows), opens=opens, closes=closes, calendar=calendars
        )
        self.sizes["listed_until"] = end
        self.problem = self.problem._replace(calendars=table, windows=listed)
