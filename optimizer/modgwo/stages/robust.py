"""The stage of a search that looks for the schedule that does best when things slip."""

from shoptwin.optimizer.modgwo.encoding.solution import Solution
from shoptwin.optimizer.modgwo.methods.draws import Draws
from shoptwin.optimizer.modgwo.methods.robust import RobustAnnealing
from shoptwin.optimizer.modgwo.rounds import Rounds

_WARMTHS = (0.5, 1)
# A hunt takes at most this many times the usual work, as each move is judged by many runs.
_LENGTH = 4


def robust_solutions(free: Rounds, draws: Draws, until: float) -> list[Solution]:
    """A long hunt for each wolf, from the fastest solution. The twin is left to judge them."""
    budget, fastest, method = free.budget, free.archive.fastest, RobustAnnealing(draws)
    if fastest is None or not (left := budget.left_until(until)):
        return []
    hunts = [
        free.hunt(fastest.vectors, free.archive.limit, free.warmth(*_WARMTHS), method)
        for _ in range(budget.hunts)
    ]
    work = _LENGTH * method.hunt_work(free.instance, capped=True)
    share = min(left, work * budget.hunts / budget.work)
    return [result.solution for result in free.run(share, hunts)]
