"""Shops whose chains of operations join, against the peer in the same run."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

from benchmarks.quality.bench import Bench, checked_makespan, header, line
from shoptwin.shop.model import Job, Machine, Operation, Option, Shop

_SECONDS = 10


def read_assembly(path: Path) -> Shop:
    """Each chain without a branch becomes a job, which comes after the chains that lead to it."""
    lines = [text.split() for text in path.read_text().splitlines()]
    (count, arcs, machines), *rows = ([*map(int, row)] for row in lines if row and row[0][0] != "#")
    before, followers = defaultdict(list), Counter(first for first, _ in rows[:arcs])
    for first, then in rows[:arcs]:
        before[then].append(first)
    goes_on = {b[0]: op for op, b in before.items() if len(b) == 1 and followers[b[0]] == 1}
    chains = [[op] for op in range(count) if op not in goes_on.values()]
    for chain in chains:
        while chain[-1] in goes_on:
            chain.append(goes_on[chain[-1]])
    job_of = {op: f"J{n}" for n, chain in enumerate(chains, 1) for op in chain}

    def operation(row: list[int]) -> Operation:
        pairs = zip(row[1::2], row[2::2], strict=True)
        return Operation(tuple(Option(f"M{machine + 1}", time) for machine, time in pairs))

    jobs = tuple(
        Job(
            job_of[chain[0]],
            tuple(operation(rows[arcs + op]) for op in chain),
            after=tuple(job_of[op] for op in before[chain[0]]),
        )
        for chain in chains
    )
    return Shop(tuple(Machine(f"M{n + 1}") for n in range(machines)), jobs, name=path.stem)


def against_peer(bench: Bench) -> Iterator[str]:
    from benchmarks.quality.peer import pyjobshop_best

    yield header("Instance", "shoptwin", "Seconds", "PyJobShop")
    pairs = []
    for path in sorted((bench.data / "assembly").glob("*.txt")):
        shop = read_assembly(path)
        plan = bench.solve(shop, _SECONDS)
        ours = checked_makespan(shop, plan.schedules[0])
        pairs.append((ours, pyjobshop_best(shop, _SECONDS * bench.scale, bench.threads)))
        yield line(path.stem, ours, f"{plan.run.seconds:.1f}", pairs[-1][1])
    better, worse = sum(a < b for a, b in pairs), sum(a > b for a, b in pairs)
    yield f"\nshoptwin is better on {better} of {len(pairs)}, and worse on {worse}."
