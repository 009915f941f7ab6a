"""The objectives that a schedule states, against those its rows give."""

from collections.abc import Iterator

from shoptwin.base.ticks import format_time, to_ticks
from shoptwin.shop.schedule import Schedule
from shoptwin.shop.violation import Violation


def misstated(stated: Schedule, real: Schedule) -> Iterator[Violation]:
    for name in ("makespan", "continuous_work", "tardiness", "weighted_tardiness"):
        claim, value = getattr(stated, name), getattr(real, name)
        if value is None:
            # Without weights the two are one; without due dates both are 0.
            value = real.tardiness or 0
        if claim is not None and to_ticks(claim) != to_ticks(value):
            yield Violation(
                "wrong objective",
                f"The stated {name} is {format_time(claim)}, but the rows give "
                f"{format_time(value)}.",
            )
