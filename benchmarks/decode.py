"""Decodes a second of the paper's decoder, compiled and as plain Python.

python -m benchmarks.decode [--operations 100 300] [--seconds 2]
"""

import argparse
import json
import os
import subprocess
import sys
import time
from types import SimpleNamespace

import numba

from benchmarks.generate import generate_shop
from shoptwin.optimizer.paper.encoding import Encoding
from shoptwin.optimizer.paper.kernels.decoder import score
from shoptwin.optimizer.paper.workspace import Workspace
from shoptwin.optimizer.records import Records

INDIVIDUALS = 20


def as_objects(table: Records) -> list[SimpleNamespace]:
    """Only numba reads a record's fields as attributes, so plain Python gets plain objects."""
    return [SimpleNamespace(**dict.fromkeys(table.dtype.names, 0)) for _ in table]


def measure(operations: int, seconds: float) -> tuple[float, list[list[int]]]:
    """Decodes for each second of CPU time, and the scores, on a shop sized to match."""
    machines = max(6, operations // 50)
    shop = generate_shop(operations, machines, round(0.6 * machines), machines // 2, 1)
    space = Workspace(Encoding(shop), seed=1)
    if numba.config.DISABLE_JIT:
        scratch = space.scratches[0]
        space.scratches[0] = scratch._replace(
            bookings=as_objects(scratch.bookings), jobs=as_objects(scratch.jobs)
        )
    population = space.first_population(INDIVIDUALS, hybrid=True)
    began, decodes = time.process_time(), 0
    while not decodes or time.process_time() - began < seconds:
        score(space.problem, space.scratches[0], *population)
        decodes += INDIVIDUALS
    return decodes / (time.process_time() - began), population.scores.tolist()


def measure_apart(operations: int, seconds: float, *, compiled: bool) -> tuple[float, object]:
    """numba reads its switch at import, so each side gets a process of its own."""
    command = [sys.executable, "-W", "ignore", __file__, "--one", f"--seconds={seconds}"]
    settings = {**os.environ, "NUMBA_DISABLE_JIT": "0" if compiled else "1"}
    answer = subprocess.check_output([*command, f"--operations={operations}"], env=settings)
    rate, scores = json.loads(answer)
    return rate, scores


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--operations", type=int, nargs="+", default=[100, 300])
    parser.add_argument("--seconds", type=float, default=2)
    parser.add_argument("--one", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.one:
        print(json.dumps(measure(options.operations[0], options.seconds)))
        return
    print("| Operations | Compiled, decodes/s | Plain Python, decodes/s | Times faster |")
    print("|---|---|---|---|")
    for operations in options.operations:
        fast, scores = measure_apart(operations, options.seconds, compiled=True)
        slow, plain_scores = measure_apart(operations, options.seconds, compiled=False)
        if scores != plain_scores:
            sys.exit(f"The two disagree at {operations} operations.")
        print(f"| {operations:,} | {fast:,.0f} | {slow:,.1f} | {fast / slow:.0f} |", flush=True)


if __name__ == "__main__":
    main()
