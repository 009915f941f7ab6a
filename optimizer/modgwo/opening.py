"""The first schedules: greedy rules with random weights."""

import numpy as np

from shoptwin.optimizer.modgwo.encoding.problem import FAR, Encoding
from shoptwin.optimizer.modgwo.encoding.solution import Solution, Vectors
from shoptwin.optimizer.modgwo.instance import Instance
from shoptwin.optimizer.modgwo.kernels.arrays import RULE, Floats, Problem
from shoptwin.optimizer.modgwo.wolf import Wolf
from shoptwin.optimizer.records import records

# Doublings of the listed calendar. A shop that needs more has next to no open hours.
_MOST_DOUBLINGS = 10
# A fair schedule lasts at most this many times the work of its busiest lot or resource.
_SPAN_PER_LOAD = 1.5
# Tuning multiplies each weight by a lognormal factor, and now and then draws one weight anew.
_WEIGHT_SPREAD, _REDRAW_CHANCE, _HEAVIEST = 0.5, 0.3, 1000
# In mean durations: little while weights are compared, and more to make the wolves differ.
_TUNING_NOISE, _NOISE = 0.01, 0.05
# Where tuning begins: the fields of a RULE, and the pull of an early due date.
_FIRST_WEIGHTS = {
    "work_left_weight": 0.5,
    "idle_weight": 1.0,
    "empty_leg_weight": 1.0,
    "machine_wait_weight": 1.0,
    "setup_weight": 4.0,
    "duration_weight": 1.0,
    "trip_weight": 1.0,
    "option_setup_weight": 3.0,
    "due_weight": 1.0,
}


class Openings:
    def __init__(self, encoding: Encoding, by_tardiness: bool, random: np.random.Generator) -> None:
        self.encoding, self.by_tardiness, self.random = encoding, by_tardiness, random
        problem = encoding.problem
        self.mean_duration = max(
            1.0, float(problem.options["duration"][problem.facts["first_option"]].mean())
        )
        self.wolf = Wolf(problem, encoding.floor)
        self._dues, self._work_after = _urgency(problem, self.mean_duration)
        self._best: Solution | None = None
        setups, calendars = problem.sizes["has_setups"][0], problem.sizes["has_calendars"][0]
        applies = {
            "setup_weight": setups,
            "option_setup_weight": setups,
            "due_weight": by_tardiness,
        }
        # A worker who waits for a busy machine loses most where the shift ends meanwhile.
        applies["machine_wait_weight"] = setups or calendars
        self._weights = np.array(
            [weight if applies.get(name, True) else 0.0 for name, weight in _FIRST_WEIGHTS.items()]
        )

    def first_solution(self, cap: int, least_makespan: int, goal: int) -> tuple[Instance, Solution]:
        """The instance and a greedy solution, with enough windows listed for any good one."""
        encoding, now = self.encoding, int(self.encoding.sizes["now"][0])
        calendars = encoding.compiled.calendars
        everyone = (*calendars.machines.values(), *calendars.workers.values())
        week = max(calendar.week for calendar in everyone) // encoding.grain
        # Grains from now on. It doubles until the first schedule takes a third of it at most.
        listed = 6 * (least_makespan - now) + 2 * week
        for _ in range(_MOST_DOUBLINGS):
            if encoding.sizes["has_calendars"][0]:
                encoding.list_windows_until(min(FAR, now + listed) if week else FAR)
                self.wolf = Wolf(encoding.problem, encoding.floor)
            first = self.build(cap, self._weights, 0)
            if not week or 3 * (first.score.makespan - now) <= listed:
                break
            listed *= 2
        self._best = first
        # Closed hours and late releases lengthen a schedule, yet make no decision weigh more.
        tasks = self.wolf.genes.tasks
        loads = (
            np.bincount(tasks[slot], tasks["duration"])[1:]
            for slot in ("lot", "machine_or_agv", "worker")
        )
        busiest = max(load.max(initial=0) for load in loads)
        heat_unit = max(1, min(first.score.makespan - now, _SPAN_PER_LOAD * busiest)) / len(
            encoding.steps
        )
        instance = Instance(
            encoding.problem,
            encoding.floor,
            encoding.features,
            self.by_tardiness,
            self.mean_duration,
            heat_unit,
            goal,
            least_makespan,
        )
        return instance, first

    @property
    def work(self) -> int:
        """About the nanoseconds that one greedy schedule takes."""
        problem = self.encoding.problem
        choices = int(problem.options["crew_size"].sum()) + len(problem.options)
        return 300_000 + 30 * choices + 4 * len(problem.lots) * len(problem.facts)

    def improve(self, cap: int) -> Solution:
        """Try weights near the best so far. On a large shop this gains more than annealing."""
        weights = self._weights * np.exp(self.random.normal(0, _WEIGHT_SPREAD, len(self._weights)))
        if self.random.random() < _REDRAW_CHANCE:
            weights[self.random.choice(np.flatnonzero(weights))] = self.random.lognormal(0.5, 2)
        solution = self.build(cap, np.minimum(weights, _HEAVIEST), _TUNING_NOISE)
        if self._best is None or solution.score < self._best.score:
            self._best, self._weights = solution, weights
        return solution

    def next(self, cap: int) -> Vectors:
        """The best opening, and after that noisy ones like it."""
        best, self._best = self._best, None
        return (best or self.build(cap, self._weights, _NOISE)).vectors

    def build(self, cap: int, weights: Floats, noise: float) -> Solution:
        problem, wolf = self.encoding.problem, self.wolf
        lots, named = problem.lots, dict(zip(_FIRST_WEIGHTS, weights, strict=True))
        head_starts = self.random.normal(0, 4 * noise * self.mean_duration, len(lots))
        head_starts -= named.pop("due_weight") * self._dues
        head_starts += named["work_left_weight"] * self._work_after
        wolf.seed(int(self.random.integers(2**62)))
        wolf.aim["cap"], wolf.aim["tardiness"] = cap, self.by_tardiness
        inside = len(lots)
        while True:
            rule = records(
                RULE, 1, **named, noise=noise * self.mean_duration, cap=cap, most_inside=inside
            )
            wolf.construct(head_starts, rule)
            if inside == 1 or not (wolf.score.broken and problem.sizes["has_buffers"][0]):
                return wolf.solution()
            inside = inside * 2 // 3


def _urgency(problem: Problem, mean_duration: float) -> tuple[Floats, Floats]:
    """For each lot, when it is needed, and the work on its assemblies that must follow it."""
    lots = problem.lots
    dues = problem.jobs["due"][lots["job"]].astype(np.float64)
    dues = np.minimum(dues, dues[dues < FAR].max(initial=0) + mean_duration)
    work, after = problem.facts["work_left"][lots["first_task"]], np.zeros(len(lots))
    for lot in np.flatnonzero(lots["end_assembly"] > lots["first_assembly"])[::-1]:
        assemblies = problem.links[lots["first_assembly"][lot] : lots["end_assembly"][lot]]
        dues[lot] = min(dues[lot], (dues[assemblies] - work[assemblies]).min())
        after[lot] = (work[assemblies] + after[assemblies]).max()
    return dues, after
