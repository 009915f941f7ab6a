"""The arguments that the public functions share."""

from collections.abc import Callable

from shoptwin.base.errors import InputError
from shoptwin.shop.model import Shop
from shoptwin.shop.plan import Plan
from shoptwin.shop.schedule import Schedule

# Called now and then with the share of the work that is done, from 0 to 1.
Progress = Callable[[float], None]

_WANTED = {
    "shop": (Shop, "shoptwin.load(...) or plan.shop"),
    "plan": (Plan, "shoptwin.solve(...) or shoptwin.load_plan(...)"),
    "schedule": (Schedule, "plan.recommended or shoptwin.load_schedule(...)"),
}


def expect(**arguments: object) -> None:
    """A path for a shop, or a plan for a schedule, would otherwise fail far from the slip."""
    for name, value in arguments.items():
        kind, source = _WANTED[name]
        if not isinstance(value, kind):
            raise TypeError(
                f"{name} must be a {kind.__name__}, such as {source}, not a {type(value).__name__}."
            )


def index_in(plan: Plan, schedule: Schedule | None) -> int:
    """Where the schedule, or else the recommended one, stands in the plan."""
    expect(plan=plan)
    if schedule is None:
        return plan.run.recommended
    expect(schedule=schedule)
    if schedule not in plan.schedules:
        raise InputError(
            "This schedule is not one of the plan's. For a plan of it alone, use "
            "shoptwin.Plan(shop, (schedule,))."
        )
    return plan.schedules.index(schedule)
