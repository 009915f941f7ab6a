"""Made-up shops of thousands of operations."""

import multiprocessing
import resource
import time
import tracemalloc
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

import shoptwin
from benchmarks.generate import generate_shop
from benchmarks.quality.bench import Bench, checked_makespan, header, line
from shoptwin.optimizer.modgwo.encoding.problem import FAR, Encoding
from shoptwin.optimizer.modgwo.methods.aim import aim_at
from shoptwin.optimizer.modgwo.methods.capacity import Capacity
from shoptwin.optimizer.modgwo.methods.rough_plan import RoughPlan, RoughWeights
from shoptwin.optimizer.modgwo.opening import Openings
from shoptwin.optimizer.modgwo.wolf import Wolf
from shoptwin.optimizer.request import Status
from shoptwin.planning.best_rule import rules_that_differ
from shoptwin.shop.checker import check
from shoptwin.shop.model import Shop

# Minutes between neighbouring machines: with 1 the workers are the bottleneck, with 3 the AGVs.
SPACINGS = (1, 3)


def _shop(operations: int, seed: int, spacing: int = 1) -> Shop:
    machines = operations // 50
    return generate_shop(
        operations, machines, machines * 6 // 10, machines * 3 // 10, seed, spacing
    )


def _timed_solve(bench: Bench, spacing: int) -> tuple[float, float, float, float, float]:
    """Makespan, bound, seconds to the first schedule and to the end, and peak MB."""
    bench.solve(shoptwin.load("toy"), 0.1)
    shop, seen = _shop(5000, bench.seed, spacing), []

    def note(status: Status) -> None:
        seen.extend([time.perf_counter()] * bool(status.front))

    began = time.perf_counter()
    plan = bench.solve(shop, 60, "front", report=note)
    seconds, peak = time.perf_counter() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    makespan = checked_makespan(shop, plan.fastest())
    return makespan, plan.run.lower_bounds["makespan"], seen[0] - began, seconds, peak / 1024


def _makespan_by(shop: Shop, rule: str, agv_rule: str | None) -> float:
    plan = shoptwin.simulate(shop, rule=rule, agv_rule=agv_rule).plan
    return checked_makespan(shop, plan.recommended)


def against_rules(bench: Bench) -> Iterator[str]:
    yield header("Spacing", "Best rule", "shoptwin", "Bound", "First schedule", "In all", "Memory")
    for spacing in SPACINGS:
        # A process of its own, so that the peak memory is this run's.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            ours, bound, first, seconds, peak = pool.submit(_timed_solve, bench, spacing).result()
        shop = _shop(5000, bench.seed, spacing)
        best, rule = min(
            (_makespan_by(shop, rule, agv_rule), f"{rule}; AGVs {agv_rule}")
            for rule, agv_rule in rules_that_differ(shop)
        )
        gains = (f"{value:g} ({100 * (value / best - 1):+.1f}%)" for value in (ours, bound))
        times = f"{first:.1f} s", f"{seconds:.1f} s"
        yield line(spacing, f"{best:g} ({rule})", *gains, *times, f"{peak:.0f} MB")


def growth(bench: Bench) -> Iterator[str]:
    small, big = (_costs(bench, _shop(operations, bench.seed)) for operations in (500, 5000))
    yield header("Operations", "500", "5,000", "Growth")
    for name in small:
        yield line(name, f"{small[name]:.3g}", f"{big[name]:.3g}", f"{big[name] / small[name]:.1f}")


def _costs(bench: Bench, shop: Shop) -> dict[str, float]:
    schedule = bench.solve(shop, 2).fastest()
    tracemalloc.start()
    encoding = Encoding(shop)
    instance, first = Openings(encoding, False, np.random.default_rng(0)).first_solution(FAR, 1, 1)
    wolves = [Wolf(encoding.problem, encoding.floor) for _ in range(2)]
    costs = {"Search memory, MB": tracemalloc.get_traced_memory()[1] / 2**20}
    tracemalloc.stop()
    for wolf, name, cap in zip(wolves, ("A move", "A move under a cap"), (FAR, 200), strict=True):
        aim_at(wolf, instance, cap)
        wolf.take(first.vectors)
        wolf.sharpen(500 / first.score.makespan)
        wolf.aim["heat"] = 0.01 * instance.heat_unit
        seconds = _least_seconds(partial(wolf.anneal, 5 * 10**8))
        costs[f"{name}, µs"] = 1e6 * seconds / (wolf.genes.state["moves"][0] / 3)
    plan = RoughPlan(instance, Capacity(encoding.problem), first, RoughWeights(), FAR, 0)
    sweeps = 200_000 // len(plan.steps)
    seconds = _least_seconds(partial(plan.anneal, 0.5, sweeps))
    costs["A step of a rough plan, µs"] = 1e6 * seconds / (sweeps * len(plan.steps))
    costs["check, s"] = _least_seconds(partial(check, shop, schedule))
    costs["replay, s"] = _least_seconds(partial(shoptwin.replay, shop, schedule))
    return costs


def _least_seconds(work: Callable[[], object]) -> float:
    """The quickest of three runs."""
    seconds = []
    for _ in range(3):
        began = time.perf_counter()
        work()
        seconds.append(time.perf_counter() - began)
    return min(seconds)
