"""Makespans on a folder of instances against its best-known values."""

import csv
from collections.abc import Iterator
from pathlib import Path
from statistics import mean

import shoptwin
from benchmarks.quality.bench import Bench, checked_makespan, header, line
from shoptwin.formats.by_extension import read_schedule, write_schedule
from shoptwin.shop.model import Shop
from shoptwin.shop.schedule import Schedule

RECORDS = Path(__file__).parents[1] / "records"


def instances(folder: Path) -> Iterator[tuple[str, Shop, float]]:
    for row in csv.DictReader((folder / "best_known.csv").read_text().splitlines()):
        (path,) = folder.glob(f"{row['instance']}.*")
        yield row["instance"], shoptwin.load(path), float(row["value"])


def compare(bench: Bench, folder: str, seconds: float, peer: bool = False) -> Iterator[str]:
    peer = peer and bench.with_peer
    yield header("Instance", "Best known", "shoptwin", "Seconds", *["PyJobShop"] * peer)
    gaps, peer_gaps = [], []
    for name, shop, known in instances(bench.data / folder):
        plan = bench.solve(shop, seconds)
        makespan, theirs = checked_makespan(shop, plan.schedules[0]), []
        gaps.append(100 * (makespan / known - 1))
        if makespan < known:
            _keep(shop, plan.schedules[0], RECORDS / folder / f"{name}.json")
        if peer:
            from benchmarks.quality.peer import pyjobshop_best

            theirs = [pyjobshop_best(shop, seconds * bench.scale, bench.threads)]
            peer_gaps.append(100 * (theirs[0] / known - 1))
        yield line(name, known, makespan, f"{plan.run.seconds:.1f}", *theirs)
    yield (
        f"\nMean gap {mean(gaps):.2f}%. Best known reached on {sum(gap <= 0 for gap in gaps)} of "
        f"{len(gaps)}, beaten on {sum(gap < 0 for gap in gaps)}."
    )
    if peer:
        pairs = list(zip(gaps, peer_gaps, strict=True))
        yield (
            f"PyJobShop: mean gap {mean(peer_gaps):.2f}%, better on "
            f"{sum(b < a for a, b in pairs)}, worse on {sum(b > a for a, b in pairs)}."
        )


def _keep(shop: Shop, schedule: Schedule, path: Path) -> None:
    makespan = checked_makespan(shop, schedule)
    if not path.exists() or makespan < checked_makespan(shop, read_schedule(path, shop)):
        path.parent.mkdir(parents=True, exist_ok=True)
        write_schedule(schedule, path)
