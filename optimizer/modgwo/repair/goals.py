"""What a repair must reach before its changes count."""

from typing import NamedTuple

from shoptwin.optimizer.modgwo.encoding.hours import open_times
from shoptwin.optimizer.modgwo.encoding.solution import Score
from shoptwin.optimizer.modgwo.instance import Instance
from shoptwin.optimizer.modgwo.methods.aim import aim_at
from shoptwin.optimizer.modgwo.wolf import Wolf


class Rank(NamedTuple):
    """How far a repair misses its goals, and then its changes. Smaller is better."""

    broken: int
    excess: int
    late: int
    overrun: float
    changes: int

    @property
    def misses_goals(self) -> bool:
        return bool(self.broken or self.excess or self.late or self.overrun)


class Goals(NamedTuple):
    """The most that it may end with: late orders, tardiness, and makespan in open time."""

    late: int = 0
    tardiness: int = 0
    span: float = 0

    def rank(self, instance: Instance, score: Score) -> Rank:
        span = float(open_times(instance.problem, score.makespan))
        overrun = max(0, score.tardiness - self.tardiness) + max(0, span - self.span)
        late = max(0, score.late - self.late)
        return Rank(score.broken, score.excess, late, overrun, score.changes)

    def aim(self, wolf: Wolf, instance: Instance, cap: int) -> None:
        """Aim a wolf at the fewest changes from the old plan with which these are met."""
        aim = wolf.aim
        aim_at(wolf, instance, cap)
        aim["is_repair"] = aim["exact"] = True
        aim["smooth_share"] = aim["load_weight"] = 0
        aim["most_late"], aim["most_tardiness"], aim["most_span"] = self
