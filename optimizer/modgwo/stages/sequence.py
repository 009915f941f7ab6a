"""One search from start to end: the front in free flow, then robustness, traffic and repair."""

from typing import NamedTuple

from shoptwin.optimizer.modgwo.context import SearchContext
from shoptwin.optimizer.modgwo.encoding.features import TRAFFIC
from shoptwin.optimizer.modgwo.encoding.solution import Solution
from shoptwin.optimizer.modgwo.methods.draws import Draws
from shoptwin.optimizer.modgwo.methods.robust import RobustAnnealing
from shoptwin.optimizer.modgwo.repair.gap_filling import GapFilling
from shoptwin.optimizer.modgwo.repair.stage import RepairStage
from shoptwin.optimizer.modgwo.rounds import Rounds
from shoptwin.optimizer.modgwo.stages.front import FrontStage
from shoptwin.optimizer.modgwo.stages.robust import robust_solutions
from shoptwin.optimizer.modgwo.stages.traffic import plan_traffic, traffic_share

# Of the budget, and of what a repair leaves of it.
_REPAIR_SHARE, _ROBUST_SHARE = 0.45, 0.6


class Found(NamedTuple):
    front: list[Solution]
    # As many of the front as are wanted.
    offered: list[Solution]
    is_optimal: bool
    # Robust solutions or repairs, which need not be on the front.
    others: list[Solution]
    # The best of each stage, even if they break a rule.
    attempts: list[Solution]


class Stages:
    def __init__(self, context: SearchContext) -> None:
        self.context, request = context, context.request
        self._front = FrontStage(context) if request.reoptimise else None
        self._repairs = request.stay_close and bool(request.starts)

    def call_kernels(self) -> None:
        context = self.context
        if self._front:
            self._front.selector.call_kernels()
        if self._repairs and context.may_use(GapFilling, context.instance):
            GapFilling.call_kernels(context.instance, context.first)

    def run(self) -> Found:
        found = Found([], [], False, [], [])
        if self._front:
            found = self._search(self._front, 1 - _REPAIR_SHARE if self._repairs else 1)
        if not self._repairs:
            return found
        repair = RepairStage(self.context)
        others = repair.run(found.front)
        return found._replace(others=others, attempts=found.attempts + repair.found)

    def _search(self, stage: FrontStage, end: float) -> Found:
        context, free = self.context, stage.rounds
        draws = self._draws()
        robust_share = _ROBUST_SHARE if draws else 0
        last, routed_share = free, 0.0
        if context.plans_traffic:
            last = Rounds(context, context.instance.with_feature(TRAFFIC))
            routed_share = traffic_share(context) * (1 - robust_share)
        stage.run(end * (1 - robust_share - routed_share))
        attempts, others = stage.pack.fast_wolves, []
        if draws:
            robust = robust_solutions(free, draws, end * (1 - routed_share))
            robust = [last.pinned(each.vectors, each.cap) for each in robust]
            others = [each for each in robust if each.score.is_sound]
        if context.plans_traffic:
            attempts = [plan_traffic(free, attempts, last, end)]
        return Found(last.archive.front, last.members(), last.is_optimal, others, attempts)

    def _draws(self) -> Draws | None:
        """If the search is to allow for disturbances, and the shop has any."""
        context, confidence = self.context, self.context.request.confidence
        if not (confidence and context.may_use(RobustAnnealing, context.instance)):
            return None
        draws = Draws(context.encoding, confidence)
        return None if draws.are_none else draws
