"""The whole CP-SAT model of a shop, and the way between its variables and schedules."""

from collections import defaultdict
from collections.abc import Callable
from itertools import pairwise
from typing import TypeVar

from ortools.sat.python.cp_model import CpModel, CpSolver, IntVar

from shoptwin.optimizer.exact.frame import Activity, Frame
from shoptwin.optimizer.exact.steps import StepVars, add_resources, add_setups, add_step
from shoptwin.optimizer.exact.stretches import add_stretches
from shoptwin.optimizer.exact.trips import Arcs, TripVars, add_routes, add_trip
from shoptwin.shop.model import Shop
from shoptwin.shop.objectives import measured
from shoptwin.shop.schedule import Assignment, Schedule, Trip, planned_order
from shoptwin.shop.start import Lot

T = TypeVar("T")


class Formulation:
    """`first` is the first objective. Stretches cost much, so they are added only when needed."""

    def __init__(self, shop: Shop, first: str, check_in: Callable[[], None]) -> None:
        self.frame = frame = Frame(shop, first == "tardiness", check_in)
        self.steps: list[StepVars] = []
        self.trips: list[TripVars] = []
        makespan = frame.moment()
        ends: dict[str, list[IntVar]] = defaultdict(list)
        for lot in frame.lots:
            ends[lot.job.id].append(self._add_lot(lot).end)
            frame.model.add(makespan >= ends[lot.job.id][-1])
        add_resources(frame, self.steps, makespan)
        add_setups(frame, self.steps)
        self.arcs: Arcs = add_routes(frame, self.trips, shop.layout.depot) if shop.layout else {}
        self.first = self._add_tardiness(ends) if first == "tardiness" else makespan
        self._longest: IntVar | None = None

    def continuous_work(self) -> IntVar:
        if self._longest is None:
            self._longest = self.frame.moment()
            add_stretches(self.frame, self.steps, self._longest)
        return self._longest

    def _add_lot(self, lot: Lot) -> Activity:
        """Add the lot's trips and steps, and give back the last of them."""
        frame, layout = self.frame, self.frame.shop.layout
        depot = {layout.depot: frame.model.new_constant(1)} if layout else {}
        chain, here = [], depot
        for step in frame.compiled.route(lot):
            self.steps.append(added := add_step(frame, step))
            if layout:
                self.trips.append(add_trip(frame, lot, step.op, here, added.machines))
                chain.append(self.trips[-1].activity)
            chain.append(added.activity)
            here = added.machines
        if frame.compiled.home(lot) is not None:
            self.trips.append(add_trip(frame, lot, lot.remaining.stop, here, depot))
            chain.append(self.trips[-1].activity)
        frame.model.add(chain[0].start >= lot.ready // frame.grain)
        for first, then in pairwise(chain):
            frame.follows(first, then)
        return chain[-1]

    def _add_tardiness(self, ends: dict[str, list[IntVar]]) -> IntVar:
        frame, late = self.frame, []
        dues = {job: due // frame.grain for job, due in frame.compiled.dues.items()}
        most = frame.horizon - min([0, *dues.values()])
        for job, due in dues.items():
            late.append(frame.model.new_int_var(0, most, ""))
            for end in ends[job]:
                frame.model.add(late[-1] >= end - due)
        total = frame.model.new_int_var(0, most * len(late), "")
        frame.model.add(total == sum(late))
        return total

    def hint(self, model: CpModel, schedule: Schedule) -> None:
        """Suggest the schedule's choices and times to a copy of the model."""
        rows = {(row.job, row.lot, row.op): row for row in schedule.operations}
        for each in self.steps:
            row = rows[each.step.key]
            model.add_hint(each.activity.start, self.frame.grains(row.start))
            model.add_hint(each.activity.end, self.frame.grains(row.end))
            for pair, chosen in each.pairs.items():
                model.add_hint(chosen, pair == (row.machine, row.worker))
        number = {(x.lot.job.id, x.lot.number, x.op): j for j, x in enumerate(self.trips, start=1)}
        routes: dict[str, list[int]] = defaultdict(list)
        for trip in sorted(schedule.trips, key=planned_order):
            routes[trip.agv].append(j := number[trip.job, trip.lot, trip.op])
            model.add_hint(self.trips[j - 1].activity.start, self.frame.grains(trip.start))
        driven = {arc for route in routes.values() for arc in pairwise([0, *route, 0])}
        for arc, literal in self.arcs.items():
            model.add_hint(literal, arc in driven)

    def schedule(self, solver: CpSolver) -> Schedule:
        def chosen(options: dict[T, IntVar]) -> T:
            return next(option for option, literal in options.items() if solver.value(literal))

        def times(at: Activity) -> tuple[float, float]:
            return self.frame.time(solver.value(at.start)), self.frame.time(solver.value(at.end))

        def rank(at: Activity) -> int:
            return 0 if at.rank is None or solver.value(at.size) else solver.value(at.rank)

        rows, trips = [], []
        for each in self.steps:
            (machine, worker), lot, at = chosen(each.pairs), each.step.lot, each.activity
            setup = 0 if each.setup is None else self.frame.time(solver.value(each.setup))
            where = lot.job.id, each.step.op, machine
            rows.append(Assignment(*where, *times(at), worker, lot.number, setup or None, rank(at)))
        taken = [arc for arc, literal in self.arcs.items() if solver.value(literal)]
        after = dict(taken)
        for agv, j in zip(self.frame.shop.agv_ids, (j for i, j in taken if not i), strict=False):
            while j:
                trip, j = self.trips[j - 1], after[j]
                way = trip.lot.job.id, trip.op, agv, chosen(trip.origins), chosen(trip.destinations)
                trips.append(
                    Trip(*way, *times(trip.activity), trip.lot.number, rank(trip.activity))
                )
        found = Schedule(
            tuple(sorted(rows, key=planned_order)), tuple(sorted(trips, key=planned_order))
        )
        return measured(self.frame.shop, found)
