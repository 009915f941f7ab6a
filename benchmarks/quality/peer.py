"""PyJobShop on CP-SAT, for shops of machines, workers and assemblies with whole-number times."""

import math
from itertools import pairwise

from pyjobshop import Model

from benchmarks.quality.bench import checked_makespan
from shoptwin.shop.model import Shop
from shoptwin.shop.schedule import Assignment, Schedule


def pyjobshop_makespan(shop: Shop, seconds: float, threads: int) -> float:
    """Infinite if it finds no schedule. Building the model is not counted against the time."""
    model = Model()
    resources = {id_: model.add_machine() for id_ in (*shop.machine_by_id, *shop.worker_by_id)}
    modes, tasks_of = [], {}
    for job in shop.jobs:
        their_job = model.add_job()
        tasks = tasks_of[job.id] = [model.add_task(their_job) for _ in job.operations]
        for op, (task, operation) in enumerate(zip(tasks, job.operations, strict=True), start=1):
            for (machine, worker), time in shop.piece_times(operation).items():
                model.add_mode(task, [resources[r] for r in (machine, worker) if r], int(time))
                modes.append((job.id, op, machine, worker))
        for before, after in pairwise(tasks):
            model.add_end_before_start(before, after)
    for job in shop.jobs:
        for component in job.after:
            model.add_end_before_start(tasks_of[component][-1], tasks_of[job.id][0])
    result = model.solve(time_limit=seconds, display=False, num_workers=threads)
    if math.isinf(result.objective):
        return math.inf
    rows = []
    for task in result.best.tasks:
        job_id, op, machine, worker = modes[task.mode]
        rows.append(Assignment(job_id, op, machine, task.start, task.end, worker))
    return checked_makespan(shop, Schedule(tuple(rows)))
