"""What every row shares: the settings, a checked solve and table lines."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from shoptwin.optimizer.algorithms import Algorithm
from shoptwin.optimizer.request import Status
from shoptwin.planning.solve import solve
from shoptwin.shop.checker import check
from shoptwin.shop.model import Shop
from shoptwin.shop.objectives import measured
from shoptwin.shop.plan import Plan
from shoptwin.shop.schedule import Schedule


@dataclass(frozen=True)
class Bench:
    data: Path
    scale: float
    seed: int
    threads: int
    with_peer: bool = True

    def solve(
        self,
        shop: Shop,
        seconds: float,
        objective: str = "makespan",
        algorithm: str | Algorithm = "modgwo",
        report: Callable[[Status], None] | None = None,
    ) -> Plan:
        """`solve` itself checks and replays what it returns."""
        return solve(
            shop,
            algorithm=algorithm,
            objective=objective,
            time_limit=seconds * self.scale,
            seed=self.seed,
            threads=self.threads,
            report=report,
        )


def checked(shop: Shop, schedule: Schedule) -> Schedule:
    if violations := check(shop, schedule):
        raise SystemExit(f"A schedule of {shop.name} breaks a rule: {violations[0].message}")
    return measured(shop, schedule)


def checked_makespan(shop: Shop, schedule: Schedule) -> float:
    return checked(shop, schedule).makespan or 0


def line(*cells: object) -> str:
    return "| " + " | ".join(f"{c:g}" if isinstance(c, float) else str(c) for c in cells) + " |"


def header(*titles: str) -> str:
    return line(*titles) + "\n" + "|---" * len(titles) + "|"
