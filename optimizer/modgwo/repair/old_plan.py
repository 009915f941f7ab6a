"""The plan that a repair stays close to: as facts for the decoder, and as a place to start."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from shoptwin.base.ticks import NEVER, to_ticks
from shoptwin.optimizer.modgwo.encoding.features import OLD_PLAN
from shoptwin.optimizer.modgwo.encoding.problem import Encoding
from shoptwin.optimizer.modgwo.encoding.solution import Vectors
from shoptwin.optimizer.modgwo.encoding.translation import option_of
from shoptwin.optimizer.modgwo.instance import Instance
from shoptwin.optimizer.modgwo.kernels.arrays import SPELL
from shoptwin.optimizer.modgwo.kernels.floor_arrays import OLD_HOP, OLD_TRIP
from shoptwin.optimizer.records import Records, records, records_of
from shoptwin.shop.routes import hops_of, route_fault
from shoptwin.shop.schedule import Assignment, Charge, Route, Schedule, Trip, errand_order

# The most tasks that are given another resource by rule. Annealing must find the others'.
_MOST_MOVED = 400
# Another resource costs as much as an overlap of one in so many parts of the task.
_CHANGE_PART = 8

# Whether it is an AGV, its place among a row's resources, and its name.
_Resource = tuple[bool, int, str]


class OldPlan:
    """`steps` and `trips` have its rows by task."""

    def __init__(self, encoding: Encoding, schedule: Schedule) -> None:
        self.encoding, self.schedule = encoding, schedule
        tasks = {
            (lot.job.id, lot.number, op): encoding.step_task(i)
            for i, (lot, op) in enumerate(encoding.steps)
        }
        keyed = ((tasks.get((row.job, row.lot, row.op)), row) for row in schedule.operations)
        self.steps = {task: row for task, row in keyed if task is not None}
        self.trips = {
            task - 1: trip
            for trip in (schedule.trips if encoding.shop.layout else ())
            if (task := tasks.get((trip.job, trip.lot, trip.op)))
            and trip.agv in encoding.numbering.agvs
        }

    def added_to(self, instance: Instance) -> Instance:
        """The shop with a decoder that counts changes, and repeats reliefs, routes and charges."""
        instance = instance.with_feature(OLD_PLAN)
        encoding, facts = self.encoding, instance.problem.facts.copy()
        for task, row in self.steps.items():
            if same := option_of(encoding, task, row):
                facts["old_option"][task], facts["old_who"][task] = same
                facts["old_start"][task] = encoding.grains(row.start)
        for task, trip in self.trips.items():
            facts["old_who"][task] = encoding.shop.agv_ids.index(trip.agv) + 1
            facts["old_start"][task] = encoding.grains(trip.start)
        problem = instance.problem._replace(facts=facts, old_spells=self._spells(facts))
        trips, hops = self._errands(len(facts))
        return replace(
            instance, problem=problem, floor=instance.floor._replace(old_trips=trips, old_hops=hops)
        )

    def _spells(self, facts: Records) -> Records:
        """Each step's facts are told where its spells are listed."""
        encoding, workers, spells = self.encoding, self.encoding.numbering.workers, [{"task": -1}]
        for task, row in self.steps.items() if encoding.compiled.handover else ():
            facts["first_old_spell"][task] = len(spells)
            spells += (
                {
                    "task": task,
                    "worker": workers.get(spell.worker, 0),
                    "start": encoding.grains(spell.start),
                    "end": encoding.grains(spell.end),
                }
                for spell in row.spells
            )
        return records_of(SPELL, [*spells, {"task": -1}])

    def _errands(self, count: int) -> tuple[np.ndarray, np.ndarray]:
        encoding, network = self.encoding, self.encoding.compiled.network
        trips = records(OLD_TRIP, count, to_charger=-1, fetching=-1, carrying=-1)
        hops: list[dict[str, int]] = []

        def listed(route: Route | None) -> int:
            if route is None or network is None or route_fault(network, route):
                return -1
            first = len(hops)
            for a, b, leaves, _ in hops_of(network, route):
                hops.append(
                    {"leaves": leaves // encoding.grain, "lane": encoding.numbering.lanes[a, b]}
                )
            hops[-1]["is_last"] = True
            return first

        charges = self._charges()
        for task, trip in self.trips.items():
            old = trips[task]
            old["fetching"], old["carrying"] = listed(trip.approach), listed(trip.route)
            if charge := charges.get(trip):
                old["charger"], old["to_charger"] = (
                    encoding.numbering.stations[charge.station],
                    listed(charge.approach),
                )
                old["charge_start"], old["charge_end"] = map(
                    encoding.grains, (charge.start, charge.end)
                )
        return trips, records_of(OLD_HOP, hops)

    def _charges(self) -> dict[Trip, Charge]:
        """The first stop before each trip that has one."""
        charging, found, waiting = self.encoding.compiled.charging, {}, dict[str, Charge]()
        errands: list[Trip | Charge] = [*self.schedule.trips, *self.schedule.charges]
        for errand in sorted(errands, key=errand_order):
            if isinstance(errand, Trip):
                if errand.agv in waiting:
                    found[errand] = waiting.pop(errand.agv)
            elif charging and errand.station in charging.places:
                waiting.setdefault(errand.agv, errand)
        return found

    def delays(self) -> dict[int, int]:
        """For the tasks whose machine, worker or AGV is now away: for how long, in grains."""
        ticks = {
            task: self._delay(row, row.machine, row.worker) for task, row in self.steps.items()
        }
        ticks |= {task: self._absence(trip, trip.agv) for task, trip in self.trips.items()}
        return {task: delay // self.encoding.grain for task, delay in ticks.items() if delay}

    def restaffed(self, vectors: Vectors, *, evacuate: bool) -> Vectors:
        """Steps that must change get whoever is least in the way. With `evacuate`, so do the tasks
        whose machine, worker or AGV is now away.
        """
        encoding, option, who = self.encoding, vectors.option.copy(), vectors.who.copy()
        bookings, moved = _Bookings(self), 0
        for task, row in self.steps.items():
            must = option_of(encoding, task, row) is None or self._misses_pin(
                row, row.machine, row.worker
            )
            if moved < _MOST_MOVED and (
                must or (evacuate and self._delay(row, row.machine, row.worker))
            ):
                _, option[task], who[task], *names = min(
                    (self._cost(bookings, row, machine, worker), choice, slot, machine, worker)
                    for choice, slot, machine, worker in self._choices(task)
                )
                bookings.book(row, names)
                moved += 1
        for task, trip in self.trips.items() if evacuate else ():
            if moved < _MOST_MOVED and self._absence(trip, trip.agv):
                agv = min(
                    encoding.shop.agv_ids,
                    key=lambda a: bookings.cost(trip, (a,)) + self._absence(trip, a),
                )
                who[task] = encoding.shop.agv_ids.index(agv) + 1
                bookings.book(trip, (agv,))
                moved += 1
        return replace(vectors, option=option, who=who)

    def _cost(
        self, bookings: "_Bookings", row: Assignment, machine: str, worker: str | None
    ) -> int:
        cost = bookings.cost(row, (machine, worker)) + self._delay(row, machine, worker)
        return cost + NEVER if self._misses_pin(row, machine, worker) else cost

    def _choices(self, task: int) -> Iterator[tuple[int, int, str, str | None]]:
        """Each option and worker's slot, with the names of the machine and the worker."""
        problem, numbering = self.encoding.problem, self.encoding.numbering
        first, count = problem.facts[["first_option", "option_count"]][task].tolist()
        machines, workers = [*numbering.machines], [*numbering.workers]
        for choice, option in enumerate(problem.options[first : first + count], first):
            machine = (
                machines[option["machine"] - numbering.first_machine] if option["machine"] else ""
            )
            for slot in problem.crew_members[option["first_member"] :][
                : option["crew_size"] or 1
            ].tolist():
                yield (
                    choice,
                    slot,
                    machine,
                    workers[slot - numbering.first_worker] if slot else None,
                )

    def _misses_pin(self, row: Assignment, machine: str, worker: str | None) -> bool:
        """Whether the step's start is pinned to a time at which one of them is away."""
        compiled = self.encoding.compiled
        pin = compiled.pins.get((row.job, row.lot, row.op))
        if pin is None or pin.start is None or machine not in self.encoding.shop.singles:
            return False
        start = to_ticks(pin.start)
        return compiled.calendars.of(machine, worker).window(start)[0] > start

    def _delay(self, row: Assignment, machine: str, worker: str | None) -> int:
        """What the periods of absence add to the row, were it done there."""
        shop, start, end = self.encoding.shop, to_ticks(row.start), to_ticks(row.end)
        if machine not in shop.singles:
            return 0
        hours = self.encoding.compiled.calendars.of(machine, worker)
        own = shop.singles[machine].unavailable + (
            shop.worker_by_id[worker].unavailable if worker in shop.worker_by_id and worker else ()
        )
        overs = (to_ticks(b) for a, b in own if to_ticks(a) < end and to_ticks(b) > start)
        return max([hours.window(start)[0], *overs]) - start

    def _absence(self, trip: Trip, agv: str) -> int:
        start, end = to_ticks(trip.start), to_ticks(trip.end)
        spans = self.encoding.compiled.agv_absences.get(agv, ())
        return max(
            (until - start for since, until in spans if since < end and until > start), default=0
        )


class _Bookings:
    """When the old plan has each machine, worker and AGV busy."""

    def __init__(self, old: OldPlan) -> None:
        self.pins = old.encoding.compiled.pins
        # Each row's span, by the row's identity, as hashing a row with its routes is slow.
        self.busy: dict[_Resource, dict[int, tuple[int, int]]] = defaultdict(dict)
        self._booked: dict[int, list[_Resource]] = {}
        for row in old.steps.values():
            self.book(row, (row.machine, row.worker))
        for trip in old.trips.values():
            self.book(trip, (trip.agv,))

    def _span(self, row: Assignment | Trip) -> tuple[int, int]:
        pin = self.pins.get((row.job, row.lot, row.op)) if isinstance(row, Assignment) else None
        start = to_ticks(row.start if pin is None or pin.start is None else pin.start)
        return start, start + to_ticks(row.end) - to_ticks(row.start)

    def book(self, row: Assignment | Trip, names: Sequence[str | None]) -> None:
        """In place of the resources that the row had."""
        for resource in self._booked.get(id(row), ()):
            del self.busy[resource][id(row)]
        is_trip = isinstance(row, Trip)
        self._booked[id(row)] = [(is_trip, side, name) for side, name in enumerate(names) if name]
        for resource in self._booked[id(row)]:
            self.busy[resource][id(row)] = self._span(row)

    def cost(self, row: Assignment | Trip, names: Sequence[str | None]) -> int:
        """The overlap with other rows, and a little for each resource that is not the row's own."""
        (start, end), is_trip = self._span(row), isinstance(row, Trip)
        own = (row.agv,) if isinstance(row, Trip) else (row.machine, row.worker)
        cost = 0
        for side, name in enumerate(names):
            if name != own[side]:
                cost += (end - start) // _CHANGE_PART
            for other, (since, until) in self.busy[is_trip, side, name or ""].items():
                if other != id(row):
                    cost += max(0, min(end, until) - max(start, since))
        return cost
