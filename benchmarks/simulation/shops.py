"""Shops whose behaviour is known: the ten-machine shop, and a single queue."""

from collections.abc import Sequence

from benchmarks.simulation.trace import MACHINES, TracedJob
from shoptwin.shop.model import Job, Machine, Operation, Option, Shop

MINUTES_A_DAY = 1440


def ten_machine_shop(trace: Sequence[TracedJob]) -> Shop:
    jobs = tuple(
        Job(
            f"J{number}",
            tuple(
                Operation((Option(f"M{machine}", time),))
                for machine, time in zip(job.machines, job.times, strict=True)
            ),
            release=round(job.release, 6),
            due=round(job.due, 6),
        )
        for number, job in enumerate(trace)
    )
    return Shop(tuple(Machine(f"M{m}") for m in range(MACHINES)), jobs, time_unit="min")


def queue_shop(*times: float) -> Shop:
    """One machine that never closes. In a stream, each of the times is as likely as another."""
    jobs = (Job(f"J{n}", (Operation((Option("M", time),)),)) for n, time in enumerate(times))
    return Shop((Machine("M"),), tuple(jobs), time_unit="min")


def queue_lead_time(load: float, mean: float, mean_square: float) -> float:
    """Pollaczek and Khinchine's mean for random arrivals, from the two moments of the times."""
    return mean + load * mean_square / (2 * mean * (1 - load))
