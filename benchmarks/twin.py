"""The twin's speed: replays of growing shops, and risk replications on one and two processes.

    python -m benchmarks.twin DATA [--operations 500 5000] [--runs 1000] [--iterations 200]

DATA is the folder of public benchmark files; without it a made-up shop stands in for MK05_3_4.
"""

import argparse
import time
import tracemalloc
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import shoptwin
from benchmarks.generate import generate_shop
from shoptwin.layouts.layout import Lane, Node, Tracks
from shoptwin.layouts.tracks import track_layout
from shoptwin.shop.model import Shop
from shoptwin.shop.schedule import Assignment, Schedule

DISTURBANCES = {
    "processing_variation": 0.1,
    "travel_variation": 0.1,
    "machine_mtbf": 200,
    "machine_repair": 10,
    "agv_mtbf": 300,
    "agv_repair": 10,
}


def listed(shop: Shop) -> Schedule:
    """Step by step through all jobs, on the least loaded machine and worker; the twin times it."""
    load = dict.fromkeys([*shop.machine_by_id, *shop.worker_by_id, None], 0.0)
    steps = sorted((op, j) for j, job in enumerate(shop.jobs) for op in range(len(job.operations)))
    rows = []
    for rank, (op, j) in enumerate(steps):
        times = shop.piece_times(shop.jobs[j].operations[op])
        machine, worker = min(times, key=lambda crew: max(load[crew[0]], load[crew[1]]))
        load[machine] += times[machine, worker]
        load[worker] += times[machine, worker]
        rows.append(Assignment(shop.jobs[j].id, op + 1, machine, 0, 0, worker, rank=rank))
    return shoptwin.replay(shop, Schedule(tuple(rows)), traffic=False).schedule


def on_tracks(shop: Shop) -> Shop:
    """Two-way lanes between the neighbours of the generated grid, at the same travel times."""
    layout = shop.layout
    assert layout and layout.positions
    nodes = [Node(name, *at) for name, at in zip(layout.stations, layout.positions, strict=True)]
    lanes = [
        Lane(a.id, b.id, 1, 1, two_way=True)
        for a in nodes
        for b in nodes
        if (b.x - a.x, b.y - a.y) in ((1, 0), (0, 1))
    ]
    tracks = Tracks(tuple(nodes), tuple(lanes), layout.stations)
    return replace(shop, layout=track_layout(layout.depot, layout.stations, tracks))


def cpu_seconds(call: Callable[[], object]) -> float:
    began = time.process_time()
    call()
    return time.process_time() - began


def replay_row(operations: int) -> str:
    shop = generate_shop(operations, 100, 60, 30, seed=1)
    schedule, tracked = listed(shop), on_tracks(shop)
    plain = cpu_seconds(lambda: shoptwin.replay(shop, schedule))
    traffic = cpu_seconds(lambda: shoptwin.replay(tracked, schedule))
    tracemalloc.start()
    run = shoptwin.replay(shop, schedule)
    peak = tracemalloc.get_traced_memory()[1] / 2**20
    tracemalloc.stop()
    assert run.feasible and not shoptwin.check(shop, schedule)
    why = cpu_seconds(lambda: shoptwin.explain(shop, run))
    return f"| {operations:,} | {plain:.2f} | {traffic:.2f} | {why:.2f} | {peak:.0f} |"


def risk_rows(data: Path | None, runs: int, iterations: int) -> None:
    if data:
        shop = shoptwin.load(data / "paper" / "MK05_3_4.json")
        schedule = shoptwin.solve(shop, iterations=iterations, seed=1).recommended
    else:
        shop = generate_shop(106, 4, 3, 3, seed=1)
        schedule = listed(shop)
    print(f"\n{runs:,} replications of {shop.name} (target: about 10 s for 1,000 on 2 cores)\n")
    print("| Processes | Seconds | Speed-up | P90 makespan |\n|---|---|---|---|")
    seconds = []
    for threads in (1, 2):
        began = time.perf_counter()
        study = shoptwin.risk(shop, schedule, runs=runs, disturbances=DISTURBANCES, threads=threads)
        seconds.append(time.perf_counter() - began)
        speed_up, p90 = seconds[0] / seconds[-1], study.makespan.p90.value
        print(f"| {threads} | {seconds[-1]:.1f} | {speed_up:.2f} | {p90:.1f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, nargs="?")
    parser.add_argument("--operations", type=int, nargs="+", default=[500, 5000])
    parser.add_argument("--runs", type=int, default=1000)
    parser.add_argument("--iterations", type=int, default=200)
    arguments = parser.parse_args()
    print("Replays with 100 machines, 60 workers and 30 AGVs (target: about 2 s for 5,000)\n")
    print("| Operations | Replay, CPU s | With traffic, CPU s | Why, CPU s | Peak MB |")
    print("|---|---|---|---|---|")
    for operations in arguments.operations:
        print(replay_row(operations), flush=True)
    risk_rows(arguments.data, arguments.runs, arguments.iterations)


if __name__ == "__main__":
    main()
