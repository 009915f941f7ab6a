"""Fills numba's cache, side by side, before the test processes start."""

from concurrent.futures import ProcessPoolExecutor

import shoptwin


def compile_for(algorithms):
    for algorithm in algorithms:
        shoptwin.solve(shoptwin.load("toy"), algorithm=algorithm, iterations=2, threads=1)


if __name__ == "__main__":
    with ProcessPoolExecutor(2) as pool:
        list(pool.map(compile_for, [["modgwo"], ["modgwo-paper", "nsga2", "mojaya", "mopso"]]))
