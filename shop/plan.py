"""A plan: a shop, the schedules found for it, and how they were found."""

from dataclasses import dataclass, field

from shoptwin.base.errors import NoScheduleError
from shoptwin.base.ticks import format_time
from shoptwin.shop.model import Shop
from shoptwin.shop.schedule import Schedule


@dataclass(frozen=True)
class BestRule:
    """What the plan's shop comes to under the dispatching rule that is best in its objective.

    `rules` counts those that differ on this shop, each pair of a machine rule and an AGV rule as
    one, and `tried` those that there was time for. `lead_time` is the orders' mean.
    """

    rule: str
    agv_rule: str | None
    tried: int
    rules: int
    makespan: float
    lead_time: float
    continuous_work: float
    late_orders: int | None = None
    tardiness: float | None = None
    weighted_tardiness: float | None = None


@dataclass(frozen=True)
class RunInfo:
    """How a plan was made. `lower_bounds` is keyed by the objective's name in a schedule.

    `time_limit` and `iterations` are the budget; `stop_reason` is "time limit", "iterations",
    "optimal", "optimal in free flow", "no more gain" or "interrupted".

    `promises` has a date for each order, which the recommended schedule keeps with the chance
    `confidence`. That is None where they were given for an earlier plan.

    `best_rule` is only there after `solve`, and holds for this very shop alone.
    """

    algorithm: str = ""
    objective: str = "front"
    seed: int = 0
    time_limit: float | None = None
    iterations: int | None = None
    seconds: float = 0
    version: str = ""
    stop_reason: str = ""
    lower_bounds: dict[str, float] = field(default_factory=dict)
    recommended_index: int = 0
    notes: tuple[str, ...] = ()
    confidence: float | None = None
    promises: dict[str, float] = field(default_factory=dict)
    best_rule: BestRule | None = None


@dataclass(frozen=True)
class Plan:
    """Schedules are sorted by the first objective and carry their measured objectives."""

    shop: Shop
    schedules: tuple[Schedule, ...]
    run: RunInfo = field(default_factory=RunInfo)

    @property
    def recommended(self) -> Schedule:
        return self.schedules[self.run.recommended_index]

    def fastest(self, max_continuous_work: float | None = None) -> Schedule:
        """The schedule that ends first, among those that keep to the work limit."""
        allowed = [
            schedule
            for schedule in self.schedules
            if max_continuous_work is None or (schedule.continuous_work or 0) <= max_continuous_work
        ]
        if not allowed:
            raise NoScheduleError(
                "No schedule in this plan keeps continuous work within "
                f"{format_time(max_continuous_work or 0)}; the gentlest has "
                f"{format_time(self.gentlest().continuous_work or 0)}."
            )
        return min(allowed, key=lambda schedule: schedule.makespan or 0)

    def gentlest(self) -> Schedule:
        """The schedule with the shortest continuous work."""
        return min(self.schedules, key=lambda schedule: schedule.continuous_work or 0)
