"""Between the kernels' solutions and schedules."""

from collections import Counter

import numpy as np

from shoptwin.base.ticks import to_time
from shoptwin.optimizer.modgwo.encoding import Encoding
from shoptwin.optimizer.modgwo.wolf import Solution, Vectors
from shoptwin.shop.schedule import Assignment, Schedule, Trip, planned_order


def to_schedule(encoding: Encoding, solution: Solution) -> Schedule:
    problem, vectors, score = encoding.problem, solution.vectors, solution.score
    names = {slot: id_ for id_, slot in encoding.machine_slots.items()}
    workers = {slot: id_ for id_, slot in encoding.worker_slots.items()}
    machines = problem.options["machine"][vectors.option].tolist()
    limited = problem.machines["room"].tolist()
    times, who = solution.times.tolist(), vectors.who.tolist()
    positions = np.argsort(vectors.order).tolist()
    # The order of rows that take no time and share an instant cannot be read from their times.
    instants = Counter(start for start, end, _ in times if start == end)

    def time(grains: int) -> float:
        return to_time(grains * encoding.grain)

    def timing(task: int, turn: int) -> tuple[float, float, int]:
        start, end, _ = times[task]
        tied = start == end and instants[start] > 1
        return time(start), time(end), tied * (2 * positions[turn] + 1 + (turn != task))

    operations, trips, origin = [], [], None
    for i, (lot, op) in enumerate(encoding.operations):
        task = turn = (i + 1) * encoding.width - 1
        origin = lot.station if op == lot.next_op else origin
        place = names.get(machines[task]) or encoding.home or ""
        if encoding.shop.layout and origin != place:
            start, end, rank = timing(task - 1, task - 1)
            agv = encoding.shop.agv_ids[who[task - 1] - 1]
            trips.append(
                Trip(lot.job.id, op, agv, origin or "", place, start, end, lot.number, rank)
            )
            turn = task - 1 if limited[machines[task]] else task
        if machines[task]:
            start, end, rank = timing(task, turn)
            worker, setup = workers.get(who[task]), time(times[task][2]) or None
            operations.append(
                Assignment(lot.job.id, op, place, start, end, worker, lot.number, setup, rank)
            )
        origin = place
    return Schedule(
        tuple(sorted(operations, key=planned_order)),
        tuple(sorted(trips, key=planned_order)),
        time(score.makespan),
        time(score.longest),
        time(score.tardiness) if problem.sizes["has_dues"][0] else None,
    )


def to_vectors(encoding: Encoding, schedule: Schedule, fallback: Solution) -> Vectors:
    """A schedule held at its own times. Where it no longer fits the shop, `fallback` fills in.

    A task that is not as the schedule has it gets no hold.
    """
    rows = {(row.job, row.lot, row.op): row for row in schedule.operations}
    trips = {(row.job, row.lot, row.op): row for row in schedule.trips}
    agvs = {agv: number for number, agv in enumerate(encoding.shop.agv_ids, start=1)}
    option, who = fallback.vectors.option.copy(), fallback.vectors.who.copy()
    hold = np.zeros(len(who), np.int64)
    turns = [(start, end, 0) for start, end, _ in fallback.times.tolist()]

    def turn(row: Assignment | Trip) -> tuple[int, int, int]:
        return encoding.grains(row.start), encoding.grains(row.end), row.rank

    for i, (lot, op) in enumerate(encoding.operations):
        task = (i + 1) * encoding.width - 1
        row, trip = rows.get((lot.job.id, lot.number, op)), trips.get((lot.job.id, lot.number, op))
        if row:
            turns[task] = turn(row)
            same = option_of(encoding, task, row)
            if same:
                (option[task], who[task]), hold[task] = same, turns[task][0]
        elif trip:
            turns[task] = turn(trip)
        if trip and encoding.shop.layout:
            turns[task - 1] = turn(trip)
            if trip.agv in agvs:
                who[task - 1], hold[task - 1] = agvs[trip.agv], turns[task - 1][0]
        elif row and encoding.shop.layout:
            turns[task - 1] = (turns[task][0], turns[task][0], 0)
    for lot_row in encoding.problem.lots:
        for task in range(lot_row["task"] + 1, lot_row["end"]):
            turns[task] = max(turns[task], turns[task - 1])
    order = np.array(sorted(range(len(turns)), key=turns.__getitem__), np.uint32)
    return Vectors(order, option, who, hold)


def option_of(encoding: Encoding, task: int, row: Assignment) -> tuple[int, int] | None:
    """The option and the worker's slot that a row uses, if the shop still allows them."""
    problem = encoding.problem
    machine = encoding.machine_slots.get(row.machine)
    worker = encoding.worker_slots.get(row.worker or "", 0)
    first, count = problem.steps[task][["options", "option_count"]].tolist()
    for option, (_, slot, _, crew) in enumerate(problem.options[first : first + count].tolist()):
        size, *members = problem.crews[crew].tolist()
        if slot == machine and (worker in members[:size] or not size):
            return first + option, worker
    return None


def stay_close_to(encoding: Encoding, schedule: Schedule) -> None:
    """Have the decoder count the changes from a schedule."""
    rows = {(row.job, row.lot, row.op): row for row in schedule.operations}
    trips = {(row.job, row.lot, row.op): row for row in schedule.trips}
    steps, agv_ids = encoding.problem.steps, encoding.shop.agv_ids
    for i, (lot, op) in enumerate(encoding.operations):
        task = (i + 1) * encoding.width - 1
        row, trip = rows.get((lot.job.id, lot.number, op)), trips.get((lot.job.id, lot.number, op))
        same = option_of(encoding, task, row) if row else None
        if row and same:
            steps["was_option"][task], steps["was_who"][task] = same
            steps["was_start"][task] = encoding.grains(row.start)
        if trip and encoding.shop.layout and trip.agv in agv_ids:
            steps["was_who"][task - 1] = agv_ids.index(trip.agv) + 1
            steps["was_start"][task - 1] = encoding.grains(trip.start)
    encoding.sizes["has_past"] = True
