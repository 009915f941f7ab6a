"""Whole fronts on the paper's two shops."""

from collections.abc import Iterator
from dataclasses import replace

import shoptwin
from benchmarks.quality.bench import Bench, checked_makespan, header, line
from shoptwin.shop.plan import Plan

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
    shop = shoptwin.load(bench.data / "paper" / "MK05_3_4.json")
    plan = bench.solve(replace(shop, rules=replace(shop.rules, min_rest=min_rest)), 30, "front")
    yield _front(plan) + "\n"
    yield header("Continuous work at most", "Target", "Makespan")
    for makespan, work in MK05_TARGETS[min_rest]:
        yield line(work, makespan, plan.fastest(max_continuous_work=work).makespan)
