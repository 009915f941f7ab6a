"""Fills numba's cache, side by side, before the test processes start."""

from concurrent.futures import ProcessPoolExecutor

import shoptwin
from shoptwin.shop.schedule import Assignment, Schedule
from tests.support.shops import job, shop_of


def compile_default():
    """Some kernels serve only large shops, or shops of machines alone."""
    crossing = shop_of(job("A", {"M1": 3}, {"M2": 4}, due=1), job("B", {"M2": 3}, {"M1": 4}))
    for shop in (shoptwin.load("seeder-week"), crossing):
        for objective in ("makespan", "tardiness"):
            shoptwin.solve(shop, objective=objective, iterations=1, threads=1)
    shoptwin.replan(shoptwin.solve(crossing, iterations=1), {"events": []}, at=0, iterations=1)


def compile_others():
    no_time_for_trips = Schedule((Assignment("A", 1, "M1", 0, 1), Assignment("B", 1, "M1", 1, 2)))
    shoptwin.check(shop_of(job("A", {"M1": 1}), job("B", {"M1": 1}), travel=1), no_time_for_trips)
    for algorithm in ("modgwo-paper", "nsga2", "mojaya", "mopso"):
        shoptwin.solve(shoptwin.load("toy"), algorithm=algorithm, iterations=2, threads=1)


if __name__ == "__main__":
    with ProcessPoolExecutor(2) as pool:
        for compiling in [pool.submit(compile_default), pool.submit(compile_others)]:
            compiling.result()
