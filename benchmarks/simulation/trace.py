"""The 2,575 jobs that jasima ran through the ten-machine shop. The peers' Python reads this too."""

import csv
import random
from pathlib import Path
from typing import NamedTuple

MACHINES = 10


class TracedJob(NamedTuple):
    """`machines` count from 0, and `finish` is jasima's under shortest processing time first."""

    release: float
    due: float
    machines: list[int]
    times: list[float]
    finish: float


def read_trace(folder: Path) -> list[TracedJob]:
    with open(folder / "spt_stream.csv", newline="") as file:
        return [
            TracedJob(
                float(row["release"]),
                float(row["due"]),
                [int(machine) for machine in row["machines"].split()],
                [int(time) for time in row["times"].split()],
                float(row["finish_spt"]),
            )
            for row in csv.DictReader(file)
        ]


def without_ties(trace: list[TracedJob]) -> list[TracedJob]:
    """Each step takes a little longer, so that no two are as long or end at the same instant."""
    chance = random.Random(0)
    return [
        job._replace(times=[round(time + chance.random(), 6) for time in job.times])
        for job in trace
    ]
