"""The stage of a search that looks for the repair that changes least."""

from collections.abc import Iterable
from itertools import cycle, islice

from shoptwin.optimizer.modgwo.context import SearchContext
from shoptwin.optimizer.modgwo.encoding.features import TRAFFIC
from shoptwin.optimizer.modgwo.encoding.hours import open_times
from shoptwin.optimizer.modgwo.encoding.problem import NO_DUE_DATE
from shoptwin.optimizer.modgwo.encoding.solution import Solution
from shoptwin.optimizer.modgwo.encoding.translation import to_vectors
from shoptwin.optimizer.modgwo.kernels.arrays import REASSIGNED
from shoptwin.optimizer.modgwo.methods.method import Hunt
from shoptwin.optimizer.modgwo.repair.annealing import RepairAnnealing
from shoptwin.optimizer.modgwo.repair.gap_filling import GapFilling
from shoptwin.optimizer.modgwo.repair.goals import Goals, Rank
from shoptwin.optimizer.modgwo.repair.old_plan import OldPlan
from shoptwin.optimizer.modgwo.rounds import Rounds
from shoptwin.optimizer.request import CALM_TOLERANCE
from shoptwin.shop.objectives import lateness

_ROUNDS = 6
# Schedules of the free search that a repair is weighed against. If no repair meets the goals by
# this round, one hunt starts from the best of them.
_RIVALS, _RIVAL_ROUND = 3, 2
# Of what is left of the budget, where shifting meets the goals and where it does not.
_SHORT_GAP_SHARE, _GAP_SHARE = 0.15, 0.55
# The least and most warmth of a hunt: for few changes, and for a pin that is missed.
_COOL, _HOT = (0.1, 1), (0.5, 4)


class RepairStage:
    """`found` are the repairs so far. The first are made by rule, with no search."""

    def __init__(self, context: SearchContext) -> None:
        encoding, instance = context.encoding, context.instance
        self.context, self.old = context, OldPlan(encoding, context.request.starts[0])
        if context.plans_traffic:
            instance = instance.with_feature(TRAFFIC)
        self.instance = self.old.added_to(instance)
        self.rounds, self.cap = Rounds(context, self.instance), context.usual_cap
        old, as_planned = self.old, to_vectors(encoding, self.old.schedule, context.first)
        # What is hit waits and holds up the rest, goes elsewhere, or lets the rest go first.
        starts = [old.restaffed(as_planned, evacuate=False)]
        if delays := old.delays():
            put_off = to_vectors(encoding, old.schedule, context.first, delays)
            starts.append(old.restaffed(as_planned, evacuate=True))
            starts.append(old.restaffed(put_off, evacuate=False))
        self.found = [self.rounds.pinned(each, self.cap) for each in starts]

    def run(self, front: list[Solution]) -> list[Solution]:
        """The repair that changes least, and the one that does among those about as good as any.

        `front` is that of the free search, if there was one.
        """
        if front and all(each.score.excess for each in self.found):
            self.cap = max(self.cap, front[-1].score.longest)
        as_gentle = [each for each in front if each.score.longest <= self.cap]
        rivals = [self.rounds.decoded(each.vectors, each.cap) for each in as_gentle[:_RIVALS]]
        if self.context.may_use(GapFilling, self.instance):
            self._fill_gaps(self._goals(rivals, as_before=not front))
        if self.context.may_use(RepairAnnealing, self.instance):
            self._anneal(rivals, has_front=bool(front))
        sound = [each for each in self.found if each.score.is_sound]
        if not sound:
            return []
        least = min(sound, key=lambda each: (each.score.changes, each.score))
        good = self._ranked(sound, self._goals(rivals, as_before=False))[0]
        return [least] if good is least else [least, good]

    def _fill_gaps(self, goals: Goals) -> None:
        """Let late steps wait for gaps, if shifting them is not enough."""
        budget, starts = self.context.budget, self._ranked(self.found, goals)
        rank = self._rank(starts[0], goals)
        shifting_is_enough = not rank.misses_goals and rank.changes < REASSIGNED
        # A missed pin is left to annealing.
        if shifting_is_enough or rank.broken or budget.spent >= 1:
            return
        hunts = [
            self.rounds.hunt(start.vectors, self.cap, 0, GapFilling(goals))
            for start in islice(cycle(starts), budget.hunts)
        ]
        share = (_GAP_SHARE if rank.misses_goals else _SHORT_GAP_SHARE) * (1 - budget.spent)
        self.found.insert(0, self._ranked(self._run(share, hunts), goals)[0])

    def _anneal(self, rivals: list[Solution], *, has_front: bool) -> None:
        """Each repair so far is a start once. All other hunts start from the best."""
        rounds, budget, untried = self.rounds, self.context.budget, list(self.found)
        for turn in range(_ROUNDS):
            goals = self._goals(rivals, as_before=not has_front and turn < _ROUNDS // 2)
            best = self._ranked(self.found, goals)[0]
            rank, left = self._rank(best, goals), budget.left_until(1)
            if not left or not (rank.misses_goals or rank.changes):
                break
            starts = [*untried, *[best] * budget.hunts][: budget.hunts]
            del untried[: budget.hunts]
            if turn == _RIVAL_ROUND and rivals and rank.misses_goals:
                starts[-1] = self._ranked(rivals, goals)[0]
            if turn and rank.broken:
                # A pin may need a schedule far from the old one, which only a hot hunt reaches.
                free = starts[0].vectors.without_holds()
                hunts = [rounds.hunt(free, self.cap, rounds.warmth(*_HOT)) for _ in starts]
            else:
                method = RepairAnnealing(goals)
                hunts = [
                    rounds.hunt(start.vectors, self.cap, rounds.warmth(*_COOL), method)
                    for start in starts
                ]
            longest = self.instance.annealing_work(capped=True) * budget.hunts / budget.work
            self.found += self._run(min(left / (_ROUNDS - turn), longest), hunts)

    def _run(self, share: float, hunts: list[Hunt]) -> list[Solution]:
        """The hunts' solutions, scored by the objective again and not by the goals."""
        results = self.rounds.run(share, hunts)
        return [self.rounds.decoded(each.solution.vectors, self.cap) for each in results]

    def _goals(self, rivals: list[Solution], *, as_before: bool) -> Goals:
        """Within the tolerance of the best that is known; with `as_before`, of the old plan too."""
        encoding, old = self.context.encoding, self.old.schedule
        scores = [each.score for each in (*self.found, *rivals) if each.score.is_sound]
        known = [(score.late, score.tardiness, score.makespan) for score in scores]
        if as_before or not known:
            late = sum(time > 0 for time in lateness(encoding.shop, old).values())
            tardiness = encoding.grains(old.weighted_tardiness or old.tardiness or 0)
            known.append((late, tardiness, encoding.grains(old.makespan or 0)))
        if not self.instance.by_tardiness:
            known = [(late, NO_DUE_DATE, makespan) for late, _, makespan in known]
        late, tardiness, makespan = min(known)
        span = float(open_times(self.instance.problem, makespan))
        leeway = CALM_TOLERANCE * span
        return Goals(late, tardiness + int(leeway), span + leeway)

    def _rank(self, solution: Solution, goals: Goals) -> Rank:
        return goals.rank(self.instance, solution.score)

    def _ranked(self, solutions: Iterable[Solution], goals: Goals) -> list[Solution]:
        return sorted(solutions, key=lambda each: self._rank(each, goals))
