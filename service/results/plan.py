"""A plan's front as JSON."""

from shoptwin.formats.documents import Json
from shoptwin.formats.plan_json import run_to_dict
from shoptwin.reporting.content.gain import gain_sentence
from shoptwin.reporting.content.gaps import best_gaps
from shoptwin.reporting.content.lateness_advice import lateness_advice
from shoptwin.reporting.markup import NOTATION
from shoptwin.service.results.tardiness import tardiness_json
from shoptwin.shop.lead_time import mean_lead_time
from shoptwin.shop.objectives import lateness
from shoptwin.shop.plan import Plan


def front_json(plan: Plan) -> Json:
    gain = gain_sentence(plan, plan.recommended, "the recommended schedule")
    return {
        "shop": plan.shop.name,
        "time_unit": plan.shop.time_unit,
        "min_rest": plan.shop.rules.min_rest,
        "front": [_point(plan, index) for index in range(len(plan.schedules))],
        "recommended": plan.run.recommended_index + 1,
        "lower_bounds": plan.run.lower_bounds,
        "gaps": {gap.objective: gap.share for gap in best_gaps(plan)},
        "gaps_in_open_hours": {g.objective: (g.in_open_hours or g).share for g in best_gaps(plan)},
        "advice": lateness_advice(plan, plan.recommended) or None,
        "against_rules": NOTATION.write(gain) if gain else None,
        "promises": plan.run.promises,
        "run": run_to_dict(plan.run),
    }


def _point(plan: Plan, index: int) -> Json:
    """Its traffic is planned, and the twin has run it to these times."""
    shop, schedule = plan.shop, plan.schedules[index]
    return {
        "pick": index + 1,
        "makespan": schedule.makespan,
        "makespan_with_traffic": schedule.makespan if shop.layout and shop.layout.tracks else None,
        "continuous_work": schedule.continuous_work,
        **tardiness_json(schedule),
        "lead_time": mean_lead_time(shop, schedule),
        "lateness": lateness(shop, schedule),
        "notes": (),
    }
