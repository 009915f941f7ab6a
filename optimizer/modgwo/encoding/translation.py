"""Between the kernels' solutions and schedules."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from shoptwin.base.ticks import to_time
from shoptwin.optimizer.modgwo.encoding.hours import open_times
from shoptwin.optimizer.modgwo.encoding.problem import Encoding
from shoptwin.optimizer.modgwo.encoding.reliefs import after_reliefs, resources_of
from shoptwin.optimizer.modgwo.encoding.solution import Solution, Vectors
from shoptwin.optimizer.modgwo.kernels.arrays import HOLD, Problem
from shoptwin.optimizer.modgwo.kernels.floor_arrays import CARRYING, FETCHING
from shoptwin.optimizer.records import records
from shoptwin.shop.model import OUTSIDE
from shoptwin.shop.routes import Hop, route_of
from shoptwin.shop.schedule import (
    Assignment,
    Charge,
    Route,
    Schedule,
    Spell,
    Trip,
    errand_order,
    planned_order,
)


def to_schedule(encoding: Encoding, solution: Solution) -> Schedule:
    problem, vectors, score = encoding.problem, solution.vectors, solution.score
    names = {slot: id_ for id_, slot in encoding.numbering.machines.items()}
    workers = {slot: id_ for id_, slot in encoding.numbering.workers.items()}
    machines = problem.options["machine"][vectors.option].tolist()
    limited = problem.machines["places"].tolist()
    spans, who = solution.timings[["start", "end"]].tolist(), vectors.who.tolist()
    setups = solution.timings["setup"].tolist()
    positions = np.argsort(vectors.order).tolist()
    # The order of rows that take no time and share an instant cannot be read from their times.
    instants = Counter(start for start, end in spans if start == end)

    def time(grains: int) -> float:
        return to_time(grains * encoding.grain)

    def timing(task: int, turn: int) -> tuple[float, float, int]:
        start, end = spans[task]
        rank = 0
        if start == end and instants[start] > 1:
            # A step that takes its turn with its trip comes just after it.
            rank = 2 * positions[turn] + (1 if turn == task else 2)
        return time(start), time(end), rank

    shop, compiled, handed_over = encoding.shop, encoding.compiled, defaultdict(list)
    for task, slot, since, until in solution.spells[["task", "worker", "start", "end"]].tolist():
        handed_over[task].append(Spell(workers[slot], time(since), time(until)))

    def staffed(row: Assignment, task: int) -> Assignment:
        step = compiled.step_by_key[row.job, row.lot, row.op]
        if task in handed_over:
            return row.with_spells(tuple(handed_over[task]))
        if row.worker is None or step.attended is None:
            return row
        if (until := int(solution.timings["attended_until"][task])) >= 0:
            return row.with_spells((Spell(row.worker, row.start, time(until)),))
        alone = step.choice(row.machine, row.worker) == step.choice(row.machine, None)
        return replace(row, worker=None) if alone else row.with_spells(())

    operations, trips, origin, routes = [], [], None, _routes(encoding, solution)
    for i, (lot, op) in enumerate(encoding.steps):
        task = turn = encoding.step_task(i)
        origin = lot.station if op == lot.next_op else origin
        machine = names.get(machines[task], OUTSIDE)
        place = shop.station_of(machine) if op in lot.remaining else compiled.home(lot)
        if shop.layout and origin and place and origin != place:
            start, end, rank = timing(task - 1, task - 1)
            agv = shop.agv_ids[who[task - 1] - 1]
            way = {
                "route": routes.get((task - 1, CARRYING)),
                "approach": routes.get((task - 1, FETCHING)),
            }
            trips.append(
                Trip(lot.job.id, op, agv, origin, place, start, end, lot.number, rank, False, **way)
            )
            turn = task - 1 if limited[machines[task]] else task
        if op in lot.remaining:
            start, end, rank = timing(task, turn)
            worker, setup = workers.get(who[task]), time(setups[task]) or None
            row = Assignment(lot.job.id, op, machine, start, end, worker, lot.number, setup, rank)
            operations.append(staffed(row, task))
        origin = place
    stations = ["", *(shop.layout.stations if shop.layout else ())]
    charges = (
        Charge(
            shop.agv_ids[who[task] - 1],
            stations[station],
            time(start),
            time(end),
            routes.get((task, drive)),
        )
        for task, drive, station, start, end in solution.charges.tolist()
    )
    return Schedule(
        tuple(sorted(operations, key=planned_order)),
        tuple(sorted(trips, key=planned_order)),
        time(score.makespan),
        time(score.longest),
        time(score.unweighted) if compiled.dues else None,
        time(score.tardiness) if compiled.weighted else None,
        tuple(sorted(charges, key=errand_order)),
    )


def _routes(encoding: Encoding, solution: Solution) -> dict[tuple[int, int], Route]:
    """By task and drive."""
    lanes, grain, drives = list(encoding.numbering.lanes), encoding.grain, defaultdict(list)
    # A way is booked from its end.
    for task, drive, lane, since, until in solution.hops[
        ["task", "drive", "lane", "since", "until"]
    ][::-1].tolist():
        drives[task, drive].append(
            Hop(lanes[lane][0], lanes[lane][1], since * grain, until * grain)
        )
    return {key: route_of(hops) for key, hops in drives.items()}


def to_vectors(
    encoding: Encoding,
    schedule: Schedule,
    fallback: Solution,
    delays: Mapping[int, int] | None = None,
) -> Vectors:
    """A schedule held at its own times. Where it no longer fits the shop, `fallback` fills in.

    A task that is not as the schedule has it gets no hold. One that is pinned later, or has one
    of the `delays`, gives up its turn to others until then, and so does the rest of its lot.
    """
    rows = {(row.job, row.lot, row.op): row for row in schedule.operations}
    trips = {(row.job, row.lot, row.op): row for row in schedule.trips}
    agvs = {agv: number for number, agv in enumerate(encoding.shop.agv_ids, start=1)}
    option, who = fallback.vectors.option.copy(), fallback.vectors.who.copy()
    holds, needs_who = records(HOLD, len(who)), np.zeros(len(who), np.bool_)
    not_before = holds["not_before"]
    workers, handovers = encoding.numbering.workers, list[tuple[int, int, int, int]]()
    # Start, end and rank of each task, by which the order is sorted.
    turns = [(start, end, 0) for start, end in fallback.timings[["start", "end"]].tolist()]

    def turn(row: Assignment | Trip) -> tuple[int, int, int]:
        start, end = encoding.grains(row.start), encoding.grains(row.end)
        return start, end, row.rank

    for i, (lot, op) in enumerate(encoding.steps):
        task = encoding.step_task(i)
        row, trip = rows.get((lot.job.id, lot.number, op)), trips.get((lot.job.id, lot.number, op))
        if row:
            turns[task], needs_who[task] = turn(row), row.worker is not None
            if same := option_of(encoding, task, row):
                (option[task], who[task]), not_before[task] = same, encoding.grains(row.start)
                handovers += (
                    (task, workers[spell.worker], encoding.grains(spell.start), turns[task][0])
                    for spell in row.spells[1:]
                    if spell.worker in workers
                )
        elif trip:
            turns[task] = turn(trip)
        if trip and encoding.shop.layout:
            turns[task - 1], needs_who[task - 1] = turn(trip), True
            if trip.agv in agvs:
                who[task - 1], not_before[task - 1] = agvs[trip.agv], encoding.grains(trip.start)
        elif row and encoding.shop.layout:
            start = encoding.grains(row.start)
            turns[task - 1] = (start, start, 0)
    lots, links = encoding.problem.lots, encoding.problem.links
    _put_off(encoding.problem, turns, delays or {})
    for record in lots[1:]:
        first_task, components = (
            record["first_task"],
            links[record["first_component"] : record["first_assembly"]],
        )
        turns[first_task] = max(
            turns[task] for task in (first_task, *lots["end_task"][components] - 1)
        )
        for task in range(first_task + 1, record["end_task"]):
            turns[task] = max(turns[task], turns[task - 1])
    order = np.array(sorted(range(len(turns)), key=turns.__getitem__), np.uint32)
    vectors, starts = Vectors(order, option, who, holds), np.array([turn[0] for turn in turns])
    kept = [(task, who, at) for task, who, at, start in handovers if starts[task] == start]
    resources = resources_of(encoding.problem, vectors, needs_who)
    return after_reliefs(encoding.problem, vectors, resources, starts, kept)


def _put_off(
    problem: Problem, turns: list[tuple[int, int, int]], delays: Mapping[int, int]
) -> None:
    pins = problem.facts["pinned_start"]
    earliest = {task: turns[task][0] + delay for task, delay in delays.items()}
    earliest |= {task: int(pins[task]) for task in np.flatnonzero(pins >= 0).tolist()}
    for task, start in sorted(earliest.items()):
        while start > turns[task][0]:
            length = np.ptp(open_times(problem, np.array(turns[task][:2])))
            end = max(
                start, int(np.interp(open_times(problem, start) + length, *problem.clock[::-1]))
            )
            turns[task] = start, end, turns[task][2]
            if problem.facts["is_last"][task] and (task % 2 or not problem.sizes["has_layout"][0]):
                break
            task, start = task + 1, end


def option_of(encoding: Encoding, task: int, row: Assignment) -> tuple[int, int] | None:
    """The option and the worker's slot that a row uses, if the shop still allows them."""
    problem = encoding.problem
    machine = encoding.numbering.machines.get(row.machine, 0 if row.machine == OUTSIDE else -1)
    worker = encoding.numbering.workers.get(row.worker or "", 0)
    first, count = int(problem.facts["first_option"][task]), problem.facts["option_count"][task]
    for number, option in enumerate(problem.options[first : first + count], first):
        if option["machine"] == machine:
            crew = problem.crew_members[option["first_member"] :][: option["crew_size"]].tolist()
            if worker in crew:
                return number, worker
            if not crew or (not worker and problem.facts["attended"][task] == 0):
                # Any of them will do for a step that needs none.
                return number, crew[0] if crew else 0
    return None
