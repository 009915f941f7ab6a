"""Running every algorithm on every instance with every seed."""

import math
from collections.abc import Iterable
from dataclasses import replace
from itertools import product
from typing import Unpack

from shoptwin.base.errors import InputError, NoScheduleError
from shoptwin.base.remarks import UNHEARD, Remarks
from shoptwin.optimizer.paper import PUBLISHED_ITERATIONS
from shoptwin.shop.model import Shop
from shoptwin.studies.experiment.entries import SEVEN, Algorithms, Entry, entries_of
from shoptwin.studies.experiment.instances import Instance, by_name, read_instances
from shoptwin.studies.experiment.results import Experiment, Trial
from shoptwin.studies.experiment.tables import Findings, findings_of
from shoptwin.studies.experiment.trial import run_trial
from shoptwin.studies.runner import Call, Runner, Running
from shoptwin.studies.searches import Budget


def experiment(
    instances: Instance | Iterable[Instance],
    *,
    algorithms: Algorithms = SEVEN,
    case: Instance | None = None,
    budget: Budget,
    remarks: Remarks = UNHEARD,
    **running: Unpack[Running],
) -> Findings:
    """Compare algorithms on instances by IGD and hypervolume, each run on one core.

    A study that is stopped reports the seeds that it finished.
    """
    if budget.time_limit is None and budget.iterations is None:
        budget = replace(budget, iterations=PUBLISHED_ITERATIONS)
    if faults := budget.faults():
        raise InputError(faults)
    entries, listed = entries_of(algorithms), read_instances(instances, remarks=remarks)
    cases = listed[:1] if case is None else read_instances(case, remarks=remarks)
    if len(cases) > 1:
        raise InputError(f"The case must be one shop, but {case} holds {len(cases)}.")
    shops = by_name([*listed, *cases])
    # Seed by seed, so that an experiment that is cut short is still a fair one.
    runs = list(product(range(budget.seed, budget.seed + budget.seeds), shops.values(), entries))
    with Runner(remarks=remarks, **running) as runner:
        answers = runner.run([_call(*run, budget) for run in runs])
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
            time_limit=budget.time_limit,
            iterations=budget.iterations,
            min_rests=tuple(sorted({shop.rules.min_rest for shop in shops.values()})),
            trials=trials,
            complete=not unfinished,
        )
    )


def _call(seed: int, shop: Shop, entry: Entry, budget: Budget) -> Call:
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
    return Call(run_trial, arguments, label)
