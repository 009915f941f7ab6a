"""Fills numba's cache, side by side, before the test processes start."""

from concurrent.futures import ProcessPoolExecutor

import shoptwin
from tests.support.shops import job, shop_of


def compile_default():
    """Some kernels serve only large shops, or shops of machines alone."""
    crossing = shop_of(job("A", {"M1": 3}, {"M2": 4}, due=1), job("B", {"M2": 3}, {"M1": 4}))
    for shop in (shoptwin.load("seeder-week"), crossing):
        for objective in ("makespan", "tardiness"):
            shoptwin.solve(shop, objective=objective, iterations=1, threads=1)
    shoptwin.replan(shoptwin.solve(crossing, iterations=1), {"events": []}, at=0, iterations=1)


def compile_others():
    for algorithm in ("modgwo-paper", "nsga2", "mojaya", "mopso"):
        shoptwin.solve(shoptwin.load("toy"), algorithm=algorithm, iterations=2, threads=1)


if __name__ == "__main__":
    with ProcessPoolExecutor(2) as pool:
        for compiling in [pool.submit(compile_default), pool.submit(compile_others)]:
            compiling.result()
