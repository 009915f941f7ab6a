"""Fleet studies: the makespans they reach, and how they scale from one worker to two.

    python -m benchmarks.studies DATA_FOLDER [--scale 0.1]

The data folder holds paper/MK05_3_4.json.
"""

import argparse
import tempfile
import time
from pathlib import Path

import shoptwin

# Shop, seconds for each size, and the makespan to reach for each number of AGVs.
TARGETS = (
    ("seeder-plant", 4, {2: 660, 3: 585, 4: 585, 5: 585}),
    ("MK05_3_4", 20, {1: 606, 2: 301, 3: 244, 4: 240}),
)
ITERATIONS = 1000
SPEED_UP = 1.7


def study(shop, sizes, **settings):
    with tempfile.TemporaryDirectory() as folder:
        began = time.perf_counter()
        found = shoptwin.fleet(shop, sizes, seed=1, seeds=2, folder=folder, **settings)
        return found, time.perf_counter() - began


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("--scale", type=float, default=1, help="multiplies every budget")
    options = parser.parse_args()
    large = shoptwin.load(options.data / "paper" / "MK05_3_4.json")
    shops = {"seeder-plant": shoptwin.load("seeder-plant"), "MK05_3_4": large}
    # Compiling is no part of any figure.
    shoptwin.solve(large, iterations=1)

    print("| Shop | Seconds a size and seed | AGVs | Makespan | Spread | Target | Met |")
    print("|---|---|---|---|---|---|---|")
    for name, seconds, targets in TARGETS:
        limit = seconds * options.scale
        for each in study(shops[name], targets, time_limit=limit, threads=2)[0].fleets:
            met = "yes" if each.makespan <= targets[each.agvs] else "NO"
            cells = name, f"{limit:g}", each.agvs, each.makespan, each.spread, targets[each.agvs]
            print("| " + " | ".join(map(str, (*cells, met))) + " |", flush=True)

    iterations = max(2, round(ITERATIONS * options.scale))
    (one, alone), (two, together) = (
        study(large, range(1, 5), iterations=iterations, threads=threads) for threads in (1, 2)
    )
    same = [each.plan.schedules for each in one.fleets] == [f.plan.schedules for f in two.fleets]
    print(
        f"\nMK05_3_4, 1 to 4 AGVs, 2 seeds, {iterations} iterations: one worker {alone:.1f} s, two "
        f"workers {together:.1f} s, {alone / together:.2f} times as fast (target {SPEED_UP}). "
        f"The schedules are {'the same' if same else 'NOT the same'}."
    )


if __name__ == "__main__":
    main()
