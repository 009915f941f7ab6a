"""Running every algorithm on every instance with every seed."""

import math
import threading
from collections.abc import Callable, Iterable
from itertools import product

from shoptwin.base.errors import InputError, NoScheduleError
from shoptwin.optimizer.paper import PUBLISHED_ITERATIONS
from shoptwin.shop.files.documents import FilePath
from shoptwin.shop.model import Shop
from shoptwin.twin.studies.experiment.entries import SEVEN, Algorithms, Entry, entries_of
from shoptwin.twin.studies.experiment.instances import Instance, by_name, read_instances
from shoptwin.twin.studies.experiment.results import Experiment, Trial
from shoptwin.twin.studies.experiment.tables import Findings, findings_of
from shoptwin.twin.studies.experiment.trial import run_trial
from shoptwin.twin.studies.runner import Runner, StudyStatus, Task
from shoptwin.twin.studies.searches import Budget


def experiment(
    instances: Instance | Iterable[Instance],
    *,
    algorithms: Algorithms = SEVEN,
    case: Instance | None = None,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    seeds: int = 20,
    threads: int | None = None,
    scheduler: str | None = None,
    folder: FilePath | None = None,
    fresh: bool = False,
    report: Callable[[StudyStatus], None] | None = None,
    stop: threading.Event | None = None,
) -> Findings:
    """Compare algorithms on instances by IGD and hypervolume, each run on one core.

    Without a budget each run gets the paper's 800 iterations. `case` is a shop that is reported by
    itself; by default the first instance is. Finished runs are saved in `folder` and not repeated.
    A study that is stopped reports the seeds that it finished.
    """
    if time_limit is None and iterations is None:
        iterations = PUBLISHED_ITERATIONS
    budget = Budget(time_limit, iterations, seed, seeds)
    if faults := budget.faults():
        raise InputError(faults)
    entries, listed = entries_of(algorithms), read_instances(instances)
    cases = listed[:1] if case is None else read_instances(case)
    if len(cases) > 1:
        raise InputError(f"The case must be one shop, but {case} holds {len(cases)}.")
    shops = by_name([*listed, *cases])
    # Seed by seed, so that an experiment that is cut short is still a fair one.
    runs = list(product(range(seed, seed + seeds), shops.values(), entries))
    with Runner(
        threads=threads, scheduler=scheduler, folder=folder, fresh=fresh, report=report, stop=stop
    ) as runner:
        answers = runner.run([_task(*run, budget) for run in runs])
    unfinished = {run[0] for run, answer in zip(runs, answers, strict=True) if answer is None}
    trials = tuple(
        Trial.from_answer(shop.name, entry.name, number, answer)
        for (number, shop, entry), answer in zip(runs, answers, strict=True)
        if number not in unfinished
    )
    if not trials:
        raise NoScheduleError("Stopped before the first seed was done. Run it again to resume.")
    return findings_of(
        Experiment(
            instances=tuple(by_name(listed)),
            case=cases[0].name,
            algorithms=tuple(entry.name for entry in entries),
            seeds=tuple(dict.fromkeys(trial.seed for trial in trials)),
            time_limit=time_limit,
            iterations=iterations,
            min_rests=tuple(sorted({shop.rules.min_rest for shop in shops.values()})),
            trials=trials,
            complete=not unfinished,
        )
    )


def _task(seed: int, shop: Shop, entry: Entry, budget: Budget) -> Task:
    label = f"{entry.name} on {shop.name}, seed {seed}"
    arguments = {
        "shop": shop,
        "algorithm": entry.algorithm,
        "label": label,
        "seed": seed,
        "time_limit": budget.time_limit and float(budget.time_limit * entry.share),
        # Rounded first, or a tenth of 30 would come to 4.
        "iterations": budget.iterations and math.ceil(round(budget.iterations * entry.share, 9)),
    }
    return Task(run_trial, arguments, label)
