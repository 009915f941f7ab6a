"""Schedule quality against known values, a peer and dispatching rules.

    python -m benchmarks.quality DATA [ROW ...] [--scale 0.1] [--seed 1]

DATA is the folder of public files that docs/benchmarks.md describes. Every schedule, the peer's
too, must pass the checker. Schedules that beat a known value are kept in benchmarks/records.
"""

import argparse
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from benchmarks.quality import (
    ablation,
    assembly,
    conflict_free,
    floor,
    fronts,
    known,
    large,
    lawrence,
    weeks,
)
from benchmarks.quality.bench import Bench
from shoptwin.base.errors import InputWarning

ROWS: dict[str, Callable[[Bench], Iterator[str]]] = {
    "seeder-plant": fronts.seeder_plant,
    "mk05": partial(fronts.mk05, min_rest=1),
    "mk05-rest-5": partial(fronts.mk05, min_rest=5),
    "bilge_ulusoy": partial(known.compare, folder="bilge_ulusoy", seconds=2),
    "deroussi": partial(known.compare, folder="deroussi", seconds=5),
    "mkt": partial(known.compare, folder="mkt", seconds=60),
    "brandimarte": partial(known.compare, folder="brandimarte", seconds=30, peer=True),
    "workers": partial(known.compare, folder="workers", seconds=60, peer=True),
    "large": partial(known.compare, folder="large", seconds=60),
    "dauzere": partial(known.compare, folder="dauzere", seconds=20),
    "taillard": partial(known.compare, folder="taillard", seconds=60),
    "tardiness": lawrence.tardiness,
    "operators": lawrence.operators,
    "assembly": assembly.against_peer,
    "conflict_free": conflict_free.against_published,
    "traffic": floor.traffic_cost,
    "promises": floor.promises,
    "calm": floor.calm_replans,
    "generated": large.against_rules,
    "weeks": weeks.planted,
    "two-shifts": weeks.two_shifts,
    "growth": large.growth,
    "ablation": ablation.pack_against_loners,
    "methods": ablation.methods,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=", ".join(ROWS))
    parser.add_argument("--scale", type=float, default=1, help="share of each time limit")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--no-peer", action="store_true", help="where only its gap is shown")
    arguments = parser.parse_args()
    if unknown := set(arguments.rows) - set(ROWS):
        parser.error(f"no such row: {', '.join(sorted(unknown))}")
    if not arguments.data.is_dir():
        parser.error(f"{arguments.data} is not a folder")
    warnings.simplefilter("ignore", InputWarning)
    bench = Bench(
        arguments.data, arguments.scale, arguments.seed, arguments.threads, not arguments.no_peer
    )
    for row in arguments.rows or ROWS:
        print(f"\n## {row}\n", flush=True)
        for line in ROWS[row](bench):
            print(line, flush=True)


if __name__ == "__main__":
    main()
