"""The stage of a search that looks for the repair that changes least."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import cycle, islice

import numpy as np

from shoptwin.optimizer.modgwo.capacity import open_times
from shoptwin.optimizer.modgwo.course import Course
from shoptwin.optimizer.modgwo.encoding import FAR
from shoptwin.optimizer.modgwo.hunt import Goals
from shoptwin.optimizer.modgwo.kernels.arrays import REASSIGNED
from shoptwin.optimizer.modgwo.mending import can_mend
from shoptwin.optimizer.modgwo.old_plan import OldPlan
from shoptwin.optimizer.modgwo.rounds import Rounds
from shoptwin.optimizer.modgwo.translation import to_vectors
from shoptwin.optimizer.modgwo.wolf import Score, Solution
from shoptwin.optimizer.request import CALM_TOLERANCE
from shoptwin.shop.objectives import lateness

_ROUNDS = 6
# Of what is left of the budget, where shifting meets the goals and where it does not.
_MENDING_SHARES = (0.15, 0.55)


class Calming:
    """`found` are the repairs so far."""

    def __init__(self, course: Course) -> None:
        self.course, self.old = course, OldPlan(course.encoding, course.request.starts[0])
        scales = course.scales.with_traffic() if course.plans_traffic else course.scales
        self.rounds = Rounds(course, self.old.watched(scales))
        self.cap = course.usual_cap
        old, held = self.old, to_vectors(course.encoding, self.old.schedule, course.first)
        # What is hit waits and holds up the rest, goes elsewhere, or lets the rest go first.
        starts = [old.restaffed(held, evacuate=False)]
        if delays := old.delays():
            put_off = to_vectors(course.encoding, old.schedule, course.first, delays)
            starts += [old.restaffed(held, evacuate=True), old.restaffed(put_off, evacuate=False)]
        self.found = [self.rounds.pack.pinned(each, self.cap) for each in starts]

    def run(self, pool: ThreadPoolExecutor, front: list[Solution]) -> list[Solution]:
        """The repair that changes least, and the one that does among those about as good as any."""
        pack, budget = self.rounds.pack, self.course.budget
        if (
            front
            and front[-1].score.longest > self.cap
            and all(each.score.excess for each in self.found)
        ):
            self.cap = front[-1].score.longest
        rivals = [
            pack.decoded(each.vectors, each.cap) for each in front if each.score.longest <= self.cap
        ][:3]
        self.found[:0] = self._mended(pool, self._goals(rivals, as_before=not front))
        untried = list(self.found)
        for turn in range(_ROUNDS):
            goals = self._goals(rivals, as_before=not front and turn < _ROUNDS // 2)
            ranked = sorted(self.found, key=lambda each: self._rank(each.score, goals))
            if (left := 1 - budget.spent) <= 1e-3 or not any(self._rank(ranked[0].score, goals)):
                break
            starts = ranked[:1] * budget.hunts
            starts[: len(untried)], untried = untried[: budget.hunts], untried[budget.hunts :]
            if turn == 2 and rivals and any(self._rank(ranked[0].score, goals)[:-1]):
                starts[-1] = min(rivals, key=lambda each: self._rank(each.score, goals))
            hunts = [
                replace(
                    pack.hunt(start.vectors, self.cap, pack.warmth(0.1, 1)), way="calm", goals=goals
                )
                for start in starts[: budget.hunts]
            ]
            if turn and ranked[0].score.broken:
                # A pin may need a schedule far from the old one, which only a hot hunt reaches.
                free = replace(starts[0].vectors, hold=np.zeros_like(starts[0].vectors.hold))
                hunts = [pack.hunt(free, self.cap, pack.warmth(0.5, 4)) for _ in hunts]
            share = min(
                left / (_ROUNDS - turn),
                self.rounds.scales.hunt_work(True) * budget.hunts / budget.work,
            )
            catches = self.rounds.round(pool, share, hunts)
            self.found += (pack.decoded(catch.solution.vectors, self.cap) for catch in catches)
        goals = self._goals(rivals, as_before=False)
        sound = [each for each in self.found if not each.score.broken and each.score.excess == 0]
        least = min(sound, key=lambda each: (each.score.changes, each.score), default=None)
        good = min(sound, key=lambda each: self._rank(each.score, goals), default=None)
        return [each for each in (least, good if good is not least else None) if each]

    def _mended(self, pool: ThreadPoolExecutor, goals: Goals) -> list[Solution]:
        """The best repair in which late steps wait for gaps, if shifting them is not enough."""
        pack, budget = self.rounds.pack, self.course.budget
        starts = sorted(self.found, key=lambda each: self._rank(each.score, goals))
        if not can_mend(self.rounds.scales) or budget.spent >= 1:
            return []
        *misses, changes = self._rank(starts[0].score, goals)
        # A missed pin is for annealing to mend.
        if starts[0].score.broken or (not any(misses) and changes < REASSIGNED):
            return []
        hunts = [
            replace(pack.hunt(start.vectors, self.cap, 0), way="mending", goals=goals)
            for start in islice(cycle(starts), budget.hunts)
        ]
        share = _MENDING_SHARES[any(misses)] * (1 - budget.spent)
        catches = self.rounds.round(pool, share, hunts)
        mended = (pack.decoded(catch.solution.vectors, self.cap) for catch in catches)
        return [min(mended, key=lambda each: self._rank(each.score, goals))]

    def _span(self, makespan: int) -> float:
        return float(open_times(self.rounds.scales.problem, makespan))

    def _goals(self, rivals: list[Solution], *, as_before: bool) -> Goals:
        """Within the tolerance of the best that is known, or else of the old plan."""
        encoding, old, by_lateness = (
            self.course.encoding,
            self.old.schedule,
            self.course.scales.tardiness,
        )
        known = [
            (score.late, score.tardiness * by_lateness, score.makespan)
            for score in (each.score for each in (*self.found, *rivals))
            if not (score.broken or score.excess)
        ]
        if as_before or not known:
            late = sum(time > 0 for time in lateness(encoding.shop, old).values())
            tardiness = encoding.grains(old.weighted_tardiness or old.tardiness or 0) * by_lateness
            known.append((late, tardiness, encoding.grains(old.makespan or 0)))
        late, tardiness, makespan = min(known)
        leeway = CALM_TOLERANCE * self._span(makespan)
        return Goals(
            late, tardiness + int(leeway) if by_lateness else 4 * FAR, self._span(makespan) + leeway
        )

    def _rank(self, score: Score, goals: Goals) -> tuple[float, ...]:
        over = max(0, score.tardiness - goals.tardiness) + max(
            0, self._span(score.makespan) - goals.span
        )
        return score.broken, score.excess, max(0, score.late - goals.late), over, score.changes
