"""What to do about late orders that nobody has tried to avoid."""

from shoptwin.shop.plan import Plan
from shoptwin.shop.schedule import Schedule
from shoptwin.studies.simulation.as_plan import ALGORITHM as BY_RULES


def lateness_advice(plan: Plan, schedule: Schedule) -> str:
    if schedule.tardiness and plan.run.algorithm == BY_RULES:
        return "Rules do not plan ahead. A search that puts due dates first may save late orders."
    if not schedule.tardiness or not plan.run.algorithm or plan.run.objective == "tardiness":
        return ""
    return (
        "This search left due dates aside. To put them first, solve with --objective tardiness, "
        "or set the shop's Objective to tardiness."
    )
