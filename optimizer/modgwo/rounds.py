"""Rounds of hunts, and the front that they find."""

import math
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from functools import partial

import numpy as np

from shoptwin.base.ticks import to_time
from shoptwin.optimizer.front import thinned
from shoptwin.optimizer.modgwo.archive import Archive
from shoptwin.optimizer.modgwo.course import Course
from shoptwin.optimizer.modgwo.encoding import FAR
from shoptwin.optimizer.modgwo.hunt import Catch, Hunt, Pace
from shoptwin.optimizer.modgwo.pack import Pack
from shoptwin.optimizer.modgwo.scales import Scales
from shoptwin.optimizer.modgwo.translation import to_vectors
from shoptwin.optimizer.modgwo.ways import Ways
from shoptwin.optimizer.modgwo.wolf import Solution, Wolf
from shoptwin.optimizer.request import Status

# By then a pack has closed in on one valley, and a new pack is likelier to find a deeper one.
_HUNTS_A_LIFE = 70
# A tabu search is short and comes back near where it began, so its pack needs more of them.
_WALKS_A_LIFE = 600
# With this many full hunts in the budget, a rough plan adds nothing.
_ENOUGH_HUNTS = 40
# After this many hunts for each task without any gain, none is to be expected.
_PATIENCE = 20
# For each step: some 150 sweeps of a rough plan, with fewer of which a style shows little.
_LEAST_SWEEP_WORK = 150_000
# Of the budget, in a shop with workers.
_FAST_SHARES = {"front": 0.35, "tardiness": 0.7, "makespan": 0.94}
# The same for tardiness, once no order can be more punctual.
_ON_TIME_SHARE = 0.4


