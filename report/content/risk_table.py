"""Each order's finish, and its chance of being on time, in a risk study."""

from collections.abc import Mapping

from shoptwin.base.ticks import SECONDS_PER_UNIT
from shoptwin.reporting.content.cells import (
    Cell,
    Length,
    Moment,
    Phrase,
    Share,
    Table,
    moment_of,
    phrase,
    table_of,
)
from shoptwin.shop.display import job_label
from shoptwin.shop.model import Shop
from shoptwin.studies.risk import RiskStudy
from shoptwin.studies.risk_estimates import Estimate

# The chance of being on time from which an order counts as safe.
SAFE = 0.9
READING = "The least safe come first. Ranges hold with 95% confidence."


def risk_table(shop: Shop, study: RiskStudy, reasons: Mapping[str, Cell] | None = None) -> Table:
    """`reasons` say why orders may be late. Orders without a due date come last."""
    dated = sorted(study.on_time, key=lambda job: study.on_time[job].value)
    undated = [job for job in study.finish if job not in study.on_time]
    return table_of(
        {
            "Order": job_label(shop, job),
            "Half the time done by": rough_moment(shop, study.finish[job].p50.value),
            "Nine in ten done by": rough_moment(shop, study.finish[job].p90.value),
            "Due": moment_of(shop, shop.job_by_id[job].due),
            "Chance of being on time": _chance(study.on_time.get(job)),
            "Why it may be late": (reasons or {}).get(job, ""),
        }
        for job in (*dated, *undated)
    )


def _chance(chance: Estimate | None) -> Cell:
    if chance is None:
        return None
    stressed = phrase(Share(chance.value), tone="good" if chance.value >= SAFE else "bad")
    return phrase(stressed, " (", chance_range(chance), ")")


def chance_range(chance: Estimate) -> Phrase:
    return phrase(Share(chance.low), " to ", Share(chance.high))


def rough_moment(shop: Shop, time: float) -> Moment:
    """A date to the minute, whatever the unit: more digits would claim more than is known."""
    if not shop.start:
        return Moment(shop, rough_length(shop, time).time)
    minute = 60 / SECONDS_PER_UNIT[shop.time_unit or "min"]
    return Moment(shop, round(time / minute) * minute)


def rough_length(shop: Shop, time: float) -> Length:
    return Length(shop, round(time, 1) if time >= 10 else round(time, 3))
