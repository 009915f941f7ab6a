"""What a hunt works on: an encoded shop, its objective, and the scales that settings follow."""

from dataclasses import dataclass, replace

from shoptwin.optimizer.modgwo.encoding.features import (
    FLAGS,
    FLEET,
    OLD_PLAN,
    PLAIN,
    SETUPS,
    SHIFTS,
    TRAFFIC,
    Features,
)
from shoptwin.optimizer.modgwo.kernels.arrays import Problem
from shoptwin.optimizer.modgwo.kernels.floor_arrays import Floor

# Units of work (about nanoseconds) for each pair of tasks, as each task has to find its place
# among all the others. A hunt on a tiny shop still gets 4 ms.
_WORK_PER_PAIR, LEAST_HUNT_WORK = 10_000, 4e6
# Decoding so many tasks costs as much as the rest of a move: where every move is decoded, and
# where only a cap asks for it.
_TASKS_DECODED, _TASKS_CAPPED = 35, 200
# Booking the drives makes a move this many times as dear.
_TRAFFIC_COST = 3
# With these, the longest path through the tasks still says something about the makespan.
_PATHS_GUIDE = PLAIN | SHIFTS | SETUPS | FLEET | {"buffers", "pins", TRAFFIC, OLD_PLAN}


@dataclass(frozen=True)
class Instance:
    """Times are in grains."""

    problem: Problem
    floor: Floor
    features: Features
    # Whether the primary objective is the tardiness, and not the makespan.
    by_tardiness: bool
    # Of a step on its quickest machine.
    mean_duration: float
    # The makespan per step, which is about what one better decision gains.
    heat_unit: float
    # The best value of the primary objective that the bounds allow.
    goal: int
    least_makespan: int

    @property
    def tasks(self) -> int:
        return len(self.problem.facts)

    @property
    def steps(self) -> int:
        return self.tasks // 2 if "transport" in self.features else self.tasks

    @property
    def paths_suffice(self) -> bool:
        """Whether the longest path through the tasks is the primary objective."""
        return not self.by_tardiness and self.features <= PLAIN

    @property
    def paths_guide(self) -> bool:
        """Whether that path says anything about it."""
        return not self.by_tardiness and self.features <= _PATHS_GUIDE

    def with_feature(self, feature: str) -> "Instance":
        """The same shop with `TRAFFIC` or `OLD_PLAN` turned on in the decoder."""
        sizes, features = self.problem.sizes.copy(), self.features | {feature}
        sizes[FLAGS[feature]], sizes["is_plain"] = True, features <= PLAIN
        return replace(self, problem=self.problem._replace(sizes=sizes), features=features)

    def annealing_work(self, *, capped: bool) -> float:
        """The work after which annealing for longer gains less than another hunt would."""
        cost = 1.0
        if not self.paths_suffice:
            cost += self.tasks / _TASKS_DECODED
        elif capped:
            cost += self.tasks / _TASKS_CAPPED
        if TRAFFIC in self.features:
            cost *= _TRAFFIC_COST
        return max(LEAST_HUNT_WORK, _WORK_PER_PAIR * self.tasks**2 * cost)
