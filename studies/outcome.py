"""What a study found for one shop: its best plan, and the twin's figures for it."""

from dataclasses import dataclass
from statistics import fmean
from typing import Any

from shoptwin.base.ticks import to_ticks, to_time
from shoptwin.shop.objectives import figure_name
from shoptwin.shop.plan import Plan
from shoptwin.twin.replay import replay


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """Without a `plan`, `problem` says why, and there are no figures.

    The uses and `agv_parts` are means of the run's. A study stored with `use_version` 1 counted
    closed hours for AGVs and for machines that can run on alone, and left charging out.
    `by_seed` holds the first objective that each seed reached, and `spread` is how far the worst
    of them lies from the plan.
    """

    plan: Plan | None = None
    problem: str = ""
    makespan: float | None = None
    continuous_work: float | None = None
    tardiness: float | None = None
    late_orders: int | None = None
    makespan_with_traffic: float | None = None
    traffic_delay: float | None = None
    machine_use: float | None = None
    worker_use: float | None = None
    agv_use: float | None = None
    empty_share: float | None = None
    by_seed: tuple[float, ...] = ()
    spread: float | None = None
    weighted_tardiness: float | None = None
    agv_parts: dict[str, float] | None = None
    use_version: int = 2

    def figure(self, objective: str) -> float:
        """What the objective minimises."""
        return getattr(self, figure_name(self, objective)) or 0

    def fields(self) -> dict[str, Any]:
        return dict(vars(self))


def outcome_of(plan: Plan, by_seed: tuple[float, ...]) -> Outcome:
    run = replay(plan.shop, plan.recommended)
    best = getattr(run, figure_name(run, plan.run.objective))
    return Outcome(
        plan=plan,
        makespan=run.makespan,
        continuous_work=run.continuous_work,
        tardiness=run.tardiness,
        weighted_tardiness=run.weighted_tardiness,
        late_orders=sum(late > 0 for late in run.lateness.values()) if run.lateness else None,
        makespan_with_traffic=run.makespan_with_traffic,
        traffic_delay=run.traffic_delay,
        machine_use=_mean(run.use.machines),
        worker_use=_mean(run.use.workers),
        agv_use=_mean(run.use.agvs),
        agv_parts=_mean_parts(list(run.use.agv_parts.values())),
        empty_share=None if run.empty_share is None else round(run.empty_share, 4),
        by_seed=by_seed,
        spread=difference(max(by_seed), best) if len(by_seed) > 1 else None,
    )


def difference(time: float, other: float) -> float:
    return to_time(to_ticks(time) - to_ticks(other))


def _mean_parts(agvs: list[dict[str, float]]) -> dict[str, float] | None:
    return (
        {part: round(fmean(each[part] for each in agvs), 4) for part in agvs[0]} if agvs else None
    )


def _mean(shares: dict[str, float]) -> float | None:
    return round(fmean(shares.values()), 4) if shares else None
