"""The stage of a search that looks for the schedule that does best when things slip."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from shoptwin.optimizer.modgwo.chance import Chance
from shoptwin.optimizer.modgwo.rounds import Rounds
from shoptwin.optimizer.modgwo.wolf import Solution


def steady(free: Rounds, chance: Chance, pool: ThreadPoolExecutor, until: float) -> list[Solution]:
    """A long hunt for each wolf, from the fastest solution. The twin is left to judge them."""
    front, pack, limit = free.archive.front, free.pack, free.archive.limit
    if not front or (left := min(until, 1) - free.budget.spent) <= 1e-3:
        return []
    hunts = [
        replace(
            pack.hunt(front[0].vectors, limit, pack.warmth(0.5, 1)), way="steady", chance=chance
        )
        for _ in free.wolves
    ]
    share = min(left, 4 * free.scales.hunt_work(True) * free.budget.hunts / free.budget.work)
    return [catch.solution for catch in free.round(pool, share, hunts)]
