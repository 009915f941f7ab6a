"""How far a plan may still be from the best there is."""

from dataclasses import dataclass

from shoptwin.reporting.content.cells import Length, Phrase, phrase
from shoptwin.shop.open_hours import open_times
from shoptwin.shop.plan import Plan

_OBJECTIVES = {
    "makespan": "makespan",
    "tardiness": "tardiness",
    "weighted_tardiness": "weighted tardiness",
    "continuous_work": "continuous work",
}


@dataclass(frozen=True)
class Gap:
    """An objective's value, and the lower bound that no schedule can beat.

    `in_open_hours` is the same gap without the time in which the shop is closed, if there is any.
    """

    objective: str
    value: float
    bound: float
    in_open_hours: "Gap | None" = None

    @property
    def share(self) -> float:
        """How much of the value could go, at most."""
        return round((self.value - self.bound) / self.value, 6) if self.value else 0

    @property
    def closed(self) -> bool:
        return self.value <= self.bound

    @property
    def percent(self) -> str:
        """An open gap never reads 0.0%, which would claim a proof."""
        return "<0.1%" if not self.closed and self.share < 0.001 else f"{self.share:.1%}"


def gap_of(plan: Plan, objective: str, value: float | None) -> Gap | None:
    bound = plan.run.lower_bounds.get(objective)
    if bound is None or value is None:
        return None
    opened = open_times(plan.shop, (value, bound)) if objective == "makespan" else [value, bound]
    differs = opened != [value, bound] and opened[0] > opened[1]
    return Gap(objective, value, bound, Gap(objective, opened[0], opened[1]) if differs else None)


def best_gaps(plan: Plan) -> list[Gap]:
    """For each objective that has a bound, the gap of the schedule that is best in it."""
    gaps = []
    for objective in _OBJECTIVES:
        values = [
            v for schedule in plan.schedules if (v := getattr(schedule, objective)) is not None
        ]
        if gap := gap_of(plan, objective, min(values, default=None)):
            gaps.append(gap)
    return gaps


def gap_sentences(plan: Plan) -> list[Phrase]:
    shop = plan.shop
    return [
        phrase(
            *(f"Best {_OBJECTIVES[gap.objective]} ", Length(shop, gap.value)),
            *(", lower bound ", Length(shop, gap.bound), f", gap {gap.percent}"),
            f" ({gap.in_open_hours.percent} in open hours)." if gap.in_open_hours else ".",
        )
        for gap in best_gaps(plan)
        if shop.workers or gap.objective != "continuous_work"
    ]
