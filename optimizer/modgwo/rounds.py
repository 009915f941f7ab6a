"""One search from start to end: openings, rounds of hunts, and the front."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from functools import partial

import numpy as np

from shoptwin.base.ticks import to_time
from shoptwin.optimizer.front import spread, thinned
from shoptwin.optimizer.modgwo.archive import Archive
from shoptwin.optimizer.modgwo.budget import Budget
from shoptwin.optimizer.modgwo.encoding import FAR, Encoding
from shoptwin.optimizer.modgwo.hunt import Hunt, run_hunt
from shoptwin.optimizer.modgwo.opening import Openings
from shoptwin.optimizer.modgwo.pack import Pack
from shoptwin.optimizer.modgwo.repair import manned_times
from shoptwin.optimizer.modgwo.translation import stay_close_to, to_schedule, to_vectors
from shoptwin.optimizer.modgwo.wolf import Wolf
from shoptwin.optimizer.request import Request, Status
from shoptwin.shop.checker import check
from shoptwin.shop.objectives import measured
from shoptwin.shop.schedule import Schedule

_MOST_SCHEDULES = 20
# By then a pack has closed in on one valley, and a new pack is likelier to find a deeper one.
_HUNTS_A_LIFE = 70


class Rounds:
    def __init__(
        self,
        encoding: Encoding,
        request: Request,
        budget: Budget,
        bounds: dict[str, float],
        pack_type: type[Pack],
    ) -> None:
        self.encoding, self.request, self.budget = encoding, request, budget
        random = np.random.default_rng(request.seed)
        tardiness = request.objective == "tardiness" and "tardiness" in bounds
        self.least = {name: encoding.grains(bound) for name, bound in bounds.items()}
        most = encoding.compiled.work_limit
        limit = FAR if most is None else most // encoding.grain
        if request.stay_close and request.starts:
            stay_close_to(encoding, request.starts[0])
        self.openings = Openings(encoding, tardiness, random)
        late = "weighted_tardiness" if encoding.compiled.weighted else "tardiness"
        goal = self.least[late if tardiness else "makespan"]
        self.scales, first = self.openings.first_solution(limit, self.least["makespan"], goal)
        self.archive = Archive(limit, self._floor())
        self.pack = pack_type(self.scales, self.archive, self.openings, random)
        self.wolves = [Wolf(encoding.problem) for _ in range(budget.hunts)]
        self.archive.offer(first)
        for schedule in request.starts:
            held = to_vectors(encoding, schedule, first)
            free = self.pack.decoded(replace(held, hold=np.zeros_like(held.hold)), limit)
            self.archive.offer(self.pack.decoded(held, limit))
            self.archive.offer(free)
            self.pack.starts = sorted([*self.pack.starts, free], key=lambda wolf: wolf.score)[:2]

    def _floor(self) -> int:
        """The lowest cap worth a hunt. Under it, only a lucky break could split a step."""
        problem = self.encoding.problem
        times = manned_times(problem, np.arange(len(problem.facts)), problem.facts["first_option"])
        return max(self.least["continuous_work"], int(times.max()))

    @property
    def _is_fastest(self) -> bool:
        return bool(self.archive.front) and self.archive.front[0].score.primary <= self.scales.goal

    @property
    def is_optimal(self) -> bool:
        if not self._is_fastest:
            return False
        score = self.archive.front[0].score
        finished = score.makespan <= self.least["makespan"] or self.budget.spent > 0.25
        return finished and score.longest <= self.least["continuous_work"]

    def run(self, pool: ThreadPoolExecutor) -> None:
        """First for speed, then along the front, then for rests that cost nothing."""
        budget, pack, rounds = self.budget, self.pack, partial(self._rounds, pool)
        length, capped_length = map(self.scales.hunt_work, (self.archive.limit < FAR, True))
        has_workers = bool(self.encoding.shop.workers)
        whole_front = self.request.objective != "makespan"
        end = 0.85 if self.encoding.sizes["has_old_plan"][0] else 1.0
        fast = end * (1 if not has_workers else 0.3 if whole_front else 0.94)
        hunts = fast * budget.work / length
        lives = max(1, int(hunts / _HUNTS_A_LIFE))
        pack.size = int(np.clip((hunts / lives) ** 0.5, 2, 30))
        self._tune_openings()
        self._sketch_front()
        for life in range(lives):
            if life:
                pack.start_anew(budget.spent)
            until = fast * (life + 1) / lives
            rounds(until, length, pack.fast_hunt, lambda: has_workers and self._is_fastest)
        if has_workers:
            self._sketch_front()
            if whole_front:
                rounds(0.95 * end, min(capped_length / 2, budget.work / 24), self._any_hunt)
            rounds(end, min(length / 8, budget.work / 400), pack.free_rest_hunt)
        if end < 1:
            self._stay_close(pool, _MOST_SCHEDULES if whole_front else 1)

    def _stay_close(self, pool: ThreadPoolExecutor, most: int) -> None:
        front, plan = self.archive.front, partial(self.pack.staying_hunt, most)
        if self.is_optimal and front[0].score.changes:
            self._round(pool, min(0.15, 1 - self.budget.spent), plan)
        self._rounds(pool, 1, self.budget.work / 8 / max(1, min(most, len(front))), plan)

    def _sketch_front(self) -> None:
        """Rests put into the fastest solution give a whole front at once, however short the run."""
        if self.archive.front:
            fastest = self.archive.front[0]
            caps = np.geomspace(max(1, self.archive.floor), max(1, fastest.score.longest), 12)
            for cap in sorted(set(caps.round().astype(int).tolist())):
                self.archive.offer(self.pack.decoded(fastest.vectors, cap))

    def _any_hunt(self) -> Hunt:
        fast = not self._is_fastest and self.pack.random.random() < 0.1
        return self.pack.fast_hunt() if fast else self.pack.gentle_hunt()

    def _tune_openings(self) -> None:
        problem = self.encoding.problem
        choices = int(problem.options["crew_size"].sum()) + len(problem.options)
        # About the nanoseconds that one greedy schedule takes.
        work = 300_000 + 30 * choices + 4 * len(problem.lots) * len(problem.facts)
        # The less annealing the budget buys, the more the opening matters.
        share = 0.1 if self.budget.work < 8 * self.scales.hunt_work(False) else 0.01
        for _ in range(min(400, int(share * self.budget.work / work))):
            self._report()
            if self.budget.spent > share or self._is_fastest:
                break
            self.archive.offer(self.openings.improve(self.archive.limit))
            self.budget.worked += work

    def _rounds(
        self,
        pool: ThreadPoolExecutor,
        until: float,
        length: float,
        plan: Callable[[], Hunt],
        enough: Callable[[], bool] = lambda: False,
    ) -> None:
        """Rounds of hunts of about `length` work each, until the budget is spent up to `until`."""
        budget = self.budget
        while (left := until - budget.spent) > 1e-3 and not self.is_optimal and not enough():
            count = max(1, round(left * budget.work / budget.hunts / length))
            self._round(pool, left / count, plan, until)

    def _round(
        self, pool: ThreadPoolExecutor, share: float, plan: Callable[[], Hunt], until: float = 1
    ) -> None:
        hunts = [plan() for _ in self.wolves]
        running = [
            pool.submit(run_hunt, wolf, self.scales, hunt, self.budget, share)
            for wolf, hunt in zip(self.wolves, hunts, strict=True)
        ]
        while wait(running, timeout=0.2).not_done:
            self._report()
        for future in running:
            solution, work = future.result()
            self.budget.worked += work
            self.pack.admit(solution, self.budget.spent, until)
        self._report()

    def _report(self) -> None:
        grain = self.encoding.grain
        points = tuple(
            (to_time(member.score.primary * grain), to_time(member.score.longest * grain))
            for member in self.archive.front
        )
        self.request.report(Status("searching", min(1, self.budget.spent), points))

    def schedules(self) -> tuple[Schedule, ...]:
        shop, objective = self.encoding.shop, "tardiness" if self.scales.tardiness else "makespan"
        most = 1 if self.request.objective == "makespan" else _MOST_SCHEDULES
        front = self.archive.front
        points = [(member.score.primary, member.score.longest) for member in front]
        found = [to_schedule(self.encoding, front[i]) for i in thinned(points, most)]
        if any(self.encoding.sizes[["has_buffers", "has_handover"]][0]):
            # The decoder cannot repeat every such schedule, so keep those given.
            given = [measured(shop, start) for start in self.request.starts]
            found = [start for start in given if not check(shop, start)] + found
        return spread(found, objective, most)
