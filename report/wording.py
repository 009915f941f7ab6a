"""Times and shares as a production manager would say them."""

from shoptwin.base.ticks import SECONDS_PER_UNIT
from shoptwin.shop.display import WEEKDAYS, duration, lot_label, step_label, to_datetime
from shoptwin.shop.model import Shop

_DAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
NOTHING = "–"


def span(shop: Shop, time: float | None) -> str:
    """A length of time: "2 h 5 min", or the bare number where the shop names no unit."""
    if time is None:
        return NOTHING
    seconds = round(time * SECONDS_PER_UNIT.get(shop.time_unit or "", 0))
    if not seconds:
        return duration(shop, _rounded(time))
    if abs(seconds) >= 3600:
        seconds = round(seconds / 60) * 60
    hours, rest = divmod(abs(seconds), 3600)
    parts = zip((hours, *divmod(rest, 60)), ("h", "min", "s"), strict=True)
    return "-" * (seconds < 0) + " ".join(f"{amount:,} {unit}" for amount, unit in parts if amount)


def when(shop: Shop, time: float | None, *, in_full: bool = False) -> str:
    """A point in time: "Thu 14 May 14:20" with a start date, otherwise "585 min"."""
    if time is None:
        return NOTHING
    date = to_datetime(shop, time)
    if date is None:
        return duration(shop, _rounded(time))
    day = (_DAYS if in_full else WEEKDAYS)[date.weekday()]
    return f"{day} {date.day} {date:%b %H:%M}"


def done(shop: Shop, time: float) -> str:
    """What follows the word "done": a date, or "after 585 min"."""
    if shop.start:
        return when(shop, time, in_full=True)
    return f"after {when(shop, time)}" if shop.time_unit else f"at time {when(shop, time)}"


def amount(shop: Shop, time: float) -> str:
    """A length of time inside a sentence, where a bare number would not read."""
    return (
        span(shop, time) if shop.time_unit else f"{span(shop, time)} time unit{'s' * (time != 1)}"
    )


def rest(shop: Shop) -> str:
    return f"a rest of at least {amount(shop, shop.rules.min_rest)}"


def task_label(
    shop: Shop, job: str, op: int, lot: int | None, *, trip: bool = False, empty: bool = False
) -> str:
    """A step, the `trip` to it, or that trip's `empty` leg. The trip to the depot has no step."""
    found = shop.job_by_id.get(job)
    if found and op > len(found.operations):
        label = f"return of {lot_label(shop, job, lot or 1)}"
    else:
        label = "trip to " * trip + step_label(shop, job, op, lot)
    return f"empty leg before the {label}" if empty else label


def percent(share: float | None) -> str:
    """Never rounds to 0% or 100%, which would promise too much."""
    if share is None:
        return NOTHING
    if 0 < share < 0.01:
        return "<1%"
    return ">99%" if 0.99 < share < 1 else f"{share:.0%}"


def with_unit(shop: Shop, title: str) -> str:
    return f"{title} ({shop.time_unit})" if shop.time_unit else title


def _rounded(time: float) -> float:
    return round(time, 2) if abs(time) >= 1 else float(f"{time:.3g}")
