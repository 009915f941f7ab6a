"""Runs rounds of hunts on one instance, and keeps the front that a stage finds with them."""

from concurrent.futures import wait
from functools import partial

from shoptwin.base.ticks import to_time
from shoptwin.optimizer.front import thinned
from shoptwin.optimizer.modgwo.archive import Archive
from shoptwin.optimizer.modgwo.budget import Pace
from shoptwin.optimizer.modgwo.caps import quickened
from shoptwin.optimizer.modgwo.context import SearchContext
from shoptwin.optimizer.modgwo.encoding.solution import Solution, Vectors, best_of
from shoptwin.optimizer.modgwo.instance import Instance
from shoptwin.optimizer.modgwo.methods.aim import aim_at
from shoptwin.optimizer.modgwo.methods.annealing import Annealing
from shoptwin.optimizer.modgwo.methods.method import Hunt, HuntResult, Method, log_uniform
from shoptwin.optimizer.modgwo.pins import keep_pins
from shoptwin.optimizer.modgwo.wolf import Wolf
from shoptwin.optimizer.request import Status

_SECONDS_BETWEEN_REPORTS = 0.2


class Rounds:
    """In a round, each wolf makes one hunt on a thread of its own."""

    def __init__(self, context: SearchContext, instance: Instance) -> None:
        self.context, self.instance, self.budget = context, instance, context.budget
        self.archive = Archive(context.limit, context.lowest_cap)
        self._decoder, *self._wolves = (
            Wolf(instance.problem, instance.floor) for _ in range(1 + self.budget.hunts)
        )

    def decoded(self, vectors: Vectors, cap: int) -> Solution:
        """The vectors as they fare under a cap, with quicker options if only those keep to it."""
        cap = min(cap, self.archive.limit)
        aim_at(self._decoder, self.instance, cap)
        self._decoder.take(vectors)
        as_given = self._decoder.solution()
        if not as_given.score.excess:
            return as_given
        self._decoder.take(quickened(self.instance.problem, vectors, cap))
        return best_of([as_given, self._decoder.solution()])

    def pinned(self, vectors: Vectors, cap: int) -> Solution:
        """The same, with tasks put out of the way of the pins."""
        return keep_pins(self.instance, vectors, partial(self.decoded, cap=cap))

    def warmth(self, least: float, most: float) -> float:
        return log_uniform(self.context.random, least, most)

    def hunt(self, start: Vectors, cap: int, warmth: float, method: Method | None = None) -> Hunt:
        """With a seed of its own. It anneals, unless another method is given."""
        seed = int(self.context.random.integers(2**62))
        return Hunt(method or Annealing(), start, min(cap, self.archive.limit), warmth, seed)

    def run(self, share: float, hunts: list[Hunt]) -> list[HuntResult]:
        """One round, in this share of the budget."""

        def run_one(wolf: Wolf, hunt: Hunt) -> tuple[HuntResult, int]:
            pace = Pace(self.budget, share)
            return hunt.method.run(wolf, self.instance, hunt, pace), pace.work

        pool = self.context.pool
        running = [pool.submit(run_one, *each) for each in zip(self._wolves, hunts, strict=True)]
        while wait(running, timeout=_SECONDS_BETWEEN_REPORTS).not_done:
            self.report()
        self.budget.worked += sum(future.result()[1] for future in running)
        return [future.result()[0] for future in running]

    def report(self) -> None:
        grain = self.context.encoding.grain
        points = tuple(
            (to_time(member.score.primary * grain), to_time(member.score.longest * grain))
            for member in self.archive.front
        )
        self.context.request.report(Status("searching", min(1, self.budget.spent), points))

    def members(self) -> list[Solution]:
        """As many of the front as are wanted, spread along it."""
        kept = thinned(self.archive.points, self.context.most_schedules)
        return [self.archive.front[i] for i in kept]

    @property
    def meets_goal(self) -> bool:
        """Whether the primary objective is at its bound."""
        fastest = self.archive.fastest
        return fastest is not None and fastest.score.primary <= self.instance.goal

    @property
    def is_fastest(self) -> bool:
        """Whether the makespan is too, where that only breaks ties."""
        least = self.context.least["makespan"]
        return self.meets_goal and self.archive.front[0].score.tie_end <= least

    @property
    def is_optimal(self) -> bool:
        """Whether one solution is at the bounds of both objectives."""
        least = self.context.least["continuous_work"]
        return self.meets_goal and self.archive.front[0].score.longest <= least

    @property
    def is_finished(self) -> bool:
        least = self.context.least["makespan"]
        return self.is_optimal and self.archive.front[0].score.makespan <= least
