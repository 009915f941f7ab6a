"""The stage of a search that finds the front, with the AGVs in free flow."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from shoptwin.optimizer.modgwo.context import SearchContext
from shoptwin.optimizer.modgwo.encoding.problem import FAR
from shoptwin.optimizer.modgwo.encoding.translation import to_vectors
from shoptwin.optimizer.modgwo.methods.method import Hunt
from shoptwin.optimizer.modgwo.pack import Pack
from shoptwin.optimizer.modgwo.rounds import Rounds
from shoptwin.optimizer.modgwo.selector import Selector

# Shares of the stage's time, in a shop with workers. For speed, by the objective:
_FAST_SHARES = {"front": 0.35, "tardiness": 0.7, "makespan": 0.94}
# The same for tardiness, once no order can be more punctual.
_ON_TIME_SHARE = 0.4
# Where the hunts along the front end, and those for rests that cost nothing begin.
_FRONT_END = 0.95
# A hunt along the front takes at most one in so many parts of the stage's work, and one for such
# rests of the whole budget's.
_FRONT_PARTS, _REST_PARTS = 24, 400
# Along the front, the chance of another hunt for speed, and in a repair that of the old plan's cap.
_FAST_CHANCE, _USUAL_CAP_CHANCE = 0.1, 0.7
_SKETCHED_CAPS = 12
# After this many hunts for each task without any gain, none is to be expected.
_PATIENCE = 20
_SMALLEST_PACK, _LARGEST_PACK, _ROUGH_PACK = 2, 30, 4

# Of the budget, for tuning the greedy rule. Where it buys only a few hunts, the opening matters.
_TUNING_SHARE, _LONG_TUNING_SHARE, _FEW_HUNTS, _MOST_TUNINGS = 0.01, 0.1, 8, 400

# Shares of the time for speed: until which the weights of rough plans are tuned, and until which
# each turn lasts, with polishing and without.
_TUNED_BY, _TURNS, _ROUGH_TURNS = 0.25, (0.5, 0.6, 0.7, 0.8, 0.9, 1), (0.6, 1)
# For each step: some 150 sweeps of a rough plan, with fewer of which its weights show little.
_LEAST_SWEEP_WORK = 150_000
# Of the log of a rough plan's weight, while those are tuned and after that.
_TUNING_SPREAD, _SPREAD = 0.3, 0.1
_CAPPED_ROUGH_WARMTH = 0.7

# The work for each hunt of a round, and what makes those hunts.
RoundPlan = tuple[float, Callable[[], Hunt]]


class FrontStage:
    def __init__(self, context: SearchContext) -> None:
        self.context, self.budget, self.instance = context, context.budget, context.instance
        self.rounds, self.selector = Rounds(context, self.instance), Selector(context)
        self.pack, self.archive = Pack(self.rounds, self.selector), self.rounds.archive
        self._idle_hunts = 0.0

    def run(self, end: float) -> None:
        """First for speed, then along the front, then for rests that cost nothing."""
        context, budget, rounds = self.context, self.budget, self.rounds
        has_workers, whole_front = bool(context.encoding.shop.workers), context.most_schedules > 1
        fast_share = _FAST_SHARES[context.request.objective if whole_front else "makespan"]
        if context.usual_cap < context.limit and whole_front:
            fast_share = _FAST_SHARES["front"]
        elif not has_workers:
            fast_share = 1

        def leaves_time_for_rests() -> bool:
            is_time = budget.spent > end * _ON_TIME_SHARE and context.request.confidence is None
            on_time = whole_front and rounds.meets_goal and is_time
            return has_workers and (rounds.is_fastest or on_time)

        self._take_starts()
        self._tune_openings()
        self._sketch_front()
        speed_up = self._speed_up_roughly if self.selector.rough else self._speed_up
        speed_up(end * fast_share, leaves_time_for_rests)
        if not has_workers:
            return
        self._sketch_front()
        # Both kinds of hunt start from good solutions, so a part of a full hunt will do.
        if whole_front:
            work = min(
                self.selector.shortest_hunt(capped=True) / 2, end * budget.work / _FRONT_PARTS
            )
            self._hunt(_FRONT_END * end, lambda: (work, self._front_hunt))
        work = min(self._fast_hunt_work / 8, budget.work / _REST_PARTS)
        self._hunt(end, lambda: (work, self.pack.free_rest_hunt))

    @property
    def _fast_hunt_work(self) -> float:
        return self.selector.shortest_hunt(capped=self.context.limit < FAR)

    def _take_starts(self) -> None:
        """The greedy schedule and those of the request, each made to keep the pins."""
        context = self.context
        self.archive.offer(context.first)
        for schedule in context.request.starts:
            self.pack.add_start(to_vectors(context.encoding, schedule, context.first))
        if "pins" in self.instance.features:
            self.pack.add_start(context.first.vectors)

    def _tune_openings(self) -> None:
        budget, openings, work = self.budget, self.context.openings, self.context.openings.work
        is_short = budget.work < _FEW_HUNTS * self.selector.shortest_hunt(capped=False)
        share = _LONG_TUNING_SHARE if is_short and not self.selector.rough else _TUNING_SHARE
        for _ in range(min(_MOST_TUNINGS, int(share * budget.work / work))):
            self.rounds.report()
            if budget.spent > share or self.rounds.is_fastest:
                break
            self.archive.offer(openings.improve(self.archive.limit))
            budget.worked += work

    def _sketch_front(self) -> None:
        """Rests put into the fastest solution give a whole front at once, however short the run."""
        if fastest := self.archive.fastest:
            low, high = max(1, self.archive.lowest_cap), max(1, fastest.score.longest)
            caps = np.geomspace(low, high, _SKETCHED_CAPS).round().astype(int)
            for cap in sorted(set(caps.tolist())):
                self.archive.offer(self.rounds.decoded(fastest.vectors, cap))

    def _speed_up(self, until: float, enough: Callable[[], bool]) -> None:
        """Where the budget buys many hunts, several packs start anew in turn."""
        hunts = until * self.budget.work / self._fast_hunt_work
        packs = max(1, int(hunts / self.selector.hunts_a_pack))
        self.pack.size = int(np.clip((hunts / packs) ** 0.5, _SMALLEST_PACK, _LARGEST_PACK))

        def plan() -> RoundPlan:
            work = self.selector.draw_work()
            return work, partial(self.pack.fast_hunt, work)

        for number in range(packs):
            if number:
                self.pack.start_anew()
            if not self._hunt(until * (number + 1) / packs, plan, enough):
                break

    def _speed_up_roughly(self, until: float, enough: Callable[[], bool]) -> None:
        """Short hunts find the weights of rough plans that suit the shop, and long ones use them.

        Then polishing the schedule itself gets a turn, and each of the two goes on while it gains.
        """
        pack, selector, budget = self.pack, self.selector, self.budget
        pack.size, work = _ROUGH_PACK, until * budget.work / budget.hunts
        short = max(work / 40, min(work / 5, _LEAST_SWEEP_WORK * self.instance.steps))

        def rough(work: float, spread: float) -> Callable[[], RoundPlan]:
            return lambda: (work, partial(pack.rough_hunt, spread))

        def polishing() -> RoundPlan:
            return math.inf, pack.polishing_hunt

        self._hunt(budget.spent + short / work * until, rough(short, 0), enough)
        self._hunt(_TUNED_BY * until, rough(short, _TUNING_SPREAD), enough)
        is_rough = True
        for turn, share in enumerate(_TURNS if selector.can_polish else _ROUGH_TURNS):
            before = self._best_speed
            self._hunt(share * until, rough(math.inf, _SPREAD) if is_rough else polishing, enough)
            if gained := self._best_speed < before:
                selector.note_gain(by_rough_plans=is_rough)
            if selector.can_polish and (turn == 0 or not gained):
                is_rough = not is_rough

    @property
    def _best_speed(self) -> tuple[int, ...]:
        return self.archive.front[0].score.speed if self.archive.front else (FAR,)

    def _front_hunt(self) -> Hunt:
        context, pack, random = self.context, self.pack, self.context.random
        is_fast = not self.rounds.is_fastest and random.random() < _FAST_CHANCE
        # A repair is weighed against the best schedule that is as gentle as the old one.
        as_usual = context.request.usual_stretch is not None and random.random() < _USUAL_CAP_CHANCE
        if not self.archive.front:
            return pack.fast_hunt()
        is_rough, cap = self.selector.draws_rough_plan(), None
        if not is_fast:
            cap = context.usual_cap if as_usual and context.usual_cap else pack.next_cap()
        if is_rough:
            return pack.rough_hunt(_SPREAD, _CAPPED_ROUGH_WARMTH, cap)
        return pack.fast_hunt() if cap is None else pack.capped_hunt(cap)

    def _hunt(
        self,
        until: float,
        plan: Callable[[], RoundPlan],
        enough: Callable[[], bool] = lambda: False,
    ) -> bool:
        """Rounds of hunts, until that share of the budget is spent or there is `enough`.

        Returns False if they ended sooner, as they had long gained nothing.
        """
        budget, rounds = self.budget, self.rounds
        while (left := budget.left_until(until)) and not rounds.is_finished and not enough():
            if self._idle_hunts > _PATIENCE * self.instance.tasks:
                self._idle_hunts = 0
                return False
            (work, next_hunt), gains = plan(), self.archive.gains
            hunts = [next_hunt() for _ in range(budget.hunts)]
            for result in rounds.run(budget.round_share(left, work), hunts):
                self.pack.admit(result, until)
            rounds.report()
            if self.archive.gains == gains:
                full_hunt = self.instance.annealing_work(capped=False)
                self._idle_hunts += budget.hunts * min(1, work / full_hunt)
            else:
                self._idle_hunts = 0
        return True
