"""`seeder-week` on the floor: what traffic costs, dates to promise, and calm replans."""

import time
from collections.abc import Iterator
from dataclasses import replace
from statistics import mean

import shoptwin
from benchmarks.quality.bench import Bench, header, line
from shoptwin.optimizer.modgwo.search import search
from shoptwin.optimizer.request import Request, Result
from shoptwin.planning.actuals.planned import planned_actuals
from shoptwin.planning.replan import replan
from shoptwin.shop.actuals import Event
from shoptwin.shop.model import Shop
from shoptwin.shop.open_hours import open_times
from shoptwin.studies.risk import replications

_SEEDS, _RUNS = 3, 1000


def _in_free_flow(shop: Shop, request: Request) -> Result:
    return search(shop, replace(request, traffic=False))


def traffic_cost(bench: Bench) -> Iterator[str]:
    """The same search and time, once as if AGVs could pass through each other."""
    yield header("Limit", "Seed", "Free flow, open min", "With traffic", "Cost")
    for limit in (None, 90):
        shop, costs = shoptwin.load("seeder-week", max_continuous_work=limit), []
        for seed in range(bench.seed, bench.seed + _SEEDS):
            request = Request("tardiness", 20 * bench.scale, seed=seed, threads=bench.threads)
            fastest = (each(shop, request).schedules[0] for each in (_in_free_flow, search))
            free, routed = open_times(shop, [schedule.makespan or 0 for schedule in fastest])
            costs.append(routed / free - 1)
            yield line(limit or "None", seed, free, routed, f"{costs[-1]:+.2%}")
        yield line(limit or "None", "Mean", "", "", f"{mean(costs):+.2%} (target: under 1%)")


def promises(bench: Bench) -> Iterator[str]:
    shop, seconds = shoptwin.load("seeder-week"), 60 * bench.scale
    plain = bench.solve(shop, seconds, "tardiness").fastest()
    plan = shoptwin.solve(
        shop, confidence=0.9, time_limit=seconds, seed=bench.seed, threads=bench.threads
    )
    began = time.perf_counter()
    usual = shoptwin.risk(shop, plain, runs=_RUNS, seed=bench.seed, threads=bench.threads)
    yield f"{_RUNS:,} replications took {time.perf_counter() - began:.1f} s (target: about 15).\n"
    runs = replications(shop, plan.recommended, _RUNS, bench.seed, bench.threads)
    p90 = sorted(each.makespan for each in runs)[round(0.9 * _RUNS) - 1] / 1e6
    ends = open_times(
        shop, [plain.makespan or 0, usual.makespan.p90.value, plan.recommended.makespan or 0, p90]
    )
    yield header("Schedule", "Planned, open min", "P90 of fresh runs")
    yield line("Plain fastest", *(round(end) for end in ends[:2]))
    yield line(f"--confidence 90, in {plan.run.seconds:.0f} s", *(round(end) for end in ends[2:]))
    kept = [
        mean(each.finish[job] <= date * 1e6 for each in runs)
        for job, date in plan.run.promises.items()
    ]
    yield (
        f"\nP90 is {1 - ends[3] / ends[1]:.1%} ahead (target: 2%). Promises are kept in "
        f"{min(kept):.1%} to {max(kept):.1%} of the runs (target: 87% or more), "
        f"{mean(kept):.1%} on average."
    )


def calm_replans(bench: Bench) -> Iterator[str]:
    """M4 is mostly idle. It breaks down for 20 minutes, just as a step is due on it or at noon."""
    plan = bench.solve(shoptwin.load("seeder-week"), 20, "tardiness")
    shop, old = plan.shop, plan.recommended
    due = [row.start for row in old.operations if row.machine == "M4"]
    yield header(
        "Down at, min", "Steps left", "Other resource", "Real moves", "Lost, open min", "Seconds"
    )
    for at in (300, *due[:: max(1, len(due) // 3)][:3]):
        actuals = planned_actuals(shop, old, at)
        down = Event("down", machine="M4", start=at, end=at + 20)
        began = time.perf_counter()
        result = replan(
            plan,
            replace(actuals, events=(*actuals.events, down)),
            at=at,
            time_limit=5 * bench.scale,
            seed=bench.seed,
            threads=bench.threads,
        )
        seconds, new = time.perf_counter() - began, result.plan.recommended
        other, steps = sum(move.reassigned for move in result.moves), len(new.operations)
        before, after = open_times(shop, [old.makespan or 0, new.makespan or 0])
        real = sum(move.real for move in result.moves)
        yield line(
            float(at),
            steps,
            f"{other} ({other / steps:.1%})",
            real,
            round(after - before, 1),
            f"{seconds:.1f}",
        )
    yield "\nThe target is at most 5% with another machine, worker or AGV."
