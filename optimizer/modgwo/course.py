"""What all stages of one search share."""

import numpy as np

from shoptwin.optimizer.modgwo.budget import Budget
from shoptwin.optimizer.modgwo.encoding import FAR, Encoding
from shoptwin.optimizer.modgwo.opening import Openings
from shoptwin.optimizer.modgwo.repair import manned_times
from shoptwin.optimizer.request import Request


class Course:
    """`least` has the lower bounds, and `limit` the longest stretch allowed, in grains."""

    def __init__(
        self, encoding: Encoding, request: Request, budget: Budget, bounds: dict[str, float]
    ) -> None:
        self.encoding, self.request, self.budget = encoding, request, budget
        self.random = np.random.default_rng(request.seed)
        tardiness = request.objective == "tardiness" and "tardiness" in bounds
        self.least = {name: encoding.grains(bound) for name, bound in bounds.items()}
        most = encoding.compiled.work_limit
        self.limit = FAR if most is None else most // encoding.grain
        self.openings = Openings(encoding, tardiness, self.random)
        late = "weighted_tardiness" if encoding.compiled.weighted else "tardiness"
        goal = self.least[late if tardiness else "makespan"]
        self.scales, self.first = self.openings.first_solution(
            self.limit, self.least["makespan"], goal
        )

    @property
    def lowest_cap(self) -> int:
        """That is worth a hunt. Under it, only a lucky break could split a step."""
        problem = self.encoding.problem
        times = manned_times(problem, np.arange(len(problem.facts)), problem.facts["first_option"])
        return max(self.least["continuous_work"], int(times.max()))

    @property
    def usual_cap(self) -> int:
        """The stretch that a repair keeps to."""
        usual = self.request.usual_stretch
        if usual is None:
            return self.limit
        return min(self.limit, max(self.lowest_cap, self.encoding.grains(usual)))

    @property
    def most_schedules(self) -> int:
        return 1 if self.request.objective == "makespan" else self.request.most_schedules

    @property
    def plans_traffic(self) -> bool:
        return self.request.traffic and len(self.encoding.floor.lanes) > 0
