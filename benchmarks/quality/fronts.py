"""Whole fronts on the paper's two shops."""

from collections.abc import Iterator
from dataclasses import replace

import shoptwin
from benchmarks.quality.bench import Bench, checked_makespan, header, line
from shoptwin.shop.plan import Plan

_SEEDS = 10
# (makespan, continuous work) to reach, by min_rest.
MK05_TARGETS = {
    1: [(240, 240), (247, 32), (257, 16), (274, 9)],
    5: [(260, 54), (276, 32), (318, 16)],
}


def _front(plan: Plan) -> str:
    points = (f"({checked_makespan(plan.shop, s):g}, {s.continuous_work})" for s in plan.schedules)
    return f"Front after {plan.run.seconds:.1f} s: {', '.join(points)}"


def seeder_plant(bench: Bench) -> Iterator[str]:
    yield _front(bench.solve(shoptwin.load("seeder-plant"), 2, "front"))


def mk05(bench: Bench, min_rest: int) -> Iterator[str]:
    shop = shoptwin.load(bench.data / "paper" / "MK05_3_4.json", min_rest=min_rest)
    targets = MK05_TARGETS[min_rest]
    yield header("Seed", *(f"Work up to {work}: {makespan}" for makespan, work in targets))
    plans = []
    for seed in range(bench.seed, bench.seed + _SEEDS):
        plans.append(replace(bench, seed=seed).solve(shop, 30, "front"))
        yield line(seed, *(plans[-1].fastest(work).makespan for _, work in targets))
    yield "\n" + _front(plans[0])
