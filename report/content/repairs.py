"""Several repairs of one schedule: what each achieves, and what it changes."""

from collections.abc import Mapping

from shoptwin.planning.calm import weighed
from shoptwin.reporting.content.cells import Table, length_of, moment_of, table_of
from shoptwin.shop.plan import Plan
from shoptwin.shop.schedule import Schedule


def repairs_table(plan: Plan, before: Schedule, named: Mapping[str, Schedule]) -> Table:
    shop = plan.shop
    repairs = weighed(shop, before, list(named.values()), plan.run.objective)
    return table_of(
        {
            "Repair": name,
            "Finish": moment_of(shop, repair.schedule.makespan),
            "Late orders": None if repair.schedule.tardiness is None else repair.late,
            "Total lateness": length_of(shop, repair.schedule.tardiness),
            "Steps moved": repair.real,
            "To another machine, worker or AGV": repair.reassigned,
        }
        for name, repair in zip(named, repairs, strict=True)
    )
