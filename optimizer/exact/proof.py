"""The front by epsilon constraint, and a plain account of how much of it is proved."""

from contextlib import suppress
from dataclasses import dataclass, field

from shoptwin.base.ticks import format_time
from shoptwin.optimizer.exact.formulation import Formulation
from shoptwin.optimizer.exact.solver import Answer, BudgetSpent, Solver
from shoptwin.optimizer.front import point
from shoptwin.shop.display import count, duration
from shoptwin.shop.model import Shop
from shoptwin.shop.schedule import Schedule


@dataclass
class Proof:
    """`points` are the proved points of the front, as (first objective, continuous work).

    `found` holds the schedules to start from, and gains those of the solver. `bound` is what is
    proved about the first objective of the next point, and `reached` says whether it is met.
    """

    shop: Shop
    objective: str
    found: list[Schedule]
    points: list[tuple[float, float]] = field(default_factory=list)
    bound: float = 0
    reached: bool = False
    complete: bool = False
    grain: float = 1

    @property
    def first(self) -> str:
        return "tardiness" if self.objective == "tardiness" else "makespan"

    def point(self, schedule: Schedule) -> tuple[float, float]:
        return point(schedule, self.objective)

    def extend(self, solver: Solver) -> None:
        """From the fastest end: the best first objective, then the least continuous work for it."""
        with suppress(BudgetSpent):
            problem = Formulation(self.shop, self.first, solver.check_in)
            frame, limit = problem.frame, self.shop.rules.max_continuous_work
            self.grain = frame.time(1)
            cap = frame.grains(limit) if limit is not None and self.shop.workers else None
            while not self.complete:
                capped = [] if cap is None else [(problem.continuous_work(), cap)]
                start = self._best_within(None if cap is None else frame.time(cap))
                best = self._keep(solver.minimize(problem, problem.first, capped, start))
                if best.proved and best.schedule is None:
                    self.complete = True
                    return
                self.bound, self.reached = frame.time(best.bound), best.proved
                if not best.proved:
                    return
                least = Answer(None, 0, True)
                if self.shop.workers:
                    start = self._best_within(None if cap is None else frame.time(cap))
                    limits = [*capped, (problem.first, best.bound)]
                    goal = problem.continuous_work()
                    least = self._keep(solver.minimize(problem, goal, limits, start))
                if not least.proved:
                    return
                self.points.append((self.bound, frame.time(least.bound)))
                self.reached, cap = False, least.bound - 1
                self.complete = self.objective == "makespan" or cap < 0

    def _keep(self, answer: Answer) -> Answer:
        if answer.schedule is not None:
            self.found.append(answer.schedule)
        return answer

    def _best_within(self, cap: float | None) -> Schedule | None:
        allowed = [s for s in self.found if cap is None or self.point(s)[1] <= cap]
        return min(allowed, key=self.point, default=None)

    def lower_bounds(self) -> dict[str, float]:
        bounds = {self.first: self.points[0][0] if self.points else self.bound}
        if self.complete and self.points and self.objective != "makespan":
            bounds["continuous_work"] = self.points[-1][1]
        return bounds

    def notes(self) -> tuple[str, ...]:
        if self.complete and not self.points:
            return ("Proved: no schedule keeps to the work limit.",)
        said = [f"Proved: {claim}." for claim in self._proved()]
        if not self.complete:
            said.append(f"Not proved, as the run ended first: {self._open()}.")
        if self.points and self.shop.workers and self.objective != "makespan":
            said.append(
                "The proof of the front covers schedules whose times are multiples of "
                f"{self._shown(self.grain)}, as the shop's own times are."
            )
        return tuple(said)

    def _proved(self) -> list[str]:
        claims = []
        if self.points:
            best, work = self.points[0]
            claims.append(f"no schedule has a {self.first} below {self._shown(best)}")
            if self.shop.workers:
                claims[0] += (
                    f", and none that reaches it has continuous work below {self._shown(work)}"
                )
        if self.shop.workers and self.objective != "makespan" and self.points:
            listed = ", ".join(f"({format_time(a)}, {format_time(b)})" for a, b in self.points)
            extent = "the whole front is" if self.complete else "the front begins with"
            claims.append(f"{extent} {count(len(self.points), 'point')}: {listed}")
        if not self.complete and (self.reached or self.bound > self._last_proved()):
            claims.append(f"no {self._rest()} has a {self.first} below {self._shown(self.bound)}")
        return claims

    def _last_proved(self) -> float:
        return self.points[-1][0] if self.points else 0

    def _rest(self) -> str:
        if not self.points:
            return "schedule"
        return f"schedule with continuous work below {self._shown(self.points[-1][1])}"

    def _open(self) -> str:
        if self.reached:
            doubt = f"the least continuous work at a {self.first} of {self._shown(self.bound)}"
        else:
            doubt = f"the lowest {self.first} of any {self._rest()}"
        more = self.shop.workers and self.objective != "makespan"
        return f"{doubt}, and the front from there on" if more else doubt

    def _shown(self, time: float) -> str:
        return duration(self.shop, time)
