"""Lawrence's job shops with due dates, and with too few interchangeable workers."""

import csv
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from statistics import mean

import shoptwin
from benchmarks.quality.bench import Bench, checked, checked_makespan, header, line
from shoptwin.shop.model import Shop, Worker

_SECONDS = 10


def with_due_dates(shop: Shop) -> Shop:
    """As Singer and Pinedo set them, with the factor 1.3."""
    count, jobs = len(shop.jobs), []
    for n, job in enumerate(shop.jobs):
        work = sum(operation.options[0].time for operation in job.operations)
        weight = 4 if 5 * n < count else 2 if 5 * n < 4 * count else 1
        jobs.append(replace(job, due=13 * work // 10, weight=weight))
    return replace(shop, jobs=tuple(jobs))


def with_workers(shop: Shop, count: int) -> Shop:
    machines = tuple(shop.machine_by_id)
    return replace(shop, workers=tuple(Worker(f"W{n + 1}", machines) for n in range(count)))


def listed(folder: Path, name: str) -> Iterator[tuple[dict[str, str], Shop]]:
    for row in csv.DictReader((folder / name).read_text().splitlines()):
        yield row, shoptwin.load(folder / f"{row['instance']}.txt")


def tardiness(bench: Bench) -> Iterator[str]:
    from benchmarks.quality.peer import pyjobshop_best

    yield header("Instance", "Best known", "shoptwin", "PyJobShop")
    gaps, peer_gaps = [], []
    for row, plain in listed(bench.data / "lawrence", "tardiness.csv"):
        shop, known = with_due_dates(plain), float(row["value"])
        ours = checked(
            shop, bench.solve(shop, _SECONDS, "tardiness").schedules[0]
        ).weighted_tardiness
        theirs = pyjobshop_best(shop, _SECONDS * bench.scale, bench.threads, "weighted_tardiness")
        gaps.append(100 * ((ours or 0) / known - 1))
        peer_gaps.append(100 * (theirs / known - 1))
        yield line(row["instance"], known, ours, theirs)
    pairs = list(zip(gaps, peer_gaps, strict=True))
    yield (
        f"\nMean gap {mean(gaps):.2f}%. PyJobShop: mean gap {mean(peer_gaps):.2f}%, better on "
        f"{sum(b < a for a, b in pairs)}, worse on {sum(b > a for a, b in pairs)}."
    )


def operators(bench: Bench) -> Iterator[str]:
    yield header("Instance", "Workers", "Best known", "shoptwin")
    gaps = []
    for row, plain in listed(bench.data / "lawrence", "operators.csv"):
        shop = with_workers(plain, int(row["workers"]))
        makespan = checked_makespan(shop, bench.solve(shop, _SECONDS).schedules[0])
        gaps.append(100 * (makespan / float(row["value"]) - 1))
        yield line(row["instance"], row["workers"], row["value"], makespan)
    yield f"\nMean gap {mean(gaps):.2f}%. Best known reached on {sum(gap <= 0 for gap in gaps)}."
