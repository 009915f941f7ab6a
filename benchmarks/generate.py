"""Made-up shops of any size, for benchmarks and tests."""

import math
import random

from shoptwin.layouts.layout import Layout
from shoptwin.shop.model import Job, Machine, Operation, Option, Shop, Worker


def generate_shop(
    operations: int, machines: int, workers: int, agvs: int, seed: int, spacing: int = 1
) -> Shop:
    """Jobs of 5 to 15 operations, each with 2 to 5 machines that take 10 to 75 minutes.

    Machines stand on a grid, `spacing` minutes apart. A worker can run about a fifth of them.
    """
    chance = random.Random(seed)
    ids = [f"M{number}" for number in range(1, machines + 1)]
    jobs: list[Job] = []
    while operations:
        count = min(operations, chance.randint(5, 15))
        operations -= count
        routing = tuple(_operation(chance, ids) for _ in range(count))
        jobs.append(Job(f"J{len(jobs) + 1}", routing))
    return Shop(
        machines=tuple(Machine(machine) for machine in ids),
        jobs=tuple(jobs),
        workers=tuple(
            Worker(
                f"W{w + 1}",
                tuple(m for i, m in enumerate(ids) if i % workers == w or chance.random() < 0.2)
                or (chance.choice(ids),),
            )
            for w in range(workers)
        ),
        agvs=agvs,
        layout=_grid(("LU", *ids), spacing) if agvs else None,
        name="generated",
        description=f"A made-up shop, generated with seed {seed}.",
        time_unit="min",
    )


def _operation(chance: random.Random, machines: list[str]) -> Operation:
    base = chance.randint(10, 50)
    able = chance.sample(machines, min(len(machines), chance.randint(2, 5)))
    return Operation(tuple(Option(m, round(base * chance.uniform(1, 1.5))) for m in able))


def _grid(stations: tuple[str, ...], spacing: int) -> Layout:
    side = math.ceil(math.sqrt(len(stations)))
    places = tuple((i % side * spacing, i // side * spacing) for i in range(len(stations)))
    travel = tuple(tuple(abs(x - a) + abs(y - b) for a, b in places) for x, y in places)
    return Layout(stations[0], stations, travel, positions=places)
