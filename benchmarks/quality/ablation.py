"""What the pack adds: the same hunts, with no wolf learning from another."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from statistics import mean

import shoptwin
from benchmarks.quality.bench import Bench, header, line
from benchmarks.quality.fronts import MK05_TARGETS
from shoptwin.optimizer.modgwo.hunt import Hunt
from shoptwin.optimizer.modgwo.pack import Pack
from shoptwin.optimizer.modgwo.search import search

SECONDS, SEEDS = 10, 3
INSTANCES = ("brandimarte/mk10.fjs", "workers/BrandimarteMk10.fjs", "mkt/Mk4.dat", "mkt/Mk7.dat")


class Loners(Pack):
    """Every hunt starts from a greedy opening, under the cap that the pack would choose."""

    def fast_hunt(self) -> Hunt:
        return self._alone(self.archive.limit)

    def gentle_hunt(self) -> Hunt:
        return self._alone(self.next_cap())

    def _alone(self, cap: int) -> Hunt:
        return self._hunt(self.openings.next(cap), cap, 1)


def pack_against_loners(bench: Bench) -> Iterator[str]:
    benches = [replace(bench, seed=bench.seed + i) for i in range(SEEDS)]
    searches = [partial(search, pack=kind) for kind in (Loners, Pack)]
    yield header(f"Mean makespan of {SEEDS} seeds", "Annealing alone", "With the pack")
    for name in INSTANCES:
        shop = shoptwin.load(bench.data / name)
        plans = [[b.solve(shop, SECONDS, algorithm=s) for b in benches] for s in searches]
        yield line(
            name, *(f"{mean(p.fastest().makespan or 0 for p in some):.1f}" for some in plans)
        )
    shop = shoptwin.load(bench.data / "paper" / "MK05_3_4.json")
    plans = [[b.solve(shop, SECONDS, "front", s) for b in benches] for s in searches]
    for _, work in MK05_TARGETS[1]:
        means = (mean(p.fastest(work).makespan or 0 for p in some) for some in plans)
        yield line(f"MK05_3_4 front, continuous work up to {work}", *(f"{m:.1f}" for m in means))
