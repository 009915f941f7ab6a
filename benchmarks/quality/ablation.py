"""What the pack adds: the same hunts, with no wolf learning from another."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from statistics import mean

from scipy.stats import mannwhitneyu

import shoptwin
from benchmarks.quality.bench import Bench, header, line
from benchmarks.quality.lawrence import with_due_dates, with_workers
from shoptwin.optimizer.front import point
from shoptwin.optimizer.modgwo.hunt import Hunt
from shoptwin.optimizer.modgwo.pack import Pack
from shoptwin.optimizer.modgwo.search import search

SECONDS, SEEDS = 4, 10


class Loners(Pack):
    """Every hunt starts from a greedy opening."""

    def fast_hunt(self) -> Hunt:
        cap = self.archive.limit
        return self._with_tactic(self.hunt(self.openings.next(cap), cap, 1))


def pack_against_loners(bench: Bench) -> Iterator[str]:
    def load(name: str) -> shoptwin.Shop:
        return shoptwin.load(bench.data / name)

    hard = {
        "ta43": (load("taillard/ta43.txt"), "makespan"),
        "dpp17a": (load("dauzere/dpp17a.fjs"), "makespan"),
        "la27, weighted tardiness": (with_due_dates(load("lawrence/la27.txt")), "tardiness"),
        "la25, 8 workers": (with_workers(load("lawrence/la25.txt"), 8), "makespan"),
    }
    benches = [replace(bench, seed=bench.seed + i) for i in range(SEEDS)]
    yield header(f"Mean of {SEEDS} seeds", "Each alone", "With the pack", "Gain", "p")
    for name, (shop, objective) in hard.items():
        alone, together = (
            [
                point(each.solve(shop, SECONDS, objective, algorithm).schedules[0], objective)[0]
                for each in benches
            ]
            for algorithm in (partial(search, pack=kind) for kind in (Loners, Pack))
        )
        chance = mannwhitneyu(together, alone, alternative="less").pvalue
        means, gain = (mean(alone), mean(together)), 1 - mean(together) / mean(alone)
        yield line(name, *(f"{each:.1f}" for each in means), f"{gain:.1%}", f"{chance:.1g}")
