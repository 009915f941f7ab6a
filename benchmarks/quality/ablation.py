"""What each part of the search adds: the same search with that part, and with it switched off."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from statistics import mean, stdev
from typing import NamedTuple

from scipy.stats import mannwhitneyu

import shoptwin
from benchmarks.generate import generate_shop
from benchmarks.quality.bench import Bench, checked, header, line
from benchmarks.quality.lawrence import with_due_dates, with_workers
from shoptwin.optimizer.front import point
from shoptwin.optimizer.modgwo.pack import LEADERS
from shoptwin.optimizer.modgwo.search import search
from shoptwin.optimizer.request import Request, Result
from shoptwin.planning.moves import moves
from shoptwin.shop.model import Disturbances, Shop
from shoptwin.shop.objectives import lateness
from shoptwin.shop.open_hours import open_times

_PACK_SECONDS, _PACK_SEEDS = 4, 10
_SEEDS, _ITERATIONS, _RUNS = 6, 250, 200


class Trial(NamedTuple):
    """`figures` tells how good a result is. Smaller is better."""

    name: str
    shop: Shop
    request: Request
    figures: Callable[[Result], dict[str, float]]


def pack_against_loners(bench: Bench) -> Iterator[str]:
    def load(name: str) -> Shop:
        return shoptwin.load(bench.data / name)

    hard = {
        "ta43": (load("taillard/ta43.txt"), "makespan"),
        "dpp17a": (load("dauzere/dpp17a.fjs"), "makespan"),
        "la27, weighted tardiness": (with_due_dates(load("lawrence/la27.txt")), "tardiness"),
        "la25, 8 workers": (with_workers(load("lawrence/la25.txt"), 8), "makespan"),
    }
    benches = [replace(bench, seed=bench.seed + i) for i in range(_PACK_SEEDS)]
    yield header(f"Mean of {_PACK_SEEDS} seeds", "Each alone", "With the pack", "Gain", "p")
    for name, (shop, objective) in hard.items():
        alone, together = (
            [
                point(
                    each.solve(shop, _PACK_SECONDS, objective, algorithm).schedules[0], objective
                )[0]
                for each in benches
            ]
            for algorithm in (partial(search, without={LEADERS}), search)
        )
        chance = mannwhitneyu(together, alone, alternative="less").pvalue
        means, gain = (mean(alone), mean(together)), 1 - mean(together) / mean(alone)
        yield line(name, *(f"{each:.1f}" for each in means), f"{gain:.1%}", f"{chance:.1g}")


def methods(bench: Bench) -> Iterator[str]:
    yield header("Method", "Shop", "Figure", "Without", "With", "p", "CPU without", "CPU with")
    for method, trials in _trials(bench).items():
        for trial in trials:
            yield from _compare(bench, method, trial)


def _compare(bench: Bench, method: str, trial: Trial) -> Iterator[str]:
    search(trial.shop, replace(trial.request, iterations=1))
    (without, cpu_without), (with_it, cpu_with) = (
        _runs(bench, trial, off) for off in ({method}, set())
    )
    for figure in without[0]:
        off, on = ([each[figure] for each in runs] for runs in (without, with_it))
        chance = mannwhitneyu(on, off, alternative="less").pvalue
        cells = (f"{mean(each):,.1f} ± {stdev(each):,.1f}" for each in (off, on))
        yield line(
            method,
            trial.name,
            figure,
            *cells,
            f"{chance:.1g}",
            f"{cpu_without:.1f} s",
            f"{cpu_with:.1f} s",
        )


def _runs(bench: Bench, trial: Trial, without: set[str]) -> tuple[list[dict[str, float]], float]:
    """The figures for each seed, and the mean CPU seconds of a search."""
    iterations = max(1, round(bench.scale * (trial.request.iterations or _ITERATIONS)))
    figures, seconds = [], []
    for seed in range(bench.seed, bench.seed + _SEEDS):
        request = replace(trial.request, iterations=iterations, seed=seed, threads=bench.threads)
        began = time.process_time()
        result = search(trial.shop, request, without)
        seconds.append(time.process_time() - began)
        figures.append(trial.figures(result))
    return figures, mean(seconds)


def _trials(bench: Bench) -> dict[str, list[Trial]]:
    """For each method, shops of the kind that it is for."""

    def public(
        name: str, change: Callable[[Shop], Shop] = lambda shop: shop, note: str = ""
    ) -> Trial:
        path = bench.data / name
        return _fastest(path.stem + note, change(shoptwin.load(path)))

    def due(name: str) -> Trial:
        return public(name, with_due_dates, ", due dates")

    def staffed(name: str, workers: int) -> Trial:
        return public(name, partial(with_workers, count=workers), f", {workers} workers")

    varying = replace(
        generate_shop(60, 6, 4, 2, seed=1), disturbances=Disturbances(processing_variation=0.2)
    )
    repairs = [_repair("machine-shop"), _repair("seeder-week")]
    return {
        "annealing then tabu": [due("brandimarte/mk10.fjs"), due("dauzere/dpp01a.fjs")],
        "tabu then picking": [
            staffed("lawrence/la25.txt", 8),
            staffed("lawrence/la29.txt", 9),
            staffed("lawrence/la39.txt", 10),
        ],
        "tabu": [
            public("taillard/ta43.txt"),
            public("dauzere/dpp17a.fjs"),
            due("lawrence/la27.txt"),
        ],
        "rough plans": [public("weeks/planted-1183.json")],
        "gap filling": repairs,
        "repair annealing": repairs,
        "robust annealing": [
            _robust("Made up, 60 steps", varying),
            _robust("seeder-week", shoptwin.load("seeder-week")),
        ],
    }


def _fastest(name: str, shop: Shop) -> Trial:
    objective = "tardiness" if any(job.due is not None for job in shop.jobs) else "makespan"

    def figures(result: Result) -> dict[str, float]:
        return {objective: point(checked(shop, result.schedules[0]), objective)[0]}

    return Trial(name, shop, Request(objective, most_schedules=1), figures)


def _robust(name: str, shop: Shop) -> Trial:
    def figures(result: Result) -> dict[str, float]:
        schedule = checked(shop, (result.others or result.schedules)[0])
        end = shoptwin.risk(shop, schedule, runs=_RUNS, threads=1).makespan.p90.value
        return {"P90 in open time": open_times(shop, [end])[0]}

    return Trial(name, shop, Request("makespan", confidence=0.9), figures)


def _repair(example: str) -> Trial:
    """The machine of an early step is down for two hours, from that step's start."""
    shop = shoptwin.load(example)
    old = search(shop, Request("tardiness", iterations=_ITERATIONS, most_schedules=1)).schedules[0]
    hit = old.operations[len(old.operations) // 10]
    down = (hit.start, hit.start + 120)
    machines = (
        replace(each, unavailable=(*each.unavailable, down))
        if each.id == shop.group_of[hit.machine]
        else each
        for each in shop.machines
    )
    shop = replace(shop, machines=tuple(machines))

    def figures(result: Result) -> dict[str, float]:
        new = checked(shop, result.others[-1])
        return {
            "late orders": sum(late > 0 for late in lateness(shop, new).values()),
            "open time": open_times(shop, [new.makespan or 0])[0],
            "steps moved": sum(move.real for move in moves(old, new)),
        }

    request = Request(
        "tardiness",
        iterations=100,
        starts=(old,),
        stay_close=True,
        reoptimise=False,
        usual_stretch=old.continuous_work,
    )
    return Trial(example, shop, request, figures)
