"""Which method a hunt uses. Those that found better schedules lately get more of the time."""

from statistics import fmean

import numpy as np

from shoptwin.optimizer.modgwo.context import SearchContext
from shoptwin.optimizer.modgwo.encoding.problem import FAR
from shoptwin.optimizer.modgwo.encoding.solution import Score, Solution
from shoptwin.optimizer.modgwo.methods.annealing import Annealing
from shoptwin.optimizer.modgwo.methods.capacity import Capacity
from shoptwin.optimizer.modgwo.methods.method import HuntResult, Method
from shoptwin.optimizer.modgwo.methods.picking import TabuThenPicking
from shoptwin.optimizer.modgwo.methods.rough import RoughPlanning
from shoptwin.optimizer.modgwo.methods.tabu import AnnealingThenTabu, TabuSearch

# The methods that compete for the time. A new one is listed here.
METHODS: tuple[type[Method], ...] = (Annealing, TabuSearch, AnnealingThenTabu, TabuThenPicking)
# A merit is the share of the pack that a method's results have lately beaten. Each result moves it
# this far.
_FIRST_MERIT, _LEARNING_RATE = 0.5, 0.25
# Time goes by a power of the merit, to which a little is added so that no method starves.
_MERIT_POWER, _LEAST_MERIT = 3, 0.1
# With this many full hunts in the budget, a rough plan adds nothing.
_ENOUGH_HUNTS = 40
# Polishing a rough plan's schedule takes so many sweeps. The work of one for each task where paths
# suffice, and for each pair of tasks where moves are decoded.
_POLISHING_SWEEPS, _SWEEP_WORK, _DECODED_SWEEP_WORK = 1000, 600, 15
# The chance that a hunt under a cap is a rough plan: if those have gained more, and if not.
_ROUGH_AHEAD, _ROUGH_BEHIND = 0.6, 0.25


class Selector:
    """`rough` is the rough planning whose weights have served best, if the shop gets any.

    It does not compete hunt by hunt, as a large shop's budget buys too few. It takes turns with
    the other methods instead.
    """

    def __init__(self, context: SearchContext) -> None:
        self._context, self._instance, self._random = context, context.instance, context.random
        instance = self._instance
        kinds = [kind for kind in METHODS if context.may_use(kind, instance)] or [Annealing]
        methods = [method for kind in kinds for method in kind.variants(instance)]
        self.methods = [each for each in methods if each.needs_no_other(instance)] or methods
        self._merits = dict.fromkeys(self.methods, _FIRST_MERIT)
        self.rough: RoughPlanning | None = None
        self._best_rough_score: Score | None = None
        self._rough_lead = 0
        is_short = context.budget.work < _ENOUGH_HUNTS * self.shortest_hunt(capped=False)
        if is_short and context.may_use(RoughPlanning, instance):
            self.rough = RoughPlanning(Capacity(instance.problem))

    def call_kernels(self) -> None:
        """Only those that this shop needs, so that it waits for no others to compile."""
        for kind in {type(method) for method in (*self.methods, self.rough) if method}:
            kind.call_kernels(self._instance, self._context.first)

    def shortest_hunt(self, *, capped: bool) -> float:
        return min(method.hunt_work(self._instance, capped=capped) for method in self.methods)

    @property
    def hunts_a_pack(self) -> int:
        return max(method.hunts_a_pack for method in self.methods)

    def draw_work(self) -> float:
        """For each hunt of a round. They end together, so all must want the same."""
        return self._work(self.draw())

    def draw(self, work: float | None = None) -> Method:
        """Any method, or one whose hunts take this much work."""
        methods = [each for each in self.methods if work in (None, self._work(each))]
        odds = np.array(
            [(_LEAST_MERIT + self._merits[m]) ** _MERIT_POWER / self._work(m) for m in methods]
        )
        return methods[self._random.choice(len(odds), p=odds / odds.sum())]

    def _work(self, method: Method) -> float:
        return method.hunt_work(self._instance, capped=self._context.limit < FAR)

    def note_result(self, result: HuntResult, pack: list[Solution]) -> None:
        """Of a hunt for the primary objective alone, before it joins the pack."""
        score, method = result.solution.score, result.method
        if isinstance(method, RoughPlanning):
            if self._best_rough_score is None or score < self._best_rough_score:
                self.rough, self._best_rough_score = method, score
            return
        if method in self._merits and pack:
            beaten = fmean(_points(score, wolf.score) for wolf in pack)
            self._merits[method] += _LEARNING_RATE * (beaten - self._merits[method])

    def note_gain(self, *, by_rough_plans: bool) -> None:
        """Of a turn of rough plans, or of polishing."""
        self._rough_lead += 1 if by_rough_plans else -1

    @property
    def can_polish(self) -> bool:
        """Whether the budget lets the other methods improve on a rough plan's schedule."""
        budget, tasks = self._context.budget, self._instance.tasks
        sweep = (
            _SWEEP_WORK * tasks if self._instance.paths_suffice else _DECODED_SWEEP_WORK * tasks**2
        )
        return budget.work / budget.hunts > _POLISHING_SWEEPS * sweep

    def draws_rough_plan(self) -> bool:
        """For a hunt under a cap."""
        if self.rough is None:
            return False
        chance = _ROUGH_AHEAD if self._rough_lead > 0 else _ROUGH_BEHIND
        return not self.can_polish or self._random.random() < chance


def _points(ours: Score, theirs: Score) -> float:
    if ours.speed == theirs.speed:
        return 0.5
    return 1 if ours.speed < theirs.speed else 0
