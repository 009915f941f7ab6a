"""What all stages of one search share."""

from collections.abc import Collection
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from shoptwin.optimizer.modgwo.budget import Budget
from shoptwin.optimizer.modgwo.caps import manned_times
from shoptwin.optimizer.modgwo.encoding.problem import FAR, Encoding
from shoptwin.optimizer.modgwo.instance import Instance
from shoptwin.optimizer.modgwo.methods.method import Method
from shoptwin.optimizer.modgwo.opening import Openings
from shoptwin.optimizer.request import Request


class SearchContext:
    """`least` has the lower bounds, and `limit` the longest stretch allowed, in grains.

    `first` is the greedy solution. `without` names the methods that are switched off.
    """

    def __init__(
        self,
        encoding: Encoding,
        request: Request,
        budget: Budget,
        bounds: dict[str, float],
        without: Collection[str] = (),
    ) -> None:
        self.encoding, self.request, self.budget, self.without = encoding, request, budget, without
        # It starts no thread before the first hunt.
        self.pool = ThreadPoolExecutor(budget.threads)
        self.random = np.random.default_rng(request.seed)
        by_tardiness = request.objective == "tardiness" and "tardiness" in bounds
        self.least = {name: encoding.grains(bound) for name, bound in bounds.items()}
        most = encoding.compiled.work_limit
        self.limit = FAR if most is None else most // encoding.grain
        self.openings = Openings(encoding, by_tardiness, self.random)
        late = "weighted_tardiness" if encoding.compiled.weighted else "tardiness"
        goal = self.least[late if by_tardiness else "makespan"]
        self.instance, self.first = self.openings.first_solution(
            self.limit, self.least["makespan"], goal
        )

    def may_use(self, method: type[Method], instance: Instance) -> bool:
        return method.name not in self.without and method.suits(instance)

    @property
    def lowest_cap(self) -> int:
        """That is worth a hunt. Under it, some step would have to be split by a break."""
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
