"""Weeks of work with shifts, set-ups and due dates, against the schedule each was built around."""

import multiprocessing
import resource
import time
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory

import shoptwin
from benchmarks.quality.bench import Bench, checked_makespan, header, line
from benchmarks.quality.planted import planted_shop
from shoptwin.optimizer.request import Status
from shoptwin.planning.solve import solve
from shoptwin.shop.objectives import lateness
from shoptwin.shop.open_hours import open_times

# By operations: the seconds for the due dates.
_SECONDS = {290: 10, 1183: 30, 4743: 60, 16593: 120}
_MAKESPAN_SECONDS = 60
_TITLES = ("Shop", "Limit", "Late orders", "First schedule", "In all", "Memory", "Makespan")


def planted(bench: Bench) -> Iterator[str]:
    yield header(*_TITLES)
    for size, seconds in _SECONDS.items():
        yield _row(bench, bench.data / "weeks" / f"planted-{size}.json", seconds)


def two_shifts(bench: Bench) -> Iterator[str]:
    yield header(*_TITLES)
    shop, schedule = planted_shop(cells=10, days=15, seed=bench.seed + 100)
    with TemporaryDirectory() as folder:
        path = Path(folder, f"{shop.name}.json")
        shoptwin.save(shop, path)
        shoptwin.save(schedule, path.with_suffix(".schedule.json"))
        yield _row(bench, path, 60)


def _row(bench: Bench, path: Path, seconds: float) -> str:
    # A process of its own, so that the peak memory is this run's.
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        for_due_dates = pool.submit(_for_due_dates, bench, path, seconds * bench.scale).result()
    shop = shoptwin.load(path)
    found = bench.solve(shop, _MAKESPAN_SECONDS).schedules[0]
    theirs = shoptwin.load_schedule(path.with_suffix(".schedule.json"), shop)
    ours, known = open_times(shop, [checked_makespan(shop, each) for each in (found, theirs)])
    return line(path.stem, f"{seconds} s", *for_due_dates, f"{100 * (ours / known - 1):+.1f}%")


def _for_due_dates(bench: Bench, path: Path, seconds: float) -> tuple[str, ...]:
    """The clock runs from before reading until the plan is written."""
    began, seen = time.perf_counter(), []

    def note(status: Status) -> None:
        seen.extend([time.perf_counter()] * bool(status.front))

    shop = shoptwin.load(path)
    plan = solve(
        shop,
        objective="tardiness",
        time_limit=seconds,
        seed=bench.seed,
        threads=bench.threads,
        report=note,
        spent=time.perf_counter() - began,
    )
    with TemporaryDirectory() as folder:
        shoptwin.save(plan, Path(folder, "plan.json"))
    times = (f"{moment - began:.1f} s" for moment in (seen[0], time.perf_counter()))
    late = sum(by > 0 for by in lateness(shop, plan.recommended).values())
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    return f"{late} of {len(shop.jobs):,}", *times, f"{peak:.0f} MB"
