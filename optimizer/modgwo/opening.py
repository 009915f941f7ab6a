"""The first schedules: greedy rules with random weights, and the shop's scales."""

import numpy as np

from shoptwin.optimizer.modgwo.encoding import FAR, Encoding
from shoptwin.optimizer.modgwo.hunt import Terrain
from shoptwin.optimizer.modgwo.kernels.arrays import RULE, Floats
from shoptwin.optimizer.modgwo.wolf import Solution, Vectors, Wolf

# Doublings of the listed calendar. A shop that needs more has next to no open hours.
_MOST_DOUBLINGS = 10
# Where tuning begins: the fields of a RULE, and the pull of an early due date.
_FIRST_WEIGHTS = {
    "urgency": 0.5,
    "impatience": 1.0,
    "nearness": 1.0,
    "readiness": 1.0,
    "loyalty": 4.0,
    "thrift": 1.0,
    "travel_thrift": 1.0,
    "setup_thrift": 3.0,
    "dues": 1.0,
}


class Openings:
    def __init__(self, encoding: Encoding, tardiness: bool, chance: np.random.Generator) -> None:
        self.encoding, self.tardiness, self.chance = encoding, tardiness, chance
        problem = encoding.problem
        self.step = max(1.0, float(problem.options["time"][problem.steps["options"]].mean()))
        self.wolf = Wolf(problem)
        self._best: Solution | None = None
        setups, calendars = problem.sizes["has_setups"][0], problem.sizes["has_calendars"][0]
        applies = {"loyalty": setups, "setup_thrift": setups, "dues": tardiness}
        # A worker who waits for a busy machine loses most where the shift ends meanwhile.
        applies["readiness"] = setups or calendars
        self._weights = np.array(
            [weight * applies.get(name, True) for name, weight in _FIRST_WEIGHTS.items()]
        )

    def survey(self, cap: int, least_makespan: int, goal: int) -> tuple[Terrain, Solution]:
        """List enough of the calendars for any good schedule, and take the shop's scales."""
        encoding, now = self.encoding, int(self.encoding.sizes["now"][0])
        calendars = (*encoding.calendars.machines.values(), *encoding.calendars.workers.values())
        week = max(calendar.week for calendar in calendars) // encoding.grain
        reach = 6 * (least_makespan - now) + 2 * week
        for _ in range(_MOST_DOUBLINGS):
            if encoding.sizes["has_calendars"][0]:
                encoding.open_until(min(FAR, now + reach) if week else FAR)
                self.wolf = Wolf(encoding.problem)
            first = self.build(cap, self._weights, 0)
            if not week or 3 * (first.score.makespan - now) <= reach:
                break
            reach *= 2
        self._best = first
        # Closed hours and late releases lengthen a schedule, yet make no decision weigh more.
        tasks = self.wolf.genes.tasks
        loads = (np.bincount(tasks[slot], tasks["time"])[1:] for slot in ("lot", "first", "second"))
        busiest = max(load.max(initial=0) for load in loads)
        grade = max(1, min(first.score.makespan - now, 1.5 * busiest)) / len(encoding.operations)
        return Terrain(encoding.problem, self.tardiness, self.step, grade, goal), first

    def improve(self, cap: int) -> Solution:
        """Try weights near the best so far. On a large shop this gains more than annealing."""
        weights = self._weights * np.exp(self.chance.normal(0, 0.5, len(self._weights)))
        if self.chance.random() < 0.3:
            weights[self.chance.choice(np.flatnonzero(weights))] = self.chance.lognormal(0.5, 2)
        solution = self.build(cap, np.minimum(weights, 1000), 0.01)
        if self._best is None or solution.score < self._best.score:
            self._best, self._weights = solution, weights
        return solution

    def next(self, cap: int) -> Vectors:
        """The best opening, and after that noisy ones like it."""
        best, self._best = self._best, None
        return (best or self.build(cap, self._weights, 0.05)).vectors

    def build(self, cap: int, weights: Floats, noise: float) -> Solution:
        problem, wolf = self.encoding.problem, self.wolf
        lots = problem.lots
        dues = problem.jobs["due"][lots["job"]].astype(np.float64)
        dues = np.minimum(dues, dues[dues < FAR].max(initial=0) + self.step)
        head_starts = self.chance.normal(0, 4 * noise * self.step, len(lots)) - weights[-1] * dues
        wolf.seed(int(self.chance.integers(2**62)))
        wolf.aim["cap"], wolf.aim["tardiness"] = cap, self.tardiness
        inside = len(lots)
        while True:
            rule = np.array([(*weights[:-1], noise * self.step, cap, inside)], RULE)
            wolf.construct(head_starts, rule)
            if inside == 1 or not (wolf.score.broken and problem.sizes["has_buffers"][0]):
                return wolf.solution()
            inside = inside * 2 // 3
