"""Schedules that are known to run, stripped of their trips and stops: are they run as planned?

    python -m benchmarks.outside DATA [--sets random published ...]

DATA is the folder of public benchmark files. Our own schedules come from a fixed number of
iterations, so every figure but the seconds can be repeated.
"""

import argparse
import time
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

import shoptwin
from benchmarks.generate import generate_shop
from shoptwin.formats.by_extension import read_schedule
from shoptwin.shop.model import Shop
from shoptwin.shop.schedule import Schedule
from shoptwin.twin import replay as twin
from tests.support.floors import floor_shop

Case = tuple[str, Shop, Schedule]


def own(name: str, shop: Shop, iterations: int) -> Case:
    return name, shop, shoptwin.solve(shop, iterations=iterations, seed=2, threads=1).recommended


def random_shops(_: Path) -> Iterator[Case]:
    for seed in range(2000, 2200):
        yield own(f"seed {seed}", floor_shop(seed, jobs=6, tracks=seed % 2 == 0), 2)


def published(data: Path) -> Iterator[Case]:
    for folder, stem in (("deroussi", "FJSPT"), ("mkt", "Mk")):
        for name in (f"{stem}{number}" for number in range(1, 11)):
            shop = shoptwin.load(data / folder / f"{name}.dat")
            yield name, shop, read_schedule(data / "published_schedules" / f"{name}.json", shop)


def classic(data: Path) -> Iterator[Case]:
    for folder, every in (("bilge_ulusoy", 4), ("deroussi", 2), ("mkt", 2)):
        for path in sorted((data / folder).glob("*.dat"))[::every]:
            yield own(path.stem, shoptwin.load(path), 10)


def plants(data: Path) -> Iterator[Case]:
    for name in ("seeder-plant", "seeder-week"):
        yield own(name, shoptwin.load(name), 10)
    yield own("MK05_3_4", shoptwin.load(data / "paper" / "MK05_3_4.json"), 10)
    gears = shoptwin.load(data / "agv_bound" / "gear-plant.json")
    yield "gear-plant", gears, read_schedule(data / "agv_bound" / "gear-plant.schedule.json", gears)
    yield own("gear-plant, our own", gears, 1)
    yield own("gear-plant, our own, buffers of 3", _with_buffers(gears, 3), 1)


def large(_: Path) -> Iterator[Case]:
    for agvs in (30, 10):
        yield own(f"5,000 operations, {agvs} AGVs", generate_shop(5000, 100, 60, agvs, seed=2), 1)
    shop = _with_buffers(generate_shop(5000, 100, 60, 30, seed=2), 3)
    yield own("5,000 operations, 30 AGVs, buffers of 3", shop, 1)


def _with_buffers(shop: Shop, size: int) -> Shop:
    return replace(shop, machines=tuple(replace(m, buffer=size) for m in shop.machines))


SETS: dict[str, Callable[[Path], Iterator[Case]]] = {
    "random": random_shops,
    "published": published,
    "classic": classic,
    "plants": plants,
    "large": large,
}


def measure(name: str, cases: Iterator[Case], shows_each: bool) -> None:
    """A set's row, after one for each case that slips or, with `shows_each`, for all."""
    dispatched, kept, as_soon, seconds = 0, 0, 0, []
    for case, shop, schedule in cases:
        planned = twin.replay(shop, schedule, traffic=False)
        assert planned.feasible and planned.makespan is not None
        bare = replace(schedule, trips=(), charges=())
        alone = twin.replay(shop, bare, traffic=False)
        began = time.process_time()
        run = shoptwin.replay(shop, bare)
        seconds.append(time.process_time() - began)
        dispatched, kept = dispatched + alone.feasible, kept + run.feasible
        as_soon += run.feasible and (run.makespan or 0) <= planned.makespan
        if shows_each or not run.feasible:
            print(
                f"  {case}: {len(schedule.trips):,} trips, planned {planned.makespan}, dispatcher "
                f"{alone.makespan}, found {run.makespan}, with traffic "
                f"{run.makespan_with_traffic}, {seconds[-1]:.1f} s.",
                *run.violations[:1],
            )
    row = f"{len(seconds)} | {dispatched} | {kept} | {as_soon} | {max(seconds):.1f}"
    print(f"| {name} | {row} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--sets", nargs="+", choices=SETS, default=list(SETS))
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", shoptwin.InputWarning)
    print(
        "| Set | Schedules | As planned by the dispatcher | With the search | And ends as soon |",
        end="",
    )
    print(" Most CPU s |\n|---|---|---|---|---|---|")
    for name in arguments.sets:
        measure(name, SETS[name](arguments.data), name in ("plants", "large"))


if __name__ == "__main__":
    main()
