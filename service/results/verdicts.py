"""The checker's verdicts on a plan's schedules, as JSON."""

from dataclasses import asdict

from shoptwin.formats.documents import Json
from shoptwin.service.checking import Verdict
from shoptwin.service.results.tardiness import tardiness_json
from shoptwin.shop.model import Shop
from shoptwin.shop.objectives import lateness


def verdicts_json(shop: Shop, verdicts: dict[int, Verdict], chosen: int) -> Json:
    """By each schedule's index. The figures at the top are those of the `chosen` one."""
    each = {index: _verdict(shop, verdict, index) for index, verdict in verdicts.items()}
    every = [found | {"pick": one["pick"]} for one in each.values() for found in one["violations"]]
    summary = {"feasible": not every, "violations": every, "schedules": list(each.values())}
    return each[chosen] | {"min_rest": shop.rules.min_rest} | summary


def _verdict(shop: Shop, verdict: Verdict, index: int) -> Json:
    schedule = verdict.schedule
    return {
        "pick": index + 1,
        "feasible": not verdict.violations,
        "makespan": schedule.makespan,
        "continuous_work": schedule.continuous_work,
        **tardiness_json(schedule),
        "lateness": lateness(shop, schedule),
        "violations": [asdict(violation) for violation in verdict.violations],
        "notes": verdict.notes,
    }
