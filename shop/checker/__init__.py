"""The rule checker. It shares no code with the optimizer or the twin."""

from shoptwin.base.collector import collector_paused
from shoptwin.shop.checker.audit import Audit
from shoptwin.shop.checker.flow import check_flow
from shoptwin.shop.checker.lots import admit_rows, check_lots
from shoptwin.shop.checker.pins import check_pins
from shoptwin.shop.checker.stated import misstated
from shoptwin.shop.checker.tools import check_tools
from shoptwin.shop.checker.transport import check_agvs
from shoptwin.shop.checker.work import check_machines, check_workers
from shoptwin.shop.model import Shop
from shoptwin.shop.objectives import measured
from shoptwin.shop.schedule import Schedule
from shoptwin.shop.spells import with_implied_spells
from shoptwin.shop.violation import Violation

__all__ = ["check"]


@collector_paused()
def check(shop: Shop, schedule: Schedule) -> tuple[Violation, ...]:
    """Every way in which the schedule breaks the shop's rules, earliest first."""
    audit, schedule = Audit(shop), with_implied_spells(shop, schedule)
    admit_rows(audit, schedule)
    check_lots(audit)
    # Where a lot is at each moment is only defined once its own rows are complete and in order.
    if not audit.violations:
        check_flow(audit)
    check_machines(audit)
    check_workers(audit)
    check_tools(audit)
    check_agvs(audit, schedule.charges)
    check_pins(audit)
    audit.violations.sort(key=lambda violation: violation.time or 0)
    return (*audit.violations, *misstated(schedule, measured(shop, schedule)))
