"""PyJobShop on CP-SAT, for shops of machines, workers and assemblies with whole-number times."""

import math
from itertools import pairwise

from pyjobshop import Model

from benchmarks.quality.bench import checked
from shoptwin.shop.model import Shop
from shoptwin.shop.schedule import Assignment, Schedule


def pyjobshop_best(shop: Shop, seconds: float, threads: int, figure: str = "makespan") -> float:
    """Infinite if it finds no schedule. Building the model is not counted against the time."""
    model = Model()
    resources = {id_: model.add_machine() for id_ in (*shop.machine_by_id, *shop.worker_by_id)}
    modes, tasks_of = [], {}
    for job in shop.jobs:
        their_job = model.add_job(job.weight, due_date=None if job.due is None else int(job.due))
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
    if figure == "weighted_tardiness":
        model.set_objective(weight_total_tardiness=1)
    result = model.solve(time_limit=seconds, display=False, num_workers=threads)
    if math.isinf(result.objective):
        return math.inf
    rows = []
    for task in result.best.tasks:
        job_id, op, machine, worker = modes[task.mode]
        rows.append(Assignment(job_id, op, machine, task.start, task.end, worker))
    return getattr(checked(shop, Schedule(tuple(rows))), figure)
