"""A shop as the kernels' arrays, with the names needed to translate back."""

import math
from collections import defaultdict

import numpy as np

from shoptwin.base.ticks import NEVER, to_ticks
from shoptwin.optimizer.modgwo.kernels import arrays
from shoptwin.optimizer.modgwo.kernels.arrays import (
    ARRIVAL,
    LONGEST,
    OVERFLOW,
    PLACES,
    TOTALS,
    Ints,
)
from shoptwin.shop.calendars import Calendar, Calendars
from shoptwin.shop.model import Operation, Shop
from shoptwin.shop.objectives import continuous_work, finish_times
from shoptwin.shop.schedule import Schedule
from shoptwin.shop.start import Lot, start_of

# Later than any schedule, with room to add every operation's time and to weigh the sum.
FAR = NEVER // 64


class Encoding:
    """Times are in grains: the most ticks that divide every time of the shop."""

    def __init__(self, shop: Shop) -> None:
        self.shop, self.start, self.calendars = shop, start_of(shop), Calendars(shop)
        layout = shop.layout
        self.home = layout.depot if layout and shop.rules.return_to_depot else None
        self.lots = [
            lot for lot in self.start.lots if lot.remaining or self.home not in (None, lot.station)
        ]
        first_machine = 1 + len(self.lots)
        self.machine_slots = {m.id: first_machine + i for i, m in enumerate(shop.machines)}
        first_worker = first_machine + len(shop.machines)
        self.worker_slots = {w.id: first_worker + i for i, w in enumerate(shop.workers)}
        self.stations = {name: i + 1 for name, i in layout.index.items()} if layout else {}
        names = [job.family for job in shop.jobs if job.family is not None and shop.setups]
        self.families = {name: i + 1 for i, name in enumerate(dict.fromkeys(names))}
        self.width = 2 if layout else 1
        self._past_finish = finish_times(shop, Schedule(()))
        self._past_stretch = continuous_work(shop, Schedule(()))
        self.grain = self._grain()
        # The lot and operation number of each operation.
        self.operations: list[tuple[Lot, int]] = []
        self._crews: dict[tuple[int, ...], int] = {(): 0}
        self._groups: dict[int, list[tuple[int, int, int, int]]] = {}

        self.sizes = np.zeros(1, arrays.SIZES)
        sizes = self.sizes[0]
        sizes["machines"], sizes["workers"] = first_machine, first_worker
        sizes["agvs"] = first_worker + len(shop.workers)
        sizes["slots"] = sizes["agvs"] + (shop.agvs if layout else 0)
        # Longer rows are saved more seldom, so that memory grows in step with the shop.
        sizes["stride"] = max(3, int(sizes["slots"] // 16).bit_length())
        sizes["exact_stride"] = sizes["stride"] + 2
        sizes["now"], sizes["horizon"] = self.start.at // self.grain, FAR
        sizes["min_rest"] = max(1, self.grains(shop.rules.min_rest))
        sizes["handling"] = self.grains(shop.rules.load_time) + self.grains(shop.rules.unload_time)
        sizes["has_layout"], sizes["has_setups"] = bool(layout), bool(self.families)
        sizes["has_calendars"] = not self.calendars.always_open
        self.problem = self._problem()

    def grains(self, time: float) -> int:
        return to_ticks(time) // self.grain

    def _grain(self) -> int:
        shop, start, rules = self.shop, self.start, self.shop.rules
        times = {rules.load_time, rules.unload_time, self._past_stretch}
        if shop.workers:
            times |= {rules.min_rest, rules.max_continuous_work or 0}
        times |= {setup.time for setup in shop.setups} | {job.due or 0 for job in shop.jobs}
        times |= {o.time for job in shop.jobs for op in job.operations for o in op.options}
        times |= set(self._past_finish.values())
        ticks = {start.at, *start.machine_free.values(), *start.agv_free.values()}
        ticks |= {lot.ready for lot in start.lots}
        ticks.update(*(span for span in start.last_stretch.values() if span))
        ticks.update(*(shop.layout.ticks if shop.layout else ()))
        for calendar in (*self.calendars.machines.values(), *self.calendars.workers.values()):
            ticks.update((calendar.week,), *calendar.once, *calendar.weekly)
        return math.gcd(*ticks, *map(to_ticks, times)) or 1

    def _problem(self) -> arrays.Problem:
        lots, steps, options = self._work()
        machines = np.zeros(self.sizes["workers"][0], arrays.MACHINE)
        setups = self._setups(machines)
        crews = np.zeros((len(self._crews), 2 + max(map(len, self._crews))), np.int32)
        able = np.zeros((len(self._crews), max(1, len(self.shop.workers))), np.bool_)
        for members, crew in self._crews.items():
            crews[crew, : len(members) + 1] = (len(members), *members)
            able[crew, np.array(members, np.int64) - self.sizes["workers"][0]] = True
        travel = np.zeros((len(self.stations) + 1,) * 2, np.int64)
        if self.shop.layout:
            travel[1:, 1:] = np.array(self.shop.layout.ticks) // self.grain
        first_row = self._first_row(machines)
        no_calendars = np.zeros((1, 1), np.int64), np.zeros((1, 3), np.int64)
        return arrays.Problem(
            *(self.sizes, steps, options, lots, self._jobs(), machines, crews, able, travel),
            *(setups, *no_calendars, first_row),
        )

    def _work(self) -> tuple[arrays.Records, arrays.Records, arrays.Records]:
        jobs = {job.id: i for i, job in enumerate(self.shop.jobs)}
        lots = [(0, 0, 0, 0, 0)]
        steps: list[tuple[int, ...]] = []
        options: list[tuple[int, ...]] = []
        for lot in self.lots:
            routing = [(op, lot.job.operations[op - 1]) for op in lot.remaining]
            choices = [
                [(time * lot.pieces(op), *rest) for time, *rest in self._options(operation)]
                for op, operation in routing
            ]
            numbers, pausable = list(lot.remaining), [o.pausable for _, o in routing]
            if self.home:
                # The way home leads to an operation that needs nothing and takes no time.
                choices.append([(0, 0, self.stations[self.home], 0)])
                numbers.append(len(lot.job.operations) + 1)
                pausable.append(True)
            task, remaining = len(steps), sum(some[0][0] for some in choices)
            family = self.families.get(lot.job.family or "", 0)
            for i, some in enumerate(choices):
                flags = (i == 0, i == len(choices) - 1, pausable[i])
                step = (remaining, -1, len(options), len(some), family * bool(some[0][1]), -1, 0)
                steps += [step + flags] * self.width
                self.operations.append((lot, numbers[i]))
                remaining -= some[0][0]
                options += some
            place = lot.station or ""
            where = self.stations.get(place, 0), self.machine_slots.get(place, 0)
            lots.append((task, len(steps), *where, jobs[lot.job.id]))
        return (
            np.array(lots, arrays.LOT),
            np.array(steps, arrays.STEP),
            np.array(options, arrays.OPTION),
        )

    def _options(self, operation: Operation) -> list[tuple[int, int, int, int]]:
        """(time per piece, machine, station, crew) for each machine and time, quickest first."""
        if id(operation) not in self._groups:
            groups: dict[tuple[float, str], list[int]] = defaultdict(list)
            for (machine, worker), time in self.shop.piece_times(operation).items():
                groups[time, machine] += [self.worker_slots[worker]] if worker else []
            self._groups[id(operation)] = sorted(
                (
                    self.grains(time),
                    self.machine_slots[machine],
                    self.stations.get(machine, 0),
                    self._crews.setdefault(tuple(sorted(crew)), len(self._crews)),
                )
                for (time, machine), crew in groups.items()
            )
        return self._groups[id(operation)]

    def _jobs(self) -> arrays.Records:
        finish = self._past_finish
        self.sizes["makespan"] = self.grains(max(finish.values(), default=0))
        self.sizes["has_dues"] = any(job.due is not None for job in self.shop.jobs)
        rows = [
            (
                FAR * 4 if job.due is None else self.grains(job.due),
                self.grains(finish.get(job.id, 0)),
            )
            for job in self.shop.jobs
        ]
        return np.array(rows, arrays.JOB)

    def _setups(self, machines: arrays.Records) -> Ints:
        """Table 0 is for the machines that no set-up names."""
        named = list(dict.fromkeys(setup.machine for setup in self.shop.setups if setup.machine))
        tables = np.zeros((len(named) + 1, *(len(self.families) + 1,) * 2), np.int64)
        for table, machine in enumerate(["", *named]):
            machines["setups"][self.machine_slots.get(machine, 0)] = table
            for row, previous in enumerate([None, *self.families]):
                tables[table, row, 1:] = [
                    self.grains(self.shop.setup_time(machine, previous, family))
                    for family in self.families
                ]
        return tables

    def _first_row(self, machines: arrays.Records) -> Ints:
        start, grain, slots = self.start, self.grain, int(self.sizes["slots"][0])
        row = [0] * (2 * slots + TOTALS)
        row[1 : len(self.lots) + 1] = [lot.ready // grain for lot in self.lots]
        for machine, slot in self.machine_slots.items():
            row[slot] = start.machine_free[machine] // grain
            row[slots + slot] = self.families.get(start.machine_family[machine] or "", 0)
        rested = -int(self.sizes["min_rest"][0]) * grain
        for worker, slot in self.worker_slots.items():
            began, ended = start.last_stretch[worker] or (rested, rested)
            row[slot], row[slots + slot] = ended // grain, began // grain
        for slot, agv in zip(range(self.sizes["agvs"][0], slots), self.shop.agv_ids, strict=False):
            row[slot] = start.agv_free[agv] // grain
            row[slots + slot] = self.stations[start.agv_station[agv]]
        row[2 * slots + LONGEST] = self.grains(self._past_stretch)
        for limited in self.shop.machines:
            if limited.buffer is not None and limited.buffer < len(start.lots):
                machine_row = machines[self.machine_slots[limited.id]]
                machine_row["room"], machine_row["places"] = len(row), limited.buffer + 1
                row += self._places(limited.id, limited.buffer + 1)
                self.sizes["has_buffers"] = True
        return np.array(row, np.int64)

    def _places(self, machine: str, count: int) -> list[int]:
        """A machine's block of places, with the lots that stand there or are on their way."""
        start = self.start
        here = [lot for lot in start.lots if lot.station == machine]
        staying = [lot for lot in self.lots if lot.station == machine]
        # Only a lot in its last operation leaves by itself, and a machine holds one such.
        leaving = [lot.ready for lot in here if not lot.remaining and not self.home]
        last_leaves = max(leaving, default=0) // self.grain
        places = [NEVER] * len(staying) + [last_leaves] + [0] * count
        past = self.shop.progress.trips if self.shop.progress else ()
        arrivals = [self.grains(trip.end) for trip in past if trip.destination == machine]
        block = [0] * PLACES + places[:count]
        block[ARRIVAL] = max([0, *arrivals, last_leaves if len(staying) >= count else 0])
        block[OVERFLOW] = max(0, len(staying) - count)
        return block

    def open_until(self, horizon: int) -> None:
        """List the calendars' windows up to `horizon`. A schedule that ends later is broken."""
        shop, grain = self.shop, self.grain
        firsts: dict[Calendar, int] = {}
        windows: list[tuple[int, int, int]] = []
        table = np.zeros((len(shop.machines), max(1, len(shop.workers))), np.int64)
        first_worker = self.sizes["workers"][0]
        for row, machine in enumerate(self.machine_slots):
            for worker in shop.crews[machine] or (None,):
                calendar = self.calendars.of(machine, worker)
                if calendar not in firsts:
                    first = firsts[calendar] = len(windows)
                    spans = calendar.open_between(self.start.at, horizon * grain)
                    windows += [(a // grain, b // grain, first) for a, b in spans]
                    windows.append((2 * horizon, NEVER, first))
                column = self.worker_slots[worker] - first_worker if worker else 0
                table[row, column] = firsts[calendar]
        self.sizes["horizon"] = horizon
        self.problem = self.problem._replace(calendars=table, windows=np.array(windows, np.int64))
