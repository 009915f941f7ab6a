"""Which repair to recommend: the one that changes least, unless changing more is worth it."""

from collections.abc import Sequence
from typing import NamedTuple

from shoptwin.optimizer.front import point
from shoptwin.optimizer.request import CALM_TOLERANCE
from shoptwin.planning.moves import moves
from shoptwin.shop.compiled import compile_shop
from shoptwin.shop.display import count, duration
from shoptwin.shop.model import Shop
from shoptwin.shop.objectives import lateness
from shoptwin.shop.open_hours import open_times
from shoptwin.shop.schedule import Schedule


class Repair(NamedTuple):
    """`tardiness` counts only where it is the objective, and `hours` are the open ones left."""

    schedule: Schedule
    late: int
    tardiness: float
    hours: float
    reassigned: int
    real: int
    moved: int

    @property
    def outcome(self) -> tuple[float, ...]:
        return self.late, self.tardiness, self.hours

    @property
    def changes(self) -> tuple[int, ...]:
        return self.reassigned, self.real, self.moved


def weighed(
    shop: Shop, before: Schedule, schedules: Sequence[Schedule], objective: str
) -> list[Repair]:
    now = shop.progress.at if shop.progress else 0
    begun, *ends = open_times(shop, [now, *(max(now, each.makespan or 0) for each in schedules)])
    repairs = []
    for schedule, end in zip(schedules, ends, strict=True):
        moved = moves(before, schedule, compile_shop(shop).small_shift)
        repairs.append(
            Repair(
                schedule,
                sum(time > 0 for time in lateness(shop, schedule).values()),
                point(schedule, objective)[0] if objective == "tardiness" else 0,
                end - begun,
                sum(move.reassigned for move in moved),
                sum(move.real for move in moved),
                len(moved),
            )
        )
    return repairs


def calm_and_full(repairs: Sequence[Repair]) -> tuple[Repair, Repair]:
    """The one to recommend, and the best whatever it changes. Of equals the first given wins."""
    full = min(repairs, key=lambda each: (each.outcome, each.changes))
    leeway = CALM_TOLERANCE * full.hours
    good = (
        each
        for each in repairs
        if each.late <= full.late
        and max(each.tardiness - full.tardiness, each.hours - full.hours) <= leeway
    )
    return min(good, key=lambda each: (each.changes, each.outcome)), full


def comparison(shop: Shop, calm: Repair, full: Repair, least: Repair, number: int) -> str:
    """`least` is the repair that changes least, and `number` that of the full one in the plan."""
    said = []
    if calm.reassigned > least.reassigned:
        said.append(
            f"This repair gives {count(calm.reassigned, 'step')} another machine, worker or AGV, "
            f"where {least.reassigned:,} would do: that {_gain(shop, calm, least)}."
        )
    if calm.outcome == full.outcome:
        said.append("Planning everything anew found nothing better.")
    else:
        said.append(
            f"Planning everything anew (schedule {number}) {_gain(shop, full, calm)}, and gives "
            f"{count(full.reassigned, 'step')} another machine, worker or AGV."
        )
    return " ".join(said)


def _gain(shop: Shop, better: Repair, worse: Repair) -> str:
    if better.late < worse.late:
        return f"saves {count(worse.late - better.late, 'late order')}"
    if better.tardiness < worse.tardiness:
        return f"saves {duration(shop, round(worse.tardiness - better.tardiness, 2))} of lateness"
    gain = worse.hours - better.hours
    return (
        f"saves {duration(shop, round(gain, 2))}, {gain / worse.hours:.1%} of the open hours left"
    )
