"""A compiled shop as the kernels' arrays, with the names needed to translate back."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from shoptwin.base.ticks import NEVER, to_ticks
from shoptwin.optimizer.modgwo.encoding.changeovers import changeover_arrays
from shoptwin.optimizer.modgwo.encoding.features import PLAIN, binding_features
from shoptwin.optimizer.modgwo.encoding.first_row import first_row, lay_out_row
from shoptwin.optimizer.modgwo.encoding.floor import charging_rate, floor_of, stations_of
from shoptwin.optimizer.modgwo.encoding.hours import clock_of, list_windows, working_calendars
from shoptwin.optimizer.modgwo.encoding.numbering import Numbering
from shoptwin.optimizer.modgwo.kernels import arrays
from shoptwin.optimizer.records import Records, records, records_of
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.model import Shop
from shoptwin.shop.steps import Choice, Step
from shoptwin.shop.validation.pins import pinned_ways

# Later than any schedule, with room to add every step's time and to weigh the sum.
FAR = NEVER // 64
# A job without one is never late, not even in a broken schedule.
NO_DUE_DATE = 4 * FAR


class _Option(NamedTuple):
    duration: int
    setup: int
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
            for op in range(lot.next_op, lot.remaining.stop + bool(compiled.home(lot)))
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
            loading=compiled.loading // self.grain,
            small_shift=max(1, compiled.small_shift // self.grain),
            overtime=compiled.overtime // self.grain,
            min_rest=max(1, compiled.min_rest // self.grain),
            listed_until=FAR,
            past_makespan=max(compiled.start.finish.values(), default=0) // self.grain,
            path_stride=stride,
            exact_stride=stride + 2,
            has_layout=bool(shop.layout),
            has_dues=bool(compiled.dues),
            has_calendars=not compiled.calendars.always_open,
            has_assemblies=any(lot.components for lot in numbering.lots),
            has_tools=bool(compiled.tools),
            has_unattended=compiled.has_unattended,
            has_handover=compiled.handover,
            has_pins=any(pin.start is not None for pin in compiled.pins.values()),
            has_absences=any(compiled.agv_absences.values()),
        )
        if charging := compiled.charging:
            self.sizes["has_batteries"], self.sizes["range"] = True, charging.range // self.grain
            self.sizes["gain"], self.sizes["gain_time"] = charging_rate(charging)
        self.floor = floor_of(numbering, stations_of(numbering, self.grain), self.grain)
        self.problem = self._problem()
        self.features = binding_features(shop, self.sizes[0])
        self.sizes["is_plain"] = self.features <= PLAIN
        self.problem.first_row[self.sizes["booked_at"]] = len(self.floor.bookings)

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
        tables, setup_rows, setups = changeover_arrays(numbering, self.grain)
        for machine, slot in numbering.machines.items():
            machines["setup_table"][slot] = tables.get(self.shop.group_of[machine], 0)
        tools = records(arrays.TOOL, len(numbering.tools) + 1)
        lots, links = self._lots()
        sizes["has_waits"], sizes["has_step_setups"] = facts["wait"].any(), options["setup"].any()
        sizes["has_setups"] = bool(numbering.families) or sizes["has_step_setups"]
        row_length = lay_out_row(numbering, sizes, machines, tools, self.floor.stations)
        sizes["has_buffers"] = machines["places"].any()
        travel = np.zeros((len(numbering.stations) + 1,) * 2, np.int64)
        if self.shop.layout:
            travel[1:, 1:] = np.array(self.shop.layout.ticks) // self.grain
        return arrays.Problem(
            sizes=self.sizes,
            facts=facts,
            options=options,
            lots=lots,
            links=links,
            jobs=self._jobs(),
            machines=machines,
            tools=tools,
            crew_members=crew_members,
            in_crew=in_crew,
            travel=travel,
            setup_rows=setup_rows,
            setups=setups,
            calendars=np.zeros((1, 1), np.int64),
            windows=records(arrays.WINDOW, 1),
            clock=clock_of(None, (), int(sizes["now"])),
            first_row=first_row(numbering, sizes, machines, tools, row_length),
            old_spells=records(arrays.SPELL, 1, task=-1),
        )

    def _work(self) -> tuple[Records, Records]:
        """The facts of each task, and the options of each step."""
        compiled, numbering = self.compiled, self.numbering
        facts: list[dict[str, int]] = []
        options: list[_Option] = []
        for lot in numbering.lots:
            route = [(self._options(step), self._facts(step)) for step in compiled.route(lot)]
            if home := compiled.home(lot):
                way = _Option(
                    duration=0, setup=0, machine=0, station=numbering.stations[home], crew=0
                )
                route.append(
                    ([way], {"pausable": True, "attended": -1, "wait": 0, "pinned_start": -1})
                )
            work_left = sum(own[0].duration + fixed["wait"] for own, fixed in route)
            for i, (own, fixed) in enumerate(route):
                facts.append(
                    {
                        "work_left": work_left,
                        "first_option": len(options),
                        "option_count": len(own),
                        "is_first": i == 0,
                        "is_last": i == len(route) - 1,
                        **fixed,
                    }
                )
                work_left -= own[0].duration + fixed["wait"]
                options += own
        table = np.repeat(records_of(arrays.FACTS, facts), self.width)
        table["old_start"] = table["old_option"] = -1
        if self.width == 2:
            table["tool"][::2], table["pinned_start"][::2] = 0, -1
        columns = dict(zip(_Option._fields, zip(*options, strict=True), strict=False))
        return table, records(arrays.OPTION, len(options), **columns)

    def _facts(self, step: Step) -> dict[str, int]:
        numbering, pin = self.numbering, self.compiled.pins.get(step.key)
        return {
            "pinned_start": -1 if pin is None or pin.start is None else self.grains(pin.start),
            "family": numbering.families.get(step.family, 0),
            "operation": numbering.operations[step.lot.job.id, step.op],
            "tool": numbering.tools.get(step.tool, 0),
            "attended": -1 if step.attended is None else step.attended // self.grain,
            "wait": step.wait // self.grain,
            "pausable": step.pausable,
        }

    def _options(self, step: Step) -> list[_Option]:
        if pin := self.compiled.pins.get(step.key):
            ways = pinned_ways(self.shop, step, pin)
            return self._options_of([choice._replace(workers=(worker,)) for choice, worker in ways])
        # Lots of one size share their choices, and hashing those would cost as much as this.
        if id(step.choices) not in self._known_options:
            self._known_options[id(step.choices)] = self._options_of(step.choices)
        return self._known_options[id(step.choices)]

    def _options_of(self, choices: Sequence[Choice]) -> list[_Option]:
        """One for each machine and time, quickest first."""
        numbering = self.numbering
        crews: dict[tuple[int, int, int, str], list[int]] = defaultdict(list)
        for machine, workers, _, processing, setup, _ in choices:
            if workers:
                crew = crews[processing, setup, numbering.machines.get(machine, 0), machine]
                crew += [numbering.workers[worker] for worker in workers if worker]
        return [
            _Option(
                duration=processing // self.grain,
                setup=setup // self.grain,
                machine=slot,
                station=numbering.stations.get(self.shop.station_of(machine), 0),
                crew=self._crews.setdefault(tuple(sorted(crew)), len(self._crews)),
            )
            for (processing, setup, slot, machine), crew in sorted(crews.items())
        ]

    def _list_crews(self, options: Records) -> tuple[Records, Records]:
        """`Problem.crew_members` and `in_crew`. Each option is told where its crew is listed."""
        listed = [members or (0,) for members in self._crews]
        options["first_member"] = np.array([0, *accumulate(map(len, listed))])[options["crew"]]
        options["crew_size"] = np.array([len(members) for members in self._crews])[options["crew"]]
        in_crew = np.zeros((len(self._crews), max(1, len(self.shop.workers))), np.bool_)
        for members, crew in self._crews.items():
            in_crew[crew, np.array(members, np.int64) - self.numbering.first_worker] = True
        return np.array([slot for members in listed for slot in members], np.int32), in_crew

    def _lots(self) -> tuple[Records, Records]:
        """`Problem.lots` and `links`."""
        numbering, slots, assemblies = self.numbering, defaultdict(list), defaultdict(list)
        for slot, lot in enumerate(numbering.lots, start=1):
            slots[lot.job.id].append(slot)
            for job in lot.components:
                assemblies[job].append(slot)
        lots, links, task = [{"first_task": 0}], list[int](), 0
        for lot in numbering.lots:
            end = task + self.width * (len(lot.remaining) + bool(self.compiled.home(lot)))
            components = [slot for job in lot.components for slot in slots[job]]
            lots.append(
                {
                    "first_task": task,
                    "end_task": end,
                    "station": numbering.stations.get(lot.station, 0),
                    "machine": numbering.machines_at.get(lot.station, [0])[0],
                    "job": numbering.jobs[lot.job.id],
                    "first_component": len(links),
                    "first_assembly": len(links) + len(components),
                    "end_assembly": len(links) + len(components) + len(assemblies[lot.job.id]),
                }
            )
            links += components + assemblies[lot.job.id]
            task = end
        return records_of(arrays.LOT, lots), np.array(links, np.int32)

    def _jobs(self) -> Records:
        jobs, dues, finish = self.numbering.jobs, self.compiled.dues, self.compiled.start.finish
        return records(
            arrays.JOB,
            len(jobs),
            due=[dues[job] // self.grain if job in dues else NO_DUE_DATE for job in jobs],
            weight=[self.shop.job_by_id[job].weight for job in jobs],
            past_finish=[finish.get(job, 0) // self.grain for job in jobs],
        )

    def list_windows_until(self, end: int) -> None:
        """List the calendars' windows up to `end`. A schedule that ends later is broken."""
        calendars, windows = list_windows(self.numbering, end)
        self.sizes["listed_until"] = end
        problem = self.problem._replace(calendars=calendars, windows=windows)
        working = {calendar for _, _, calendar in working_calendars(problem)}
        self.problem = problem._replace(clock=clock_of(windows, working, int(self.sizes["now"][0])))
