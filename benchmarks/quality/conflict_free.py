"""Dense traffic: small shops on grids where AGVs may not meet, against the published optima."""

import csv
import re
from collections.abc import Iterator
from itertools import islice, product
from pathlib import Path

from benchmarks.quality.bench import Bench, checked_makespan, header, line
from shoptwin.layouts.layout import Lane, Node, Tracks
from shoptwin.layouts.tracks import track_layout
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.model import Job, Machine, Operation, Option, Shop

_SECONDS, _EXIT, _STUB = 5, "Out", 1e-5


def read_grid_shop(path: Path) -> Shop:
    """The published values end with the last job at the unloading node: here a step of no time."""
    before, rows, columns, diagonal, after = re.split(r"(\d+)x(\d+)(d?)", path.read_text())
    numbers = map(int, re.findall(r"\d+", before))
    # One pair of files states a machine too few, so the list of nodes decides.
    job_count, _, agvs = islice(numbers, 3)

    def operation() -> Operation:
        pairs = [(next(numbers), next(numbers)) for _ in range(next(numbers))]
        # Of a machine that is listed twice, any schedule would take the quicker time.
        times = dict(sorted(pairs, reverse=True))
        return Operation(tuple(Option(f"M{machine}", times[machine]) for machine in sorted(times)))

    unloading = Operation((Option(_EXIT, 0),))
    jobs = tuple(
        Job(f"J{j + 1}", (*(operation() for _ in range(next(numbers))), unloading))
        for j in range(job_count)
    )
    places = re.findall(r"\d+", after.partition("(")[0])
    machines = (*(Machine(f"M{m}") for m in range(1, len(places) - 1)), Machine(_EXIT))
    removed = {frozenset(pair) for pair in re.findall(r"\((\d+) (\d+)\)", after)}
    cells = product(range(int(rows)), range(int(columns)))
    nodes = tuple(Node(str(n), x, y) for n, (y, x) in enumerate(cells, start=1))
    steps = [(1, 0), (0, 1), *([(1, 1), (-1, 1)] if diagonal else [])]
    lanes = tuple(
        Lane(a.id, b.id, 1, 1, two_way=True)
        for a, b in product(nodes, nodes)
        if (b.x - a.x, b.y - a.y) in steps and frozenset((a.id, b.id)) not in removed
    )
    # Any number may share the loading and unloading nodes. A stub makes ours clear in one tick.
    for node in (each for each in nodes if each.id in (places[0], places[-1])):
        nodes += (Node(f"stub {node.id}", node.x - 0.1, node.y),)
        lanes += (Lane(node.id, nodes[-1].id, speed=1, length=_STUB, two_way=True),)
    stations = ("LU", *(machine.id for machine in machines))
    layout = track_layout("LU", stations, Tracks(nodes, lanes, tuple(places)))
    return Shop(machines, jobs, agvs=agvs, layout=layout, name=path.stem)


def against_published(bench: Bench) -> Iterator[str]:
    folder, gaps = bench.data / "conflict_free", []
    yield header("Instance", "Published", "shoptwin", "Seconds")
    for row in csv.DictReader((folder / "best_known.csv").read_text().splitlines()):
        shop = read_grid_shop(folder / f"{row['instance']}.data")
        plan = bench.solve(shop, _SECONDS)
        if compile_shop(shop).lacks_routes(plan.recommended):
            raise SystemExit(f"The schedule of {row['instance']} has no routes.")
        # Rounding drops the ticks that AGVs lose at the shared nodes.
        makespan, known = round(checked_makespan(shop, plan.recommended), 4), float(row["value"])
        gaps.append(100 * (makespan / known - 1))
        yield line(row["instance"], known, makespan, f"{plan.run.seconds:.1f}")
    yield (
        f"\nAt or under the published value on {sum(gap <= 0 for gap in gaps)} of {len(gaps)} "
        f"(target: 60 of 64), under it on {sum(gap < 0 for gap in gaps)}. "
        f"The worst is {max(gaps):+.1f}%."
    )
