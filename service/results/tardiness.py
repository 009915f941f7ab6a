"""A schedule's tardiness, under the keys that every result has for it."""

from shoptwin.shop.schedule import Schedule


def tardiness_json(schedule: Schedule) -> dict[str, float | None]:
    """Without weights the two are equal."""
    plain, weighted = schedule.tardiness, schedule.weighted_tardiness
    return {"tardiness": plain, "weighted_tardiness": plain if weighted is None else weighted}
