"""The scales of a shop, from which every setting of a hunt follows."""

from dataclasses import dataclass, replace

from shoptwin.optimizer.modgwo.kernels.arrays import Problem
from shoptwin.optimizer.modgwo.kernels.floor_arrays import Floor

# Units of work (about nanoseconds) for each pair of tasks, as each task has to find its place
# among all the others. A hunt on a tiny shop still gets 4 ms.
_WORK_PER_PAIR, _LEAST_WORK = 10_000, 4e6


@dataclass(frozen=True)
class Scales:
    """Times are in grains."""

    problem: Problem
    floor: Floor
    # Whether the primary objective is the tardiness, and not the makespan.
    tardiness: bool
    # Of a step on its quickest machine.
    mean_duration: float
    # The makespan per step, which is about what one better decision gains.
    heat_unit: float
    # The best value of the primary objective that the bounds allow.
    goal: int
    least_makespan: int

    @property
    def paths_suffice(self) -> bool:
        """Whether the longest path through the tasks is the primary objective."""
        return not self.tardiness and bool(self.problem.sizes["is_plain"][0])

    @property
    def paths_guide(self) -> bool:
        """Whether that path says anything about it. Paths know no waits, tools or lone machines."""
        sizes = self.problem.sizes[["has_waits", "has_tools", "has_unattended"]][0]
        return not self.tardiness and not any(sizes)

    def with_traffic(self) -> "Scales":
        """The same shop, with every drive booked on the tracks."""
        sizes = self.problem.sizes.copy()
        sizes["has_traffic"], sizes["is_plain"] = True, False
        return replace(self, problem=self.problem._replace(sizes=sizes))

    def hunt_work(self, capped: bool) -> float:
        """The work after which a longer hunt gains less than another one would."""
        tasks = len(self.problem.facts)
        # Exact scoring decodes to the end of the order, so its cost grows with the shop.
        cost = 1 + (tasks / 35 if not self.paths_suffice else tasks / 200 if capped else 0)
        cost *= 3 if self.problem.sizes["has_traffic"][0] else 1
        return max(_LEAST_WORK, _WORK_PER_PAIR * tasks**2 * cost)
