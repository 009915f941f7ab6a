"""What to do about late orders that nobody has tried to avoid."""

from shoptwin.shop.plan import Plan
from shoptwin.shop.schedule import Schedule


def lateness_advice(plan: Plan, schedule: Schedule) -> str:
    if not schedule.tardiness or not plan.run.algorithm or plan.run.objective == "tardiness":
        return ""
    return (
        "This search left due dates aside. To put them first, solve with --objective tardiness, "
        "or set the shop's Objective to tardiness."
    )