class Rounds:
    """One stage of a search, with a pack and a front of its own."""

    def __init__(self, course: Course, scales: Scales, pack_type: type[Pack] = Pack) -> None:
        self.course, self.scales = course, scales
        self.encoding, self.request, self.budget = course.encoding, course.request, course.budget
        self.least = course.least
        self.archive = Archive(course.limit, course.lowest_cap)
        self.ways = Ways(scales)
        self._idle_hunts, self._rough_gains = 0.0, 0
        self.pack = pack_type(self.ways, self.archive, course.openings, course.random)
        self.wolves = [Wolf(scales.problem, scales.floor) for _ in range(self.budget.hunts)]

    def take_starts(self) -> None:
        """The greedy schedule and those of the request, each made to keep the pins."""
        course, limit = self.course, self.archive.limit
        self.archive.offer(course.first)
        given = [to_vectors(self.encoding, each, course.first) for each in self.request.starts]
        if self.scales.problem.sizes["has_pins"][0]:
            given.append(course.first.vectors)
        for vectors in given:
            free = self.pack.pinned(replace(vectors, hold=np.zeros_like(vectors.hold)), limit)
            self.archive.offer(self.pack.pinned(vectors, limit))
            self.archive.offer(free)
            self.pack.starts = sorted([*self.pack.starts, free], key=lambda wolf: wolf.score)[:2]

    @property
    def _meets_goal(self) -> bool:
        return bool(self.archive.front) and self.archive.front[0].score.primary <= self.scales.goal

    @property
    def _is_fastest(self) -> bool:
        return self._meets_goal and self.archive.front[0].score.tie_end <= self.least["makespan"]

    @property
    def is_optimal(self) -> bool:
        return (
            self._meets_goal
            and self.archive.front[0].score.longest <= self.least["continuous_work"]
        )

    @property
    def is_finished(self) -> bool:
        return self.is_optimal and self.archive.front[0].score.makespan <= self.least["makespan"]

    @property
    def uses_rough_plans(self) -> bool:
        return self.ways.has_rough and self.budget.work < _ENOUGH_HUNTS * self.ways.hunt_work(False)

    def call_kernels(self) -> None:
        """Those that only some shops need, so that no other shop waits for them to compile."""
        self.ways.call_kernels(self.course.first, rough=self.uses_rough_plans)

    def run(self, pool: ThreadPoolExecutor, end: float) -> None:
        """First for speed, then along the front, then for what costs nothing."""
        budget, pack, rounds = self.budget, self.pack, partial(self.rounds, pool)
        length, capped_length = map(self.ways.hunt_work, (self.archive.limit < FAR, True))
        has_workers, whole_front = bool(self.encoding.shop.workers), self.course.most_schedules > 1
        aim = self.request.objective if whole_front else "makespan"
        fast = end * (_FAST_SHARES[aim] if has_workers else 1)
        if self.course.usual_cap < self.archive.limit and whole_front:
            fast = end * _FAST_SHARES["front"]
        self._tune_openings()
        self._sketch_front()
        hasten = self._hasten_roughly if self.uses_rough_plans else self._hasten

        def leaves_time_for_rests() -> bool:
            enough = budget.spent > end * _ON_TIME_SHARE and self.request.confidence is None
            return has_workers and (
                self._is_fastest or (whole_front and self._meets_goal and enough)
            )

        hasten(pool, fast, length, leaves_time_for_rests)
        if has_workers:
            self._sketch_front()
            if whole_front:
                rounds(0.95 * end, min(capped_length / 2, end * budget.work / 24), self._any_hunt)
            rounds(end, min(length / 8, budget.work / 400), pack.free_rest_hunt)

    def _hasten(
        self, pool: ThreadPoolExecutor, until: float, length: float, enough: Callable[[], bool]
    ) -> None:
        hunts = until * self.budget.work / length
        lives = max(1, int(hunts / (_WALKS_A_LIFE if self.ways.walks_briefly else _HUNTS_A_LIFE)))
        self.pack.size = int(np.clip((hunts / lives) ** 0.5, 2, 30))
        for life in range(lives):
            if life:
                self.pack.start_anew(self.budget.spent)
            end = until * (life + 1) / lives
            if not self.rounds(pool, end, self.pack.next_length, self.pack.fast_hunt, enough):
                break

    def _hasten_roughly(
        self, pool: ThreadPoolExecutor, until: float, length: float, enough: Callable[[], bool]
    ) -> None:
        """Short hunts find the style of rough plan that suits the shop, and long ones use it.

        Then annealing the schedule itself gets a turn, and each way goes on while it gains.
        """
        pack, work = self.pack, until * self.budget.work / self.budget.hunts
        pack.size, short = 4, max(work / 40, min(work / 5, _LEAST_SWEEP_WORK * self.ways.steps))
        self.rounds(
            pool,
            self.budget.spent + short / work * until,
            short,
            partial(pack.rough_hunt, 0),
            enough,
        )
        self.rounds(pool, 0.25 * until, short, partial(pack.rough_hunt, 0.3), enough)
        rough = True
        for share in (0.5, 0.6, 0.7, 0.8, 0.9, 1) if self.can_polish else (0.6, 1):
            best = self.archive.front[0].score.speed if self.archive.front else (FAR,)
            plan = partial(pack.rough_hunt, 0.1) if rough else pack.polishing_hunt
            self.rounds(pool, share * until, math.inf, plan, enough)
            gained = bool(self.archive.front) and self.archive.front[0].score.speed < best
            self._rough_gains += gained if rough else -gained
            if self.can_polish and (not gained or share == 0.5):
                rough = not rough

    @property
    def can_polish(self) -> bool:
        """Whether the budget buys enough sweeps of moves that are decoded to the end."""
        tasks = len(self.scales.problem.facts)
        sweep = 600 * tasks if self.scales.paths_suffice else 15 * tasks**2
        return self.budget.work / self.budget.hunts > 1000 * sweep

    @property
    def _goes_roughly(self) -> bool:
        """For a hunt under a cap: mostly in the way that has gained more."""
        if not self.uses_rough_plans:
            return False
        return not self.can_polish or self.pack.random.random() < (
            0.6 if self._rough_gains > 0 else 0.25
        )

    def _sketch_front(self) -> None:
        """Rests put into the fastest solution give a whole front at once, however short the run."""
        if self.archive.front:
            fastest = self.archive.front[0]
            caps = np.geomspace(max(1, self.archive.floor), max(1, fastest.score.longest), 12)
            for cap in sorted(set(caps.round().astype(int).tolist())):
                self.archive.offer(self.pack.decoded(fastest.vectors, cap))

    def _any_hunt(self) -> Hunt:
        fast = not self._is_fastest and self.pack.random.random() < 0.1
        # A repair is weighed against the best schedule that is as gentle as the old one.
        usual = self.request.usual_stretch is not None and self.pack.random.random() < 0.7
        cap = self.course.usual_cap if usual else None
        if self.archive.front and self._goes_roughly:
            return self.pack.rough_hunt(0.1, 0.7, None if fast else cap or self.pack.next_cap())
        return self.pack.fast_hunt() if fast else self.pack.gentle_hunt(cap)

    def _tune_openings(self) -> None:
        problem = self.encoding.problem
        choices = int(problem.options["crew_size"].sum()) + len(problem.options)
        # About the nanoseconds that one greedy schedule takes.
        work = 300_000 + 30 * choices + 4 * len(problem.lots) * len(problem.facts)
        # The less annealing the budget buys, the more the opening matters.
        short = self.budget.work < 8 * self.ways.hunt_work(False)
        share = 0.1 if short and not self.uses_rough_plans else 0.01
        for _ in range(min(400, int(share * self.budget.work / work))):
            self._report()
            if self.budget.spent > share or self._is_fastest:
                break
            self.archive.offer(self.course.openings.improve(self.archive.limit))
            self.budget.worked += work

    def rounds(
        self,
        pool: ThreadPoolExecutor,
        until: float,
        length: float | Callable[[], float],
        plan: Callable[[], Hunt],
        enough: Callable[[], bool] = lambda: False,
    ) -> bool:
        """Rounds of hunts of about `length` work each, until the budget is spent up to `until`.

        Returns False if they ended sooner, as they had long gained nothing.
        """
        # A budget that is cut off counts as spent to 1, and would never reach more.
        budget, until = self.budget, min(until, 1)
        while (left := until - budget.spent) > 1e-3 and not self.is_finished and not enough():
            if self._idle_hunts > _PATIENCE * len(self.scales.problem.facts):
                self._idle_hunts = 0
                return False
            work, gains = length() if callable(length) else length, self.archive.gains
            count = max(1, round(left * budget.work / budget.hunts / work))
            for catch in self.round(pool, left / count, [plan() for _ in self.wolves]):
                self.pack.admit(catch, budget.spent, until)
            self._report()
            self._idle_hunts += budget.hunts * min(1, work / self.scales.hunt_work(False))
            self._idle_hunts *= gains == self.archive.gains
        return True

    def round(self, pool: ThreadPoolExecutor, share: float, hunts: list[Hunt]) -> list[Catch]:
        """A hunt for each wolf, in this share of the budget."""

        def run(wolf: Wolf, hunt: Hunt) -> tuple[Catch, int]:
            pace = Pace(self.budget, share)
            return self.ways.run(wolf, hunt, pace), pace.work

        running = [pool.submit(run, *each) for each in zip(self.wolves, hunts, strict=True)]
        while wait(running, timeout=0.2).not_done:
            self._report()
        self.budget.worked += sum(future.result()[1] for future in running)
        return [future.result()[0] for future in running]

    def _report(self) -> None:
        grain = self.encoding.grain
        points = tuple(
            (to_time(member.score.primary * grain), to_time(member.score.longest * grain))
            for member in self.archive.front
        )
        self.request.report(Status("searching", min(1, self.budget.spent), points))

    def members(self) -> list[Solution]:
        """As many of the front as are wanted, spread along it."""
        kept = thinned(self.archive.points, self.course.most_schedules)
        return [self.archive.front[i] for i in kept]
